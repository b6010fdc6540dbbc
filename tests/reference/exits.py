"""Members that leave between rebalances."""

from .actions import in_own_currency
from .arithmetic import ZERO, Failure
from .market import FINAL_EXITS


def exits_by_day(market, calendar, rules, last_day):
    """{calculation day: {security: event}}."""
    types = (*FINAL_EXITS, *rules.get("also_on", []))
    due = {}
    for security, events in market.exits.items():
        for event in events:
            if event.type in types and event.ex_date <= last_day:
                due.setdefault(calendar.following(event.ex_date), {}).setdefault(security, event)
    return due


def has_stock_terms(event, quotes, previous):
    return event.type == "merger" and bool(event.ratio) and quotes.has_price(event.other, previous)


def terms(series, event, previous):
    """What one share fetches, in the series' currency."""
    stock = has_stock_terms(event, series.quotes, previous)
    if not stock and (event.amount is None or (event.type == "merger" and event.ratio)):
        return series.price(event.security, previous)
    cash = in_own_currency(series.market, event, event.amount or ZERO, previous)
    cash *= series.quotes.fx(event.security, series.currency, previous)
    return cash + event.ratio * series.price(event.other, previous) if stock else cash


def leave_pro_rata(series, events, previous):
    leaving = {name: series.shares.pop(name) for name in events if name in series.shares}
    if not leaving:
        return
    whole = series.value(previous)
    for name, shares in leaving.items():
        event = events[name]
        whole += shares * terms(series, event, previous)
        if has_stock_terms(event, series.quotes, previous) and event.other in series.shares:
            series.shares[event.other] += shares * event.ratio
    invested = series.value(previous)
    if not invested:
        raise Failure("every member has left")
    series.scale_level(whole / invested)


def split_equally(shares, leavers, prices):
    """The shares after the leavers' value has gone to the others in equal parts."""
    proceeds = sum(shares[name] * prices[name] for name in leavers)
    left = {name: count for name, count in shares.items() if name not in leavers}
    takers = [name for name in left if prices[name] > 0]
    if not takers:
        raise Failure("every member has left")
    return left | {name: left[name] + proceeds / len(takers) / prices[name] for name in takers}
