"""A seeded month in which an index uses every kind of input value, and copies of it with one value wrong in each.

A to F start at about a sixth each. J joins in March, B spins off S, K is added by instruction, and A buys F.
"""

import random
from copy import deepcopy
from datetime import date, timedelta

DAYS = [str(day) for number in range(30) if (day := date(2024, 3, 7) + timedelta(number)).weekday() < 5]
SELECTION, FIXING, REBALANCE, REVIEW = "2024-03-13", "2024-03-15", "2024-03-19", "2024-03-26"
# The currencies of a member, the joiner, a dividend, and two overlays.
MEMBER, JOINER, DIVIDEND, LEVERAGED, HEDGED = "CAD", "AUD", "NZD", "SGD", "CHF"
SPARE_CURRENCIES = """
    AED ALL AMD ARS BAM BBD BDT BGN BHD BMD BND BOB BRL BSD BWP BZD CLP CNY COP CRC CZK DKK DOP DZD EGP ETB FJD GEL GHS
    GTQ HKD HNL HUF IDR ILS INR ISK JMD JOD JPY KES KRW KWD KZT LKR MAD MXN MYR NGN OMR PEN PHP PKR PLN QAR RON RSD SAR
""".split()  # noqa: SIM905
SPARE_COUNTRIES = ["AT", "BE", "DK", "FI", "IE"]

FAULTS = {"times_100": lambda value: value * 100, "over_100": lambda value: value / 100, "inverted": lambda v: 1 / v}
FAULTS |= {"missing": None, "late": None}
DAILY = ("prices", "fx_rates", "rates")

# Each kind of value: its table, the cells that find its row, and its column.
VALUES = {
    "member_close": ("prices", {"security_id": "A", "date": "2024-03-12"}, "close"),
    "review_close": ("prices", {"security_id": "D", "date": REVIEW}, "close"),
    "leaver_close": ("prices", {"security_id": "F", "date": "2024-03-29"}, "close"),
    "joiner_selection_close": ("prices", {"security_id": "J", "date": SELECTION}, "close"),
    "joiner_fixing_close": ("prices", {"security_id": "J", "date": FIXING}, "close"),
    "joiner_effective_close": ("prices", {"security_id": "J", "date": REBALANCE}, "close"),
    "added_close": ("prices", {"security_id": "K", "date": "2024-03-22"}, "close"),
    "first_close": ("prices", {"security_id": "S", "date": "2024-03-22"}, "close"),
    "member_fx": ("fx_rates", {"base": MEMBER, "date": "2024-03-12", "source": ""}, "rate"),
    "joiner_selection_fx": ("fx_rates", {"base": JOINER, "date": SELECTION, "source": ""}, "rate"),
    "joiner_fixing_fx": ("fx_rates", {"base": JOINER, "date": FIXING, "source": ""}, "rate"),
    "joiner_effective_fx": ("fx_rates", {"base": JOINER, "date": REBALANCE, "source": ""}, "rate"),
    "dividend_fx": ("fx_rates", {"base": DIVIDEND, "date": "2024-03-11"}, "rate"),
    "overlay_fx": ("fx_rates", {"base": LEVERAGED, "date": "2024-03-14"}, "rate"),
    "hedge_spot": ("fx_rates", {"base": HEDGED, "date": "2024-03-29", "source": ""}, "rate"),
    "hedge_forward": ("fx_rates", {"base": HEDGED, "date": "2024-03-29", "source": "forward"}, "rate"),
    "cash_rate": ("rates", {"date": "2024-03-15"}, "rate"),
    "dividend": ("corporate_actions", {"type": "cash_dividend"}, "amount"),
    "split": ("corporate_actions", {"type": "split", "security_id": "D"}, "ratio"),
    "joiner_split": ("corporate_actions", {"type": "split", "security_id": "J"}, "ratio"),
    "stock_dividend": ("corporate_actions", {"type": "stock_dividend"}, "ratio"),
    "rights_price": ("corporate_actions", {"type": "rights"}, "amount"),
    "rights_ratio": ("corporate_actions", {"type": "rights"}, "ratio"),
    "buyback_price": ("corporate_actions", {"type": "buyback"}, "amount"),
    "buyback_ratio": ("corporate_actions", {"type": "buyback"}, "ratio"),
    "spin_off_price": ("corporate_actions", {"type": "spin_off"}, "amount"),
    "spin_off_ratio": ("corporate_actions", {"type": "spin_off"}, "ratio"),
    "merger_cash": ("corporate_actions", {"type": "merger"}, "amount"),
    "merger_ratio": ("corporate_actions", {"type": "merger"}, "ratio"),
    "shares": ("attributes", {"security_id": "J", "date": SELECTION, "attribute": "shares_outstanding"}, "value"),
    "free_float": ("attributes", {"security_id": "A", "date": SELECTION, "attribute": "free_float"}, "value"),
    "added_shares": ("attributes", {"security_id": "K", "date": "2024-03-22"}, "value"),
    "tax": ("withholding_tax", {"valid_from": "2024-03-12"}, "rate"),
    "level_adjustment": ("level_adjustments", {}, "amount"),
    "price_override": ("overrides", {"security_id": "E"}, "value"),
    "advised_weight": ("instructions", {"action": "weight"}, "weight"),
}


