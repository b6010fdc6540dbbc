"""A whole index definition."""

import re
from collections.abc import Iterator
from functools import reduce
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator

from indexsmith.definitions.calculation import Calculation
from indexsmith.definitions.controls import Controls, none_is_off
from indexsmith.definitions.field_names import SOURCE_OF
from indexsmith.definitions.formulas import extents, parse
from indexsmith.definitions.overlays import (
    OVERLAYS,
    CurrencyHedge,
    Decrement,
    Leverage,
    Overlay,
    Part,
    Underlying,
    VolatilityTarget,
)
from indexsmith.definitions.schedule import Calendar, Schedule
from indexsmith.definitions.selection import Condition, Rule, Selection
from indexsmith.definitions.values import UNSET_ADVICE, Block, Day, Days, Positive, Share, Text, adds_up, distinct
from indexsmith.definitions.weighting import ReviewRules, Weighting
from indexsmith.errors import nearest


def _currency(code: str) -> str:
    from babel.numbers import list_currencies

    known = list_currencies() | {"CNH"}
    if code not in known:
        raise ValueError(f"'{code}' is not an ISO currency code{nearest(code.upper(), sorted(known))}")
    return code


def _formula(text: str) -> str:
    parse(text)
    return text


def _named_fields(formulas: dict[str, str]) -> dict[str, str]:
    for name in formulas:
        if not re.fullmatch("[a-z_][a-z0-9_]*", name):
            raise ValueError(f"'{name}' must be written in small letters, digits and underscores, with no digit first")
        if name in SOURCE_OF:
            raise ValueError(f"'{name}' is a built-in field; give yours another name")
    return formulas


Formula = Annotated[str, Field(min_length=1), AfterValidator(_formula), WithJsonSchema({"type": ["string", "number"]})]


_NO_WEIGHTING = Weighting.model_construct(scheme="fixed", weights={})
# What chooses, weighs or trades securities, and so has nothing to act on beside an underlying.
_OF_A_BASKET = (
    "selection",
    "weighting",
    "fields",
    "subsets",
    "review",
    "start.weights",
    "start.shares",
    "schedule.review",
)
# What acts on a basket alone, and so would miss a part that is an index.
_OF_SECURITIES = (
    *("monitors", "instructions", "schedule.selection", "schedule.fixing", "schedule.rebalance.over_days"),
    *("schedule.rebalance.open_for_members", "calculation.formula", "calculation.annual_fee", "calculation.exits"),
    *("calculation.transaction_fee", "calculation.rounding.shares", "calculation.rounding.divisor"),
)


class Start(Block):
    date: Day
    level: Annotated[Positive, Field(le=1e9)]
    weights: dict[Text, Share] | None = None
    """The first composition, where the guideline prints one."""
    shares: Annotated[dict[Text, Positive], Field(min_length=1)] | None = None
    """The closing shares of a live index that is taken over."""
    divisor: Positive | None = None
    """Its divisor at that close, under the divisor formula."""

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.weights is not None:
            adds_up(list(self.weights.values()))
        if self.weights and self.shares:
            raise ValueError("give either weights or shares")
        if self.divisor and not self.shares:
            raise ValueError("a divisor needs shares")
        return self


class Instructions(Block):
    lag: Days = 0
    """Calculation days from an instruction's date to its effect."""


class Amendment(Block):
    """Rules that change on a date. The blocks merge over the earlier rules, as with extends."""

    valid_from: Day = Field(alias="from")
    calendar: dict[str, Any] | None = None
    schedule: dict[str, Any] | None = None
    fields: dict[str, Any] | None = None
    subsets: dict[str, Any] | None = None
    selection: dict[str, Any] | None = None
    weighting: dict[str, Any] | None = None
    review: dict[str, Any] | None = None
    monitors: list[Any] | None = None
    calculation: dict[Literal["annual_fee", "transaction_fee"], Any] | None = None


