"""The securities that a report offers as benchmarks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from indexsmith.errors import IndexsmithError, nearest
from indexsmith.inputs.values.currencies import unit
from indexsmith.results.lookup import fetch
from indexsmith.results.report.curves import whole_curve
from indexsmith.results.report.source import offering


def read_benchmarks(con: DuckDBPyConnection, security_ids: Sequence[str]) -> list[dict[str, Any]]:
    if not security_ids:
        return []
    with offering(con, "benchmark_levels") as current:
        return [_read(current, security_id) for security_id in dict.fromkeys(security_ids)]


def _read(con: DuckDBPyConnection, security_id: str) -> dict[str, Any]:
    query = "select *, date - date '1970-01-01' as day from benchmark_levels($id) order by date"
    if not (closes := fetch(con, query, id=security_id)):
        priced = [other for (other,) in con.execute("select distinct security_id from input.prices").fetchall()]
        offer = nearest(security_id, sorted(priced))
        raise IndexsmithError(f"the database has no prices of the benchmark '{security_id}'{offer}")
    first = closes[0]
    if first.missing_fx:
        raise IndexsmithError(f"no FX rate from {first.missing_fx}, needed for the benchmark '{security_id}'")
    days, levels = np.array([(close.day, close.level) for close in closes], np.float64).T
    return {
        "security_id": security_id,
        "name": first.name,
        "currency": first.currency,
        "major_currency": unit(first.currency)[0],
        "levels": whole_curve(days, levels),
    }
