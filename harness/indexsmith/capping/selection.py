"""Capping the weights of one selection."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal, localcontext
from itertools import product

from indexsmith.capping.arithmetic import CONTEXT, NOISE, add_up, decimal, is_above, percent
from indexsmith.capping.caps import Cap, caps_in_force
from indexsmith.capping.concentration import meet
from indexsmith.capping.conflicts import are_possible, describe_conflict
from indexsmith.capping.records import Capped, CappingError, CapRow, Member, Weight, check_holdings, tie_order


def cap_weights(members: Sequence[Member], caps: Sequence[CapRow]) -> Capped:
    """Weights that add up to one and meet every cap, in order of id, or an error that names the caps in conflict."""
    members = sorted(members, key=tie_order)
    try:
        check_holdings(members, allow_zero=False)
        with localcontext(CONTEXT):
            return _cap(members, caps_in_force(members, caps))
    except CappingError as error:
        return {"weights": [], "relaxed_to": None, "fired": [], "error": str(error)}


def _cap(members: Sequence[Member], caps: list[Cap]) -> Capped:
    sizes = [decimal(member["weight"]) for member in members]
    whole = add_up(sizes)
    uncapped = [size / whole for size in sizes]

    fired: list[Cap] = []
    while True:
        active, relaxed_to = [cap for cap in caps if cap.when_above is None or cap in fired], None
        if (solution := meet(uncapped, active)) is None:
            active, relaxed_to = _relax(uncapped, active)
            solution = meet(uncapped, active)
            assert solution is not None
        weights, limits = solution
        triggered = next((cap for cap in caps if cap not in fired and cap.is_triggered(weights)), None)
        if triggered is None:
            break
        fired.append(triggered)

    has_moved = any(abs(weight - before) > NOISE for weight, before in zip(weights, uncapped, strict=True))
    labels = limits.bound_by(weights) if has_moved else {}
    for cap in caps:
        # A name that counted as at a threshold must not come out above it.
        thresholds = {"concentration": (cap.above, cap.others_max), "max": (cap.when_above,)}.get(cap.kind, ())
        for threshold, name in product(thresholds, cap.names):
            if threshold is not None and not is_above(weights[name], threshold):
                weights[name] = min(weights[name], max(threshold, limits.floors[name]))
    rows: list[Weight] = [
        {"security_id": member["security_id"], "weight": float(weights[name]), "bound_by": labels.get(name)}
        for name, member in enumerate(members)
    ]
    return {"weights": rows, "relaxed_to": relaxed_to, "fired": [cap.label for cap in fired], "error": None}


def _relax(uncapped: list[Decimal], caps: list[Cap]) -> tuple[list[Cap], float]:
    """The caps at the first relaxed total that can hold. A definition relaxes at most one."""
    relaxing = next((cap for cap in caps if cap.relaxations), None)
    if relaxing is None:
        raise CappingError(describe_conflict(uncapped, caps))
    totals = relaxing.relaxations

    def at(total: Decimal, label: str) -> list[Cap]:
        return [cap._replace(limit=total, label=label) if cap is relaxing else cap for cap in caps]

    def holds(total: Decimal) -> bool:
        return are_possible(uncapped, at(total, ""))

    # If one total can hold, so can every higher one, unless it changes which names are the largest.
    if any(cap.kind == "largest" for cap in caps):
        first = next((place for place, total in enumerate(totals) if holds(total)), len(totals))
    else:
        first = bisect_left(totals, True, key=holds)
    if first == len(totals):
        label = f"{relaxing.label} (relaxed to {percent(totals[-1])})"
        raise CappingError(describe_conflict(uncapped, at(totals[-1], label)))
    return at(totals[first], relaxing.label), float(totals[first])