class Definition(Block):
    """An Indexsmith index definition."""

    id: Annotated[str, Field(min_length=1, max_length=200)]
    name: Text | None = None
    start: Start
    end: Day | None = None
    """The last day of an index that is retired."""
    currencies: Annotated[
        list[Annotated[str, AfterValidator(_currency)]], Field(min_length=1), AfterValidator(distinct)
    ]
    """Measures such as market_cap are in the first one."""
    return_types: Annotated[list[Literal["PR", "NTR", "GTR"]], Field(min_length=1), AfterValidator(distinct)]
    calendar: Calendar = Calendar()
    schedule: Schedule = Schedule()
    fields: Annotated[dict[Text, Formula], Field(max_length=50), AfterValidator(_named_fields)] = {}
    """Named formulas, which serve wherever a field does."""
    subsets: dict[Text, Condition] = {}
    """Named groups of securities, for caps, count limits, classes and triggers."""
    selection: Selection = Selection()
    weighting: Weighting = _NO_WEIGHTING
    review: ReviewRules = ReviewRules()
    monitors: list[Rule] = []
    """Tests of members' attributes that raise a warning on any day."""
    instructions: Instructions = Instructions()
    calculation: Calculation = Calculation()
    volatility_target: VolatilityTarget | None = None
    controls: Annotated[
        Controls | None, BeforeValidator(none_is_off, json_schema_input_type=Controls | Literal["none"])
    ] = Controls()
    amendments: Annotated[list[Amendment], Field(max_length=100)] = []
    underlying: Underlying | None = None
    """Takes the place of selection and weighting."""
    leverage: Leverage | None = None
    decrement: Decrement | None = None
    currency_hedge: CurrencyHedge | None = None

    @property
    def overlay(self) -> Overlay | None:
        return self.leverage or self.decrement or self.volatility_target or self.currency_hedge

    @property
    def index_parts(self) -> list[Part]:
        return [part for part in self.underlying.parts if part.index] if self.underlying else []

    @property
    def security_weights(self) -> dict[str, float]:
        return (
            {part.security: part.weight for part in self.underlying.parts if part.security} if self.underlying else {}
        )

    @property
    def has_basket(self) -> bool:
        return bool(self.security_weights) or self.weighting != _NO_WEIGHTING

    def as_basket(self) -> Self:
        """The securities of an underlying are a basket with fixed weights."""
        if not (weights := self.security_weights):
            return self
        whole = sum(weights.values()) if self.index_parts else 1
        fixed = Weighting(scheme="fixed", weights={name: weight / whole for name, weight in weights.items()})
        return self.model_copy(update={"weighting": fixed})

    @property
    def is_price_weighted(self) -> bool:
        return self.weighting.scheme == "price"

    def comparing_fields(self) -> set[str]:
        """The named fields that depend on the other candidates."""
        return {name for name, extent in extents(self.fields).items() if extent.comparisons}

    def subset_uses(self) -> Iterator[tuple[str, str]]:
        """Each key that names a subset, with the name."""
        for cap in self.weighting.caps:
            yield from (("weighting.caps", name) for name in cap.subset)
        for step in self.selection.steps:
            yield from (("selection.steps", name) for name in step.max_share)
        for trigger in self.review.triggers:
            yield from (("review.triggers", name) for name in trigger.subset)
        if self.review.concentration:
            yield from (("review.concentration", name) for name in self.review.concentration.subset)
        if self.selection.themes:
            yield from (("selection.themes.classes", name) for name in self.selection.themes.classes)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key, name in self.subset_uses():
            if name not in self.subsets:
                raise ValueError(f"{key}: '{name}' is not one of the subsets{nearest(name, list(self.subsets))}")
        weights, universe = self.weighting.weights, self.selection.universe
        if weights and isinstance(weights, dict) and universe != "all" and set(universe) != set(weights):
            raise ValueError("selection.universe: with fixed weights, leave it out or list the same ids")
        if isinstance(weights, list) and (not self.selection.steps or self.schedule.selection.months):
            raise ValueError("weighting.scheme: by_rank needs a ranking in selection.steps at every rebalance")
        if any(monitor.field is None for monitor in self.monitors):
            raise ValueError("monitors: each tests one attribute, without any_of or all_of")
        return self

    @model_validator(mode="after")
    def _fields_fit(self) -> Self:
        comparing = self.comparing_fields()
        for number, screen in enumerate(self.selection.screens, 1):
            for name in comparing.intersection(screen.field_names()):
                raise ValueError(
                    f"selection.screens[{number}]: {name} uses zscore, rank or share, which compare the candidates "
                    "that pass the screens. Rank by it in selection.steps instead"
                )
        if any(monitor.field in self.fields for monitor in self.monitors):
            raise ValueError("monitors: each tests an attribute, and cannot test a named field")
        if self.calculation.exits.successor and (not self.selection.steps or self.selection.themes):
            raise ValueError("calculation.exits.successor needs a ranking in selection.steps, and no themes")
        return self

    @model_validator(mode="before")
    @classmethod
    def _price_weighting_has_a_divisor(cls, given: Any) -> Any:
        weighting = given.get("weighting") if isinstance(given, dict) else None
        is_by_price = isinstance(weighting, dict) and weighting.get("scheme") == "price"
        if is_by_price and isinstance(calculation := given.get("calculation", {}), dict):
            return given | {"calculation": {"formula": "divisor"} | calculation}
        return given

    @model_validator(mode="after")
    def _shares_can_be_equal(self) -> Self:
        conflicts = {
            "calculation.formula: standard": self.calculation.formula == "standard",
            "review.triggers": self.review.triggers,
            "start.weights": self.start.weights,
            "start.shares that differ": len(set((self.start.shares or {}).values())) > 1,
            "schedule.rebalance.over_days": self.schedule.rebalance and self.schedule.rebalance.over_days > 1,
        }
        for key in conflicts if self.is_price_weighted else ():
            if conflicts[key]:
                raise ValueError(f"weighting.scheme: price gives all members the same shares, so it cannot have {key}")
        return self

    @model_validator(mode="after")
    def _starts_and_ends(self) -> Self:
        if self.end and self.end < self.start.date:
            raise ValueError("end: it comes before start.date")
        if self.start.shares and (self.calculation.formula == "divisor") != bool(self.start.divisor):
            raise ValueError("start.divisor goes with calculation.formula: divisor. With shares, give both or neither")
        if self.start.shares and self.overlay:
            raise ValueError(
                "start.shares: an index with an overlay, such as a volatility target, cannot be taken over"
            )
        return self

    @model_validator(mode="after")
    def _has_one_thing_to_follow(self) -> Self:
        if len(overlays := [name for name in OVERLAYS if getattr(self, name)]) > 1:
            raise ValueError(f"{' and '.join(overlays)}: give one, and the other to an index that is built on this one")
        is_cash = self.leverage and not self.leverage.exposure
        if not (self.has_basket or self.underlying or is_cash):
            if self.overlay:
                raise ValueError(f"{overlays[0]}: it needs an underlying, or a weighting for a basket of its own")
            raise ValueError("weighting: this key is required, unless there is an underlying")
        if self.has_basket and not self.underlying:
            return self
        given = self.model_dump(exclude_defaults=True)
        idle = [
            key
            for key in (*_OF_A_BASKET, *(_OF_SECURITIES if self.index_parts or not self.has_basket else ()))
            if reduce(lambda block, name: block.get(name, {}), key.split("."), given) != {}
        ]
        if idle:
            fee = ". For a fee, use decrement" * any("fee" in key for key in idle)
            raise ValueError(f"{', '.join(idle)}: this cannot go with such an underlying{fee}. {UNSET_ADVICE}")
        return self
