"""Seeded indices whose data is wrong around a random day, at which they are then anchored.

Each has three securities of its own. `wrong` is what was delivered up to that day, and `right` is the whole truth.
"""

from collections import defaultdict
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import date, timedelta
from random import Random

DAYS = [day for number in range(26) if (day := date(2024, 3, 4) + timedelta(number)).weekday() < 5]
HEADERS = {
    "securities": ("security_id", "currency"),
    "prices": ("date", "security_id", "close"),
    "corporate_actions": ("ex_date", "security_id", "type", "amount", "ratio", "other_security_id", "action_id"),
    "fx_rates": ("date", "base", "quote", "rate"),
}
# The amount as a share of the close, the ratio, and what is left of the close.
ACTIONS = {
    "split": (None, 2, 1 / 2),
    "stock_dividend": (None, 0.25, 1 / 1.25),
    "capital_reduction": (None, 0.2, 5),
    "cash_dividend": (0.04, None, 0.96),
    "special_dividend": (0.1, None, 0.9),
    "rights": (0.5, 0.25, 0.9),
    "spin_off": (0.2, 0.5, 0.9),
}
SPLITS = ("split", "stock_dividend", "capital_reduction")
FAULTS = ("late closes", "missed", "too early", "too late", "wrong ratio", "cents", "currency", "wrong close")


@dataclass
class Data:
    currencies: dict = field(default_factory=dict)
    closes: dict = field(default_factory=dict)
    actions: list = field(default_factory=list)


@dataclass
class Case:
    id: str
    definition: dict
    anchor: date
    fault: str
    action: str
    wrong: Data
    right: Data
    most_apart: float | None
    """How far the levels after the anchor may be from the twin's. None if the fault itself changed the weights."""


def draw_cases(seed, count):
    return [_draw(Random(f"{seed} {number}"), f"s{number}", FAULTS[number % len(FAULTS)]) for number in range(count)]


def _draw(dice, name, fault):
    anchor = dice.randrange(7, 12)
    rebalance = dice.choice([None, dice.randrange(2, 15)])
    action = dice.choice(SPLITS if fault == "wrong ratio" else list(ACTIONS))
    ex_day = anchor + dice.randint(1, 3) if fault == "too early" else anchor - dice.randrange(3)
    right = _market(dice, name, action, ex_day)
    wrong, first = deepcopy(right), f"{name}.A"
    wrong.closes = {key: close for key, close in wrong.closes.items() if key[0] <= DAYS[anchor]}
    first_bad = _spoil(dice, wrong, first, fault, anchor, ex_day)
    formula = dice.choice(["standard", "divisor"])
    definition = {
        "id": name,
        "start": {"date": DAYS[0], "level": 1000},
        "currencies": ["USD"],
        "return_types": ["GTR"],
        "controls": "none",
        "selection": {"universe": [f"{name}.{member}" for member in "ABC"]},
        "weighting": {"scheme": "equal"},
        "calculation": {"formula": formula, "dividend_formula": dice.choice(["cum_price", "ex_price"])},
    }
    if rebalance:
        definition["schedule"] = {"rebalance": {"months": [3], "day": DAYS[rebalance].day}}
    was_set_on_wrong_data = rebalance is not None and first_bad <= rebalance < anchor
    most_apart = None if was_set_on_wrong_data else _most_apart(fault, action, formula)
    return Case(name, definition, DAYS[anchor], fault, action, wrong, right, most_apart)


def _most_apart(fault, action, formula):
    if fault == "cents" or (action in SPLITS and formula == "standard"):
        return 1e-9
    # It was not made up, or it paid out against a wrong price.
    if action not in SPLITS and fault in ("missed", "too late", "wrong close", "currency"):
        return None
    # Up to a tenth of one member in three is reinvested on another day, which can be 9% higher or lower.
    return 3e-3


def _market(dice, name, action, ex_day):
    """A has the action, and B one of its own that nothing is wrong with. N is what A may spin off."""
    data = Data({f"{name}.{member}": "CAD" if member == "A" else "USD" for member in "ABCN"})
    plans = {"A": (action, ex_day), "B": (dice.choice(["split", "cash_dividend"]), dice.randrange(1, 16))}
    for member in "ABCN":
        close, (kind, on) = dice.uniform(40, 90), plans.get(member, (None, None))
        for number, day in enumerate(DAYS):
            if number == on:
                share, ratio, left = ACTIONS[kind]
                other, action_id = f"{name}.N" if kind == "spin_off" else None, dice.choice([None, f"{name}{member}"])
                amount = share and round(share * close, 2)
                data.actions.append([day, f"{name}.{member}", kind, amount, ratio, other, action_id])
                close *= left
            close *= dice.uniform(0.98, 1.02)
            data.closes[day, f"{name}.{member}"] = round(close / 6 if member == "N" else close, 4)
    return data


def _spoil(dice, data, security, fault, anchor, ex_day):
    """Returns the number of the first day that is wrong."""

    def scale(days, factor):
        data.closes |= {(day, security): data.closes[day, security] * factor for day in days}

    action = data.actions[0]
    if fault == "late closes":
        first_bad = ex_day - dice.randrange(2)
        for day in DAYS[first_bad : anchor + 1]:
            del data.closes[day, security]
        return first_bad
    if fault == "too early":
        action[0] = DAYS[early := anchor - dice.randrange(3)]
        if dice.random() < 0.5:
            scale(DAYS[early : anchor + 1], ACTIONS[action[2]][2])
        return early
    if fault in ("cents", "currency"):
        if fault == "cents":
            scale(DAYS[: anchor + 1], 100)
            action[3] = action[3] and action[3] * 100
            data.closes |= {key: close * 100 for key, close in data.closes.items() if key[1] == action[5]}
        else:
            data.currencies[security] = "USD"
        # Another currency has other returns, so every trade since the start was at a wrong value.
        return 0 if fault == "currency" else len(DAYS)
    if fault == "wrong close":
        scale([DAYS[day := anchor - dice.randrange(2)]], dice.uniform(0.9, 1.1))
        return day
    if fault == "missed":
        data.actions.remove(action)
    elif fault == "too late":
        action[0] = DAYS[anchor + 2]
    else:
        action[4] *= 1.5
    return ex_day


def tables(datas):
    rows = defaultdict(list)
    rows["fx_rates"] = [(day, "CAD", "USD", 0.74 + number % 3 / 500) for number, day in enumerate(DAYS)]
    for data in datas:
        rows["securities"] += data.currencies.items()
        rows["prices"] += [(*key, close) for key, close in data.closes.items()]
        rows["corporate_actions"] += data.actions
    return {name: [HEADERS[name], *rows[name]] for name in HEADERS}
