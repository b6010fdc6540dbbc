"""Gathers what the page shows: an overview of all series, and the details of each index."""

from collections import defaultdict
from collections.abc import Sequence
from math import isfinite
from typing import Any

from duckdb import DuckDBPyConnection

from indexsmith.common.progress import Progress
from indexsmith.definitions.reader import shipped_ids
from indexsmith.engine.database import has_table
from indexsmith.results.lookup import find_indices
from indexsmith.results.report import queries
from indexsmith.results.report.curves import read_exposures, read_levels

Record = dict[str, Any]


def read_contents(
    con: DuckDBPyConnection, index_ids: Sequence[str], progress: Progress
) -> tuple[Record, dict[str, Record]]:
    """The overview, and the details by index id, in the overview's order."""
    _choose(con, index_ids)
    indices = _records(con, queries.INDICES)
    details: dict[str, Record] = {index["index_id"]: {"series": []} for index in indices}

    for section, query in queries.SECTIONS.items():
        progress(f"Reading {section.replace('_', ' ')}")
        rows = _by_index(_records(con, query))
        for index_id, detail in details.items():
            detail[section] = rows[index_id]

    progress("Reading performance")
    con.execute(f"create temp table performance as {queries.PERFORMANCE}")
    con.execute(f"create temp table series as {queries.SERIES}")
    series = _records(con, "from series order by series_no")
    years = _by_index(_records(con, queries.YEARS))
    progress("Reading levels")
    levels, exposures = read_levels(con), read_exposures(con)
    weights = _weights(con, series)
    closes = {name: _at_last_close(con, series, view, query) for name, (view, query) in queries.LAST_CLOSE.items()}
    for one in series:
        number = one["series_no"]
        one["sparkline"] = levels[number].pop("sparkline")
        details[one["index_id"]]["series"].append(
            {
                "levels": levels[number],
                "weights": weights.get(number, []),
                "exposures": exposures.get(number),
                **{name: rows[number] for name, rows in closes.items()},
                "years": [year for year in years[one["index_id"]] if year["series_no"] == number],
            }
        )

    series_by_index = _by_index(series)
    shipped = shipped_ids()
    for index in indices:
        index.update(series=series_by_index[index["index_id"]], is_shipped=index["index_id"] in shipped)
    return {"indices": indices, "findings": _records(con, queries.DATA_FINDINGS)}, details


def _weights(con: DuckDBPyConnection, series: list[Record]) -> dict[int, list[tuple[str, float]]]:
    """Each series' own weights at its last close. index_members has only the lead series'."""
    return {
        number: list(zip(security_ids, weights, strict=True))
        for day in {one["last_date"] for one in series}
        for number, security_ids, weights in con.execute(queries.WEIGHTS, {"day": day}).fetchall()
    }


def _at_last_close(con: DuckDBPyConnection, series: list[Record], view: str, query: str) -> dict[int, list[Record]]:
    """By series. A database of format 1 lacks some of the views."""
    grouped = defaultdict(list)
    for day in {one["last_date"] for one in series} if has_table(con, view) else ():
        for record in _records(con, query, day=day):
            grouped[record.pop("series_no")].append(record)
    return grouped


def _choose(con: DuckDBPyConnection, index_ids: Sequence[str]) -> None:
    """Sets the variable that the queries filter by."""
    find_indices(con, index_ids)
    con.execute("set variable chosen = ?::varchar[]", [list(index_ids)])


def _records(con: DuckDBPyConnection, query: str, **parameters: object) -> list[Record]:
    result = con.execute(query, parameters)
    columns = [column[0] for column in result.description]
    return [dict(zip(columns, map(_finite, row), strict=True)) for row in result.fetchall()]


def _finite(value: object) -> object:
    """JSON has no NaN, which is the weight of a member in a basket that is worth nothing."""
    return None if isinstance(value, float) and not isfinite(value) else value


def _by_index(records: list[Record]) -> dict[str, list[Record]]:
    grouped = defaultdict(list)
    for record in records:
        grouped[record.pop("index_id")].append(record)
    return grouped
