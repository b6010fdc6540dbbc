"""The Python interface: run indices, then read the results as pandas frames."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from indexsmith.common.progress import Progress, silent
from indexsmith.common.years import within_years
from indexsmith.engine.database import DEFAULT_DB, connect_published, working_copy
from indexsmith.errors import IndexsmithError
from indexsmith.results.lookup import find_indices, parse_day

if TYPE_CHECKING:
    from pandas import DataFrame

    from indexsmith.definitions.reader import Index
    from indexsmith.definitions.variants import Variant
    from indexsmith.engine.audits import FailedAudit
    from indexsmith.engine.backtest import LoadedMarket
    from indexsmith.engine.preparation import Options
    from indexsmith.inputs import LoadReport
    from indexsmith.inputs.files.survey import Survey

Location = str | Path
Data = Location | Mapping[str, Any]  # a folder, a DuckDB file, or pandas or Arrow frames by table name
Day = str | date
Definitions = Location | Mapping[str, Any] | Iterable[Location | Mapping[str, Any]]

BACKTEST_DB = Path("backtest.duckdb")


@dataclass(frozen=True)
class Results:
    """The output tables of a database. Each call opens the file read-only and closes it again."""

    db: Location = DEFAULT_DB

    def query(self, sql: str, parameters: Iterable[Any] = ()) -> "DataFrame":
        with connect_published(Path(self.db)) as con:
            return con.execute(sql, list(parameters)).df()

    def levels(self, index_id: str | None = None) -> "DataFrame":
        """The rows of index_levels, for one index or for all."""
        return self._rows("index_levels", index_id)

    def compositions(self, index_id: str, day: Day | None = None) -> "DataFrame":
        """The rows of index_compositions, for one day or for all."""
        return self._rows("index_compositions", index_id, _day(day))

    def findings(self) -> "DataFrame":
        return self._rows("index_findings", None)

    def _rows(self, table: str, index_id: str | None, day: date | None = None) -> "DataFrame":
        filters = {column: value for column, value in (("index_id", index_id), ("date", day)) if value is not None}
        where = " and ".join(["true", *(f"{column} = ?" for column in filters)])
        with connect_published(Path(self.db)) as con:
            if index_id is not None:
                find_indices(con, [index_id])
            return con.execute(f"select * from {table} where {where} order by all", list(filters.values())).df()


@dataclass(frozen=True)
class Run(Results):
    """The results after a run, with how it went."""

    failed_tests: list[str] = field(default_factory=list)
    """The dbt tests that failed. `findings()` has the details."""
    notes: list[str] = field(default_factory=list)
    """What the load has to say about the files."""
    is_published: bool = True
    """False if an audit rejected the run, or a test of your own made dbt skip publishing. The outputs are then those
    of the run before."""
    unexplained_tests: list[str] = field(default_factory=list)
    """The failed tests that no error in `findings()` accounts for."""
    failed_audits: "list[FailedAudit]" = field(default_factory=list)
    """For each of our tests that failed and each index, the first day and what is wrong."""
    rejected_db: Path | None = None
    """Where the run's database was kept, if an audit rejected it."""

    @property
    def ok(self) -> bool:
        return not self.failed_tests


@dataclass(frozen=True)
class Backtest(Results):
    """The results of a backtest. Without a `db` of your own, the file lasts as long as this object."""

    variants: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each index id, the values that `vary` gave it."""
    _folder: object = field(default=None, repr=False, compare=False)

    @property
    def ok(self) -> bool:
        with connect_published(Path(self.db)) as con:
            return not con.execute("from index_status where status = 'failed'").fetchall()


class Market:
    """Data that is loaded once for any number of backtests. Later changes to it are not seen."""

    def __init__(self, data: Data, *, progress: Progress = silent) -> None:
        from indexsmith.engine.backtest import LoadedMarket

        self._market = LoadedMarket(_survey(data), progress)
        self.notes = self._market.notes

    def backtest(
        self,
        indices: Definitions,
        *,
        vary: Mapping[str, Iterable[Any]] | None = None,
        until: Day | None = None,
        db: Location | None = None,
    ) -> Backtest:
        """Calculates shipped ids, files, folders or dicts, and publishes nothing. `vary` maps keys to their values."""
        return _calculate(self._market, _variants(indices, vary), _day(until), db)


def backtest(
    data: Data,
    indices: Definitions,
    *,
    vary: Mapping[str, Iterable[Any]] | None = None,
    until: Day | None = None,
    db: Location = BACKTEST_DB,
    progress: Progress = silent,
) -> tuple[Backtest, list[str]]:
    """One backtest, and the load's notes. What can be refused is, before the data is read."""
    from indexsmith.engine.backtest import LoadedMarket, refuse_other_database

    variants, last_day = _variants(indices, vary), _day(until)
    found = _survey(data, Path(db))
    refuse_other_database(Path(db))
    market = LoadedMarket(found, progress, is_for_one_use=True)
    return _calculate(market, variants, last_day, db), market.notes


def _calculate(market: "LoadedMarket", variants: "list[Variant]", until: date | None, db: Location | None) -> Backtest:
    folder = None if db else TemporaryDirectory(prefix="indexsmith-")
    path = Path(folder.name, BACKTEST_DB) if folder else Path(str(db))
    market.calculate(variants, until, path, is_private=db is None)
    return Backtest(path, {variant.index.definition.id: variant.values for variant in variants}, folder)