def true_market(seed):
    """No close moves by more than 2% in a day after its actions, and no rate by more than 0.5%."""
    dice = random.Random(seed)
    # Each with its theoretical price, from the close before it.
    actions = [
        ("2024-03-12", "A", "cash_dividend", {"amount": 0.5, "currency": DIVIDEND}, lambda close: close - 0.3),
        ("2024-03-14", "D", "split", {"ratio": 3}, lambda close: close / 3),
        ("2024-03-14", "E", "stock_dividend", {"ratio": 0.1}, lambda close: close / 1.1),
        ("2024-03-18", "J", "split", {"ratio": 3}, lambda close: close / 3),
        ("2024-03-20", "C", "rights", {"amount": 60, "ratio": 0.25}, lambda close: (close + 15) / 1.25),
        ("2024-03-21", "B", "spin_off", {"amount": 30, "ratio": 0.5, "other_security_id": "S"}, lambda c: c - 15),
        ("2024-03-25", "A", "buyback", {"amount": 130, "ratio": 0.1}, lambda close: (close - 13) / 0.9),
    ]
    moves = {(day, name): move for day, name, _, _, move in actions}
    closes, prices = dict.fromkeys("ABCDEFJK", 100.0) | {"S": 30.0}, {}
    for day, name in ((day, name) for day in DAYS for name in closes):
        if (name != "S" or day >= "2024-03-22") and (name != "F" or day < "2024-04-01"):
            close = moves.get((day, name), float)(closes[name])
            closes[name] = prices[day, name] = round(close * dice.uniform(0.98, 1.02), 2)
    terms = {"amount": round(closes["F"] / 2, 2), "ratio": round(closes["F"] / 2 / prices["2024-03-29", "A"], 4)}
    actions.append(("2024-04-01", "F", "merger", terms | {"other_security_id": "A"}, None))

    rates, fixes = {MEMBER: 0.75, JOINER: 0.65, DIVIDEND: 0.6, LEVERAGED: 0.7, HEDGED: 1.15}, []
    for day, base in ((day, base) for day in DAYS for base in rates):
        rates[base] = round(rates[base] * dice.uniform(0.995, 1.005), 5)
        fixes.append({"date": day, "base": base, "quote": "USD", "rate": rates[base], "source": ""})
        if base in (HEDGED, MEMBER, JOINER):
            fixes.append(fixes[-1] | {"rate": round(rates[base] * 1.003, 5), "source": "forward"})

    attributes = [(DAYS[0], name, "shares_outstanding", 1e6) for name in "ABCDEFJK"]
    attributes += [(DAYS[0], name, "free_float", 0.5) for name in "ABCDEFJK"]
    attributes += [(SELECTION, "J", "shares_outstanding", 1.1e6), (SELECTION, "A", "free_float", 0.55)]
    attributes += [("2024-03-22", "K", "shares_outstanding", 0.9e6)]
    lists = [(DAYS[0], "ABCDEF"), ("2024-03-12", "ABCDEFJ")]
    return {
        "securities": [
            {"security_id": name, "currency": {"C": MEMBER, "J": JOINER}.get(name, "USD"), "country": "US"}
            for name in closes
        ],
        "prices": [{"date": day, "security_id": name, "close": close} for (day, name), close in prices.items()],
        "fx_rates": fixes,
        "rates": [{"date": day, "rate_id": "CASH", "rate": round(dice.uniform(3.9, 4.1), 3)} for day in DAYS],
        "corporate_actions": [
            {"ex_date": day, "security_id": name, "type": kind} | cells for day, name, kind, cells, _ in actions
        ],
        "attributes": [
            dict(zip(("date", "security_id", "attribute", "value"), row, strict=True)) for row in attributes
        ],
        "withholding_tax": [
            {"valid_from": day, "country": "US", "rate": rate} for day, rate in [(DAYS[0], 0.3), ("2024-03-12", 0.15)]
        ],
        "members": [{"index_id": "", "date": day, "security_id": name} for day, names in lists for name in names],
        "instructions": [
            {"index_id": "", "date": "2024-03-22", "action": "add", "security_id": "K"},
            {"index_id": "", "date": "2024-04-03", "action": "weight", "security_id": "D", "weight": 0.1},
        ],
        "level_adjustments": [{"index_id": "", "date": "2024-03-14", "amount": 0.5}],
        "overrides": [
            {"index_id": "", "date": "2024-03-27", "security_id": "E", "reason": "Set"}
            | {"value": round(prices["2024-03-27", "E"] * 0.99, 2)}
        ],
    }


