"""Seeded random numbers and walks."""

from collections.abc import Mapping
from datetime import date
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

Days = NDArray[np.datetime64]
Numbers = NDArray[np.float64]

DAYS_A_YEAR = 261


def dice(*purpose: str) -> np.random.Generator:
    """Each purpose has a stream of its own, so a change to one security leaves the others' prices alone."""
    return np.random.default_rng(crc32("/".join(purpose).encode()))


def as_days(dates: Mapping[date, float]) -> Days:
    return np.array(list(dates), dtype="datetime64[D]")


def positions(days: Days, wanted: Days) -> NDArray[np.intp]:
    """For each wanted day, the place of the latest of `days` by then, else of the first."""
    return np.maximum(np.searchsorted(days, wanted, side="right") - 1, 0)


def in_force(values: Mapping[date, float], days: Days) -> Numbers:
    return np.array(list(values.values()))[positions(as_days(values), days)]


def walk(rng: np.random.Generator, days: Days, volatility: Numbers | float, through: Mapping[date, float]) -> Numbers:
    """The logarithm of a random path, bent so that it passes through the given levels."""
    path: Numbers = np.cumsum(rng.standard_normal(len(days)) * volatility / np.sqrt(DAYS_A_YEAR))
    if through:
        pins = positions(days, as_days(through))
        path += np.interp(np.arange(len(days)), pins, np.log(list(through.values())) - path[pins])
    return path
