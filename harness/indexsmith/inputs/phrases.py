"""Phrases that several messages share."""

import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches

from indexsmith.common.counting import listed

QUERY_ADVICE = "A `query` in settings.yml can pick rows and mend values: see the recipes in docs/inputs.md."


def closest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word.casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def nearest(word: str, choices: Collection[str]) -> str:
    best = closest(word, choices)
    return f"Did you mean '{best}'?" if best else f"The choices are {listing(choices, most=30)}."


def listing(names: Iterable[str], most: int = 8) -> str:
    return listed([shown(name) for name in names], most)


def shown(text: str) -> str:
    """A user's text, short and without control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def setting(table: str, line: str) -> str:
    return f"`{table}: {{{line}}}` in settings.yml"


def without_settings_advice(message: str) -> str:
    """The message less each sentence that says what to put in settings.yml."""
    lines = (re.split(r"(?<=\.) (?=[A-Z])", line) for line in message.split("\n  "))
    kept = (" ".join(sentence for sentence in line if " in settings.yml" not in sentence) for line in lines)
    return "\n  ".join(filter(None, kept))


def identifier(name: str) -> str:
    """A user's name for a table or a column, as SQL."""
    return '"' + name.replace('"', '""') + '"'


def plain(value: object) -> str:
    """A stored value as a message gives it."""
    if isinstance(value, float):
        return f"{value:.15g}"
    text = "nothing" if value is None else str(value)
    return text if text.isprintable() and len(text) <= 60 else shown(text)
