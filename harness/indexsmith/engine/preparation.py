"""Puts the data, the definitions and the holiday lists into a database: all that `dbt build` needs."""

from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import duckdb

from indexsmith.common.progress import Progress
from indexsmith.common.rows import insert_rows
from indexsmith.definitions.calendar_names import TARGET
from indexsmith.definitions.reader import Index
from indexsmith.definitions.store import store_definitions
from indexsmith.engine.calendars import store_calendars
from indexsmith.engine.database import FORMAT_VERSION, create_database, has_table, is_backtest
from indexsmith.errors import IndexsmithError
from indexsmith.inputs import LoadReport, load_folder
from indexsmith.inputs.files.survey import Survey
from indexsmith.project import loader_digest

_DEMO = "the simulated demo market"


@dataclass(frozen=True)
class Options:
    until: date | None = None
    whole_history: bool | None = None
    restate: str | None = None
    strict: bool = False
    is_demo: bool = False
    cluster: str | None = None
    shared: Path | None = None
    set_aside: bool = False
    keep_history: str | None = None


def load_into(db: Path, data: Survey, indices: list[Index], options: Options, progress: Progress) -> LoadReport:
    report = load_data(db, data, indices, options, progress)
    progress("Storing the definitions")
    with duckdb.connect(db) as con:
        if is_backtest(con):
            raise IndexsmithError("the database is a backtest, which must not be published; name another with --db")
        store_rules(con, indices, options)
    return report


def load_data(db: Path, data: Survey, indices: list[Index], options: Options, progress: Progress) -> LoadReport:
    is_whole, notes = _keep_simulations_apart(db, data, options)
    with duckdb.connect(db) as con:
        create_records(con)
        [(load_id,)] = con.execute("select coalesce(max(load_id), 0) + 1 from input_history.loads").fetchall()
        index_ids = [index.definition.id for index in indices]
        report = load_folder(
            con,
            data,
            load_id=load_id,
            index_ids=index_ids,
            replace=is_whole,
            progress=progress,
            set_aside=options.set_aside,
        )
        report.notes.extend(notes)
        source = str(data.path.resolve()) if data.path else "frames"
        _record(con, load_id, _DEMO if options.is_demo else source, report)
    return report


def create_records(con: duckdb.DuckDBPyConnection) -> None:
    con.execute(f"""
        create table if not exists indexsmith_format as select {FORMAT_VERSION} as version;
        create schema if not exists input_history;
        create table if not exists input_history.loads (
            load_id integer, loaded_at timestamp, data_folder varchar, is_whole_history boolean,
            is_simulated boolean, rows_added bigint, rows_corrected bigint, rows_withdrawn bigint,
            input_files struct(table_name varchar, path varchar, sha256 varchar, row_count bigint)[]
        )
    """)


def store_rules(con: duckdb.DuckDBPyConnection, indices: list[Index], options: Options) -> None:
    """Stores the definitions, their calendars and the run's options, beside the latest load."""
    store_indices(con, indices)
    [(first_close, last_close)] = con.execute("select min(date), max(date) from input.prices").fetchall()
    until = options.until or last_close
    first, last = date(min(first_close.year, _first_year(con)), 1, 1), date(max(until, last_close).year + 2, 12, 31)
    versions = [definition for index in indices for definition in index.versions]
    # TARGET's holidays are the days on which no FX fix is expected.
    store_calendars(con, {TARGET, *(name for each in versions for name in each.calendar.open)}, first, last)
    store_options(con, until, first, last, options)


def store_indices(con: duckdb.DuckDBPyConnection, indices: list[Index]) -> None:
    overridden = con.execute("select distinct index_id from input.overrides where security_id is not null").fetchall()
    store_definitions(con, indices, {index_id for (index_id,) in overridden})


def store_options(con: duckdb.DuckDBPyConnection, until: date, first: date, last: date, options: Options) -> None:
    con.execute(
        """
        create or replace table definition.load as
        select
            load_id, data_folder, input_files,
            -- One simulated load taints all later results, until a whole history replaces it.
            (select bool_or(is_simulated) from input_history.loads where load_id >= (
                select coalesce(max(load_id), 0) from input_history.loads where is_whole_history
            )) as is_simulated,
            ?::date as until, ?::date as calendar_from, ?::date as calendar_until,
            ?::varchar as restatement_reason, ?::boolean as is_strict, true as may_resume,
            ?::varchar as loader_digest, ?::varchar as versions,
            ?::boolean as waits_for_prices, null::varchar as keeping_reason
        from input_history.loads
        order by load_id desc
        limit 1
        """,
        [until, first, last, options.restate, options.strict, loader_digest(), _versions(), options.until is None],
    )


def _keep_simulations_apart(db: Path, data: Survey, options: Options) -> tuple[bool | None, list[str]]:
    """Simulated and other securities never mix. Returns whether `data` is the whole history, if that is settled."""
    with duckdb.connect(db) as con:
        query = "select data_folder, is_simulated from input_history.loads order by load_id"
        loads = con.execute(query).fetchall() if has_table(con, "loads", "input_history") else []
    folders = {folder for folder, _ in loads}
    if options.is_demo and folders - {_DEMO}:
        raise IndexsmithError("the database holds data other than the demo's; give the demo its own with --db")
    if data.is_a_market and folders == {_DEMO}:
        # The demo can be made again, so it gives way.
        db.unlink()
        create_database(db)
        return None, [] if options.is_demo else ["The database held only the simulated demo, which this replaces."]
    if data.is_a_market and loads and all(is_simulated for _, is_simulated in loads) and not data.settings.is_simulated:
        return True, ["The database held only simulated data, which this replaces."]
    return options.whole_history, []


def _record(con: duckdb.DuckDBPyConnection, load_id: int, folder: str, report: LoadReport) -> None:
    [(now,)] = con.execute("select cast(timezone('UTC', now()) as varchar)").fetchall()
    row = {
        "load_id": load_id,
        "loaded_at": now,
        "data_folder": folder,
        "is_whole_history": report.is_whole_history,
        "is_simulated": report.is_simulated,
        "rows_added": report.added,
        "rows_corrected": report.corrected,
        "rows_withdrawn": report.withdrawn,
        "input_files": [
            {"table_name": file.table, "path": file.path, "sha256": file.sha256, "row_count": file.rows}
            for file in report.files
        ],
    }
    insert_rows(con, "input_history.loads", [row])


def _first_year(con: duckdb.DuckDBPyConnection) -> int:
    """Early enough for the longest look back from the earliest start."""
    [(year,)] = con.execute("""
        select min(year(start_date)) - 2
            - (select coalesce(max(span), 0) // 12 from definition.fields where source = 'liquidity')
            - (select coalesce(max(warm_up_days + 2), 0) // 200 from definition.overlays)
        from definition.indices
    """).fetchall()
    return int(year)


@cache
def _versions() -> str:
    def installed(package: str) -> str:
        try:
            return version(package)
        except PackageNotFoundError:
            return "not installed"

    packages = ("indexsmith", "exchange_calendars", "holidays", "dbt-duckdb")
    return ", ".join(f"{package} {installed(package)}" for package in packages)
