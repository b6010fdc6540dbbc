"""Whole definitions."""

from reference.calendars import calculation_days
from reference.dates import DAY, as_date

from . import fields, rulebooks, timetables
from .dice import FIRST, FIRST_START, LAST, LAST_START

STYLES = ["rules", "fixed", "rules", "members", "rules", "list", "rules", "by_rank", "rules", "price", "rules"]
# Caps on the large names seldom both bind and hold, except on the whole market.
WIDE_CAPS = [
    [{"largest": 3, "total": "20%", "others_max": "5%"}],
    [{"above": "5%", "total": "30%", "others_max": "4.5%"}, {"max": {"field": "room", "times": "0.6"}}],
    [{"max": "7%", "when_above": "11%"}, {"largest": 5, "total": "30%", "when_above": "42%"}],
]


def calculation(dice, is_price_weighted, is_ranked):
    uses_divisor = is_price_weighted or dice.chance(0.45)
    rules = {"formula": "divisor" if uses_divisor else "standard"}
    if uses_divisor == is_price_weighted and dice.chance(0.5):
        rules = {}  # it is the default
    rules |= dice.maybe(0.3, annual_fee=dice.one("3%", "0.0075"), transaction_fee=dice.one("0.1%", "0.005"))
    # A figure of many digits that is rounded every day would, sooner or later, sit too close to a tie for a double.
    is_daily = "annual_fee" in rules
    if uses_divisor:
        places = {"shares": dice.one(0, 0, 2), "divisor": dice.one(0, 2 if is_daily else 3)}
    else:
        places = {"shares": dice.one(5, 6, 6 if is_daily else 8)}
    rules |= dice.maybe(0.45, dividend_formula=dice.one("ex_price", "ex_price", "cum_price"))
    rounding = dice.maybe(0.65, level=dice.one(2, 2, 4, 6), price=dice.one(2, 4, 6), fx=dice.one(4, 6), **places)
    if "level" in rounding:
        rules |= dice.maybe(0.35, carry_level=dice.one("published", "published", "unrounded"))
    exits = dice.maybe(
        0.6,
        treatment=dice.one("pro_rata", "equal_split", "equal_split", "freeze", "freeze"),
        insolvency=dice.one("hold", "hold", "exit"),
        also_on=dice.some(["takeover_bid", "extraordinary_event"], 1, 2),
    )
    if is_ranked and exits.get("treatment") != "freeze":
        exits |= dice.maybe(0.7, successor="next_ranked")
    if exits.get("insolvency") == "hold":
        exits |= dice.maybe(0.6, zero_on=dice.one("weekdays", "weekdays", "sessions"))
    if "transaction_fee" in rules:
        exits |= dice.maybe(0.7, transaction_fee=dice.chance(0.85))
    own_tax = [{"country": "US", "rate": "15%", "from": dice.day()}, {"country": "NO", "rate": "0.1"}]
    rules |= dice.maybe(
        0.3,
        special_dividends=dice.one("net", "net", "gross"),
        withholding_tax=own_tax,
        tax_country=dice.one("isin", "isin", "isin", "country"),
        max_disrupted_days=dice.one(2, 3, 8),
        stale_after_days=dice.one(3, 30),
    )
    return rules | {"rounding": rounding, "exits": exits}


def volatility_target(dice):
    rates = dice.one([{"rate_id": "ESTR"}], [{"rate_id": "EURIBOR3M"}, {"rate_id": "ESTR", "from": dice.day()}])
    rules = {"target": dice.one("6%", "12.5%"), "window": dice.one(10, 20, 30), "lag": dice.randint(1, 3)}
    rules |= dice.maybe(0.5, max_exposure=dice.one("80%", "150%"), fee="1%", day_count=dice.one("ACT/360", "ACT/365"))
    return rules | {"cash_rates": rates} | dice.one({}, {"return_days": 5, "periods_per_year": 52})


