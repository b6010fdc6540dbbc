"""The callback that is told each step of a long task."""

from collections.abc import Callable

Progress = Callable[[str], None]


def silent(step: str) -> None:
    """Shows nothing."""
