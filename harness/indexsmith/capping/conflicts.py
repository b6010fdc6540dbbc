"""Whether a set of caps can hold, and which of them are to blame if not."""

from collections.abc import Sequence
from decimal import Decimal

from indexsmith.capping.arithmetic import add_up
from indexsmith.capping.caps import Cap
from indexsmith.capping.concentration import concentration_rule, meet
from indexsmith.capping.feasibility import can_hold
from indexsmith.capping.large_names import choose_large_names
from indexsmith.capping.limits import Limits


def are_possible(uncapped: Sequence[Decimal], caps: Sequence[Cap]) -> bool:
    limits, rule = Limits(len(uncapped), caps), concentration_rule(caps)
    if rule is not None and rule.kind == "largest":
        # Whether it acts, and on which names, depends on the weights.
        return meet(uncapped, caps) is not None
    return can_hold(limits) if rule is None else choose_large_names(rule, limits, rule.names) is not None


def describe_conflict(uncapped: Sequence[Decimal], caps: Sequence[Cap]) -> str:
    """Names caps that cannot hold together, but could without any one of them."""
    count, conflict = len(uncapped), list(caps)
    for cap in reversed(caps):
        others = [other for other in conflict if other is not cap]
        if not are_possible(uncapped, others):
            conflict = others
    verdict = "this limit cannot hold" if len(conflict) == 1 else "these limits cannot hold together"
    message = f"with {count} member{'s' * (count != 1)}, {verdict}: {'; '.join(cap.label for cap in conflict)}"
    if any(cap.own_limits for cap in conflict) and (room := add_up(Limits(count, conflict).ceilings)) < 1:
        message += f". The names' limits add up to {room:.2%}"
    return message
