"""A day's move, split by member and by cause so that it adds up to the change in the published level."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from types import SimpleNamespace

from duckdb import DuckDBPyConnection

from indexsmith.results.explain.events import event_table, events_between
from indexsmith.results.explain.overlay import explain_overlay, overlay_legend
from indexsmith.results.lookup import OF_SERIES, SECURITIES, Index, Series, fetch, no_level
from indexsmith.results.underlyings import parts_on
from indexsmith.results.wording import Block, Table, level_text, percent

_PARTS = {
    "earned": "Earned",
    "price": "Price",
    "fx": "FX",
    "actions": "Actions",
    "fees": "Fees",
    "rebalancing": "Rebalancing",
    "other": "Other",
    "total": "Total",
}
_ONLY_IF_NOT_ZERO = ("rebalancing", "other")


@dataclass(frozen=True)
class Move:
    """A published level beside the one before. On the start day there is none before."""

    index: Index
    series: Series
    day: date
    level: Decimal
    previous_day: date | None
    previous_level: Decimal
    change: Decimal
    relative_change: float | None

    @property
    def digits(self) -> int:
        """Members' parts are small, so they get more decimal places than the level."""
        places = self.index.level_places
        return 6 if places is None else min(max(places + 2, 4), 12)

    def __str__(self) -> str:
        places = self.index.level_places
        level = f"Level on {self.day}: {level_text(self.level, places)}"
        if self.previous_day is None:
            return f"{level}. This is the first level, so there is no move to explain."
        relative = "" if self.relative_change is None else f" ({percent(self.relative_change, sign='+')})"
        before = f"{level_text(self.previous_level, places)} on {self.previous_day}"
        return f"{level}, a change of {level_text(self.change, places, '+')}{relative} from {before}."


def find_move(con: DuckDBPyConnection, index: Index, series: Series, day: date) -> Move:
    rows = con.execute(
        f"""
        select
            date, level, lag(date) over days, lag(level) over days as previous_level, level - previous_level as change,
            change / nullif(previous_level, 0)
        from (select date, level from index_levels where {OF_SERIES} and date <= $day order by date desc limit 2)
        window days as (order by date)
        qualify date = $day
        """,
        series._asdict() | {"day": day},
    ).fetchall()
    if not rows:
        raise no_level(con, [index], day)
    return Move(index, series, *rows[0])


def explain_move(con: DuckDBPyConnection, move: Move) -> Iterator[Block]:
    yield str(move)
    if move.previous_day:
        *members, total = contributions(con, move)
        remainder = "Rounding of the level" if total.is_rounding else "Not explained"
        yield ""
        if total.days > 1:
            yield f"The parts cover {total.days} calculation days, since those between have no published level."
        yield "In index points:"
        yield parts_table(
            move, [*members, total], [(remainder, total.remainder), ("Change in level", total.published_change)]
        )
        yield from overlay_legend(con, move.series, move.day)
    yield from explain_overlay(con, move.series, move.previous_day, move.day)
    yield ""
    events = events_between(con, move.series, move.previous_day, move.day)
    yield event_table(events) if events else "No adjustments and no findings."


def contributions(con: DuckDBPyConnection, move: Move) -> list[SimpleNamespace]:
    """A row for each member, by what it earned, and last their total. Disrupted days count towards the next level."""
    # A database of format 1 has no `earned` until its next run.
    is_old = "earned" not in con.table("index_contributions").columns
    terms = {part: part for part in _PARTS} | ({"earned": "total - rebalancing"} if is_old else {})
    sums = ", ".join(f"cast(sum({term}) as decimal(38, {move.digits})) as {part}" for part, term in terms.items())
    rows = fetch(
        con,
        f"""
        with sums as (
            select security_id, grouping(security_id) = 1 as is_total, count(distinct date) as days, {sums}
            from index_contributions
            where {OF_SERIES} and date > $previous_day and date <= $day
            group by rollup (security_id)
        )
        select
            sums.*,
            securities.name,
            cast($change as decimal(38, {move.digits})) as published_change,
            published_change - total as remainder,
            -- Two levels were rounded, each by up to half of the last place, and so was the total.
            abs(remainder) <= coalesce(pow(10, -cast($places as integer)), 0) + 1.5 * pow(10, -{move.digits})
                as is_rounding
        from sums
        left join {SECURITIES} using (security_id)
        order by is_total, security_id is null, abs(earned) desc, security_id
        """,
        **move.series._asdict(),
        previous_day=move.previous_day,
        day=move.day,
        change=move.change,
        places=move.index.level_places,
    )
    names = {part.underlying_id: part.name for part in parts_on(con, move.series, move.day)}
    for row in rows:
        row.name = names.get(row.security_id, row.name)
    return rows


def parts_table(move: Move, rows: list[SimpleNamespace], footer: list[tuple[str, Decimal]]) -> Table:
    parts = [part for part in _PARTS if part not in _ONLY_IF_NOT_ZERO or any(getattr(row, part) for row in rows)]
    lines = []
    for row in rows:
        values = [getattr(row, part) for part in parts]
        if row.security_id is not None or row.is_total or any(values):
            whole = "Total" if row.is_total else "The index as a whole"
            name = whole if row.security_id is None else row.name
            lines.append([row.security_id, name, *(f"{value:z.{move.digits}f}" for value in values)])
    lines += [[None, label, *[None] * (len(parts) - 1), f"{value:z.{move.digits}f}"] for label, value in footer]
    numeric = [_PARTS[part] for part in parts]
    return Table(["Member", "Name", *numeric], lines, numeric)
