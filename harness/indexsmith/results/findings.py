"""A run's outcome as data."""

from typing import Any

from duckdb import DuckDBPyConnection

from indexsmith.engine.interventions import IS_ACCEPTABLE
from indexsmith.results.lookup import fetch
from indexsmith.results.wording import level_text

RAN = "create temp table if not exists ran as from index_status where run_id = (select max(run_id) from index_status)"
# Each series of the indices in `ran`, at its last level.
LAST_LEVELS = """
    select index_id, return_type, currency, max(date) as date, arg_max(level, date) as level
    from index_levels
    semi join ran using (index_id)
    where date >= (select min(last_date) - 100 from ran)
    group by all
"""


def last_run(con: DuckDBPyConnection) -> dict[str, Any]:
    """Each index of the latest run with its last levels and open findings. Levels are text, to keep every digit."""
    con.execute(RAN)
    indices: dict[str | None, dict[str, Any]] = {}
    places = {}
    for index in fetch(con, "from ran order by index_id"):
        places[index.index_id] = index.level_places
        facts = {key: getattr(index, key) for key in ("index_id", "status", "last_date", "awaited_date")}
        indices[index.index_id] = facts | {"levels": [], "findings": []}
    for index_id, return_type, currency, day, level in con.execute(f"{LAST_LEVELS} order by all").fetchall():
        series = {"return_type": return_type, "currency": currency, "date": day}
        indices[index_id]["levels"].append(series | {"level": level_text(level, places[index_id])})
    of_data: list[dict[str, Any]] = []
    query = f"""
        select index_id, finding_id, date, security_id, severity, rule, message, {IS_ACCEPTABLE} as is_acceptable
        from index_findings
        where accepted_at is null and (index_id is null or index_id in (select index_id from ran))
        order by severity, date desc, message
    """
    for finding in map(vars, fetch(con, query)):
        index_id = finding.pop("index_id")
        (indices[index_id]["findings"] if index_id else of_data).append(finding)
    return {"indices": list(indices.values()), "data_findings": of_data}
