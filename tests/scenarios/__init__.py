"""Seeded, awkward markets and definitions on which to compare the engine with the reference."""

from .generator import write_scenarios
from .overlays import write_overlays

__all__ = ["write_overlays", "write_scenarios"]
