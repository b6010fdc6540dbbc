"""What a scenario's files hold. Money is in euros unless said, and volatilities are yearly."""

from datetime import date
from typing import Annotated, Any

from pydantic import BeforeValidator

from indexsmith.definitions.values import Block, Day, Number

HOME_CURRENCY = "EUR"


def _from_the_start(value: Any) -> Any:
    return value if isinstance(value, dict) else {date.min: value}


# One value for all time, or {date: value}, each holding until the next.
DatedNumber = Annotated[dict[Day, Number], BeforeValidator(_from_the_start)]
DatedText = Annotated[dict[Day, str | None], BeforeValidator(_from_the_start)]
# {first day: last day}
Spans = dict[Day, Day]


class Walk(Block):
    volatility: DatedNumber
    through: dict[Day, Number]
    """Levels that the path takes. It starts at the first."""


class Venue(Block):
    currency: str
    country: str
    exchange: str | None = None
    """Without one, every weekday has a close."""
    dividends_a_year: int = 1


class Holiday(Block):
    calendar: str
    date: Day


class Economy(Block):
    seed: str
    last_day: Day
    market: Walk
    currencies: dict[str, Walk]
    """Units for one euro."""
    minor_units: dict[str, str] = {}
    """Each is a hundredth of the currency it names."""
    fx_sources: dict[str, list[int]] = {}
    """Further sources of fixes, and the months for which they are supplied."""
    forward_premiums: dict[str, dict[str, Number]] = {}
    """Sources of forwards, each with every currency's premium over its fix."""
    rates: dict[str, dict[Day, Number]] = {}
    venues: dict[str, Venue]
    withholding_tax: dict[str, DatedNumber]
    holidays: list[Holiday] = []


class Security(Block):
    id: str
    name: str
    venue: str
    country: str | None = None
    """Of incorporation, where that is not the venue's."""
    sector: str
    first_close: Day
    last_close: Day | None = None
    """By default, the day before an exit that ends the listing."""
    halts: Spans = {}
    price: Number
    market_cap: Number | None = None
    """Like `price`, at the first close."""
    value_traded: DatedNumber
    dividend_yield: Number = 0
    beta: Number = 1
    volatility: Number
    """Its own, on top of the market's and the sector's."""
    relative: dict[Day, Number] = {}
    """Multiples of the market's and the sector's performance that it reaches."""
    attributes: dict[str, DatedText] = {}
    scores: dict[str, Number] = {}
    """Attributes that are assessed anew each year, around this value."""
    zero: str = ""
    """Names of attributes that start at zero."""


class Action(Block):
    """Terms are shares of the previous close, so that they make sense wherever the price has gone."""

    date: Day
    security: str
    type: str
    cash: Number | None = None
    currency: str | None = None
    disadvantage: Number | None = None
    ratio: Number | None = None
    stock: Number | None = None
    """What the shares of `other` that a holder receives are worth."""
    other: str | None = None


class ListChange(Block):
    add: list[str] = []
    drop: list[str] = []


class Instruction(Block):
    date: Day
    action: str
    security_id: str
    weight: Number | None = None
    other_security_id: str | None = None
    effective_date: Day | None = None


class Decisions(Block):
    """What an index's committee and administrator supply."""

    members: dict[Day, ListChange] = {}
    instructions: list[Instruction] = []
    disruptions: Spans = {}
    level_adjustments: dict[Day, Number] = {}


class Scenario(Block):
    economy: Economy
    securities: list[Security]
    actions: list[Action]
    decisions: dict[str, Decisions]
