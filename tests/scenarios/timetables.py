"""Random calendars and schedules."""

from reference.calendars import calculation_days
from reference.dates import DAY
from reference.schedule import KINDS, Schedule

from .dice import LAST

CALENDARS = [["XNYS"], ["XLON", "XNYS"], ["XETR"], ["TARGET"], ["DE-NW", "CH-ZH"], ["XNYS", "LU"], ["XTKS", "XETR"]]
DAYS = ["first", "last", "last", 1, 15, 31, "third friday", "first monday", "last weekday", "last friday"]
# (rebalance day, selection, fixing). The 10th and the 16th often fall on a weekend, and a third Friday is Good Friday.
DAY_RULES = [
    ("third friday", {"day": "last", "months_before": 1}, {"day": "second friday"}),
    ("third friday", {"day": "third wednesday", "months_before": 1}, {"day": 10}),
    ("last", {"day": "first friday"}, {"day": "third friday"}),
    ("last", {"day": 16}, {"day": 16}),
    ("last friday", {"day": 16, "months_before": 1}, {"days_before": 4}),
    ("first", {"day": "third friday"}, {"day": "last friday", "months_before": 1}),
    ("first monday", {}, {"day": "last weekday"}),
    ("last", {}, {"day": 16}),
    ("third friday", {"day": 3, "days_before": 2, "unit": "weekdays"}, {"day": "second friday", "days_before": 2}),
    ("last", {"day": 16, "days_before": 3, "unit": "calendar_days"}, {"day": "third friday", "days_before": 1}),
]
# (months that rebalance, months that review)
MONTHS = [
    ("all", None),
    ([1, 4, 7, 10], None),
    ([3, 6, 9, 12], None),
    ([5, 11], [2, 8]),
    ([6, 12], [3, 9]),
    ([12], [3, 6, 9]),
]


def calendar(dice):
    if dice.chance(0.25):
        return {}
    return {"open": dice.choice(CALENDARS)} | dice.maybe(
        0.3,
        closed_on=dice.some(["12-24", "12-31", "05-01", "2022-06-30"], 1, 3),
        open_on=dice.some(["2022-04-15", "2022-07-04", "2022-10-01"], 1, 2),
        half_days=dice.one("closed", "closed", "open"),
    )


def _due(dice, months):
    rule = {"months": months, "day": dice.choice(DAYS)}
    if rule["day"] not in ("first", "last") and dice.chance(0.6):
        rule |= {"roll": dice.one("following", "preceding")} | dice.maybe(0.4, roll_days=2)
    return rule | dice.maybe(0.2, days_after=dice.randint(1, 3))


def _by_day_rules(dice, months, review_months, can_reweight):
    day, selection, fixing = dice.choice(DAY_RULES)
    if can_reweight and months != "all" and len(months) > 1:
        selection = selection | dice.maybe(0.3, months=months[::2])
    rules = {"rebalance": {"months": months, "day": day}, "selection": selection, "fixing": fixing}
    return rules | ({"review": {"months": review_months, "day": day, "days_before": 14}} if review_months else {})


def schedule(dice, can_reweight, can_phase):
    if dice.chance(0.07):
        return {}
    rules = _days(dice, can_reweight)
    rules["rebalance"] |= dice.maybe(0.3 * can_phase, over_days=dice.one(2, 3, 5, 8))
    if "over_days" in rules["rebalance"]:
        rules["rebalance"] |= dice.maybe(0.6, steps_in=dice.one("shares", "shares", "shares", "weights"))
    return rules


def _days(dice, can_reweight):
    months, review_months = dice.choice(MONTHS)
    rules = {"rebalance": _due(dice, months)}
    unit = dice.maybe(0.5, unit=dice.one("calculation_days", "weekdays", "calendar_days"))
    lead = dice.one(0, 1, 3, 5, 10, 12)
    if dice.chance(0.2):
        return _by_day_rules(dice, months, review_months, can_reweight)
    if dice.chance(0.1):
        lead = 0
        rules["rebalance"]["day"], rules["selection"] = "last", {"day": dice.one(1, 10, 15)}
    elif lead:
        rules["selection"] = {"days_before": lead} | unit
    if lead and dice.chance(0.65):
        rules["fixing"] = {"days_before": dice.randint(1, lead)} | unit
    if (lead >= 10 or "day" in rules.get("selection", {})) and dice.chance(0.5):
        rules["rebalance"]["open_for_members"] = True
    if can_reweight and len(months) > 1 and dice.chance(0.3):
        rules.setdefault("selection", {})["months"] = [2, 5, 8, 11] if months == "all" else months[::2]
    if review_months and dice.chance(0.9):
        rules["review"] = _due(dice, review_months) | {"days_before": lead + dice.one(0, 2, 8, 8)} | unit
    return rules


def regular_days(market, definition):
    """{day: "rebalance" or "review"}, whatever `moved` says."""
    days = calculation_days(market, definition.rules.get("calendar", {}))
    schedule = Schedule(market, definition, days, LAST)
    return {day: kind for kind in KINDS for _, day in schedule.regular_days(kind)}


def moves(dice, market, definition):
    """A `moved` block. Of each kind, one goes earlier, one later and one is dropped, as far as there are any."""
    days, regular = calculation_days(market, definition.rules.get("calendar", {})), regular_days(market, definition)
    moved = {}
    for kind in KINDS:
        due = [day for day in regular if regular[day] == kind and definition.start < day < LAST - 15 * DAY]
        for old, direction in zip(dice.some(due, 3, 3), dice.sample([-1, 1, 0], 3), strict=False):
            new = days.shift(old, direction * dice.one(1, 2, 4, 9, 15, 25))
            if not direction:
                moved[old] = None
            elif new > definition.start and new not in (*regular, *moved.values()):
                moved[old] = new
    return {str(old): moved[old] for old in sorted(moved)}
