"""One security in one series on one day: what is held of it, what it contributed, and the decisions behind that."""

from collections.abc import Iterator

from duckdb import DuckDBPyConnection

from indexsmith.results.explain.events import event_table
from indexsmith.results.explain.history import history
from indexsmith.results.explain.move import Move, contributions, parts_table
from indexsmith.results.explain.selection import explain_selection, selections_that_count
from indexsmith.results.lookup import OF_SERIES, fetch, id_on
from indexsmith.results.underlyings import parts_on
from indexsmith.results.wording import Block, figure, percent

_MOST_EVENTS = 30


def explain_security(con: DuckDBPyConnection, move: Move, security_id: str, label: str) -> Iterator[Block]:
    yield from _holding(con, move, security_id, label)
    if move.previous_day and (own := [row for row in contributions(con, move) if row.security_id == security_id]):
        yield ""
        yield "Its part in the move, in index points:"
        yield parts_table(move, own, [])
    selections = selections_that_count(con, move.index.id, move.day)
    for selection in selections:
        yield ""
        yield from explain_selection(
            con, move.index.id, selection, id_on(con, security_id, move.day, selection.selection_date)
        )
    since = min((selection.selection_date for selection in selections), default=move.day)
    events = history(con, move.series, security_id, since, move.day)
    yield ""
    if not events:
        yield f"No review, instruction, corporate action or finding concerns it since {since}."
        return
    cut = f" (the last {_MOST_EVENTS} of {len(events):,})" if len(events) > _MOST_EVENTS else ""
    yield f"Since {since}, and corporate actions to come{cut}:"
    yield event_table(events[-_MOST_EVENTS:])


def _holding(con: DuckDBPyConnection, move: Move, security_id: str, label: str) -> Iterator[str]:
    keys = move.series._asdict() | {"day": move.day, "security_id": security_id}
    closing = fetch(
        con, f"from index_compositions where {OF_SERIES} and date = $day and security_id = $security_id", **keys
    )
    if not closing:
        yield f"{label} is not held at this close."
    for row in closing:
        status = "" if row.status == "member" else f" ({row.status})"
        carried = f" (the close of {row.close_date})" if row.status == "member" and row.close_date != move.day else ""
        yield (
            f"{label} is held{status} with a weight of {percent(row.weight, 4)}: {figure(row.shares)} shares "
            f"at {figure(row.price)}{carried} and an FX rate of {figure(row.fx_rate)}."
        )
    # An index that failed on its next day has no opening composition, and then nothing is said about the open.
    for row in fetch(
        con,
        f"""
        select date, max(weight) filter (where security_id = $security_id) as weight
        from index_opening_compositions where {OF_SERIES} and previous_date = $day group by date
        """,
        **keys,
    ):
        if row.weight is not None:
            yield f"It opens on {row.date} with a weight of {percent(row.weight, 4)}."
        elif closing:
            yield f"It has left by the open of {row.date}."
    if closing:
        yield from _scale(con, move)


def _scale(con: DuckDBPyConnection, move: Move) -> Iterator[str]:
    """What lies between a weight in the basket and one in the index."""
    for part in parts_on(con, move.series, move.day):
        if part.underlying_id is None:
            yield f"Weights are among its own securities, which together are {percent(part.weight)} of the underlying."
    query = f"from index_exposures where {OF_SERIES} and date = $day and applied_exposure != 1"
    for row in fetch(con, query, **move.series._asdict(), day=move.day):
        yield f"Weights are before the exposure, which is {percent(row.applied_exposure)} on this day."
