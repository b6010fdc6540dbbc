"""What goes into the level: the exposure, dividends and fees."""

from collections.abc import Iterator
from datetime import date

from indexsmith.common.counting import counted
from indexsmith.definitions.model import Definition
from indexsmith.results.factsheet.text import day, share
from indexsmith.results.lookup import Series

RETURN_TYPES = {"PR": "Price return", "NTR": "Net total return", "GTR": "Gross total return"}
_DIVIDENDS = {
    "PR": "regular dividends are not reinvested",
    "NTR": "dividends are reinvested after withholding tax",
    "GTR": "dividends are reinvested in full",
}


def describe_volatility_target(definition: Definition) -> Iterator[str]:
    if rule := definition.volatility_target:
        yield f"The index holds the basket of members and cash, aiming at a volatility of {share(rule.target)} a year."
        yield (
            f"The exposure to the basket is at most {share(rule.max_exposure)}. It is set daily from the basket’s last "
            f"{rule.window} {'daily' if rule.return_days == 1 else f'{rule.return_days}-day'} returns, and applies "
            f"{counted(rule.lag, 'calculation day')} later."
        )
        rates = sorted(rule.cash_rates, key=lambda rate: rate.valid_from or date.min)
        dated = (rate.rate_id + (f" from {day(rate.valid_from)}" if rate.valid_from else "") for rate in rates)
        yield f"Cash earns {', then '.join(dated)}."


def describe_return_type(definition: Definition, series: Series) -> Iterator[str]:
    yield f"{RETURN_TYPES[series.return_type]} in {series.currency}: {_DIVIDENDS[series.return_type]}."
    calculation = definition.calculation
    if calculation.dividend_formula == "ex_price" and series.return_type != "PR":
        where = "across the index" if calculation.formula == "divisor" else "in the member that pays them"
        yield f"They are reinvested {where}, at the close of the ex-date."


def describe_fees(definition: Definition) -> Iterator[str]:
    calculation, overlay = definition.calculation, definition.volatility_target
    fees = [
        (calculation.annual_fee, f"a year is deducted from the {'basket' if overlay else 'level'}, day by day"),
        (overlay.fee if overlay else 0, "a year is deducted from the level, day by day"),
        (calculation.transaction_fee, "of the value traded is deducted when the index trades"),
    ]
    yield from [f"{share(fee)} {how}." for fee, how in fees if fee] or ["No fee is deducted."]
