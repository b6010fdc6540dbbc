"""Indicative levels from a snapshot of quotes. The database's table function calculates them, and nothing is stored."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import TextIO

from duckdb import DuckDBPyConnection

from indexsmith.common.counting import listed
from indexsmith.engine.database import has_table
from indexsmith.inputs.snapshots import read_quotes
from indexsmith.results.export.formats import as_published, print_csv
from indexsmith.results.lookup import Index, fetch, find_indices, last_level_days
from indexsmith.results.underlyings import without_securities
from indexsmith.results.wording import SIMULATED, Table, level_text, percent

_NO_OPENING = {"ended": "it has ended", "withdrawn": "its last levels were withdrawn, and it has not run since"}
_OBSTACLES = "from index_findings where index_id = $id and (severity = 'error' or rule = 'next_day')"
_CSV_COLUMNS = (
    *("index_id", "return_type", "currency", "date", "level", "close_date", "close_level"),
    *("change", "relative_change", "members", "quoted", "is_simulated"),
)


@dataclass(frozen=True)
class Snapshot:
    levels: list[SimpleNamespace]
    notes: list[str]
    is_complete: bool
    """Whether every series has a level."""

    def table(self) -> Table:
        rows = [
            (
                *(row.index_id, row.return_type, row.currency, row.date),
                level_text(row.level, row.level_places),
                level_text(row.close_level, row.level_places),
                level_text(row.change, row.level_places, "+"),
                percent(row.relative_change, sign="+"),
                f"{row.quoted} of {row.members}" if row.members else None,
            )
            for row in self.levels
        ]
        numeric = ["Indicative", "Last close", "Change", "%", "Quoted"]
        return Table(["Index", "Type", "Currency", "Day", *numeric], rows, numeric)

    def print_csv(self, stream: TextIO) -> None:
        def cell(row: SimpleNamespace, column: str) -> object:
            value = getattr(row, column)
            return as_published(value, row.level_places) if column in ("level", "close_level", "change") else value

        print_csv(stream, _CSV_COLUMNS, ([cell(row, column) for column in _CSV_COLUMNS] for row in self.levels))


def indicative_levels(con: DuckDBPyConnection, quotes: Path, ids: Sequence[str]) -> Snapshot:
    indices = [index for index in find_indices(con, ids) if ids or index.status != "ended"]
    prices, rates = read_quotes(con, quotes)
    levels = _levels(con, indices, prices, rates)
    known = {security_id for (security_id,) in con.execute("select security_id from input.securities").fetchall()}
    calculated = {row.index_id for row in levels if row.level is not None}
    notes = []
    if unknown := [security_id for security_id, _ in prices if security_id not in known]:
        notes.append(f"Warning: these quotes are of unknown securities, and are not used: {listed(unknown)}.")
    if behind := [index.id for index in indices if index.id in calculated and index.status in ("failed", "held")]:
        notes.append(f"Warning: these indices open from their last good day: {listed(behind)}.")
    if outrun := _outrun(con, levels):
        notes.append(f"Warning: an underlying has been run further, so its quotes do not count in: {listed(outrun)}.")
    lacking = [index for index in indices if index.id not in calculated]
    empty = without_securities(con) if lacking else set()
    for index in lacking:
        wanted = "indicative level" if index.id in empty else "opening composition"
        notes.append(f"Error: {index.id} has no {wanted}: {_cause(con, index)}.")
    if any(row.is_simulated for row in levels):
        notes.append(SIMULATED)
    return Snapshot(levels, notes, is_complete=not lacking)


def _cause(con: DuckDBPyConnection, index: Index) -> str:
    if not index.last_date:
        return "nothing is published. index_findings says why"
    if index.status in _NO_OPENING:
        return _NO_OPENING[index.status]
    has_reason = fetch(con, _OBSTACLES, id=index.id)
    if not has_reason and fetch(con, "from index_exposures where index_id = $id limit 1", id=index.id):
        return "it would be zero or less, or an underlying has none or has had its levels changed since both were run"
    return f"it cannot be calculated for the day after {index.last_date}. index_findings says why"


def _outrun(con: DuckDBPyConnection, levels: list[SimpleNamespace]) -> list[str]:
    """The indices whose next day is one that an underlying, or one of theirs, has closed already."""
    if not levels or not has_table(con, "index_underlyings"):
        return []
    query = """
        select distinct parts.index_id, parts.date, parts.underlying_id, followed.last_date
        from (from index_underlyings where date in $days) as parts
        inner join index_status as followed on parts.underlying_id = followed.index_id
    """
    next_days = {(row.index_id, row.close_date): row.date for row in levels}
    rows = fetch(con, query, days=sorted({day for _, day in next_days}))
    days = {day: next_day for (_, day), next_day in next_days.items()}
    outrun = {row.index_id for row in rows if row.last_date >= next_days.get((row.index_id, row.date), days[row.date])}
    while above := {row.index_id for row in rows if row.underlying_id in outrun} - outrun:
        outrun |= above
    return sorted(outrun.intersection(row.index_id for row in levels))


def _levels(
    con: DuckDBPyConnection, indices: list[Index], prices: list[tuple[str, float]], rates: list[tuple[str, str, float]]
) -> list[SimpleNamespace]:
    last_days = last_level_days(con, indices)
    if not last_days:
        return []
    # One JSON text binds far faster than a list of thousands of structs.
    return fetch(
        con,
        """
        with closes as (
            select index_id, return_type, currency, max(date) as close_date, arg_max(level, date) as close_level
            from index_levels
            where date in $days
            group by all
        )
        select
            live.*, close_date, close_level, level_places, is_simulated,
            live.level - close_level as change,
            round(change / nullif(close_level, 0), 10) as relative_change
        from intraday_levels(
            from_json($prices, '[{"security_id": "varchar", "price": "double"}]'),
            from_json($rates, '[{"base": "varchar", "quote": "varchar", "rate": "double"}]')
        ) as live
        inner join closes using (index_id, return_type, currency)
        inner join index_status using (index_id)
        where index_id in (select unnest(from_json($ids, '["varchar"]')))
        order by index_id, return_type, currency
        """,
        days=sorted(set(last_days.values())),
        ids=json.dumps(list(last_days)),
        prices=json.dumps([{"security_id": security_id, "price": price} for security_id, price in prices]),
        rates=json.dumps([{"base": base, "quote": quote, "rate": rate} for base, quote, rate in rates]),
    )
