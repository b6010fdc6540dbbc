"""Looks through a series to the indices below it: one that is asked about, or those that choose its securities."""

import shlex
from collections.abc import Iterator
from datetime import date

from duckdb import DuckDBPyConnection

from indexsmith.errors import IndexsmithError
from indexsmith.results.explain.move import Move, contributions, explain_move, find_move, parts_table
from indexsmith.results.lookup import Series, fetch, find_indices
from indexsmith.results.underlyings import followed, parts_on, without_securities
from indexsmith.results.wording import Block, figure, labelled, percent, title

_MOST_COMMANDS = 5


def explain_underlying(con: DuckDBPyConnection, move: Move, below: dict[Series, date]) -> Iterator[Block]:
    """`below` has the series of one index that the move rests on."""
    [index] = find_indices(con, [next(iter(below)).index_id])
    label = labelled(index.id, index.name)
    parts = [part for part in parts_on(con, move.series, move.day) if part.underlying_id == index.id]
    yield ""
    if not parts:
        yield f"{label} counts through another index that {move.index.id} follows."
    for part in parts:
        carried = f" (that of {part.level_date})" if part.level_date != move.day else ""
        yield (
            f"{label} is followed in {followed(part)} with a weight of {percent(part.weight, 4)} of the underlying, "
            f"at a level of {figure(part.level)}{carried} and an FX rate of {figure(part.fx_rate)}."
        )
    if parts and move.previous_day:
        yield from ("", "Its part in the move, in index points:")
        yield parts_table(move, [row for row in contributions(con, move) if row.security_id == index.id], [])
    for series, day in below.items():
        yield from ("", f"The move of {title(index, series)}")
        try:
            own = find_move(con, index, series, day)
        except IndexsmithError as error:  # It may have been withdrawn since.
            yield f"{error}."
        else:
            yield from explain_move(con, own)


def point_below(
    con: DuckDBPyConnection, below: dict[Series, date], security_id: str, *, only_if_held: bool
) -> Iterator[Block]:
    """The commands that say why the indices below hold a security, or why they do not."""
    empty = without_securities(con)
    baskets = {series: day for series, day in below.items() if series.index_id not in empty}
    if not baskets:
        return
    rows = fetch(
        con,
        "from index_compositions where index_id in $ids and date in $days and security_id = $security_id",
        ids=[series.index_id for series in baskets],
        days=sorted(set(baskets.values())),
        security_id=security_id,
    )
    held = {(Series(row.index_id, row.return_type, row.currency), row.date) for row in rows}
    holders = [basket for basket in baskets.items() if basket in held]
    if only_if_held and not holders:
        return
    shown = holders or list(baskets.items())
    yield ""
    yield f"It is held by {'an' if holders else 'no'} index that this one is built on. For the reasons:"
    for series, day in shown[:_MOST_COMMANDS]:
        ids = [series.index_id, str(day), security_id]
        flags = ["--return-type", series.return_type, "--currency", series.currency]
        words = [*flags, "--", *ids] if any(word.startswith("-") for word in ids) else [*ids, *flags]
        yield f"  indexsmith explain {shlex.join(words)}"
    if len(shown) > _MOST_COMMANDS:
        yield f"  ... and {len(shown) - _MOST_COMMANDS:,} more."
