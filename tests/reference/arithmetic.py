"""Decimal numbers, rounding, and the error that stops an index."""

from decimal import ROUND_HALF_UP, Context, Decimal

WORKING = Context(prec=60)
_TRUSTED = Context(prec=36)
ZERO, ONE, INFINITY = Decimal(0), Decimal(1), Decimal("Infinity")
_FLAGS = {"true": ONE, "yes": ONE, "false": ZERO, "no": ZERO}


class Failure(Exception):
    """Data is lacking, or a limit cannot hold."""


def number(text):
    """Reads 0.045, 4.5%, 50_000 or a flag."""
    if not isinstance(text, str):
        return Decimal(text)
    plain = text.strip().lower()
    if plain in _FLAGS:
        return _FLAGS[plain]
    try:
        return Decimal(plain[:-1]).scaleb(-2) if plain.endswith("%") else Decimal(plain)
    except ArithmeticError:
        raise Failure(f"{text!r} is not a number") from None


def flag(text):
    return number(text) != 0


def settle(value):
    """Drops the digits that divisions have blurred, so that a true tie compares and rounds as one."""
    return _TRUSTED.plus(value)


def exceeds(value, limit):
    return settle(value) > settle(limit)


def rounded(value, places):
    if places is None:
        return value
    return settle(value).quantize(ONE.scaleb(-int(places)), ROUND_HALF_UP)


def scaled(amounts, factor):
    return {name: amount * factor for name, amount in amounts.items()}


def normalised(amounts):
    total = sum(amounts.values())
    if total <= 0:
        raise Failure("nothing is left to weight")
    return {name: amount / total for name, amount in amounts.items()}


def sample_variance(values):
    mean = sum(values) / len(values)
    return sum((value - mean) ** 2 for value in values) / (len(values) - 1)
