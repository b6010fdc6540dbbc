"""Where two series part, and what happened in the index on those days."""

from collections.abc import Iterator
from types import SimpleNamespace

from duckdb import DuckDBPyConnection

from indexsmith.common.counting import counted, listed
from indexsmith.results.explain.events import event_table, events_between
from indexsmith.results.explain.overlay import explain_overlay
from indexsmith.results.reconcile.comparison import Comparison, Tolerance
from indexsmith.results.underlyings import series_below
from indexsmith.results.wording import Block, Table, percent

_MOST_DAYS = 3
_MOST_EVENTS = 12


def describe(con: DuckDBPyConnection, comparison: Comparison, tolerance: Tolerance) -> Iterator[Block]:
    shared, differing = comparison.shared, comparison.differing
    if shared:
        allowed = f", with a tolerance of {tolerance}" if tolerance.amount else ""
        yield (
            f"Compared {counted(len(shared), 'day')} from {shared[0].date} to {shared[-1].date}, "
            f"at {counted(comparison.places, 'decimal place')}{allowed}. Days that differ: {len(differing):,}."
        )
    else:
        yield "The two sides have no day in common."
    yield from _one_sided(comparison)
    if not differing:
        return
    # The sort is stable, so of equal gaps the earliest comes first.
    largest = sorted(differing, key=lambda day: -abs(day.gap))[:_MOST_DAYS]
    steps = sorted((day for day in shared if day.is_step), key=lambda day: -abs(day.gap_change))[:_MOST_DAYS]
    sections = {"First day that differs": differing[:1], "Largest gaps": largest, "Largest changes of the gap": steps}
    for heading, days in sections.items():
        if days:
            yield from ("", f"{heading}:", _gap_table(days, comparison.places))
    for _, day in sorted({day.date: day for days in sections.values() for day in days}.items()):
        yield ""
        yield from _happenings(con, comparison, day)
    if below := dict.fromkeys(series.index_id for series in series_below(con, comparison.series, differing[0].date)):
        yield from ("", f"A gap may come from what it is built on, so reconcile that too: {listed(list(below))}.")


def _one_sided(comparison: Comparison) -> Iterator[str]:
    only_ours = [day for day in comparison.days if day.theirs is None]
    groups = {
        "Only in the file, though within our history": comparison.lacking,
        "Only in the file, outside our history": [day.date for day in comparison.days if not day.is_within_ours],
        "Only ours, within the file's dates": [day.date for day in only_ours if day.is_within_theirs],
    }
    for label, days in groups.items():
        if days:
            yield f"{label}: {counted(len(days), 'day')} ({listed(days, 5)})."
    if outside := sum(not day.is_within_theirs for day in only_ours):
        yield f"Only ours, outside the file's dates: {counted(outside, 'day')}."


def _gap_table(days: list[SimpleNamespace], places: int) -> Table:
    numeric = ["Ours", "The file's", "Gap", "Gap in %", "Its change"]
    rows = [
        (
            *(day.date, f"{day.ours:.{places}f}", f"{day.theirs:.{places}f}", f"{day.gap:+z.{places}f}"),
            *(percent(day.relative_gap, 4, "+"), percent(day.gap_change, 4, "+")),
        )
        for day in days
    ]
    return Table(["Date", *numeric], rows, numeric)


def _happenings(con: DuckDBPyConnection, comparison: Comparison, day: SimpleNamespace) -> Iterator[Block]:
    # A gap can arise at any time since the last day that both sides have.
    earlier = [other.date for other in comparison.days if other.ours is not None and other.date < day.date]
    previous = day.previous_date or max(earlier, default=None)
    events = events_between(con, comparison.series, previous, day.date)
    span = f"From the close of {previous} to {day.date}" if previous else f"On {day.date}"
    if events:
        cut = f" (the last {_MOST_EVENTS} of {len(events):,} events)" if len(events) > _MOST_EVENTS else ""
        yield f"{span}{cut}:"
        yield event_table(events[-_MOST_EVENTS:])
    else:
        yield f"{span}: no adjustments and no findings."
    yield from explain_overlay(con, comparison.series, previous, day.date)
