"""What people do to an index: committee lists, disruptions, level adjustments and instructions."""

from reference.calendars import calculation_days
from reference.dates import DAY, days_from

from .dice import FIRST, LAST


def _eventful_day(dice, result, first):
    """Often on or next to a selection, fixing or rebalance day."""
    days = [day for event in result.schedule for day in list(event)[1:] if first + DAY < day < LAST - 15 * DAY]
    if days and dice.chance(0.6):
        return dice.choice(days) + dice.one(-1, 0, 0, 0, 1) * DAY
    return dice.day(first + DAY, LAST - 15 * DAY)


def _instruction_day(dice, result, first, over_days):
    """Often while a selection or review waits to take effect, on either side of its fixing day, or in a phase."""
    phases = [event.effective_date for event in result.schedule if over_days > 1 and event.kind != "review"]
    phases = [day for day in phases if first < day < LAST - 15 * DAY]
    spans = [
        (after, last)
        for _, selection, fixing, effective in result.schedule
        for after, last in ((selection, fixing), (fixing, effective))
        if first <= after < last < LAST
    ]
    if phases and dice.chance(0.4):
        return dice.choice(phases) + dice.randint(0, over_days) * DAY
    if spans and dice.chance(0.6):
        after, last = dice.choice(spans)
        return dice.day(after + DAY, last)
    return _eventful_day(dice, result, first)


def member_rows(dice, definition, securities):
    selection = definition.rules.get("selection", {})
    if selection.get("universe") != "members":
        return []
    days = {dice.day(definition.start) for _ in range(3)} | (set() if "launch_universe" in selection else {FIRST})
    return [(definition.id, day, each.id) for day in sorted(days) for each in dice.some(securities, 12, 18)]


def disruption_rows(dice, definition, result):
    days = set()
    for _ in range(dice.one(0, 0, 2, 3)):
        first = _eventful_day(dice, result, definition.start)
        days.update(day for day in days_from(first, first + dice.one(0, 1, 5, 13) * DAY) if day.weekday() < 5)
    return [(definition.id, day) for day in sorted(days)]


def adjustment_rows(dice, definition):
    if "volatility_target" in definition.rules or dice.chance(0.75):
        return []
    days = sorted({dice.day(definition.start + DAY) for _ in range(3)})
    return [(definition.id, day, dice.one("0.125", "1.5", "-0.75", "0")) for day in days]


def instruction_batches(dice, market, definition, result):
    """{day due: rows}, drawn from who is held without them. No security is named twice."""
    calendar = calculation_days(market, definition.rules.get("calendar", {}))
    holdings = next(iter(result.shares.values()))
    lag = int(definition.rules.get("instructions", {}).get("lag", 0))
    over_days = int(definition.rules.get("schedule", {}).get("rebalance", {}).get("over_days", 1))
    days = {_instruction_day(dice, result, definition.start + 7 * DAY, over_days) for _ in range(dice.one(0, 4, 6, 7))}
    spun_off = {action.other for actions in market.actions.values() for action in actions}
    batches, named = {}, set(spun_off)
    for day in sorted(days):
        due = next((published for published in holdings if published >= day), None)
        if due is None or due in batches:
            continue
        held = [name for name in sorted(holdings[due]) if name not in named]
        outsiders = [name for name in sorted(market.securities) if name not in holdings[due] and name not in named]
        outsiders = [name for name in outsiders if not market.exits[name] and market.history(name).count_by(day)]
        targets = [weights for (selected, until), weights in result.targets.items() if selected <= due <= until]
        if targets and dice.chance(0.4):
            # Those that the selection has just turned out, or taken in.
            held = _at_least(3, [name for name in held if name not in targets[-1]], held)
        if targets and dice.chance(0.4):
            outsiders = _at_least(2, [name for name in outsiders if name in targets[-1]], outsiders)
        orders = _orders(dice, market, due, held, outsiders, definition.on(due)["weighting"]["scheme"])
        dated, effective = dice.one((calendar.shift(day, -lag), None), (day - 4 * DAY, day))
        # The weights of one date may not add up to more than the whole index.
        if any(row[1] == dated for rows in batches.values() for row in rows):
            continue
        batches[due] = [(definition.id, dated, *order, effective) for order in orders]
        named.update(name for _, security, _, successor in orders for name in (security, successor))
    return {due: rows for due, rows in batches.items() if rows}


def _at_least(count, preferred, names):
    return preferred + [name for name in names if name not in preferred][: max(0, count - len(preferred))]


def _orders(dice, market, due, held, outsiders, scheme):
    """(action, security, weight, successor) rows."""
    exited = {name: event.type for name in held for event in market.exits[name] if event.ex_date <= due}
    sound = [name for name in held if name not in exited]
    if len(sound) < 3 or len(outsiders) < 2:
        return []
    (first, second, third), (newcomer, another) = dice.sample(sound, 3), dice.sample(outsiders, 2)
    if exited and dice.chance(0.7):
        leaver = dice.choice(sorted(exited))
        # An insolvent member may be worth nothing, which buys no successor.
        return [
            ("remove", leaver, None, None) if exited[leaver] == "insolvency" else ("replace", leaver, None, newcomer)
        ]

    choices = [
        [("remove", first, None, None)],
        [("replace", first, None, newcomer)],
        [("replace", first, None, second)],
        [("replace", first, None, newcomer), ("remove", second, None, None)],
        [("weight", first, "4%", None), ("weight", second, "0.03", None)],
        [("replace", first, None, newcomer), ("weight", second, "3.5%", None)],
        [("weight", newcomer, "4%", None)],
        [("weight", first, "0", None)],
        [("weight", first, "0", None), ("weight", another, "2.5%", None)],
        [("weight", name, "33.333%", None) for name in (second, third, newcomer)],
    ]
    if scheme not in ("fixed", "by_rank"):
        choices += [
            [("add", newcomer, None, None)],
            [("add", first, None, None)],
            [("add", newcomer, None, None), ("remove", first, None, None)],
            [("add", newcomer, None, None), ("add", another, None, None), ("weight", first, "3%", None)],
            [("add", newcomer, None, None), ("replace", first, None, another)],
        ]
    if scheme == "price":
        choices = [orders for orders in choices if all(weight in (None, "0") for _, _, weight, _ in orders)]
    return dice.choice(choices)
