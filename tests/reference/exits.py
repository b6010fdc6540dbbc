"""Members that leave between rebalances."""

from .actions import in_own_currency
from .arithmetic import ZERO, Failure
from .market import FINAL_EXITS
from .receipts import Receipt
from .waiting import for_a_holder, waiting


def exit_types(rules):
    return (*FINAL_EXITS, *rules.get("also_on", []))


def exits_by_day(market, calendar, types, last_day):
    """{calculation day: {security: event}}."""
    due = {}
    for security, events in market.exits.items():
        for event in events:
            if event.type in types and event.ex_date <= last_day:
                due.setdefault(calendar.following(event.ex_date), {}).setdefault(security, event)
    return due


def has_stock_terms(event, quotes, previous):
    return event.type == "merger" and bool(event.ratio) and quotes.has_price(event.other, previous)


def terms(series, event, previous):
    """What one share of the last close fetches: (cash in the series' currency, [(event, shares of its other)])."""
    stock = has_stock_terms(event, series.quotes, previous)
    if not stock and (event.amount is None or (event.type == "merger" and event.ratio)):
        return series.price(event.security, previous), []
    actions = waiting(series.market, event.security, previous, event.ex_date)
    own = for_a_holder(series.market, actions, series.reinvested)
    cash = own.factor * in_own_currency(series.market, event, event.amount or ZERO, previous) - own.cash
    shares = own.spin_offs + ([(event, own.factor * event.ratio)] if stock else [])
    return cash * series.quotes.fx(event.security, series.currency, previous), shares


def _buy(series, purchases, day):
    """Returns the cost."""
    for name, count in purchases.items():
        series.shares[name] = series.shares.get(name, ZERO) + count
    return sum(count * series.price(name, day) for name, count in purchases.items())


def leave_pro_rata(series, events, purchases, previous, day):
    """Returns, for the divisor formula, (M afterwards, the cash of the day that does not count); None if none left.

    `purchases` are the successors' shares.
    """
    leaving = {name: series.shares.pop(name) for name in events if name in series.shares}
    if not leaving:
        return None
    staying, others = set(series.shares), series.value(previous)
    rest = received = uncounted = ZERO
    for name, held in leaving.items():
        cash, shares = terms(series, events[name], previous)
        rest += held * cash
        for event, ratio in shares:
            if event.type == "spin_off":
                series.quotes.admit(event, previous, day)
            receipt = Receipt(series, event, previous, day)
            is_received = event.other in staying or (event.type == "spin_off" and event.other not in events)
            if is_received and not series.is_price_weighted:
                count, priced = receipt.in_an_exit()
                worth = receipt.worth() if series.method == "divisor" else priced
                series.shares[event.other] = series.shares.get(event.other, ZERO) + held * ratio * count
                received += held * ratio * worth
                uncounted += held * ratio * (worth - priced)
            else:
                rest += held * ratio * receipt.worth(is_sold=True)
    whole, invested = others + received + rest, others + received + _buy(series, purchases, previous)
    if not invested:
        raise Failure("every member has left")
    series.scale_level(whole / invested)
    left = series.pay_for_exits((received + rest) / whole, day)
    return invested * left, uncounted * left


def leave_at_the_close(series, leavers, purchases, day):
    values = series.values(day)
    if purchases or series.is_price_weighted:
        series.shares = {name: count for name, count in series.shares.items() if name not in leavers}
        _buy(series, purchases, day)
        if not series.value(day):
            raise Failure("every member has left")
        series.scale_level(sum(values.values()) / series.value(day))
    else:
        series.shares = split_equally(series.shares, leavers, {name: series.price(name, day) for name in values})
    series.pay_for_exits(sum(values[name] for name in leavers) / sum(values.values()), day)


def split_equally(shares, leavers, prices):
    """The shares after the leavers' value has gone to the others in equal parts."""
    proceeds = sum(shares[name] * prices[name] for name in leavers)
    left = {name: count for name, count in shares.items() if name not in leavers}
    takers = [name for name in left if prices[name] > 0]
    if not takers:
        raise Failure("every member has left")
    return left | {name: left[name] + proceeds / len(takers) / prices[name] for name in takers}
