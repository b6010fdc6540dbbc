"""What an operator records between runs: an accepted finding, and levels that are taken back."""

import getpass
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import NamedTuple

import duckdb

from indexsmith.engine.database import FORMAT_VERSION, connect_published, is_backtest, working_copy
from indexsmith.errors import IndexsmithError

_CONTROLS = (
    *("max_missing", "max_move", "max_fx_move", "max_level_move", "max_attribute_move"),
    *("repeated_action", "repeated_file", "likely_id_change", "missed_exit", "stop_on"),
)
IS_ACCEPTABLE = f"(severity = 'warning' or rule in {(*_CONTROLS, 'set_aside', 'anchor_gap', 'strict')})"
_NOW = "timezone('UTC', now())"
# Each ledger of an index's own, with the column that says which day a row belongs to.
_DATED_BY = dict.fromkeys(("levels", "exposures", "steps", "share_changes", "limits", "groups", "findings"), "date") | {
    "holdings": "valid_from",
    "pending_changes": "valid_from",
    "selections": "selection_date",
    "reviews": "review_date",
    "fields": "date",
}


class Accepted(NamedTuple):
    finding_id: str
    message: str


def accept(db: Path, finding_ids: Sequence[str], index_ids: Sequence[str], reason: str) -> list[Accepted]:
    """Without `index_ids`, a finding is accepted for every index. Without `finding_ids`, all the open ones are."""
    if not finding_ids and not index_ids:
        raise IndexsmithError("name the findings by their finding_id, or an index with --index")
    with _writing(db, reason) as con:
        con.execute(
            f"""
            create temp table named as
            select *, {IS_ACCEPTABLE} as is_acceptable from index_findings
            where (len($ids) = 0 or list_contains($ids, finding_id)) and (len($of) = 0 or list_contains($of, index_id))
            """,
            {"ids": list(finding_ids), "of": list(index_ids)},
        )
        for finding_id in finding_ids:
            found = con.execute(
                "select is_acceptable, message from named where finding_id = ?", [finding_id]
            ).fetchall()
            if not found:
                raise IndexsmithError(f"no finding on record has the id '{finding_id}'; index_findings has them all")
            if not any(is_acceptable for is_acceptable, _ in found):
                raise IndexsmithError(f"{finding_id} is an error, which must be corrected: {found[0][1]}")
        rows = con.execute(
            f"""
            insert into index_ledger.acceptances
            select finding_id, if($each, index_id, null) as accepted_for, $user, {_NOW}, $reason, min(message)
            from named
            where is_acceptable and accepted_at is null
            group by finding_id, accepted_for
            returning finding_id, message
            """,
            {"each": bool(index_ids), "user": _user(), "reason": reason},
        ).fetchall()
    return sorted({Accepted(*row) for row in rows})


def withdraw(db: Path, index_id: str, after: date, reason: str) -> tuple[int, date]:
    """Takes back the levels after a day. Returns the number of days, and the last that stays."""
    with _writing(db, reason) as con:
        [(last_day, days)] = con.execute(
            """
            select max(date) filter (where date <= $after), count(distinct date) filter (where date > $after)
            from index_levels where index_id = $id
            """,
            {"after": after, "id": index_id},
        ).fetchall()
        if not days:
            raise IndexsmithError(f"{index_id} has no level after {after}")
        if not last_day:
            raise IndexsmithError(f"{index_id} has no level up to {after}, and its first cannot be withdrawn")
        [(run_id,)] = con.execute("select max(run_id) + 1 from index_ledger.runs").fetchall()
        _clear_unfinished(con, run_id)
        # Working tables that a plain dbt build has left would resume from days that are gone.
        con.execute("drop table if exists index_work.built")
        _record_withdrawal(con, {"run": run_id, "id": index_id, "day": last_day}, reason)
    return days, last_day


def _record_withdrawal(con: duckdb.DuckDBPyConnection, keys: dict[str, object], reason: str) -> None:
    con.execute(
        """
        insert into index_ledger.differences by name
        select $run as run_id, index_id, return_type, currency, date, level as old_level, $run as published_in
        from index_ledger.levels
        where index_id = $id and date > $day and is_due and superseded_in is null
        """,
        keys,
    )
    for ledger, day in _DATED_BY.items():
        is_withdrawn = f"{day} > $day" + " or severity = 'error'" * (ledger == "findings")
        condition = f"index_id = $id and superseded_in is null and ({is_withdrawn})"
        con.execute(f"update index_ledger.{ledger} set superseded_in = $run where {condition}", keys)
    last = "from index_ledger.publications where index_id = $id and is_published order by run_id desc limit 1"
    con.execute(
        f"""
        insert into index_ledger.runs
        select * replace ($run as run_id, {_NOW} as published_at, 'done' as outcome, $run as published_in)
        from index_ledger.runs
        where run_id = (select run_id {last})
        """,
        {"run": keys["run"], "id": keys["id"]},
    )
    con.execute(
        f"""
        insert into index_ledger.publications
        select * replace (
            $run as run_id, $run as published_in, 'withdrawn' as status, $reason as restatement_reason,
            $day as after_date, $day as last_date, null as keeping_reason, null as awaited_date,
            if(resume_date <= $day, resume_date, null) as resume_date,
            if(anchor_date > $day, $day, anchor_date) as anchor_date
        )
        from ({last})
        """,
        keys | {"reason": reason},
    )


def _clear_unfinished(con: duckdb.DuckDBPyConnection, run_id: int) -> None:
    """A dbt build that was killed has left rows under the number that this run takes."""
    ledgers = con.execute("""
        select table_name from duckdb_columns() semi join duckdb_tables() using (table_oid)
        where schema_name = 'index_ledger' and column_name = 'superseded_in'
    """).fetchall()
    for (ledger,) in ledgers:
        con.execute(f"delete from index_ledger.{ledger} where published_in >= ?", [run_id])
        con.execute(f"update index_ledger.{ledger} set superseded_in = null where superseded_in >= ?", [run_id])


@contextmanager
def _writing(db: Path, reason: str) -> Iterator[duckdb.DuckDBPyConnection]:
    if not reason.strip():
        raise IndexsmithError("give a reason, for the record")
    with connect_published(db) as con:
        if is_backtest(con):
            raise IndexsmithError(f"{db} is a backtest, which keeps no record")
        [(version,)] = con.execute("select max(version) from indexsmith_format").fetchall()
        is_older = version < FORMAT_VERSION or "finding_id" not in con.table("index_findings").columns
    with working_copy(db) as copy:
        if is_older:
            from indexsmith.engine.dbt_runner import migrate

            migrate(copy)
        with duckdb.connect(copy) as con:
            yield con


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
