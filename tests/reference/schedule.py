"""The dates of starts, rebalances and reviews, and the days that have a level."""

from dataclasses import dataclass, replace
from datetime import date

from .arithmetic import Failure, flag
from .dates import DAY, add_months, as_date, day_of_month, days_from

ORDINALS = {"first": 0, "second": 1, "third": 2, "fourth": 3, "last": -1}
WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
KINDS = ("rebalance", "review")


@dataclass
class Event:
    kind: str
    selection_date: date
    fixing_date: date
    effective_date: date

    def __iter__(self):
        return iter((self.kind, self.selection_date, self.fixing_date, self.effective_date))

    def move_to(self, day):
        if self.fixing_date == self.effective_date or self.fixing_date > day:
            self.fixing_date = day
        self.effective_date = day


def day_in_month(rule, month, calendar):
    if rule.isdigit():
        return day_of_month(month.year, month.month, int(rule))
    ordinal, _, kind = rule.lower().partition(" ")
    days = days_from(month.replace(day=1), day_of_month(month.year, month.month, 31))
    if not kind:
        days = [day for day in days if day in calendar.open]
    elif kind == "weekday":
        days = [day for day in days if day.weekday() < 5]
    else:
        days = [day for day in days if WEEKDAYS[day.weekday()] == kind]
    return days[ORDINALS[ordinal]]


def is_listed(month, months):
    return months == "all" or month.month in map(int, months)


def count_back(rule, day, calendar):
    count, unit = int(rule.get("days_before", 0)), rule.get("unit", "calculation_days")
    if unit == "calculation_days":
        return calendar.shift(day, -count)
    while count:
        day -= DAY
        count -= unit == "calendar_days" or day.weekday() < 5
    return calendar.preceding(day)


def named_day(rule, rebalance, calendar):
    """The day that a `selection.day` or `fixing.day` gives. Without `days_before` it may be closed."""
    months = [int(rule["months_before"])] if "months_before" in rule else [0, 1]
    days = [day_in_month(rule["day"], add_months(rebalance, -back), calendar) for back in months]
    day = days[0] if days[0] <= rebalance else days[-1]
    return calendar.preceding(count_back(rule, day, calendar)) if "days_before" in rule else day


