"""An interim review: triggers tested on the live weights."""

from collections.abc import Sequence
from decimal import localcontext
from itertools import islice, permutations

from indexsmith.capping.arithmetic import CONTEXT, NOISE, add_up, decimal, is_above
from indexsmith.capping.limits import Group
from indexsmith.capping.records import (
    CappingError,
    Reviewed,
    ReviewMember,
    ReviewRules,
    Trigger,
    Weight,
    check_holdings,
    tie_order,
)
from indexsmith.capping.resets import Receivers, Reset, reset_names, reset_subset

_MOST_ORDERS = 24


def review_weights(members: Sequence[ReviewMember], rules: ReviewRules) -> Reviewed:
    """Weights that add up to one, in order of id, and the triggers that fired, in the order they first did."""
    members = sorted(members, key=tie_order)
    triggers = sorted(rules["triggers"] or (), key=lambda trigger: trigger["trigger_no"])
    failures: list[Reviewed] = []
    # A later reset can make the room that an earlier one lacks.
    for order in islice(permutations(triggers), _MOST_ORDERS):
        fired: list[str] = []
        try:
            check_holdings(members, allow_zero=True)
            with localcontext(CONTEXT):
                return {"weights": _review(members, order, rules, fired), "fired": fired, "error": None}
        except CappingError as error:
            failures.append({"weights": [], "fired": fired, "error": str(error)})
    return failures[0]


def _review(
    members: Sequence[ReviewMember], triggers: Sequence[Trigger], rules: ReviewRules, fired: list[str]
) -> list[Weight]:
    values = [decimal(member["weight"]) for member in members]
    whole = add_up(values)
    weights = [value / whole for value in values]
    # A name without value has no pro rata share to give or to receive.
    held = free = [name for name, weight in enumerate(weights) if weight]
    concentrated = {name for name in held if members[name].get("is_concentrated")}
    capped: list[Group] = []
    labels: dict[int, str | None] = {}

    # What has been reset never passes its new weight again, so the passes end.
    is_settled = False
    while not is_settled:
        is_settled = True
        for trigger in triggers:
            above = decimal(trigger["above"])
            if trigger["per_name"]:
                names = [name for name in held if is_above(weights[name], above)]
            else:
                names = [name for name in held if trigger["trigger_no"] in (members[name].get("triggers") or ())]
            if not is_above(add_up(weights[name] for name in names), above):
                continue
            is_settled = False
            if trigger["label"] not in fired:
                fired.append(trigger["label"])
            receivers = Receivers([name for name in free if name not in names], list(capped), concentrated)
            reset: Reset
            if trigger["per_name"]:
                reset, free = reset_names(trigger, weights, names, receivers), receivers.names
            else:
                reset = reset_subset(trigger, weights, names, receivers, rules)
                capped.append(Group(trigger["label"], names, decimal(trigger["reset_to"])))
            for name, (weight, label) in reset.items():
                if name in names or name not in labels or abs(weight - weights[name]) > NOISE:
                    labels[name] = label
                weights[name] = weight

    return [
        {"security_id": member["security_id"], "weight": float(weights[name]), "bound_by": labels.get(name)}
        for name, member in enumerate(members)
    ]
