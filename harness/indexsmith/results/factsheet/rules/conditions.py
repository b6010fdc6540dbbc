"""Conditions and subsets, as parts of a sentence."""

from collections.abc import Sequence

from indexsmith.common.counting import share
from indexsmith.definitions.model import Definition
from indexsmith.definitions.selection import Condition, Limits
from indexsmith.results.factsheet.rules.fields import field_text
from indexsmith.results.factsheet.text import amount, country, joined, words

_MONEY = ("close", "market_cap", "free_float_market_cap", "company_market_cap", "value_traded")
_SHARES = ("free_float", "days_traded", "volatility")
_LIMITS = {"min": "at least", "above": "above", "max": "at most", "below": "below"}


def condition_text(condition: Condition, definition: Definition) -> str:
    if condition.any_of:
        return "either " * (len(condition.any_of) > 1) + ", or ".join(
            condition_text(part, definition) for part in condition.any_of
        )
    if condition.all_of:
        return " and ".join(condition_text(part, definition) for part in condition.all_of)
    return f"{subject_text(condition, definition)} {check_text(condition, definition)}"


def subject_text(condition: Condition, definition: Definition) -> str:
    return field_text(str(condition.field), definition, condition.months or condition.days)


def check_text(condition: Condition, definition: Definition) -> str:
    field, currency = str(condition.field), definition.currencies[0]
    spell = country if field in ("country", "listing_country") else words
    parts = _limits(condition, field, currency)
    if condition.one_of:
        parts.append(joined(map(spell, condition.one_of), "or"))
    if condition.not_in:
        parts.append(f"not {joined(map(spell, condition.not_in), 'or')}")
    if condition.is_true is not None:
        parts.append("flagged" if condition.is_true else "not flagged")
    if condition.missing:
        return f"is {' and '.join(parts)} or not given" if parts else "is not given"
    members = _limits(condition.members, field, currency) if isinstance(condition.members, Limits) else []
    return f"is {' and '.join(parts) or 'given'}" + (f" (for members, {' and '.join(members)})" if members else "")


def subsets_text(names: Sequence[str]) -> str:
    return joined((f"“{words(name)}”" for name in names), "or")


def _limits(limits: Limits, field: str, currency: str) -> list[str]:
    """An attribute's unit is not known, so its limit stays a plain number."""
    spell, unit = share if field in _SHARES else amount, f"{currency} " if field in _MONEY else ""
    values = {word: getattr(limits, key) for key, word in _LIMITS.items()}
    return [f"{word} {unit}{spell(value)}" for word, value in values.items() if value is not None]
