"""Whether a set of caps can hold, and which of them are to blame if not."""

from collections.abc import Sequence

from indexsmith.capping.caps import Cap
from indexsmith.capping.feasibility import can_hold
from indexsmith.capping.large_names import choose_large_names
from indexsmith.capping.limits import Limits


def concentration_rule(caps: Sequence[Cap]) -> Cap | None:
    """A definition has at most one."""
    return next((cap for cap in caps if cap.kind == "concentration"), None)


def are_possible(count: int, caps: Sequence[Cap]) -> bool:
    limits, rule = Limits(count, caps), concentration_rule(caps)
    return can_hold(limits) if rule is None else choose_large_names(rule, limits, rule.names) is not None


def describe_conflict(count: int, caps: Sequence[Cap]) -> str:
    """Names caps that cannot hold together, but could without any one of them."""
    conflict = list(caps)
    for cap in reversed(caps):
        others = [other for other in conflict if other is not cap]
        if not are_possible(count, others):
            conflict = others
    verdict = "this limit cannot hold" if len(conflict) == 1 else "these limits cannot hold together"
    return f"with {count} member{'s' * (count != 1)}, {verdict}: {'; '.join(cap.label for cap in conflict)}"
