"""What happened in a series from one close to a later one: adjustments, members' corporate actions and findings."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby
from types import SimpleNamespace
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from indexsmith.common.counting import counted, listed
from indexsmith.engine.database import has_table
from indexsmith.results.lookup import OF_SERIES, Series, fetch
from indexsmith.results.underlyings import parts_on, series_below
from indexsmith.results.wording import Table, action_terms, figure, percent

# The sequence in index_adjustments that stands for the close.
CLOSE = 300
_MOST_NAMED = 3


class Event(NamedTuple):
    day: date
    sequence: int
    text: str


def event_table(events: list[Event]) -> Table:
    def moment(sequence: int) -> str:
        return "open" if sequence < CLOSE else "close" if sequence == CLOSE else "after the close"

    return Table(["Date", "When", "What"], [(day, moment(sequence), text) for day, sequence, text in events])


def events_between(con: DuckDBPyConnection, series: Series, previous: date | None, day: date) -> list[Event]:
    """From just after the close of `previous`, whose changes shape the next move, to the end of `day`."""
    since = previous or day
    events = [
        *_actions(con, series, since, day),
        *_adjustments(con, series, since, day, from_sequence=CLOSE if previous else 0),
        *_notices(con, series, since, day),
        *_decisions(con, series, since, day),
        *_carried_closes(con, series, day),
        *_of_underlyings(con, series, since, day),
        *_forward_sales(con, series, since, day),
    ]
    return sorted(events, key=lambda event: (event.day, event.sequence))


def share_change(row: SimpleNamespace) -> str:
    if row.shares_before == 0:
        return f"joins with {figure(row.shares_after)} shares"
    if row.shares_after == 0:
        return f"leaves with {figure(row.shares_before)} shares"
    if row.shares_before == row.shares_after:
        return f"keeps {figure(row.shares_after)} shares"
    return f"goes from {figure(row.shares_before)} to {figure(row.shares_after)} shares"


def _adjustments(
    con: DuckDBPyConnection, series: Series, since: date, day: date, from_sequence: int
) -> Iterator[Event]:
    rows = fetch(
        con,
        f"""
        select * from index_adjustments
        where {OF_SERIES} and date between $since and $day and (date > $since or sequence > $from_sequence)
            -- Fees and rounding come every day, so only the last day's are named.
            and (date = $day or cause not in ('annual_fee', 'rounding'))
        order by date, sequence, cause, security_id
        """,
        **series._asdict(),
        since=since,
        day=day,
        from_sequence=from_sequence,
    )
    # A day's actions change the divisor together, so it is given once, after the last of them.
    for (on, before, after), group in groupby(rows, lambda row: (row.date, row.divisor_before, row.divisor_after)):
        changes = list(group)
        for (sequence, cause), step in groupby(changes, lambda row: (row.sequence, row.cause)):
            yield Event(on, sequence, f"{cause}: {'; '.join(_step(list(step))) or 'through the divisor'}")
        if before is not None and after is not None and before != after:
            yield Event(on, changes[-1].sequence, f"the divisor goes from {figure(before)} to {figure(after)}")


def _step(rows: list[SimpleNamespace]) -> Iterator[str]:
    members = [row for row in rows if row.security_id is not None]
    if len(members) <= _MOST_NAMED:
        yield from (f"{row.security_id} {share_change(row)}" for row in members)
    else:
        yield f"{counted(len(members), 'holding')} adjusted"
        if joiners := [row.security_id for row in members if row.shares_before == 0]:
            yield f"in: {listed(joiners)}"
        if leavers := [row.security_id for row in members if row.shares_after == 0]:
            yield f"out: {listed(leavers)}"


def _actions(con: DuckDBPyConnection, series: Series, since: date, day: date) -> Iterator[Event]:
    """A dividend that the series does not reinvest adjusts nothing, yet moves the level."""
    for row in fetch(
        con,
        """
        select distinct * exclude (date) from index_coming_actions
        where index_id = $index_id and date >= $since and date < $day and ex_date <= $day
        order by ex_date, security_id, type, amount
        """,
        index_id=series.index_id,
        since=since,
        day=day,
    ):
        yield Event(row.ex_date, 0, f"ex-date of {row.security_id}: {action_terms(row)}")


def _notices(con: DuckDBPyConnection, series: Series, since: date, day: date) -> Iterator[Event]:
    for row in fetch(
        con,
        """
        select * from (
            select coalesce(date, $day) as date, severity || ': ' || message as text
            from index_findings where index_id = $index_id
            union all
            select date, 'market disruption'
            from input.disruptions where index_id = $index_id
            union all
            select date, printf('the level adjustment becomes %.12g', amount)
            from input.level_adjustments where index_id = $index_id
        )
        where (date > $since and date < $day) or date = $day
        order by all
        """,
        index_id=series.index_id,
        since=since,
        day=day,
    ):
        yield Event(row.date, CLOSE, row.text)


def _decisions(con: DuckDBPyConnection, series: Series, since: date, day: date) -> Iterator[Event]:
    """Those of the day before count too, since the move starts from what they set."""
    if not has_table(con, "acceptances", "index_ledger"):
        return
    for row in fetch(
        con,
        """
        select * from (
            select date, printf('override: %s is set to %.12g: %s',
                coalesce('the price of ' || security_id, 'the level of the first series'), value, reason) as text
            from input.overrides where index_id = $index_id
            union all
            select anchor_date, 'history is kept up to here, so the next move may take up an error: ' || keeping_reason
            from index_runs where index_id = $index_id and keeping_reason is not null
            union all
            select date, printf('%s is accepted by %s: %s', rule, accepted_by, accepted_reason)
            from index_findings where index_id = $index_id and accepted_at is not null and date = $day
        )
        where date between $since and $day
        order by all
        """,
        index_id=series.index_id,
        since=since,
        day=day,
    ):
        yield Event(row.date, CLOSE, row.text)


def _carried_closes(con: DuckDBPyConnection, series: Series, day: date) -> Iterator[Event]:
    query = f"""
        select security_id from index_compositions
        where {OF_SERIES} and date = $day and close_date < date and status != 'frozen' order by all
    """
    if ids := [row.security_id for row in fetch(con, query, **series._asdict(), day=day)]:
        yield Event(day, CLOSE, f"no close of this day for {listed(ids)}")


def _of_underlyings(con: DuckDBPyConnection, series: Series, since: date, day: date) -> Iterator[Event]:
    if not (parts := parts_on(con, series, day)):
        return
    if carried := [part.underlying_id for part in parts if part.level_date < day]:
        yield Event(day, CLOSE, f"no level of this day for {listed(carried)}, so the last is carried")
    query = "from input.disruptions where index_id in $ids and date > $since and date <= $day order by index_id"
    ids = [below.index_id for below in series_below(con, series, day)]
    for row in fetch(con, query, ids=ids, since=since, day=day):
        yield Event(row.date, CLOSE, f"market disruption of {row.index_id}")
    query = "from index_schedule where index_id = $id and kind = 'rebalance' and effective_date between $since and $day"
    for row in fetch(con, query, id=series.index_id, since=since, day=day) if len(parts) > 1 else ():
        yield Event(row.effective_date, CLOSE + 1, "rebalance: the underlying's parts return to their weights")


def _forward_sales(con: DuckDBPyConnection, series: Series, since: date, day: date) -> Iterator[Event]:
    if not has_table(con, "index_hedges"):
        return
    query = f"""
        select distinct sold_on, hedged_currency, hedged_weight, first_forward from index_hedges
        where {OF_SERIES} and date > $since and date <= $day and sold_on >= $since
        order by all
    """
    for row in fetch(con, query, **series._asdict(), since=since, day=day):
        terms = f"at {figure(row.first_forward)}, for {percent(row.hedged_weight)} of the level"
        yield Event(row.sold_on, CLOSE + 1, f"hedge: {row.hedged_currency} is sold forward {terms}")