class Schedule:
    def __init__(self, market, definition, calendar, until, inherited=()):
        """`inherited` are the days on which an underlying is disrupted."""
        self.market, self.definition, self.calendar = market, definition, calendar
        self.rules = definition.rules.get("schedule", {})
        self.horizon = add_months(until, 12)
        self.unpublished = self._unpublished_days(definition, inherited)

    def _unpublished_days(self, definition, inherited):
        disrupted = {as_date(row["date"]) for row in self.market.disruptions[definition.id]}
        limit = definition.calculation.get("max_disrupted_days")
        unpublished, run = set(), 0
        for day in self.calendar.days:
            run = run + 1 if day in disrupted else 0
            if run and (limit is None or run <= int(limit)):
                unpublished.add(day)
        return unpublished.union(inherited) - {definition.start}

    def day_with_level(self, day):
        day = self.calendar.following(day)
        while day in self.unpublished:
            day = self.calendar.shift(day, 1)
        return day

    def regular_days(self, kind):
        """(month, day) of each rebalance or review, as its rule gives it."""
        rule = self.rules.get(kind)
        month = add_months(self.market.first_date.replace(day=1), -2)
        brought_forward = [old for old, new in self._every_move() if new and new <= self.horizon]
        while rule and month <= max([self.horizon, *brought_forward]):
            if is_listed(month, rule.get("months", "all")):
                day = day_in_month(rule["day"], month, self.calendar)
                if day not in self.calendar.open:
                    direction = -1 if rule.get("roll") == "preceding" else 1
                    day = self.calendar.shift(day, direction * int(rule.get("roll_days", 1)))
                yield month, self.calendar.shift(day, int(rule.get("days_after", 0)))
            month = add_months(month, 1)

    def _moves(self, day):
        """{regular day: new day or None}, as amended by that day."""
        moved = self.definition.on(day).get("schedule", {}).get("moved", {})
        return {as_date(old): as_date(new) for old, new in moved.items()}

    def _every_move(self):
        days = [date.min, *(as_date(each["from"]) for each in self.definition.rules.get("amendments", []))]
        return {move for day in days for move in self._moves(day).items()}

    def due_days(self, kind):
        """The same after `moved`, and before members' holidays and disruptions. A moved one keeps its month."""
        moves, due = self._every_move(), []
        for month, regular in self.regular_days(kind):
            days = {regular} | {new for old, new in moves if old == regular and new}
            # A schedule holds for what takes effect from its date, so each day is judged by its own.
            due += [(month, day) for day in days if self._moves(day).get(regular, regular) == day]
        return sorted(due, key=lambda pair: pair[1])

    def _check_moves(self):
        regular = {day for kind in KINDS for _, day in self.regular_days(kind)}
        due = [[day for _, day in self.due_days(kind)] for kind in KINDS]
        for old, new in sorted(self._every_move(), key=str):
            if old <= self.horizon and old not in regular:
                raise Failure(f"there is no rebalance or review to move on {old}")
            if new and new <= self.horizon and new not in self.calendar.open:
                raise Failure(f"{old} is moved to {new}, which is no calculation day")
            if any(days.count(new) > 1 for days in due):
                raise Failure(f"{old} is moved to {new}, which is taken")

    def _fixing_day(self, effective):
        rule = self.rules.get("fixing", {})
        if "day" in rule:
            return self.calendar.preceding(named_day(rule, effective, self.calendar))
        return count_back(rule, effective, self.calendar)

    def _selection_day(self, rebalance):
        rule, fixing = self.rules.get("selection", {}), self.rules.get("fixing", {})
        if "days_before" in rule and "day" not in rule:
            return count_back(rule, rebalance, self.calendar)
        if "day" not in rule or all(
            rule.get(key) == fixing.get(key) for key in ("day", "months_before", "days_before", "unit")
        ):
            return self._fixing_day(rebalance)
        return named_day(rule, rebalance, self.calendar)

    def phase_days(self, first):
        days = [first]
        while len(days) < int(self.rules["rebalance"].get("over_days", 1)):
            days.append(self.day_with_level(days[-1] + DAY))
        return days

    def _event(self, kind, selection, effective):
        fixing = self._fixing_day(effective)
        if kind != "reweighting" and fixing < self.calendar.preceding(selection):
            raise Failure(f"the {kind} of {effective} would be fixed on {fixing}, before it is decided on {selection}")
        return Event(kind, selection, max(fixing, self.calendar.following(selection)), effective)

    def events(self, start):
        """The start, then all that follows it up to the horizon."""
        self._check_moves()
        first, later = Event("start", start, start, start), []
        for month, day in self.due_days("rebalance"):
            if start <= day <= self.horizon:
                anew = is_listed(month, self.rules.get("selection", {}).get("months", "all"))
                event = self._event("rebalance" if anew else "reweighting", self._selection_day(day), day)
                if day == start:
                    first = replace(event, kind="start")
                elif anew:
                    later.append(replace(event, fixing_date=max(event.fixing_date, start)))
                else:
                    fixing = max(self._fixing_day(day), start)
                    fixing = self.day_with_level(day) if fixing == day else fixing
                    later.append(replace(event, selection_date=fixing, fixing_date=fixing))
        for _, day in self.due_days("review"):
            if start < day <= self.horizon:
                review_day = count_back(self.rules["review"], day, self.calendar)
                if review_day > start:
                    later.append(self._event("review", review_day, day))
        return [first, *sorted(later, key=lambda event: event.effective_date)]

    def settle(self, event, members):
        """Moves an event off its members' holidays and off disrupted days."""
        if event.kind == "start":
            return
        if event.kind != "review" and flag(self.rules["rebalance"].get("open_for_members", "false")):
            exchanges = {self.market.sessions(member) for member in members}
            days = self.calendar.between(event.selection_date, event.effective_date)
            full = [day for day in days if all(exchange.is_full_session(day) for exchange in exchanges)]
            event.move_to(full[-1] if full else event.effective_date)
        event.move_to(self.day_with_level(event.effective_date))
