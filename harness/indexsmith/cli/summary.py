"""The closing summary of a run: series, last levels, what went wrong, and where the database is."""

import shlex
from datetime import timedelta
from pathlib import Path

from duckdb import DuckDBPyConnection

from indexsmith.api import Run
from indexsmith.cli.terminal import say, show_table
from indexsmith.common.counting import listed
from indexsmith.engine.database import DEFAULT_DB, connect_published
from indexsmith.engine.interventions import IS_ACCEPTABLE
from indexsmith.results.findings import LAST_LEVELS, RAN
from indexsmith.results.underlyings import built_on
from indexsmith.results.wording import level_text

_MOST_SERIES = 20
_MOST_ERRORS = 10
_MOST_WARNINGS = 8
_MOST_OF_A_RULE = 3
_STRICT_TEST = "no_warning_in_a_strict_run"


def show_summary(run: Run) -> None:
    for note in run.notes:
        say(f"Note: {note}")
    if run.rejected_db:
        say("Nothing was published: an audit of the results failed, and no finding explains it.", "red")
        _show_audits(run)
        say(f"{run.db} is as it was, without this run's data. The rejected database is {run.rejected_db}.")
        return
    if not run.is_published:
        say(f"Nothing was published: dbt skipped it, because these tests failed: {', '.join(run.failed_tests)}", "red")
        say(f"The data is loaded, and the outputs of {run.db} are as they were.")
        return
    with connect_published(Path(run.db)) as con:
        con.execute(RAN)
        _show_series(con)
        _show_restatements(con)
        show_findings(con)
        _show_acceptance(con, Path(run.db), _STRICT_TEST in run.failed_tests)
        [(is_simulated,)] = con.execute("select bool_or(is_simulated) from ran").fetchall()
    say()
    if unexplained := sorted(set(run.unexplained_tests) - {_STRICT_TEST}):
        say(f"Failed dbt tests: {', '.join(unexplained)}", "red")
        _show_audits(run)
    if is_simulated:
        say("The market data is simulated, and so are these levels.")
    say(f"Database: {run.db}")


def show_findings(con: DuckDBPyConnection) -> None:
    con.execute(RAN)
    _show_warnings(con)
    _show_errors(con)


def _show_audits(run: Run) -> None:
    """The others only repeat a finding."""
    audits = [audit for audit in run.failed_audits if not audit.is_explained]
    for test, index_id, day, message, _ in audits[:_MOST_ERRORS]:
        say(f"  {test}: {index_id}{f', {day}' if day else ''}: {message}")
    if len(audits) > _MOST_ERRORS:
        say(f"  ... and {len(audits) - _MOST_ERRORS:,} more, in index_work.failed_audits.")


def _show_series(con: DuckDBPyConnection) -> None:
    rows = con.execute(f"""
        select ran.index_id, return_type, currency, ran.last_date, level, level_places, ran.status
        from ran
        left join ({LAST_LEVELS}) using (index_id)
        order by ran.status = 'published', 1, 2, 3
    """).fetchall()
    shown = [
        (*series, level and level_text(level, places), status) for *series, level, places, status in rows[:_MOST_SERIES]
    ]
    show_table(["Index", "Type", "Currency", "Last day", "Level", "Status"], shown, numeric=["Level"])
    if len(rows) > _MOST_SERIES:
        say(f"... and {len(rows) - _MOST_SERIES:,} more series, in index_levels and index_status.")
    if any(row[-1] == "ahead" for row in rows):
        say("An index that is ahead was already published beyond this run's last day, and is unchanged.")
        say("If its later levels are wrong, take them back with `indexsmith withdraw`.")
    waiting = (
        "select awaited_date, list(index_id order by index_id) from ran where awaited_date is not null group by all"
    )
    for day, ids in con.execute(f"{waiting} order by all limit {_MOST_ERRORS}").fetchall():
        say(f"Waiting for the prices of {day}: {listed(ids, 5)}.")


