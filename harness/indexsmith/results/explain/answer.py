"""The whole answer of `explain`."""

from collections.abc import Iterator
from datetime import date

from duckdb import DuckDBPyConnection

from indexsmith.results.explain.move import Move, explain_move, find_move
from indexsmith.results.explain.security import explain_security
from indexsmith.results.explain.underlying import explain_underlying, point_below
from indexsmith.results.lookup import find_indices, find_security, find_series, stop_notice
from indexsmith.results.underlyings import series_below, without_securities
from indexsmith.results.wording import SIMULATED, Block, labelled, title


def explain(
    con: DuckDBPyConnection,
    index_id: str,
    day: date,
    security_id: str | None = None,
    return_type: str | None = None,
    currency: str | None = None,
) -> list[Block]:
    [index] = find_indices(con, [index_id])
    series, *others = find_series(con, index, return_type, currency)
    move = find_move(con, index, series, day)
    blocks: list[Block] = [title(index, series)]
    if others:
        blocks.append(f"--return-type and --currency choose another series: {', '.join(map(str, others))}.")
    blocks += explain_move(con, move) if security_id is None else _explain_one(con, move, security_id)
    if notice := stop_notice(con, index):
        blocks += ["", notice]
    return [*blocks, "", SIMULATED] if index.is_simulated else blocks


def _explain_one(con: DuckDBPyConnection, move: Move, key: str) -> Iterator[Block]:
    """The key is the id of an index below the series, or else of a security."""
    below = series_below(con, move.series, move.day)
    yield str(move)
    if named := {series: day for series, day in below.items() if series.index_id == key}:
        yield from explain_underlying(con, move, named)
        return
    label = labelled(key, find_security(con, key, or_else=[series.index_id for series in below]))
    yield ""
    if is_empty := move.index.id in without_securities(con):
        yield f"{move.index.id} holds no securities of its own, so {label} is no member."
    else:
        yield from explain_security(con, move, key, label)
    yield from point_below(con, below, key, only_if_held=not is_empty)
