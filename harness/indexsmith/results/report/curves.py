"""The daily series behind the charts. Levels are whole, since comparisons read them; a large report thins the rest."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection
from numpy.typing import NDArray

from indexsmith.results.report.queries import IS_CHOSEN

Numbers = NDArray[np.float64]
Curve = dict[str, Any]

# Shared among the series. A day of a drawdown costs about four bytes of the file.
MOST_DAYS = 1_500_000
_FEWEST_DAYS = 200
_SPARKLINE_DAYS = 60
_MOST_PLACES = 12


def read_levels(con: DuckDBPyConnection) -> dict[int, Curve]:
    curves = {}
    for number, days, columns, room in _read(con, "index_drawdowns", ["level", "drawdown"]):
        level, drawdown = columns
        curves[number] = whole_curve(days, level)
        curves[number]["drawdowns"] = _curve(days, thin([drawdown], room), drawdown=drawdown.round(5))
        curves[number]["sparkline"] = _listed(level[np.linspace(0, len(days) - 1, _SPARKLINE_DAYS).astype(int)])
    return curves


def read_exposures(con: DuckDBPyConnection) -> dict[int, Curve]:
    """Only under a volatility target, since any other exposure is fixed."""
    view = "(from index_exposures where volatility is not null)"
    return {
        number: _curve(days, thin([exposure], room), exposure=exposure.round(5), volatility=volatility.round(5))
        for number, days, (exposure, volatility), room in _read(con, view, ["exposure", "volatility"])
    }


def whole_curve(days: Numbers, levels: Numbers) -> Curve:
    """Every level to the last bit. Steps in its last decimal place, where they are exact, pack far smaller."""
    for places in range(_MOST_PLACES + 1):
        scale = 10**places
        units = np.rint(levels * scale)
        if np.abs(units).max() < 2**52 and np.array_equal(units / scale, levels):
            return {"gaps": _steps(days), "steps": _steps(units), "scale": scale}
    return {"gaps": _steps(days), "level": _listed(levels)}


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
        "gaps": _steps(days[kept]),
        "is_thinned": len(kept) < len(days),
        **{name: _listed(column[kept]) for name, column in columns.items()},
    }


def _steps(whole_numbers: Numbers) -> list[int]:
    """Differences compress far better than the dates or levels themselves."""
    steps: list[int] = np.diff(whole_numbers, prepend=0).astype(np.int64).tolist()
    return steps


def _listed(numbers: Numbers) -> list[float | None]:
    listed: list[float | None] = numbers.tolist()
    for position in np.flatnonzero(~np.isfinite(numbers)):
        listed[position] = None
    return listed
