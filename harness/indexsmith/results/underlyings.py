"""What an index is built on. A database of format 1 has neither index_underlyings nor index_hedges."""

from datetime import date
from types import SimpleNamespace

from duckdb import DuckDBPyConnection

from indexsmith.engine.database import has_table
from indexsmith.results.lookup import OF_SERIES, Series, fetch


def _names_a(kind: str) -> str:
    return f"""(
        json_extract_string(definition, '$.underlying.{kind}') is not null
        or list_count(json_extract_string(definition, '$.underlying.weights[*].{kind}')) > 0
    )"""


# Conditions on a row of index_status.
HAS_UNDERLYING = "json_extract_string(definition, '$.underlying') is not null"
FOLLOWS_INDICES = _names_a("index")
HOLDS_SECURITIES = f"(json_extract_string(definition, '$.weighting') is not null or {_names_a('security')})"


def without_securities(con: DuckDBPyConnection) -> set[str]:
    """The indices that have no composition by nature: they only follow others, or are cash."""
    return {row.index_id for row in fetch(con, f"select index_id from index_status where not {HOLDS_SECURITIES}")}


def parts_on(con: DuckDBPyConnection, series: Series, day: date) -> list[SimpleNamespace]:
    """Largest first, each with its name. The series' own securities are one part, without an id."""
    if not has_table(con, "index_underlyings"):
        return []
    query = f"""
        select parts.*, followed.name
        from (from index_underlyings where {OF_SERIES} and date = $day) as parts
        left join index_status as followed on parts.underlying_id = followed.index_id
        order by weight desc, underlying_id, underlying_return_type, underlying_currency
    """
    return fetch(con, query, **series._asdict(), day=day)


def followed(part: SimpleNamespace) -> Series:
    return Series(part.underlying_id, part.underlying_return_type, part.underlying_currency)


def series_below(con: DuckDBPyConnection, series: Series, day: date) -> dict[Series, date]:
    """Its underlyings and theirs, nearest first, each with the day of the level that counts."""
    found: dict[Series, date] = {}
    layer = {series: day} if has_table(con, "index_underlyings") else {}
    while layer:
        rows = fetch(
            con,
            """
            from index_underlyings
            where index_id in $ids and date in $days and underlying_id is not null
            order by underlying_id, underlying_return_type, underlying_currency
            """,
            ids=[one.index_id for one in layer],
            days=sorted(set(layer.values())),
        )
        layer = {
            followed(row): row.level_date
            for row in rows
            if layer.get(Series(row.index_id, row.return_type, row.currency)) == row.date and followed(row) not in found
        }
        found |= layer
    return found


def hedges_on(con: DuckDBPyConnection, series: Series, day: date) -> list[SimpleNamespace]:
    """The forwards behind the day's level, largest first. The first level has none behind it."""
    if not has_table(con, "index_hedges"):
        return []
    query = f"from index_hedges where {OF_SERIES} and date = $day order by hedged_weight desc, hedged_currency"
    return fetch(con, query, **series._asdict(), day=day)


def built_on(con: DuckDBPyConnection, index_id: str, after: date) -> list[str]:
    """The indices that have used a level of this one from after a day."""
    query = "select distinct index_id from index_underlyings where underlying_id = ? and level_date > ? order by all"
    return [other for (other,) in con.execute(query, [index_id, after]).fetchall()]