def amendments(dice, rules):
    changes = [
        {"calculation": {"annual_fee": "1.5%"}},
        {"calculation": {"transaction_fee": "0.25%"}},
        {"subsets": {"asia_pacific": {"in": ["asia_pacific"]}}},
        {"monitors": rulebooks.MONITORS[:1]},
    ]
    if rules["selection"].get("universe") == "all":
        changes.append({"selection": {"steps": rulebooks.steps(dice), "themes": None}})
    if rules["selection"].get("universe") == "all" and rules["weighting"]["scheme"] != "price":
        changes += [
            {"weighting": {"scheme": "market_cap", "caps": [{"max": "15%"}]}},
            {"weighting": {"scheme": "equal"} | ({"caps": None} if "caps" in rules["weighting"] else {})},
        ]
    if rules["weighting"]["scheme"] == "fixed":
        changes.append({"weighting": {"weights": _reshuffled(dice, rules["weighting"]["weights"])}})
    if "review" in rules:
        changes.append({"review": rulebooks.review(dice)})
    chosen = dice.some(changes, 1, 3)
    days = sorted(dice.sample(range((LAST - LAST_START).days), len(chosen)))
    return [{"from": LAST_START + day * DAY} | change for day, change in zip(days, chosen, strict=True)]


def _with_fields(dice, rules):
    named = fields.fields_for(dice, rules)
    if named and dice.chance(0.35):
        amendment = {"from": dice.day(LAST_START, LAST - 150 * DAY), "fields": fields.changed(dice, named)}
        others = [each for each in rules.get("amendments", []) if each["from"] != amendment["from"]]
        rules = rules | {"amendments": sorted([*others, amendment], key=lambda each: each["from"])}
    return rules | {"fields": named}


def _reshuffled(dice, weights):
    return dict(zip(weights, dice.percentages(len(weights)), strict=True))


def without_blanks(rules):
    cleaned = {key: without_blanks(value) if isinstance(value, dict) else value for key, value in rules.items()}
    return {key: value for key, value in cleaned.items() if value not in ({}, [])}


def random_definition(dice, market, securities, position):
    style = STYLES[position % len(STYLES)]
    calendar = timetables.calendar(dice)
    schedule = timetables.schedule(dice, can_reweight=style != "by_rank", can_phase=style != "price")
    selection, weighting = rulebooks.selection_and_weighting(dice, securities, style, "review" in schedule)
    start = calculation_days(market, calendar).following(dice.day(FIRST_START, LAST_START))
    currencies = dice.some(["EUR", "USD", "GBP", "CHF"], 1, 2)
    rules = {
        "name": f"Scenario {position}",
        "start": {"date": start, "level": dice.one(100, 1000, "250.5")},
        "currencies": currencies,
        "return_types": dice.some(["PR", "NTR", "GTR"], 1, 4 - len(currencies)),
        "calendar": calendar,
        "schedule": schedule,
        "subsets": rulebooks.SUBSETS,
        "selection": selection,
        "weighting": weighting,
        "calculation": calculation(dice, style == "price", "steps" in selection),
    }
    # Price weighting has no triggers, and the few names of the other two could seldom take an excess.
    if "review" in schedule and style not in ("by_rank", "fixed", "price"):
        rules["review"] = rulebooks.review(dice)
    rules |= dice.maybe(0.3, instructions={"lag": dice.randint(0, 3)}, monitors=rulebooks.MONITORS)
    if dice.chance(0.15):
        rules["volatility_target"] = volatility_target(dice)
    elif style == "rules" and dice.chance(0.2):
        names = sorted(dice.some([each.id for each in securities if each.listed == FIRST and not each.exit], 6, 12))
        rules["start"]["weights"] = _reshuffled(dice, names)
    return without_blanks(_with_fields(dice, rules | dice.maybe(0.3, amendments=amendments(dice, rules))))


