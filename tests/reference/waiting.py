"""Actions that no close has shown yet, each read on its own ex-date, and the values that depend on them."""

from datetime import date
from itertools import groupby
from math import prod

from .actions import DIVIDENDS, Effect, compound, stand_in_price
from .arithmetic import ONE, Failure, rounded
from .dates import DAY


def shown_by(market, security, day):
    """The security's actions up to this date have taken effect by that day."""
    return market.history(security).latest(day)[0] or date.min


def dated(market, security, after, up_to):
    return [action for action in market.actions_in_effect(security) if after < action.ex_date <= up_to]


def waiting(market, security, day, up_to):
    """The actions dated up to a date that have not taken effect by that day."""
    return dated(market, security, shown_by(market, security, day), up_to)


def steps(actions):
    """The dividends of one date are one step."""
    for _, step in groupby(actions, lambda action: action.ex_date if action.type in DIVIDENDS else action):
        yield list(step)


def _move(market, step, price, reinvested=None, method="divisor"):
    action = step[0]
    eve = action.ex_date - DAY
    if action.type != "spin_off":
        return compound(market, step, price, eve, action.ex_date, reinvested=reinvested, method=method)
    fx = market.fx.rate(market.currency(action.other), market.currency(action.security), eve)
    price -= action.ratio * _spun_off_price(market, action) * fx
    if price <= 0:
        raise Failure(f"the spin-off of {action.other} leaves {action.security} no price")
    return Effect(price, spin_offs=[(action, action.ratio)])


def _moved(market, actions, price):
    for step in steps(actions):
        price = _move(market, step, price).price
    return price


def last_price(market, security, day):
    """Unrounded. A spun-off share with no close by then has its amount, else its first close."""
    history, spin_off = market.history(security), market.spin_offs.get(security)
    if history.count_by(day):
        return history.latest(day)[1]
    if history.dates and not (spin_off and spin_off.amount):
        return history.close(0)
    return stand_in_price(market, spin_off, spin_off.ex_date - DAY)


def _spun_off_price(market, spin_off):
    name, day = spin_off.other, spin_off.ex_date
    own = [action for action in waiting(market, name, day, day) if action.type != "spin_off"]
    return _moved(market, own, last_price(market, name, day))


def moves(market, actions, reinvested=None, method="divisor"):
    """(first action, q before, effect) of each step, with q moved from the last close before its ex-date."""
    for step in steps(actions):
        first = step[0]
        eve = first.ex_date - DAY
        run = waiting(market, first.security, eve, first.ex_date)
        price = _moved(market, run[: run.index(first)], last_price(market, first.security, eve))
        yield first, price, _move(market, step, price, reinvested, method)


def growth(market, actions, reinvested=lambda _: ONE):
    """The shares that one share is worth after the actions, with all that the holder keeps put back into it."""
    return prod(
        (
            price / (price + effect.cash if first.type in DIVIDENDS else effect.price)
            for first, price, effect in moves(market, actions, reinvested)
        ),
        start=ONE,
    )


def for_a_holder(market, actions, reinvested=None, method="divisor"):
    """The effect of all the actions on one share. It has no price."""
    whole = Effect(None)
    for _, _, effect in moves(market, actions, reinvested, method):
        whole.spin_offs += [(action, whole.factor * ratio) for action, ratio in effect.spin_offs]
        whole.cash += whole.factor * effect.cash
        whole.factor *= effect.factor
    return whole


def compound_on(market, actions, price, previous, day, places=None, when_issued=False, **rules):
    """The effect of the actions that a day's close shows. A spin-off is valued for a share of its ex-date.

    With `when_issued`, a new share that has a close by the previous day is valued as of that day.
    """

    def spun_off(action):
        name = action.other
        valued_on = previous if when_issued and market.history(name).count_by(previous) else day
        shown = shown_by(market, name, valued_on)
        close = market.history(name).latest(valued_on)[1] or stand_in_price(market, action, previous)
        count = growth(market, dated(market, name, action.ex_date, shown))
        count /= growth(market, dated(market, name, shown, action.ex_date))
        fx = market.fx.rate(market.currency(name), market.currency(action.security), previous)
        return action.ratio * count * rounded(close, places) * fx

    return compound(market, actions, price, previous, day, spun_off=spun_off, **rules)
