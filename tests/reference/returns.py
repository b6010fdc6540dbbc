"""What a security's own closes and actions say about its returns, in its own currency."""

from bisect import bisect_left
from decimal import Context
from math import prod

from .actions import in_own_currency, share_ratio
from .arithmetic import ZERO, sample_variance
from .dates import DAY, add_months
from .waiting import compound_on

# A logarithm is never a tie, and 60 digits of it would take most of the running time.
LOGARITHMS = Context(prec=28)


def _actions(market, security, is_total=False):
    return [action for action in market.actions[security] if is_total or action.type != "cash_dividend"]


def _previous_close(market, history, position, actions):
    """After the actions that the close at this position is the first to show."""
    before, day = history.dates[position - 1 : position + 1]
    between = [action for action in actions if before < action.ex_date <= day]
    return compound_on(market, between, history.close(position - 1), before, day).price


def period_return(market, security, day, months, skip, is_total):
    history, actions = market.history(security), _actions(market, security, is_total)
    first, last = (history.count_by(add_months(day, -back)) - 1 for back in (months, skip))
    if first < 0:
        return None
    # The closes between cancel out, except where an action moves one.
    moved = {bisect_left(history.dates, action.ex_date) for action in actions}
    factor = prod(
        history.close(position - 1) / _previous_close(market, history, position, actions)
        for position in sorted(moved)
        if first < position <= last
    )
    return factor * history.close(last) / history.close(first) - 1


def dividend_yield(market, security, day, months):
    closed_on, close = market.history(security).latest(day)
    if close is None:
        return None
    actions, total = market.actions[security], ZERO
    for paid in actions:
        if paid.type == "cash_dividend" and add_months(day, -months) < paid.ex_date <= day:
            amount = in_own_currency(market, paid, paid.amount, paid.ex_date - DAY)
            # A dividend comes before the splits of its own date.
            amount /= prod(share_ratio(each) for each in actions if paid.ex_date <= each.ex_date <= closed_on)
            total += amount * prod(share_ratio(each) for each in actions if closed_on < each.ex_date < paid.ex_date)
    return total / close


def volatility(market, security, day, days, is_simple):
    history, actions = market.history(security), _actions(market, security)
    count = history.count_by(day)
    if count <= days:
        return None
    known = market.daily_returns.setdefault((security, is_simple), {})
    for position in range(count - days, count):
        if position not in known:
            ratio = LOGARITHMS.divide(history.close(position), _previous_close(market, history, position, actions))
            known[position] = ratio - 1 if is_simple else LOGARITHMS.ln(ratio)
    return (252 * sample_variance([known[position] for position in range(count - days, count)])).sqrt()
