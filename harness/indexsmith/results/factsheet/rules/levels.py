"""What goes into the level: dividends and fees."""

from collections.abc import Iterator

from indexsmith.common.counting import share
from indexsmith.definitions.model import Definition
from indexsmith.results.lookup import Series

RETURN_TYPES = {"PR": "Price return", "NTR": "Net total return", "GTR": "Gross total return"}
_DIVIDENDS = {
    "PR": "regular dividends are not reinvested",
    "NTR": "dividends are reinvested after withholding tax",
    "GTR": "dividends are reinvested in full",
}


def describe_return_type(definition: Definition, series: Series) -> Iterator[str]:
    label = f"{RETURN_TYPES[series.return_type]} in {series.currency}"
    calculation = definition.calculation
    if definition.has_basket:
        yield f"{label}: {_DIVIDENDS[series.return_type]}."
        if calculation.dividend_formula == "ex_price" and series.return_type != "PR":
            where = "across the index" if calculation.formula == "divisor" else "in the member that pays them"
            yield f"They are reinvested {where}, at the close of the ex-date."
    else:
        yield f"{label}."
    if definition.index_parts:
        yield "Within an underlying index, dividends count as in the series that is followed."


def describe_fees(definition: Definition) -> Iterator[str]:
    calculation, overlay = definition.calculation, definition.leverage or definition.volatility_target
    charged = "level" if not definition.overlay else "underlying" if definition.underlying else "basket"
    fees = [
        (calculation.annual_fee, f"a year is deducted from the {charged}, day by day"),
        (overlay.fee if overlay else 0, "a year is deducted from the level, day by day"),
        (calculation.transaction_fee, "of the value traded is deducted when the index trades"),
    ]
    none = "No fee is deducted beyond the decrement." if definition.decrement else "No fee is deducted."
    yield from [f"{share(fee)} {how}." for fee, how in fees if fee] or [none]
    if definition.index_parts:
        yield "The level of an underlying index is after any fees of its own."
