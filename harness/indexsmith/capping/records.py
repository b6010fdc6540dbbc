"""What SQL sends and gets back."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NotRequired, TypedDict


class CappingError(Exception):
    """The data allows no weights. It reaches SQL as a result's `error`."""


class Holding(TypedDict):
    security_id: str
    weight: float
    ticker: NotRequired[str | None]
    """The id of the day, where that differs."""


class Coverage(TypedDict):
    cap_no: int
    group: str | None
    limit: NotRequired[float | None]


class Member(Holding):
    groups: NotRequired[list[Coverage] | None]


class CapRow(TypedDict):
    cap_no: int
    label: str
    kind: Literal["max", "min", "total", "concentration", "largest"]
    limit: float
    is_from_field: NotRequired[bool | None]
    """Then `limit` multiplies the limit in each member's coverage."""
    above: NotRequired[float | None]
    largest: NotRequired[int | None]
    others_max: NotRequired[float | None]
    when_above: NotRequired[float | None]
    from_count_share: NotRequired[float | None]
    relax_step: NotRequired[float | None]
    relax_up_to: NotRequired[float | None]
    relax_if_others_fewer_than: NotRequired[int | None]


class ReviewMember(Holding):
    triggers: NotRequired[list[int] | None]
    is_concentrated: NotRequired[bool | None]


class Trigger(TypedDict):
    trigger_no: int
    label: str
    per_name: bool
    above: float
    reset_to: float


class ReviewRules(TypedDict):
    triggers: list[Trigger] | None
    floor: NotRequired[float | None]
    receiver_max: NotRequired[float | None]
    concentration_above: NotRequired[float | None]
    concentration_total: NotRequired[float | None]


class Weight(Holding):
    bound_by: str | None


class Capped(TypedDict):
    weights: list[Weight]
    relaxed_to: float | None
    fired: list[str]
    error: str | None


class Reviewed(TypedDict):
    weights: list[Weight]
    fired: list[str]
    error: str | None


def tie_order(holding: Holding) -> tuple[str, str]:
    return holding.get("ticker") or holding["security_id"], holding["security_id"]


def check_holdings(by_id: Sequence[Holding], *, allow_zero: bool) -> None:
    if not by_id:
        raise CappingError("there are no members to weight")
    for first, second in pairwise(by_id):
        if first["security_id"] == second["security_id"]:
            raise CappingError(f"{first['security_id']} is a member twice")
    for holding in by_id:
        weight = holding["weight"]
        if not isinstance(weight, (int, float)):
            raise CappingError(f"{holding['security_id']} has no weight")
        if not (0 < weight < math.inf or (allow_zero and weight == 0)):
            raise CappingError(f"{holding['security_id']} has a weight of {weight}")
    if not any(holding["weight"] for holding in by_id):
        raise CappingError("no member has any value")
