"""Resetting one trigger of a review, and spreading the excess."""

from collections.abc import Sequence
from decimal import Decimal

from indexsmith.capping.arithmetic import NOISE, ONE, ZERO, add_up, decimal, is_above, percent
from indexsmith.capping.pro_rata import share_out
from indexsmith.capping.records import CappingError, ReviewRules, Trigger

Reset = dict[int, tuple[Decimal, str | None]]
"""The new weight of each name concerned, and what bound it."""


def reset_names(trigger: Trigger, weights: Sequence[Decimal], names: list[int], receivers: list[int]) -> Reset:
    reset_to = decimal(trigger["reset_to"])
    excess = add_up(weights[name] - reset_to for name in names)
    received = _spread(excess, weights, receivers, [ONE] * len(weights), trigger, "")
    reset: Reset = {name: (weight, None) for name, weight in received.items()}
    return reset | dict.fromkeys(names, (reset_to, trigger["label"]))


def reset_subset(
    trigger: Trigger,
    weights: Sequence[Decimal],
    names: list[int],
    receivers: list[int],
    rules: ReviewRules,
    concentrated: set[int],
) -> Reset:
    reset_to, floor = decimal(trigger["reset_to"]), decimal(rules.get("floor") or 0)
    floors = [min(weight, floor) for weight in weights]
    if add_up(floors[name] for name in names) > reset_to + NOISE:
        raise CappingError(f"these limits cannot hold together: {trigger['label']}; floor {percent(floor)}")
    lowered = share_out(reset_to, names, weights, floors, weights)
    reset: Reset = {name: (weight, trigger["label"] if weight > floor else "floor") for name, weight in lowered.items()}
    excess = add_up(weights[name] for name in names) - reset_to
    weights = [lowered.get(name, weight) for name, weight in enumerate(weights)]
    return reset | _receive(excess, weights, receivers, trigger, rules, concentrated)


def _receive(
    excess: Decimal,
    weights: Sequence[Decimal],
    receivers: list[int],
    trigger: Trigger,
    rules: ReviewRules,
    concentrated: set[int],
) -> Reset:
    most = decimal(rules.get("receiver_max") or 1)
    ceilings = [max(weight, most) for weight in weights]
    limits = f"; receiver_max {percent(most)}"
    received = _spread(excess, weights, receivers, ceilings, trigger, limits)

    if (threshold := rules.get("concentration_above")) is not None:
        above, total = decimal(threshold), decimal(rules.get("concentration_total") or 0)
        after = [received.get(name, weights[name]) for name in sorted(concentrated)]
        if is_above(add_up(weight for weight in after if is_above(weight, above)), total):
            large = {name for name in concentrated if is_above(weights[name], above)}
            for name in concentrated - large:
                ceilings[name] = min(ceilings[name], max(above, weights[name]))
            room = max(total - add_up(weights[name] for name in sorted(large)), ZERO)
            sharing = [name for name in receivers if name in large]
            shared = add_up(weights[name] for name in sharing) + room
            for name, weight in share_out(shared, sharing, weights, weights, ceilings).items():
                ceilings[name] = weight
            limits += f"; concentration {percent(total)} above {percent(above)}"
            received = _spread(excess, weights, receivers, ceilings, trigger, limits)

    def bound_by(name: int) -> str | None:
        if received[name] < ceilings[name] - NOISE:
            return None
        return "receiver_max" if received[name] >= most - NOISE else "concentration"

    return {name: (weight, bound_by(name)) for name, weight in received.items()}


def _spread(
    excess: Decimal,
    weights: Sequence[Decimal],
    receivers: list[int],
    ceilings: Sequence[Decimal],
    trigger: Trigger,
    limits: str,
) -> dict[int, Decimal]:
    if not receivers:
        raise CappingError(f"no member is left to take the excess of {trigger['label']}")
    total = add_up(weights[name] for name in receivers) + excess
    if is_above(total, add_up(ceilings[name] for name in receivers)):
        raise CappingError(f"these limits cannot hold together: {trigger['label']}{limits}")
    return share_out(total, receivers, weights, weights, ceilings)
