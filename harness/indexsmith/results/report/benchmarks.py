"""The securities that a report offers as benchmarks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from indexsmith.errors import IndexsmithError, nearest
from indexsmith.inputs.values.currencies import unit
from indexsmith.results.lookup import fetch
from indexsmith.results.report import queries
from indexsmith.results.report.curves import whole_curve


def read_benchmarks(con: DuckDBPyConnection, security_ids: Sequence[str]) -> list[dict[str, Any]]:
    return [_read(con, security_id) for security_id in dict.fromkeys(security_ids)]


def _read(con: DuckDBPyConnection, security_id: str) -> dict[str, Any]:
    closes = con.execute(queries.BENCHMARK_CLOSES, {"id": security_id}).fetchnumpy()
    if not len(closes["day"]):
        priced = [other for (other,) in con.execute("select distinct security_id from input.prices").fetchall()]
        offer = nearest(security_id, sorted(priced))
        raise IndexsmithError(f"the database has no prices of the benchmark '{security_id}'{offer}")
    [security] = fetch(con, queries.BENCHMARK, id=security_id)
    days, levels = (np.asarray(closes[name], np.float64) for name in ("day", "level"))
    return vars(security) | {"major_currency": unit(security.currency)[0], "levels": whole_curve(days, levels)}
