"""The calculation block of a definition."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from indexsmith.action_types import OPTIONAL_EXITS
from indexsmith.definitions.values import Block, Code, Count, Day, Fraction, Positive

Places = Annotated[int, Field(ge=0, le=10)]
Fee = Annotated[Fraction, Field(lt=0.5)]


class Rounding(Block):
    """Decimal places, half up. Left out means unrounded."""

    level: Places | None = None
    shares: Places | None = None
    price: Places | None = None
    fx: Places | None = None
    divisor: Annotated[int, Field(ge=0, le=6)] | None = None


class Exits(Block):
    treatment: Literal["pro_rata", "equal_split", "freeze"] = "pro_rata"
    insolvency: Literal["exit", "hold"] = "exit"
    """hold keeps the member until the next rebalance, at zero on sessions without a price."""
    zero_on: Literal["sessions", "weekdays"] = "sessions"
    """The days without a close on which a held insolvent member is worth nothing: its exchange's, or all."""
    transaction_fee: bool = False
    """Whether an exit pays the transaction fee."""
    also_on: list[Literal[OPTIONAL_EXITS]] = []  # type: ignore[valid-type]
    """Further events that are exits."""
    successor: Literal["next_ranked"] | None = None
    """Replaces a leaver at once by the best-ranked non-member of the last selection."""


class Unpriced(Block):
    """How a member is valued when an event leaves it without a close."""

    merger_terms_from: Day | None = None
    """From this day on, a member that is taken over and has stopped trading is valued at the terms on its last day."""
    insolvency: Positive | None = None
    """The price at which an insolvent member leaves, if it has stopped trading."""
    spin_off: Positive | None = None
    """The price of a spun-off share until it trades, if the action gives none."""


class TaxRate(Block):
    country: Code
    rate: Fraction
    valid_from: Day | None = Field(None, alias="from")


class Calculation(Block):
    formula: Literal["standard", "divisor"] = "standard"
    annual_fee: Fee = 0
    """Taken daily, ACT/365."""
    transaction_fee: Fee = 0
    """On the value traded by a rebalance or an instruction."""
    rounding: Rounding = Rounding()
    carry_level: Literal["unrounded", "published"] = "unrounded"
    """The level that feeds the next step."""
    dividend_formula: Literal["cum_price", "ex_price"] = "cum_price"
    """Dividends are reinvested at the previous close less the dividend, or at the close of the ex-day."""
    special_dividends: Literal["gross", "net"] = "gross"
    """How a price return series takes them."""
    withholding_tax: list[TaxRate] = []
    """Rates that replace those of the input table."""
    tax_country: Literal["country", "isin"] = "country"
    """Whose rate applies: the security's country's, or that of the country its ISIN begins with."""
    exits: Exits = Exits()
    unpriced: Unpriced = Unpriced()
    max_disrupted_days: Count | None = None
    """After this many disrupted days in a row, levels resume."""
    stale_after_days: Count = 7
    """A carried close, fix or rate older than this many calendar days raises a warning."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.exits.successor and self.exits.treatment == "freeze":
            raise ValueError("a frozen member stays, so exits.successor needs another exits.treatment")
        if len({(tax.country, tax.valid_from) for tax in self.withholding_tax}) < len(self.withholding_tax):
            raise ValueError("withholding_tax has two rates for one country and date")
        return self
