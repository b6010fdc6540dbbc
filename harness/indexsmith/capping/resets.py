"""Resetting one trigger of a review, and spreading the excess."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from indexsmith.capping.arithmetic import NOISE, ONE, ZERO, add_up, decimal, is_above, percent
from indexsmith.capping.limits import Group
from indexsmith.capping.pro_rata import share_out
from indexsmith.capping.records import CappingError, ReviewRules, Trigger

Reset = dict[int, tuple[Decimal, str | None]]
"""The new weight of each name concerned, and what bound it."""


class Receivers(NamedTuple):
    names: list[int]
    capped: list[Group]
    """The subsets that were reset earlier, and stay within their new totals."""
    concentrated: set[int]

    def ceilings(self, weights: Sequence[Decimal], ceilings: list[Decimal], *more: Group) -> list[Decimal]:
        """The ceilings, lowered so that each group's receivers share just its room."""
        ceilings = list(ceilings)
        tightest = sorted(self.capped, key=lambda group: group.total / add_up(weights[name] for name in group.names))
        for group in (*tightest, *more):
            sharing = [name for name in group.names if name in self.names]
            shared = add_up(weights[name] for name in sharing) + max(group.room(weights), ZERO)
            for name, weight in share_out(shared, sharing, weights, weights, ceilings).items():
                ceilings[name] = weight
        return ceilings

    def spread(self, excess: Decimal, weights: Sequence[Decimal], ceilings: list[Decimal]) -> dict[int, Decimal] | None:
        total = add_up(weights[name] for name in self.names) + excess
        if is_above(total, add_up(ceilings[name] for name in self.names)):
            return None
        return share_out(total, self.names, weights, weights, ceilings)


def reset_names(trigger: Trigger, weights: Sequence[Decimal], names: list[int], receivers: Receivers) -> Reset:
    reset_to = decimal(trigger["reset_to"])
    excess = add_up(weights[name] - reset_to for name in names)
    weights = [reset_to if name in names else weight for name, weight in enumerate(weights)]
    received = receivers.spread(excess, weights, receivers.ceilings(weights, [ONE] * len(weights)))
    if received is None:
        raise CappingError(f"no member is left to take the excess of {trigger['label']}")
    reset: Reset = {name: (weight, None) for name, weight in received.items()}
    return reset | dict.fromkeys(names, (reset_to, trigger["label"]))


def reset_subset(
    trigger: Trigger, weights: Sequence[Decimal], names: list[int], receivers: Receivers, rules: ReviewRules
) -> Reset:
    reset_to, floor = decimal(trigger["reset_to"]), decimal(rules.get("floor") or 0)
    floors = [min(weight, floor) for weight in weights]
    if add_up(floors[name] for name in names) > reset_to + NOISE:
        raise CappingError(f"these limits cannot hold together: {trigger['label']}; floor {percent(floor)}")
    if not receivers.names:
        raise CappingError(f"no member is left to take the excess of {trigger['label']}")
    lowered = share_out(reset_to, names, weights, floors, weights)
    reset: Reset = {name: (weight, trigger["label"] if weight > floor else "floor") for name, weight in lowered.items()}
    excess = add_up(weights[name] for name in names) - reset_to
    weights = [lowered.get(name, weight) for name, weight in enumerate(weights)]
    return reset | _receive(excess, weights, receivers, trigger, rules)


def _receive(
    excess: Decimal, weights: Sequence[Decimal], receivers: Receivers, trigger: Trigger, rules: ReviewRules
) -> Reset:
    most = decimal(rules.get("receiver_max") or 1)
    highest = [max(weight, most) for weight in weights]
    ceilings = receivers.ceilings(weights, highest)
    conflict = f"these limits cannot hold together: {trigger['label']}; receiver_max {percent(most)}"
    if (received := receivers.spread(excess, weights, ceilings)) is None:
        raise CappingError(conflict)

    if (threshold := rules.get("concentration_above")) is not None:
        above, total = decimal(threshold), decimal(rules.get("concentration_total") or 0)
        after = [received.get(name, weights[name]) for name in sorted(receivers.concentrated)]
        if is_above(add_up(weight for weight in after if is_above(weight, above)), total):
            large = [name for name in sorted(receivers.concentrated) if is_above(weights[name], above)]
            small = sorted(receivers.concentrated.intersection(receivers.names).difference(large))
            small.sort(key=lambda name: -weights[name])
            for promoted in range(len(small) + 1):
                group = Group("", large + small[:promoted], total)
                bounds = [
                    bound if name in group.names else min(bound, max(above, weights[name]))
                    for name, bound in enumerate(highest)
                ]
                ceilings = receivers.ceilings(weights, bounds, group)
                if (received := receivers.spread(excess, weights, ceilings)) is not None:
                    break
    if received is None:
        raise CappingError(f"{conflict}; concentration {percent(total)} above {percent(above)}")

    def bound_by(name: int, weight: Decimal) -> str | None:
        if weight < ceilings[name] - NOISE:
            return None
        full = (group.label for group in receivers.capped if name in group.names and group.room(final) <= NOISE)
        return "receiver_max" if weight >= most - NOISE else next(full, "concentration")

    final = [received.get(name, weight) for name, weight in enumerate(weights)]
    return {name: (weight, bound_by(name, weight)) for name, weight in received.items()}
