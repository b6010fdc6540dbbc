"""Fields, and the formulas of named ones."""

from collections.abc import Iterator

from indexsmith.common.counting import counted
from indexsmith.definitions.formulas import Term, parse
from indexsmith.definitions.model import Definition
from indexsmith.results.factsheet.text import amount, capital, joined, words

_FIELDS = {
    "close": "closing price",
    "market_cap": "market capitalisation",
    "free_float_market_cap": "free-float market capitalisation",
    "company_market_cap": "company market capitalisation",
    "value_traded": "average daily value traded",
    "days_traded": "share of days traded",
    "days_listed": "days since listing",
    "months_listed": "months since listing",
    "esg_score": "ESG score",
}
_MEASURES = {"price_return": "price return", "total_return": "total return", "dividend_yield": "dividend yield"}
_COMPARISONS = {"zscore": "the z-score of {}", "rank": "the rank by {}", "share": "the share of all {}"}
_FUNCTIONS = {"abs": "the absolute value of {}", "log": "the natural logarithm of {}", "negate": "minus {}"}
# Each sign as printed, and how tightly it binds.
_SIGNS = {"+": ("+", 1), "-": ("−", 1), "*": ("×", 2), "/": ("÷", 2), "**": ("to the power of", 3)}
# Keep the longest lists of formulas on one sheet.
_MOST_FORMULAS = 10
_MOST_CHARACTERS = 300


def describe_fields(definition: Definition) -> Iterator[str]:
    terms = {name: parse(formula) for name, formula in list(definition.fields.items())[:_MOST_FORMULAS]}
    for name, term in terms.items():
        text = _formula(term, definition)
        if len(text) > _MOST_CHARACTERS:
            parts = (_formula(part, definition) for part in term.walk() if part.kind in ("field", "measure"))
            text = f"worked out from {joined(dict.fromkeys(parts), most=6) or 'fixed numbers'}"
        yield f"“{capital(words(name))}” is {text}."
    if left := len(definition.fields) - len(terms):
        yield f"The definition has {counted(left, 'further measure')}."
    if any(part.kind == "comparison" and part.name == "rank" for term in terms.values() for part in term.walk()):
        yield "The highest value has rank 1."


def field_text(name: str, definition: Definition, span: int | None = None) -> str:
    if name in definition.fields:
        return f"“{words(name)}”"
    label = _FIELDS.get(name, words(name))
    if name in ("value_traded", "days_traded"):
        return f"{label} over {counted(span or definition.selection.value_traded_months, 'month')}"
    if name == "volatility":
        return f"{label} over {span or definition.selection.volatility_days} days"
    return label


def _formula(term: Term, definition: Definition) -> str:
    if term.number is not None:
        return term.text if term.text.endswith("%") else amount(term.number)
    if term.kind == "field":
        return field_text(term.name, definition)
    if term.kind == "measure":
        return _measure(term, definition)
    if term.name in _SIGNS:
        return _arithmetic(term, definition)
    if _is_negative_number(term):
        return f"−{_formula(term.arguments[0], definition)}"
    parts = [_bracketed(part, definition) for part in term.arguments]
    if term.kind == "comparison":
        group = "".join(f" within its {field_text(str(field), definition)}" for _, field in term.settings)
        return _COMPARISONS[term.name].format(*parts) + group
    if term.name in ("min", "max"):
        return f"the {'lower' if term.name == 'min' else 'higher'} of {joined(parts)}"
    if term.name == "if_missing":
        return f"{parts[0]}, or {parts[1]} if that is missing"
    return _FUNCTIONS[term.name].format(*parts)


def _arithmetic(term: Term, definition: Definition) -> str:
    sign, strength = _SIGNS[term.name]
    sides = []
    for is_right, side in enumerate(term.arguments):
        binds = _SIGNS[side.name][1] if side.name in _SIGNS else 0
        # As on paper, a - b - c needs no brackets, and a - (b - c) does. Around a power they leave no doubt.
        if term.name == "**" and side.arguments:
            sides.append(f"({_formula(side, definition)})")
        elif binds >= strength + is_right:
            sides.append(_formula(side, definition))
        else:
            sides.append(_bracketed(side, definition))
    return f" {sign} ".join(sides)


def _bracketed(term: Term, definition: Definition) -> str:
    text = _formula(term, definition)
    return f"({text})" if term.arguments and not _is_negative_number(term) else text


def _is_negative_number(term: Term) -> bool:
    return term.kind == "operation" and term.name == "negate" and term.arguments[0].kind == "number"


def _measure(term: Term, definition: Definition) -> str:
    settings = dict(term.settings)
    span = int(settings.get("months") or settings["days"])
    if term.name not in _MEASURES:
        return field_text(term.name, definition, span) + " of simple returns" * (settings.get("returns") == "simple")
    if skip := int(settings.get("skip", 0)):
        return f"{_MEASURES[term.name]} from {span} months ago to {counted(skip, 'month')} ago"
    drift = int(settings.get("drift", 0))
    leeway = f", allowing for ex-dates that move by up to {counted(drift, 'day')}" if drift else ""
    return f"{_MEASURES[term.name]} over {counted(span, 'month')}{leeway}"
