"""Capping works in 70-digit decimals and rounds to a double once.

Limits are then the decimals that the definition wrote, so ten names at 10% make exactly 100%.
"""

from collections.abc import Iterable
from decimal import Context, Decimal

CONTEXT = Context(prec=70)
ZERO = Decimal(0)
ONE = Decimal(1)

NOISE = Decimal("1e-30")
"""Far above our own rounding errors, and far below any gap between sums of limits."""

SLIVER = Decimal("1e-24")
"""The least weight that counts as holding a name."""

_TIE = Decimal(1 + 2**-50)


def decimal(number: float) -> Decimal:
    """The shortest decimal that reads as this double: 0.045, not 0.04499999999999999833."""
    return Decimal(str(number))


def add_up(numbers: Iterable[Decimal]) -> Decimal:
    return sum(numbers, ZERO)


def is_above(weight: Decimal, threshold: Decimal) -> bool:
    """Weights arrive as doubles, so one within their rounding error of a threshold is at it."""
    return weight > threshold * _TIE


def percent(share: Decimal) -> str:
    return f"{(share * 100).normalize():f}%"
