"""One security in one series on one day: what is held of it, what it contributed, and the decisions behind that."""

from collections.abc import Iterator

from duckdb import DuckDBPyConnection

from indexsmith.results.explain.events import event_table
from indexsmith.results.explain.history import history
from indexsmith.results.explain.move import Move, contributions, parts_table
from indexsmith.results.explain.selection import explain_selection, selections_that_count
from indexsmith.results.lookup import OF_SERIES, fetch, find_security, id_on
from indexsmith.results.wording import Block, figure, labelled, percent

_MOST_EVENTS = 30


def explain_security(con: DuckDBPyConnection, move: Move, security_id: str) -> Iterator[Block]:
    label = labelled(security_id, find_security(con, security_id))
    yield str(move)
    yield ""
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
