"""Turns a rulebook's limits on weights into rows: its caps, and the triggers of its review."""

import json
from typing import Any

from indexsmith.common.counting import share
from indexsmith.definitions.condition_rows import Conditions
from indexsmith.definitions.model import Definition
from indexsmith.definitions.rows import Add
from indexsmith.definitions.weighting import Cap, FieldLimit


def add_caps(add: Add, conditions: Conditions, definition: Definition) -> None:
    limits = [(cap, *limit) for cap in definition.weighting.caps for limit in _limits(cap)]
    for cap_no, (cap, kind, bound, label) in enumerate(limits, 1):
        label += f" ({' or '.join(cap.subset)})" if cap.subset else ""
        label += f" from {share(cap.from_count_share)} of members" if cap.from_count_share else ""
        label += f", others max {share(cap.others_max)}" if cap.others_max else ""
        label += f", once above {share(cap.when_above)}" if cap.when_above else ""
        own = cap.max if kind == "max" and isinstance(cap.max, FieldLimit) else None
        add(
            "caps",
            cap_no=cap_no,
            label=cap.name or label,
            kind=kind,
            bound=bound,
            limit_field_id=own and conditions.field(str(own.field or own.share_of), is_number=True),
            is_share_of_field=bool(own and own.share_of),
            **cap.model_dump(include={"above", "when_above", "others_max", "largest"}),
            test_id=conditions.subset(cap.subset),
            field_id=cap.per and conditions.field(cap.per, is_number=False),
            from_count_share=cap.from_count_share,
            **({f"relax_{key}": value for key, value in cap.relax} if cap.relax else {}),
        )


def _limits(cap: Cap) -> list[tuple[str, float, str]]:
    if cap.total is not None and cap.above:
        return [("concentration", cap.total, f"max {share(cap.total)} in names above {share(cap.above)}")]
    if cap.total is not None and cap.largest:
        return [("largest", cap.total, f"max {share(cap.total)} in the {cap.largest} largest names")]
    if cap.total is not None:
        return [("total", cap.total, f"max {share(cap.total)} in total")]
    limits: list[tuple[str, float, str]] = []
    if isinstance(cap.max, FieldLimit):
        times = f"{cap.max.times:.10g} times " * (cap.max.times != 1)
        figure = cap.max.field or f"its share of {cap.max.share_of}"
        limits.append(("max", cap.max.times, f"max {times}{figure} a name"))
    elif cap.max:
        scope = f"per {cap.per}" if cap.per else "a name"
        limits.append(("total" if cap.per else "max", cap.max, f"max {share(cap.max)} {scope}"))
    if cap.min:
        limits.append(("min", cap.min, f"min {share(cap.min)} a name"))
    return limits


def add_review(add: Add, conditions: Conditions, definition: Definition) -> dict[str, Any]:
    review, triggers = definition.review, []
    for trigger_no, trigger in enumerate(review.triggers, 1):
        label = trigger.name or f"{' or '.join(trigger.subset) or 'a name'} above {share(trigger.above)}"
        row = {"trigger_no": trigger_no, "label": label, "above": trigger.above}
        add("triggers", test_id=conditions.subset(trigger.subset), **row)
        triggers.append(row | {"reset_to": trigger.reset_to, "per_name": not trigger.subset})
    concentration = review.concentration
    rules = {
        "triggers": triggers,
        "floor": review.floor,
        "receiver_max": review.receiver_max,
        "concentration_above": concentration and concentration.above,
        "concentration_total": concentration and concentration.total,
    }
    return {
        "review_rules": json.dumps(rules),
        "concentration_test_id": concentration and conditions.subset(concentration.subset),
    }
