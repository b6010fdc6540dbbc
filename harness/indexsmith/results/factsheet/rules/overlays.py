"""What an index follows, and what is calculated on top of it."""

from collections.abc import Iterator, Mapping
from datetime import date

from indexsmith.common.counting import counted, share
from indexsmith.definitions.model import Definition
from indexsmith.definitions.overlays import CashRate, Leverage, Part, VolatilityTarget
from indexsmith.results.factsheet.text import amount, day, joined


def describe_underlying(definition: Definition, names: Mapping[str, str]) -> Iterator[str]:
    if not definition.underlying:
        return
    parts = definition.underlying.parts
    if len(parts) == 1:
        yield f"The underlying is {_part(parts[0], names)}."
    else:
        yield f"The underlying is made of {joined(f'{share(one.weight)} in {_part(one, names)}' for one in parts)}."
        restored = "Each rebalance restores these weights." if definition.schedule.rebalance else ""
        yield restored or "These are the weights at its start, and they move with prices."


def describe_leverage(definition: Definition) -> Iterator[str]:
    if not (rule := definition.leverage):
        return
    subject, size = _subject(definition), abs(rule.exposure)
    if size:
        move = f"{size:.10g} times " * (size != 1) + "the opposite of " * (rule.exposure < 0)
        yield f"Each day the index makes {move}the move of the {subject}."
    else:
        yield "The index holds only cash."
    if rule.exposure not in (0, 1):
        yield "The exposure is restored daily, so over longer periods the return is not that multiple."
    if rule.excess_return:
        yield _financed(rule)
    elif cash := rule.cash_rates and (1 - rule.exposure if rule.cash_weight is None else rule.cash_weight):
        yield f"It {'earns' if cash > 0 else 'pays'} interest on {share(abs(cash))} of its level, at {_rates(rule)}."
    else:
        yield "No interest is earned or paid."


def describe_decrement(definition: Definition) -> Iterator[str]:
    if rule := definition.decrement:
        size = f"{amount(rule.points)} index points a year are" if rule.points else f"{share(rule.rate or 0)} a year is"
        how = "compounded day by day" if rule.geometric else "day by day"
        yield f"{size} deducted from the level, {how} ({rule.day_count})."


def describe_volatility_target(definition: Definition) -> Iterator[str]:
    if not (rule := definition.volatility_target):
        return
    subject = _subject(definition)
    held = ("underlying" if definition.underlying else "basket of members") + " and cash" * (not rule.excess_return)
    span = ("daily" if rule.return_days == 1 else f"{rule.return_days}-day") + " log" * (rule.returns == "log")
    last = f"last {joined(map(str, rule.window))} " if rule.window else ""
    yield f"The index holds the {held}, aiming at a volatility of {share(rule.target)} a year."
    yield (
        f"The exposure to the {subject} is at most {share(rule.max_exposure)}. It is set daily from the {subject}’s "
        f"{last}{span} returns, and applies {counted(rule.lag, 'calculation day')} later."
    )
    if rule.decay:
        yield (
            f"Their squares are weighted exponentially, with a decay of {joined(map(amount, rule.decay))}, starting "
            f"from the mean of the first {rule.seed_returns}."
        )
    elif rule.mean == "zero":
        yield "Their mean is taken to be zero."
    if len(rule.window or rule.decay) > 1:
        yield "The largest of these volatilities counts."
    if rule.periods_per_year != VolatilityTarget.model_fields["periods_per_year"].default:
        yield f"A year counts as {amount(rule.periods_per_year)} such returns."
    if rule.threshold:
        yield f"A change of less than {100 * rule.threshold:.10g} percentage points of exposure is not made."
    if rule.excess_return:
        yield _financed(rule)
    else:
        yield f"Cash earns {_rates(rule) if rule.cash_rates else 'no interest'}."


def describe_currency_hedge(definition: Definition) -> Iterator[str]:
    if rule := definition.currency_hedge:
        yield (
            f"At each month’s end, {share(rule.ratio)} of the {_subject(definition)}’s weight in each foreign currency "
            "is sold one month forward. The forwards are valued daily, and their amounts stay fixed within the month."
        )


def _subject(definition: Definition) -> str:
    return "underlying" if definition.underlying else "basket"


def _part(part: Part, names: Mapping[str, str]) -> str:
    if part.security:
        return f"the security {part.security}"
    series = " ".join(filter(None, (part.return_type, part.currency)))
    return f"the index {names.get(str(part.index), part.index)}" + (series and f" ({series})")


def _financed(rule: Leverage | VolatilityTarget) -> str:
    return f"It is an excess return: the whole exposure is financed at {_rates(rule)}."


def _rates(rule: Leverage | VolatilityTarget) -> str:
    rates = ", then ".join(map(_rate, sorted(rule.cash_rates, key=lambda rate: rate.valid_from or date.min)))
    return f"{rates} ({rule.day_count})"


def _rate(rate: CashRate) -> str:
    spread = f" {'plus' if rate.spread > 0 else 'less'} {share(abs(rate.spread))}" if rate.spread else ""
    return rate.rate_id + spread + (f" from {day(rate.valid_from)}" if rate.valid_from else "")
