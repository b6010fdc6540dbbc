"""Random calendars and schedules."""

CALENDARS = [["XNYS"], ["XLON", "XNYS"], ["XETR"], ["TARGET"], ["DE-NW", "CH-ZH"], ["XNYS", "LU"], ["XTKS", "XETR"]]
DAYS = ["first", "last", "last", 1, 15, 31, "third friday", "first monday", "last weekday", "last friday"]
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


def schedule(dice, can_reweight):
    if dice.chance(0.07):
        return {}
    months, review_months = dice.choice(MONTHS)
    rules = {"rebalance": _due(dice, months)}
    unit = dice.maybe(0.5, unit=dice.one("calculation_days", "weekdays", "calendar_days"))
    lead = dice.one(0, 1, 3, 5, 10, 12)
    if dice.chance(0.15):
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
