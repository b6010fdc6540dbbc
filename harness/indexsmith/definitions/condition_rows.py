"""Turns a rulebook's conditions into rows. A test passes when all conditions of one alternative do."""

import re
from typing import Any

from indexsmith.definitions.field_rows import Fields
from indexsmith.definitions.model import Definition
from indexsmith.definitions.rows import Rows, content_id
from indexsmith.definitions.selection import Condition, Limits

_LIMITS = {"min": "at_least", "max": "at_most", "above": "above", "below": "below"}


class Conditions:
    """Registers the fields and tests that one rulebook uses."""

    def __init__(self, rows: Rows, definition: Definition) -> None:
        self._rows = rows
        self._definition = definition
        self.fields = Fields(rows, definition)
        self.field = self.fields.id_of

    def test(self, conditions: list[Condition], *, is_screen: bool = False) -> str:
        """The id of the test that passes when any of the conditions does."""
        alternatives = [
            [self._row(part, is_exempt, is_screen) for part, is_exempt in alternative]
            for condition in conditions
            for alternative in _alternatives(condition)
        ]
        # Such a screen has nothing to say about a security without values, which is most of them.
        passes_when_blank = is_screen and all(row["if_missing"] == "include" for rows in alternatives for row in rows)
        test_id = content_id([alternatives, passes_when_blank])
        compares = any(self.fields.compares_candidates(row["field_id"]) for rows in alternatives for row in rows)
        if self._rows.is_new("conditions", test_id):
            for alternative_no, alternative in enumerate(alternatives, 1):
                for row in alternative:
                    keys = {"test_id": test_id, "alternative_no": alternative_no, "compares_candidates": compares}
                    self._rows.add("conditions", **keys, passes_when_blank=passes_when_blank, **row)
        return test_id

    def subset(self, names: list[str]) -> str | None:
        return self.test([self._definition.subsets[name] for name in names]) if names else None

    def _row(self, part: Condition, is_exempt: bool, is_screen: bool) -> dict[str, Any]:
        limits = {column: getattr(part, key) for key, column in _LIMITS.items()}
        looser = part.members.model_dump(exclude_none=True) if isinstance(part.members, Limits) else {}
        needs_number = any(value is not None for value in (*limits.values(), part.is_true))
        return {
            "field_id": self.field(str(part.field), is_number=needs_number, span=part.months or part.days),
            "limits": limits,
            "member_limits": limits | {_LIMITS[key]: value for key, value in looser.items()},
            "one_of": part.one_of and [_plain(text) for text in part.one_of],
            "none_of": part.not_in and [_plain(text) for text in part.not_in],
            "is_true": part.is_true,
            "wants_missing": bool(part.missing),
            "needs_number": needs_number,
            "exempts_members": is_exempt,
            "if_missing": "include" if part.missing else part.if_missing or ("exclude" if is_screen else "unknown"),
        }


def _plain(text: str) -> str:
    """As the macro plain_text spells the data's side."""
    return re.sub(r"[ _-]+", "_", text.lower())


def _alternatives(condition: Condition, is_exempt: bool = False) -> list[list[tuple[Condition, bool]]]:
    """Each single-field condition, with whether members are exempt from it."""
    is_exempt = is_exempt or condition.members == "exempt"
    if condition.any_of:
        return [alternative for part in condition.any_of for alternative in _alternatives(part, is_exempt)]
    return [[(part, is_exempt or part.members == "exempt") for part in condition.all_of or [condition]]]


def treats_members_apart(condition: Condition) -> bool:
    parts = condition.any_of or condition.all_of or []
    return condition.members is not None or any(treats_members_apart(part) for part in parts)


def describe(condition: Condition) -> str:
    """The condition in words, for reasons and findings."""
    if condition.any_of:
        return " or ".join(f"({describe(part)})" if part.all_of else describe(part) for part in condition.any_of)
    if condition.all_of:
        return " and ".join(describe(part) for part in condition.all_of)
    words = _limit_words(condition)
    words += [f"in {', '.join(condition.one_of)}"] if condition.one_of else []
    words += [f"not in {', '.join(condition.not_in)}"] if condition.not_in else []
    words += [f"is {str(condition.is_true).lower()}"] if condition.is_true is not None else []
    window = f" over {condition.months} months" if condition.months else ""
    window += f" over {condition.days} days" if condition.days else ""
    looser = f" (members: {' and '.join(_limit_words(condition.members))})" if type(condition.members) is Limits else ""
    otherwise = "is missing" if condition.missing else "has a value"
    return f"{condition.field}{window} {' and '.join(words) or otherwise}{looser}"


def _limit_words(limits: Limits) -> list[str]:
    values = {word.replace("_", " "): getattr(limits, key) for key, word in _LIMITS.items()}
    return [f"{word} {value:,.12g}" for word, value in values.items() if value is not None]