def with_moves(dice, rules, moved):
    """At times an amendment announces the later ones, as for a live index: perhaps after their selection day."""
    rules, olds = dict(rules), list(moved)
    late = olds[dice.randrange(len(olds)) :] if olds and dice.chance(0.4) else []
    if late:
        first = min(as_date(day) for old in late for day in (old, moved[old]) if day)
        announced, others = first - dice.one(0, 3, 40) * DAY, rules.get("amendments", [])
        if announced > rules["start"]["date"] and all(each["from"] != announced for each in others):
            amendment = {"from": announced, "schedule": {"moved": {old: moved[old] for old in late}}}
            rules["amendments"] = sorted([*others, amendment], key=lambda each: each["from"])
            moved = {old: new for old, new in moved.items() if old not in late}
    return rules | {"schedule": rules["schedule"] | {"moved": moved}} if moved else rules


def holding_everything(rules, turn):
    """The same calculation on the whole market with a long fixing, so that every event meets fixed shares."""
    lead = {"selection": {"days_before": 18}, "fixing": {"days_before": 15}}
    kept = {key: rules[key] for key in ("name", "start", "currencies", "return_types")}
    calculation = rules.get("calculation", {})
    if rules["weighting"]["scheme"] == "price":
        calculation = calculation | {"formula": "divisor"}
    return kept | {
        "schedule": {"rebalance": {"months": "all", "day": "last"}} | lead,
        "fields": {"room": fields.LIMITS["room"][1]},
        "selection": {"steps": [{"rank_by": "market_cap", "order": "descending"}]},
        "weighting": {"scheme": "market_cap", "caps": WIDE_CAPS[turn % len(WIDE_CAPS)]},
        "calendar": rules.get("calendar", {"open": ["WEEKDAYS"]}),
        "calculation": calculation | {"exits": calculation.get("exits", {}) | {"treatment": "pro_rata"}},
    }


def as_extension(rules, parent_path):
    """(parent, child) that add up to the rules by way of merging, replacing and removing."""
    parent = rules | {"name": "Parent", "currencies": ["JPY"], "start": rules["start"] | {"level": 5}}
    child = {key: rules[key] for key in ("name", "currencies")} | {"start": {"level": rules["start"]["level"]}}
    if "annual_fee" not in rules.get("calculation", {}):
        parent["calculation"] = rules.get("calculation", {}) | {"annual_fee": "9%"}
        child["calculation"] = {"annual_fee": None}
    return parent, {"extends": parent_path} | child


def on_shipped(dice, securities, shipped):
    """A shipped index, changed only as far as this small market needs."""
    seasoned = [security for security in securities if security.listed == FIRST]
    funds = dict.fromkeys(["LU0985320059", "LU0384405600", "LU0306805531", "LU1165135440"])
    funds |= dict.fromkeys(rulebooks.listed_names(dice, securities, 4, 4)[0], "25%")
    changes = {
        "ethical_low_vol": {"selection": {"screens": [{"field": "esg_score"}], "volatility_days": 60}},
        "biene_bio": {"start": {"weights": None}, "selection": {"screens": rulebooks.screens(dice, False)}},
        "nai": {"selection": {"launch_universe": rulebooks.listed_names(dice, seasoned, 15, 20)[0]}},
        "green_funds": {"weighting": {"weights": funds}},
        "agtech": {
            "selection": {
                "screens": [{"field": "free_float"}, {"field": "weapons", "is": False, "at_review": True}],
                "themes": {"ranked_by": {"agriculture": None, "food": None} | rulebooks.themes(dice)["ranked_by"]},
            },
            "calculation": {"rounding": {"divisor": 3}},
        },
    }[shipped]
    start = {"date": dice.one("2021-09-24", "2021-10-29", "2021-11-30")} | changes.get("start", {})
    return {"extends": shipped, "name": f"After {shipped}"} | changes | {"start": start}


def doomed(dice, rules):
    """The same index, with a rule from some day on that cannot be met."""
    change = {"selection": {"screens": [{"field": "unheard_of"}]}}
    if rules["weighting"]["scheme"] != "price":
        change = dice.one(change, {"weighting": {"caps": [{"max": "1%"}]}})
    return rules | {"amendments": [{"from": dice.day(LAST_START, LAST_START + 200 * DAY)} | change]}