def _variants(indices: Definitions, changes: Mapping[str, Iterable[Any]] | None) -> "list[Variant]":
    from indexsmith.definitions.variants import vary

    return vary(_read(indices), changes or {})


def load(
    data: Data,
    indices: Location | Iterable[Location],
    *,
    db: Location = DEFAULT_DB,
    until: Day | None = None,
    whole_history: bool | None = None,
    set_aside: bool = False,
    progress: Progress = silent,
) -> "LoadReport":
    """Loads data and definitions for a `dbt build` of your own."""
    from indexsmith.engine.preparation import Options, load_into

    definitions = _read(indices)
    found = _survey(data, Path(db))
    with working_copy(Path(db)) as copy:
        return load_into(copy, found, definitions, Options(_day(until), whole_history, set_aside=set_aside), progress)


def run(
    data: Data,
    indices: Location | Iterable[Location],
    *,
    db: Location = DEFAULT_DB,
    until: Day | None = None,
    whole_history: bool | None = None,
    restate: str | None = None,
    strict: bool = False,
    draft: bool = False,
    cluster: str | None = None,
    shared: Location | None = None,
    keep_history: str | None = None,
    set_aside: bool = False,
    progress: Progress = silent,
) -> Run:
    """Loads, calculates, checks and publishes. `indices` are shipped ids, definition files or folders of them.

    Raises IndexsmithError for bad input. An index that fails a check raises nothing: see `Run.ok`.
    A draft goes to a copy of the database, where it may change published levels freely.
    `cluster` is the address of a Dask scheduler, and `shared` a folder that its workers can reach.
    """
    from indexsmith.engine.preparation import Options

    if restate is not None and not restate.strip():
        raise IndexsmithError("a restatement needs a reason")
    if keep_history is not None and not keep_history.strip():
        raise IndexsmithError("keeping a history needs a reason")
    if restate and keep_history:
        raise IndexsmithError("either restate the history or keep it; name the indices for each in a run of their own")
    options = Options(
        _day(until),
        whole_history,
        restate or ("draft" if draft and not keep_history else None),
        strict,
        cluster=cluster,
        shared=Path(shared) if shared else None,
        set_aside=set_aside,
        keep_history=keep_history,
    )
    saved_as = Path(db).with_suffix(".draft.duckdb") if draft else Path(db)
    return _run(data, indices, Path(db), saved_as, options, progress)


def accept(
    finding_ids: str | Iterable[str] = (), *, reason: str, indices: str | Iterable[str] = (), db: Location = DEFAULT_DB
) -> dict[str, str]:
    """Accepts these findings, or all the open ones of `indices`. Returns the message of each, by its id."""
    from indexsmith.engine import interventions

    ids, index_ids = ([names] if isinstance(names, str) else list(names) for names in (finding_ids, indices))
    _refuse_unknown(Path(db), index_ids)
    return dict(interventions.accept(Path(db), ids, index_ids, reason))


def withdraw(index_id: str, *, after: Day, reason: str, db: Location = DEFAULT_DB) -> tuple[int, date]:
    """Takes back the levels after a day. Returns the number of days withdrawn, and the last that stays."""
    from indexsmith.engine import interventions

    _refuse_unknown(Path(db), [index_id])
    return interventions.withdraw(Path(db), index_id, _day(after) or date.max, reason)


def run_demo(*, db: Location = DEFAULT_DB, progress: Progress = silent) -> Run:
    """Makes a simulated market and runs the shipped indices on it."""
    from indexsmith.definitions.reader import shipped_ids
    from indexsmith.demo import write_market
    from indexsmith.engine.preparation import Options

    with TemporaryDirectory() as folder:
        progress("Simulating a market")
        write_market(Path(folder))
        return _run(Path(folder), list(shipped_ids()), Path(db), Path(db), Options(is_demo=True), progress)


def _run(data: Data, indices: Definitions, db: Path, saved_as: Path, options: "Options", progress: Progress) -> Run:
    from indexsmith.engine.publishing import publish

    progress("Reading the definitions")
    definitions = _read(indices)
    found = _survey(data, db, saved_as)
    outcome, notes, audits, rejected = publish(found, definitions, db, saved_as, options, progress)
    explained = {each.test for each in audits} - {each.test for each in audits if not each.is_explained}
    unexplained = [test for test in outcome.failed_tests if test not in explained]
    return Run(
        saved_as, outcome.failed_tests, notes, outcome.is_published and not rejected, unexplained, audits, rejected
    )


def _refuse_unknown(db: Path, index_ids: list[str]) -> None:
    with connect_published(db) as con:
        find_indices(con, index_ids)


def _survey(data: Data, *written: Path) -> "Survey":
    from indexsmith.inputs.files.survey import survey

    found = survey(data)
    for db in written:
        found.refuse_writing_to(db)
    return found


def _read(indices: Definitions) -> "list[Index]":
    from indexsmith.definitions.reader import read_indices
    from indexsmith.definitions.stacking import stack

    names: list[Any] = [indices] if isinstance(indices, str | Path | Mapping) else list(indices)
    if not names:
        raise IndexsmithError("name at least one index")
    definitions = read_indices(names)
    stack(definitions)
    return definitions


def _day(day: Day | None) -> date | None:
    if day is None:
        return None
    try:
        return within_years(parse_day(day) if isinstance(day, str) else date(day.year, day.month, day.day))
    except ValueError as error:
        raise IndexsmithError(str(error)) from None