def _show_restatements(con: DuckDBPyConnection) -> None:
    rows = con.execute(f"""
        select index_id, count(distinct date), min(date), max(abs(new_level - old_level))
        from index_restatements
        semi join ran using (index_id, run_id)
        where status = 'restated'
        group by all order by all limit {_MOST_SERIES}
    """).fetchall()
    ran = {index_id for (index_id,) in con.execute("select index_id from ran").fetchall()}
    for index_id, days, first, largest in rows:
        size = "" if largest is None else f", by at most {largest.normalize():f}"
        say(f"Restated {index_id}: {days:,} days from {first}{size}. See index_restatements.")
        if others := [other for other in built_on(con, index_id, first - timedelta(1)) if other not in ran]:
            say(f"These are built on it, and will be held at their next run: {listed(others)}.")
    kept = "select index_id, anchor_date from index_runs semi join ran using (run_id) where keeping_reason is not null"
    for index_id, day in con.execute(f"{kept} order by all limit {_MOST_SERIES}").fetchall():
        say(f"Kept the history of {index_id} up to {day}. The differences are in index_restatements.")


def _show_warnings(con: DuckDBPyConnection) -> None:
    """Those that touch an index come first, newest first, and no one rule fills the screen."""
    rows = con.execute(f"""
        with warnings as (
            select
                min(index_id) as index_id, count(distinct index_id) as indices, min(date) as date,
                min(rule) as rule, min(message) as message, finding_id
            from index_findings
            where accepted_at is null and (index_id is null or index_id in (select index_id from ran))
            group by finding_id
            -- One that has stopped an index is listed with the errors.
            having bool_and(severity = 'warning')
        )
        select *, count(*) over (), count(index_id) over ()
        from warnings
        qualify row_number() over (partition by rule order by indices = 0, date desc, message) <= {_MOST_OF_A_RULE}
        order by indices = 0, date desc, message
        limit {_MOST_WARNINGS}
    """).fetchall()
    say()
    if not rows:
        [(is_stopped,)] = con.execute("select count(*) > 0 from ran where status in ('failed', 'held')").fetchall()
        say("No other warnings." if is_stopped else "No warnings.")
        return
    total, touching = rows[0][-2:]
    say(f"Warnings: {total:,}, of which {touching:,} touch an index. All are in index_findings.", "yellow")
    for index_id, indices, day, _, message, finding_id, *_ in rows:
        where = f"{index_id} and {indices - 1} more" if indices > 1 else index_id or "data"
        say(f"  {where}{f', {day}' if day else ''}: {message} [{finding_id}]")


def _show_errors(con: DuckDBPyConnection) -> None:
    rows = con.execute(f"""
        select index_id, date, message || if({IS_ACCEPTABLE}, ' [' || finding_id || ']', '')
        from index_findings
        semi join ran using (index_id)
        where severity = 'error'
        -- The index at fault comes before those that are stopped with it.
        order by row_number() over (partition by index_id order by date, message), rule = 'underlying', index_id
    """).fetchall()
    if rows:
        say()
        say(f"Errors: {len(rows):,}. These indices stay at their last good day.", "red")
    for index_id, day, message in sorted(rows[:_MOST_ERRORS], key=lambda row: row[0]):
        say(f"  {index_id}{f', {day}' if day else ''}: {message}")
    if len(rows) > _MOST_ERRORS:
        say(f"  ... and {len(rows) - _MOST_ERRORS:,} more, in index_findings.")
    past = "from index_findings join ran using (index_id) where status = 'failed' and severity = 'error'"
    if con.execute(f"{past} and date <= last_date").fetchall():
        say('An error on a day already published withdraws nothing. To go on regardless, use --keep-history "reason".')


def _show_acceptance(con: DuckDBPyConnection, db: Path, is_strict: bool) -> None:
    """What to type if the findings that failed the run are true."""
    ids = con.execute(f"""
        select distinct finding_id from index_findings
        where accepted_at is null and {IS_ACCEPTABLE} and (severity = 'error' or {is_strict})
            and (index_id is null or index_id in (select index_id from ran))
        order by all
    """).fetchall()
    if not ids:
        return
    say()
    if is_strict:
        say("A strict run fails while any warning is open.", "red")
    say("Correct the data and run again. If it is right as it is, accept it and run again:")
    words = ["indexsmith", "accept", *(name for (name,) in ids[:_MOST_ERRORS]), *["--db", str(db)] * (db != DEFAULT_DB)]
    print(f'  {shlex.join(words)} --reason "..."')
    if len(ids) > _MOST_ERRORS:
        say(f"  ... and {len(ids) - _MOST_ERRORS:,} more, in index_findings. --index ID accepts all of an index's.")
