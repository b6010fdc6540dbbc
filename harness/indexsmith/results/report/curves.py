"""The daily series behind the charts, thinned where a report holds too many days to carry them all."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection
from numpy.typing import NDArray

from indexsmith.results.report.queries import IS_CHOSEN

Numbers = NDArray[np.float64]
Curve = dict[str, Any]

# Shared among the series. A day costs about eight bytes of the file.
MOST_DAYS = 1_500_000
_FEWEST_DAYS = 200
_SPARKLINE_DAYS = 60


def read_levels(con: DuckDBPyConnection) -> dict[int, Curve]:
    curves = {}
    for number, days, columns, room in _read(con, "index_drawdowns", ["level", "drawdown"]):
        level, drawdown = columns
        kept = thin([level, drawdown], room)
        curves[number] = _curve(days, kept, level=level, drawdown=drawdown.round(5))
        curves[number]["sparkline"] = _listed(level[np.linspace(0, len(days) - 1, _SPARKLINE_DAYS).astype(int)])
    return curves


def read_exposures(con: DuckDBPyConnection) -> dict[int, Curve]:
    return {
        number: _curve(days, thin([exposure], room), exposure=exposure.round(5), volatility=volatility.round(5))
        for number, days, (exposure, volatility), room in _read(con, "index_exposures", ["exposure", "volatility"])
    }


def thin(columns: Sequence[Numbers], room: int) -> NDArray[np.intp]:
    """At most `room` positions: the ends, and each column's high and low in each stretch, so that no peak is lost."""
    length = len(columns[0])
    if length <= room:
        return np.arange(length)
    width = -(-length // ((room - 2) // (2 * len(columns))))
    starts = np.arange(0, length, width)
    kept = [np.array([0, length - 1])]
    for column in columns:
        stretches = np.pad(column, (0, -length % width), mode="edge").reshape(-1, width)
        kept += [starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1)]
    return np.unique(np.concatenate(kept))


def _read(con: DuckDBPyConnection, view: str, names: list[str]) -> Iterator[tuple[int, Numbers, list[Numbers], int]]:
    """Each series' number, its days since 1970, its columns, and how many days it has room for."""
    table = con.execute(f"""
        select series_no, date - date '1970-01-01' as day, {", ".join(f"coalesce({n}, 'nan') as {n}" for n in names)}
        from (from {view} where {IS_CHOSEN})
        inner join (select series_no, index_id, return_type, currency from series)
            using (index_id, return_type, currency)
        order by series_no, day
    """).fetchnumpy()
    numbers, starts, lengths = np.unique(np.asarray(table["series_no"]), return_index=True, return_counts=True)
    for number, start, length in zip(numbers, starts, lengths, strict=True):
        room = length if len(table["day"]) <= MOST_DAYS else max(MOST_DAYS // len(numbers), _FEWEST_DAYS)
        days, *columns = (np.asarray(table[name][start : start + length], np.float64) for name in ["day", *names])
        yield int(number), days, columns, int(room)


def _curve(days: Numbers, kept: NDArray[np.intp], **columns: Numbers) -> Curve:
    return {
        # Gaps between days compress far better than dates.
        "gaps": np.diff(days[kept], prepend=0).astype(int).tolist(),
        "is_thinned": len(kept) < len(days),
        **{name: _listed(column[kept]) for name, column in columns.items()},
    }


def _listed(numbers: Numbers) -> list[float | None]:
    listed: list[float | None] = numbers.tolist()
    for position in np.flatnonzero(~np.isfinite(numbers)):
        listed[position] = None
    return listed
