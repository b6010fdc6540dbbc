"""Counts, lists and shares in words."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(items: Sequence[object], most: int = 8) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def share(fraction: float) -> str:
    """A rule's percentage, with all the digits it was given."""
    return f"{100 * fraction:.10g}%"
