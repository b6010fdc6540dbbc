"""A seeded market in which events pile up, and every price is at its theoretical value."""

from datetime import date, timedelta

DAYS = [date(2024, 3, 4) + timedelta(days) for days in range(47)]
STEADY, FICKLE, LISTED, UNLISTED = ["A1", "A2"], ["B1", "B2", "B3", "B4"], ["C1", "C2"], ["D1", "D2", "D3"]
# Only the first two kinds spin off. The steady never leave, so that the index always has a member.
UNIVERSE = [*STEADY, *FICKLE, "C1"]
IN_DOLLARS, EUROS_A_DOLLAR = {"A2", "B1", "C2", "D1"}, 0.8


def write_market(folder, market, rng):
    prices = {name: rng.uniform(20, 200) for name in (*STEADY, *FICKLE, *LISTED)}
    unlisted, halted = list(UNLISTED), set()
    for name in (*prices, *unlisted):
        folder.add("securities", f"{name},{'USD' if name in IN_DOLLARS else 'EUR'}", market=market)
    for day in DAYS:
        actions = [] if day == DAYS[0] else _actions(rng, prices, unlisted) + _exits(rng, prices)
        folder.add("corporate_actions", *(f"{day},{action}" for action in actions), market=market)
        if day.weekday() < 5:
            halted = {name for name in prices if day > DAYS[0] and rng.random() < (0.75 if name in halted else 0.15)}
            folder.add("prices", *(f"{day},{n},{p!r}" for n, p in prices.items() if n not in halted), market=market)


def _worth(prices, name, in_currency_of):
    rates = [EUROS_A_DOLLAR if one in IN_DOLLARS else 1 for one in (name, in_currency_of)]
    return prices[name] * rates[0] / rates[1]


def _actions(rng, prices, unlisted):
    """A day's actions, in the order in which they compound. Those that may be handed out move first."""
    actions = []
    for name in sorted(prices, reverse=True):
        if rng.random() > 0.2:
            continue
        kinds = rng.sample(["dividend", "spin_off", "rights", "buyback", "split", "stock_dividend"], rng.randint(1, 3))
        if "dividend" in kinds:
            amount = round(prices[name] * rng.uniform(0.02, 0.2), 6)
            actions.append(f"{name},{rng.choice(['cash', 'special'])}_dividend,{amount:f}")
            prices[name] -= amount
        if "spin_off" in kinds and name[0] in "AB":
            actions += _spin_off(rng, prices, unlisted, name)
        for kind, sign, strikes in (("rights", 1, (0.5, 0.8, 1.2)), ("buyback", -1, (0.9, 1.2, 1.5))):
            if kind in kinds:
                ratio, strike = rng.choice([0.1, 0.25]), round(prices[name] * rng.choice(strikes), 6)
                actions.append(f"{name},{kind},{strike:f},{ratio}")
                if sign * (prices[name] - strike) > 0:
                    prices[name] = (prices[name] + sign * ratio * strike) / (1 + sign * ratio)
        for kind, ratio, shares in (("split", *[rng.choice([0.25, 2])] * 2), ("stock_dividend", 0.2, 1.2)):
            if kind in kinds:
                actions.append(f"{name},{kind},,{ratio}")
                prices[name] /= shares
    return actions


def _spin_off(rng, prices, unlisted, parent):
    children = [name for name in prices if name[0] in "CD"] + unlisted[:1]
    if not children:
        return []
    child, amount = rng.choice(children), ""
    if child in unlisted:
        amount = prices[unlisted.pop(0)] = rng.randint(5, 50)
    ratio = float(f"{prices[parent] * rng.uniform(0.1, 0.3) / _worth(prices, child, parent):.3g}")
    prices[parent] -= ratio * _worth(prices, child, parent)
    return [f"{parent},spin_off,{amount},{ratio!r},{child}"]


def _exits(rng, prices):
    leavers, exits = [name for name in prices if name not in STEADY and rng.random() < 0.025], []
    for name in leavers:
        terms = rng.choice(["none", "cash", "stock", "both", "both"])
        if terms == "none":
            exits.append(f"{name},{rng.choice(['delisting', 'merger', 'insolvency'])}")
        elif terms == "cash":
            exits.append(f"{name},{rng.choice(['nationalisation', 'merger'])},{prices[name]!r}")
        else:
            acquirer = rng.choice([other for other in prices if other != name and other[0] != "D"])
            cash = prices[name] * 0.4 if terms == "both" else 0
            ratio = (prices[name] - cash) / _worth(prices, acquirer, name)
            exits.append(f"{name},merger,{cash or ''},{ratio!r},{acquirer}")
    for name in leavers:
        del prices[name]
    return exits
