"""The whole answer of `explain`."""

from datetime import date

from duckdb import DuckDBPyConnection

from indexsmith.results.explain.move import explain_move, find_move
from indexsmith.results.explain.security import explain_security
from indexsmith.results.lookup import find_indices, find_series, stop_notice
from indexsmith.results.wording import SIMULATED, Block, title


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
    blocks += explain_move(con, move) if security_id is None else explain_security(con, move, security_id)
    if notice := stop_notice(con, index):
        blocks += ["", notice]
    return [*blocks, "", SIMULATED] if index.is_simulated else blocks
