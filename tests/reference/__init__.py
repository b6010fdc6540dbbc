"""A second calculation of every index, day by day in 60-digit decimals.

It is written from docs/definitions.md, docs/calculation.md and docs/overlays.md, and shares no code with the engine.
"""

from .calculation import calculate
from .market import Market

__all__ = ["Market", "calculate"]
