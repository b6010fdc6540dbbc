"""Capping the weights of one selection."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal, localcontext

from indexsmith.capping.arithmetic import CONTEXT, NOISE, add_up, decimal, is_above, percent
from indexsmith.capping.caps import Cap, caps_in_force
from indexsmith.capping.concentration import is_breached, remedies
from indexsmith.capping.conflicts import are_possible, concentration_rule, describe_conflict
from indexsmith.capping.limits import Limits
from indexsmith.capping.records import Capped, CappingError, CapRow, Member, Weight, check_holdings
from indexsmith.capping.solve import solve


def cap_weights(members: Sequence[Member], caps: Sequence[CapRow]) -> Capped:
    """Weights that add up to one and meet every cap, in order of id, or an error that names the caps in conflict."""
    members = sorted(members, key=lambda member: member["security_id"])
    try:
        check_holdings(members, allow_zero=False)
        with localcontext(CONTEXT):
            return _cap(members, caps_in_force(members, caps))
    except CappingError as error:
        return {"weights": [], "relaxed_to": None, "error": str(error)}


def _cap(members: Sequence[Member], caps: list[Cap]) -> Capped:
    sizes = [decimal(member["weight"]) for member in members]
    whole = add_up(sizes)
    uncapped = [size / whole for size in sizes]

    relaxed_to = None
    if (solution := _meet(uncapped, caps)) is None:
        caps, relaxed_to = _relax(len(members), caps)
        solution = _meet(uncapped, caps)
        assert solution is not None
    weights, limits = solution

    has_moved = any(abs(weight - before) > NOISE for weight, before in zip(weights, uncapped, strict=True))
    labels = limits.bound_by(weights) if has_moved else {}
    if rule := concentration_rule(caps):
        # A name that counted as at the weight must not come out above it.
        for name in rule.names:
            if not is_above(weights[name], rule.above):
                weights[name] = min(weights[name], max(rule.above, limits.floors[name]))
    rows: list[Weight] = [
        {"security_id": member["security_id"], "weight": float(weights[name]), "bound_by": labels.get(name)}
        for name, member in enumerate(members)
    ]
    return {"weights": rows, "relaxed_to": relaxed_to, "error": None}


def _meet(uncapped: list[Decimal], caps: list[Cap]) -> tuple[list[Decimal], Limits] | None:
    limits, rule = Limits(len(uncapped), caps), concentration_rule(caps)
    weights = solve(uncapped, limits)
    if weights is None:
        return None
    if rule is None or not is_breached(rule, weights):
        return weights, limits
    for tighter in remedies(rule, limits, weights, uncapped):
        if remedied := solve(uncapped, tighter):
            return remedied, tighter
    return None


def _relax(count: int, caps: list[Cap]) -> tuple[list[Cap], float]:
    """The caps at the first relaxed total that can hold. A definition relaxes at most one."""
    relaxing = next((cap for cap in caps if cap.relaxations), None)
    if relaxing is None:
        raise CappingError(describe_conflict(count, caps))
    totals = relaxing.relaxations

    def at(total: Decimal, label: str) -> list[Cap]:
        return [cap._replace(limit=total, label=label) if cap is relaxing else cap for cap in caps]

    # If one total can hold, so can every higher one.
    first = bisect_left(totals, True, key=lambda total: are_possible(count, at(total, "")))
    if first == len(totals):
        label = f"{relaxing.label} (relaxed to {percent(totals[-1])})"
        raise CappingError(describe_conflict(count, at(totals[-1], label)))
    return at(totals[first], relaxing.label), float(totals[first])
