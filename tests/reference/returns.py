"""What a security's own closes and actions say about its returns, in its own currency."""

from bisect import bisect_left
from decimal import Context, Decimal
from itertools import pairwise
from math import prod

from .actions import in_own_currency, share_ratio
from .arithmetic import ONE, ZERO, sample_variance
from .dates import DAY, add_months
from .waiting import compound_on, moves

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


def capital_change(market, action):
    """(the company's shares after for one before, the price after over the price before)."""
    if action.type not in ("rights", "buyback"):
        return share_ratio(action), 1 / share_ratio(action)
    if not market.history(action.security).count_by(action.ex_date - DAY):
        return ONE, ONE
    [(_, price, effect)] = moves(market, [action])
    return effect.factor, effect.price / price


def _counted_ex_dates(ex_dates, day, months, drift):
    """Each counts until its successor has gone ex, or is overdue."""
    for ex_date, following in pairwise([*ex_dates, day]):
        leeway = min(drift, (following - ex_date).days // 2) * DAY
        has_successor = any(add_months(later, -months) >= ex_date - leeway for later in ex_dates)
        if not has_successor and add_months(day, -months) < ex_date + leeway:
            yield ex_date


def dividend_yield(market, security, day, months, drift):
    closed_on, close = market.history(security).latest(day)
    if close is None:
        return None
    actions, total = market.actions[security], ZERO
    dividends = [action for action in actions if action.type == "cash_dividend" and action.ex_date <= day]
    counted = set(_counted_ex_dates(sorted({paid.ex_date for paid in dividends}), day, months, drift))
    for paid in dividends:
        if paid.ex_date in counted:
            amount = in_own_currency(market, paid, paid.amount, paid.ex_date - DAY)
            # A dividend comes before the splits of its own date.
            later = (each for each in actions if paid.ex_date <= each.ex_date <= closed_on)
            unshown = (each for each in actions if closed_on < each.ex_date < paid.ex_date)
            amount *= prod(capital_change(market, each)[1] for each in later)
            total += amount / prod(capital_change(market, each)[1] for each in unshown)
    return total / close


def returns_a_year(dates):
    gaps = [(later - earlier).days for earlier, later in pairwise(dates)]
    weeks, rest = divmod(days := sum(gaps), 7)
    is_daily = days < 14 or gaps.count(1) >= len(gaps) / 2
    fits_five_days = len(gaps) <= 5 * weeks + min(rest, 5) or 5 * len(gaps) <= 4 * days
    return 252 if is_daily and fits_five_days else min(365, Decimal("365.25") * len(gaps) / days)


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
    a_year = returns_a_year(history.dates[max(count - max(days, 20) - 1, 0) : count])
    return (a_year * sample_variance([known[position] for position in range(count - days, count)])).sqrt()
