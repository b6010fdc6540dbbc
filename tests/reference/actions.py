"""What a run of corporate actions does to a price and to one share held."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from .arithmetic import ONE, ZERO, Failure, exceeds

DIVIDENDS = ("cash_dividend", "special_dividend")


@dataclass
class Effect:
    price: Decimal
    factor: Decimal = ONE
    cash: Decimal = ZERO  # paid in by the holder of one share, in the security's currency
    paid: Decimal = ZERO  # the dividends to that holder, gross
    kept: Decimal = ZERO  # the part of them that is reinvested
    spin_offs: list = field(default_factory=list)  # (action, new shares for one held)


def share_ratio(action):
    """Shares after for one before, of the actions that only cut the company into other pieces."""
    if action.type == "stock_dividend":
        return 1 + action.ratio
    return action.ratio if action.type in ("split", "capital_reduction") else ONE


def in_own_currency(market, action, amount, day):
    own = market.currency(action.security)
    return amount * market.fx.rate(action.currency or own, own, day)


def stand_in_price(market, spin_off, previous_day):
    """The price of a spun-off share until it trades, in its own currency."""
    if spin_off.amount is None:
        spin_off = market.spin_offs[spin_off.other]
    if spin_off.amount is None:
        raise Failure(f"{spin_off.other} is spun off with neither a close nor an amount")
    own = market.currency(spin_off.other)
    return spin_off.amount * market.fx.rate(spin_off.currency or own, own, previous_day)


def compound(market, actions, price, previous_day, day, *, reinvested=None, method="cum_price", spun_off=None):
    """Applies the actions to the previous close.

    `reinvested(dividend)` is the part of it that the holder keeps. `method` is cum_price, ex_price or divisor.
    `spun_off(spin_off)` is the value that it hands out.
    """
    effect = Effect(price)
    for (_, are_dividends), group in groupby(actions, lambda action: (action.ex_date, action.type in DIVIDENDS)):
        if are_dividends:
            paid = [(action, in_own_currency(market, action, action.amount, previous_day)) for action in group]
            kept = sum(amount * reinvested(action) for action, amount in paid) if reinvested else ZERO
            _pay(effect, sum(amount for _, amount in paid), kept, method)
        else:
            for action in group:
                if action.type == "spin_off":
                    effect.spin_offs.append((action, effect.factor * action.ratio))
                    effect.price -= spun_off(action)
                elif action.type in ("rights", "buyback"):
                    terms = in_own_currency(market, action, action.amount + action.disadvantage, previous_day)
                    _deal(effect, action, terms, method)
                else:
                    effect.price /= share_ratio(action)
                    effect.factor *= share_ratio(action)
        if effect.price <= 0:
            raise Failure(f"the actions of {actions[0].security} leave it no price on {day}")
    return effect


def _pay(effect, gross, kept, method):
    effect.paid += effect.factor * gross
    effect.kept += effect.factor * kept
    if method != "cum_price":
        effect.cash -= effect.factor * kept
    elif kept < effect.price:
        effect.factor *= effect.price / (effect.price - kept)
    effect.price -= gross


def _deal(effect, action, terms, method):
    """A rights issue or a buyback, which holders take up only if it pays."""
    if action.type == "rights":
        pays, change = exceeds(effect.price, terms), action.ratio
    else:
        pays, change = exceeds(terms, effect.price), -action.ratio
    if not pays:
        return
    new_price = (effect.price + change * terms) / (1 + change)
    if method == "divisor":
        effect.cash += effect.factor * change * terms
        effect.factor *= 1 + change
    elif new_price > 0:
        effect.factor *= effect.price / new_price
    effect.price = new_price


def actions_by_day(market, calendar, last_day):
    """{calculation day: {security: actions}}. An action waits for the first close that shows it."""
    due = {}
    for security in market.actions:
        for action in market.actions_in_effect(security):
            shown = market.history(security).first_date_from(action.ex_date)
            if shown and shown <= last_day:
                due.setdefault(calendar.following(shown), {}).setdefault(security, []).append(action)
    return due
