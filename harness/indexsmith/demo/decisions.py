"""The tables that are kept by index: committee lists, instructions, disrupted days and level adjustments."""

from collections import defaultdict
from typing import Any

from pandas import DataFrame

from indexsmith.demo.economy import weekdays
from indexsmith.demo.model import Decisions


def decision_tables(decisions: dict[str, Decisions]) -> dict[str, DataFrame]:
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for index_id, given in decisions.items():
        key = {"index_id": index_id}
        listed: set[str] = set()
        for day, change in given.members.items():
            listed = listed.difference(change.drop).union(change.add)
            rows["members"] += [{**key, "date": day, "security_id": name} for name in sorted(listed)]
        rows["instructions"] += [key | instruction.model_dump() for instruction in given.instructions]
        for first, last in given.disruptions.items():
            rows["disruptions"] += [{**key, "date": day} for day in weekdays(first, last).tolist()]
        for day, amount in given.level_adjustments.items():
            rows["level_adjustments"].append({**key, "date": day, "amount": amount})
    return {name: DataFrame(table) for name, table in rows.items()}
