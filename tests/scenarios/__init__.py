"""Seeded, awkward markets and definitions on which to compare the engine with the reference."""

from .generator import write_scenarios

__all__ = ["write_scenarios"]
