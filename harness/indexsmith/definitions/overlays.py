"""The blocks that build an index on others: the underlying, and the overlays."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, model_validator

from indexsmith.definitions.calculation import Fee
from indexsmith.definitions.values import (
    UNSET_ADVICE,
    Block,
    Code,
    Day,
    FieldName,
    Fraction,
    Number,
    Positive,
    Share,
    Text,
    adds_up,
    as_list,
    distinct,
    to_number,
)

DayCount = Literal["ACT/360", "ACT/365"]
Window = Annotated[int, Field(ge=2, le=1000)]
Decay = Annotated[Share, Field(lt=1)]


class Series(Block):
    index: Text | None = None
    """An index of the same run."""
    return_type: Literal["PR", "NTR", "GTR"] | None = None
    currency: Code | None = None
    security: Text | None = None
    """Any series in prices."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(bool(kind) for kind in (self.index, self.security, getattr(self, "weights", None))) != 1:
            raise ValueError(f"give exactly one of index, security and, for several of them, weights. {UNSET_ADVICE}")
        if not self.index and (self.return_type or self.currency):
            raise ValueError("return_type and currency choose a series of an index")
        return self


class Part(Series):
    weight: Share


class Underlying(Series):
    weights: Annotated[list[Part], Field(min_length=1, max_length=1000)] | None = None
    """Parts that return to these weights at each rebalance."""

    @property
    def parts(self) -> list[Part]:
        return self.weights or [Part(weight=1, **self.model_dump(exclude={"weights"}))]

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.weights:
            adds_up([part.weight for part in self.weights])
            distinct([" ".join(filter(None, (p.index, p.return_type, p.currency, p.security))) for p in self.weights])
        return self


def _plain_spread(value: Any) -> Any:
    """Rates are in percent and spreads are fractions, so 0.085 is likelier a slip than 8.5%."""
    if isinstance(value, str) and not value.endswith("%") and abs(to_number(value)) > 0.02:
        raise ValueError(f"write it with its sign, as in {value}%")
    return value


def _plain_points(value: Any) -> Any:
    if isinstance(value, str) and value.endswith("%"):
        raise ValueError("these are index points; for a percentage, use rate")
    return value


class CashRate(Block):
    rate_id: Text
    valid_from: Day | None = Field(None, alias="from")
    spread: Annotated[Number, Field(gt=-0.1, lt=0.1), BeforeValidator(_plain_spread)] = 0
    """Added to the rate, such as 0.13088%."""


def _one_rate_a_day(rates: list[CashRate]) -> list[CashRate]:
    if len({rate.valid_from for rate in rates}) < len(rates):
        raise ValueError("two cash rates start on the same date; give the later one a 'from'")
    return rates


CashRates = Annotated[list[CashRate], AfterValidator(_one_rate_a_day)]


class Leverage(Block):
    """A fixed exposure, restored each day."""

    exposure: Annotated[Number, Field(ge=-10, le=10)]
    cash_rates: CashRates = []
    cash_weight: Annotated[Number, Field(ge=-11, le=11)] | None = None
    """Default: 1 less the exposure."""
    excess_return: bool = False
    """The whole exposure is financed."""
    fee: Fee = 0
    day_count: DayCount = "ACT/360"

    @model_validator(mode="after")
    def _one_cash_weight(self) -> Self:
        if self.excess_return and self.cash_weight is not None:
            raise ValueError("give either excess_return or cash_weight")
        if not self.cash_rates and (self.excess_return or self.cash_weight or not self.exposure):
            raise ValueError("cash_rates is needed, to say what the cash earns or costs")
        return self


class Decrement(Block):
    """A yearly rate, or a number of index points a year, taken off day by day."""

    rate: Fee | None = None
    geometric: bool = False
    points: Annotated[Positive, BeforeValidator(_plain_points)] | None = None
    day_count: DayCount = "ACT/360"

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.rate is None) == (self.points is None) or (self.points and self.geometric):
            raise ValueError("write {rate}, {rate, geometric: true} or {points}")
        return self


_AS_WRITTEN = PlainSerializer(lambda values: values[0] if len(values) == 1 else values)
_SEVERAL = Field(max_length=10)


class VolatilityTarget(Block):
    """Holds the underlying and cash in the proportion that aims at a volatility."""

    target: Positive
    max_exposure: Annotated[Number, Field(ge=0, le=10)] = 1
    window: Annotated[
        list[Window], _SEVERAL, BeforeValidator(as_list, json_schema_input_type=int | list[int]), _AS_WRITTEN
    ] = []
    """The number of returns in the variance. Of several, the largest volatility counts."""
    return_days: Annotated[int, Field(ge=1, le=60)] = 1
    """The calculation days that one return spans."""
    periods_per_year: Positive = 252
    lag: Annotated[int, Field(ge=1, le=60)]
    """The level of t uses the exposure of this many calculation days before."""
    cash_rates: CashRates = []
    fee: Fee = 0
    day_count: DayCount = "ACT/360"
    decay: Annotated[
        list[Decay], _SEVERAL, BeforeValidator(as_list, json_schema_input_type=float | list[float]), _AS_WRITTEN
    ] = []
    """Instead of window: the factor of an exponentially weighted variance."""
    seed_returns: Annotated[int, Field(ge=1, le=1000)] = 20
    """The returns whose mean square starts that variance."""
    returns: Literal["simple", "log"] = "simple"
    mean: Literal["sample", "zero"] = "sample"
    threshold: Fraction = 0
    """A smaller change of exposure is not made."""
    excess_return: bool = False

    @property
    def windows(self) -> list[int]:
        return self.window or [self.seed_returns]

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        if bool(self.window) == bool(self.decay):
            raise ValueError("give either window or decay")
        if self.window and "seed_returns" in self.model_fields_set:
            raise ValueError("seed_returns goes with decay")
        if self.decay and self.mean == "sample" and "mean" in self.model_fields_set:
            raise ValueError("with decay the mean is zero")
        if self.excess_return and not self.cash_rates:
            raise ValueError("excess_return needs cash_rates")
        return self


class CurrencyHedge(Block):
    """Sells the foreign currencies one month forward, at each month's end."""

    ratio: Annotated[Positive, Field(le=2)] = 1
    forwards: FieldName
    """The source in fx_rates that has the one-month outright forwards."""


Overlay = Leverage | Decrement | VolatilityTarget | CurrencyHedge
OVERLAYS = ("leverage", "decrement", "volatility_target", "currency_hedge")