def corrupt(market, kind, fault):
    """The market with one value wrong. A late daily figure is the day before's, and a late event comes a day after."""
    market, (table, cells, column) = deepcopy(market), VALUES[kind]
    [row] = [row for row in market[table] if cells.items() <= row.items()]
    dated = next(name for name in ("date", "ex_date", "valid_from") if name in row)
    if fault == "missing":
        market[table].remove(row)
    elif fault != "late":
        row[column] = FAULTS[fault](row[column])
    elif table in DAILY and kind != "first_close":
        earlier = cells | {"date": DAYS[DAYS.index(row["date"]) - 1]}
        [row[column]] = [each[column] for each in market[table] if earlier.items() <= each.items()]
    elif table in DAILY:
        market[table].remove(row)
    else:
        row[dated] = DAYS[DAYS.index(row[dated]) + 1]
    return market


def as_copy(market, index_id, renamed):
    """The rows under ids of the index's own. `renamed` gives it a currency or country that no other copy has."""

    def cell(column, value):
        if column == "index_id":
            return index_id
        return f"{index_id}.{value}" if column.endswith("_id") else renamed.get(value, value)

    return {table: [{key: cell(key, row[key]) for key in row} for row in rows] for table, rows in market.items()}


def definitions(index_id, renamed, formula):
    """The basket, a leveraged index on it and a hedged one, by id."""
    common = {"start": {"date": DAYS[0], "level": 1000}, "return_types": ["NTR"]}
    overlay = common | {"underlying": {"index": index_id}}
    return {
        index_id: common
        | {
            "currencies": ["USD"],
            "schedule": {
                "rebalance": {"months": [3], "day": 19},
                "selection": {"days_before": 4},
                "fixing": {"days_before": 2},
                "review": {"months": [4], "day": 2, "days_before": 5},
            },
            "selection": {"universe": "members"},
            "weighting": {"scheme": "free_float_market_cap"},
            "review": {"triggers": [{"above": "12.5%", "reset_to": "12%"}]},
            "calculation": {"formula": formula},
        },
        f"{index_id}.leveraged": overlay
        | {
            "currencies": [renamed.get(LEVERAGED, LEVERAGED)],
            "leverage": {"exposure": 2, "cash_rates": [{"rate_id": f"{index_id}.CASH"}]},
        },
        f"{index_id}.hedged": overlay
        | {"currencies": [renamed.get(HEDGED, HEDGED)], "currency_hedge": {"forwards": "forward"}},
    }
