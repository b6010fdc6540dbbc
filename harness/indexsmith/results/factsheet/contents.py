"""Gathers what a factsheet shows."""

import json
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from types import SimpleNamespace as Row

from duckdb import DuckDBPyConnection

from indexsmith.definitions.model import Definition
from indexsmith.definitions.reader import shipped_ids, validated_index
from indexsmith.engine.database import is_backtest
from indexsmith.results.factsheet import queries
from indexsmith.results.lookup import Index, Series, fetch
from indexsmith.results.report.source import offering
from indexsmith.results.underlyings import hedges_on, parts_on

# The rows that one sheet of A4 has room for.
MOST_ROWS = 10


@dataclass(frozen=True)
class Facts:
    index: Index
    series: Series
    definition: Definition
    is_shipped: bool
    is_backtest: bool
    levels: list[Row]
    whole: Row
    years: list[Row]
    periods: list[Row]
    member_count: int
    largest: list[Row]
    countries: list[Row]
    group_field: str | None
    groups: list[Row]
    parts: list[Row]
    hedges: list[Row]
    exposure: float | None
    """Under leverage or a volatility target."""
    next_rebalance: date | None


def read_facts(con: DuckDBPyConnection, index: Index, series: Series) -> Facts:
    key = series._asdict()
    whole, *years = fetch(con, queries.PERFORMANCE, **key)
    day = whole.last_date
    con.execute(f"create temp table members as {queries.MEMBERS}", key | {"day": day})
    [members] = fetch(con, "select count(*) as count, max(group_field) as group_field from members")
    [stored] = fetch(con, "select definition from index_status where index_id = $id", id=index.id)
    definition = in_force(stored.definition, day)
    exposures = (
        fetch(con, queries.EXPOSURE, **key, day=day) if definition.leverage or definition.volatility_target else []
    )
    with offering(con, "index_periods") as current:
        periods = fetch(current, queries.PERIODS, **key)
    return Facts(
        index=index,
        series=series,
        definition=definition,
        is_shipped=index.id in shipped_ids(),
        is_backtest=is_backtest(con),
        levels=fetch(con, queries.LEVELS, **key),
        whole=whole,
        years=years[:MOST_ROWS],
        periods=periods,
        member_count=members.count,
        largest=fetch(con, f"from members order by weight desc, security_id limit {MOST_ROWS}"),
        countries=fetch(con, queries.breakdown("country", MOST_ROWS)),
        group_field=members.group_field,
        groups=fetch(con, queries.breakdown("group_name", MOST_ROWS)),
        parts=parts_on(con, series, day),
        hedges=hedges_on(con, series, day),
        exposure=next((row.exposure for row in exposures), None),
        next_rebalance=fetch(con, queries.NEXT_REBALANCE, index_id=index.id, day=day)[0].date,
    )


def in_force(stored: str, day: date) -> Definition:
    """A stored definition, with its amendments up to the day."""
    content = json.loads(stored)
    index = validated_index(Path(content["id"]), content)
    return next((version for since, version in reversed(index.amended) if since <= day), index.definition)
