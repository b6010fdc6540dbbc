"""An interim review: triggers tested on the live weights."""

from collections.abc import Sequence
from decimal import localcontext

from indexsmith.capping.arithmetic import CONTEXT, add_up, decimal, is_above
from indexsmith.capping.records import CappingError, Reviewed, ReviewMember, ReviewRules, Weight, check_holdings
from indexsmith.capping.resets import Reset, reset_names, reset_subset


def review_weights(members: Sequence[ReviewMember], rules: ReviewRules) -> Reviewed:
    """Weights that add up to one, in order of id, and the triggers that fired, in the order they first did."""
    members = sorted(members, key=lambda member: member["security_id"])
    fired: list[str] = []
    try:
        check_holdings(members, allow_zero=True)
        with localcontext(CONTEXT):
            return {"weights": _review(members, rules, fired), "fired": fired, "error": None}
    except CappingError as error:
        return {"weights": [], "fired": fired, "error": str(error)}


def _review(members: Sequence[ReviewMember], rules: ReviewRules, fired: list[str]) -> list[Weight]:
    values = [decimal(member["weight"]) for member in members]
    whole = add_up(values)
    weights = [value / whole for value in values]
    # A name without value has no pro rata share to give or to receive.
    held = receivers = [name for name, weight in enumerate(weights) if weight]
    concentrated = {name for name in held if members[name].get("is_concentrated")}
    labels: dict[int, str | None] = {}

    # What has been reset never receives again, so the passes end.
    is_settled = False
    while not is_settled:
        is_settled = True
        for trigger in sorted(rules["triggers"] or (), key=lambda trigger: trigger["trigger_no"]):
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
            receivers = sorted(set(receivers) - set(names))
            reset: Reset = (
                reset_names(trigger, weights, names, receivers)
                if trigger["per_name"]
                else reset_subset(trigger, weights, names, receivers, rules, concentrated)
            )
            for name, (weight, label) in reset.items():
                weights[name], labels[name] = weight, label

    return [
        {"security_id": member["security_id"], "weight": float(weights[name]), "bound_by": labels.get(name)}
        for name, member in enumerate(members)
    ]
