"""Iterative capping and review resets, as pure functions. docs/calculation.md gives the method."""

from indexsmith.capping.review import review_weights
from indexsmith.capping.selection import cap_weights

__all__ = ["cap_weights", "review_weights"]
