"""When the index changes: rebalances, reviews, amendments and its end."""

from collections.abc import Iterator, Sequence
from datetime import date

from indexsmith.common.counting import counted, share
from indexsmith.definitions.model import Definition
from indexsmith.definitions.schedule import EarlierDay, EffectiveDay
from indexsmith.results.factsheet.rules.conditions import subsets_text
from indexsmith.results.factsheet.text import MONTHS, day, joined, ordinal, words


def describe_schedule(definition: Definition) -> Iterator[str]:
    schedule = definition.schedule
    if not schedule.rebalance:
        yield "There is no regular rebalance."
        return
    yield f"The index is rebalanced {_when(schedule.rebalance)}."
    if (days := schedule.rebalance.over_days) > 1:
        moving = schedule.rebalance.steps_in
        yield f"The {moving} move to their targets in equal steps over {days} days, starting on that day."
    selected, fixed = _earlier(schedule.selection), _earlier(schedule.fixing)
    if selected:
        yield f"Members are selected{', and their shares fixed,' * (selected == fixed)} {selected}."
    if fixed and fixed != selected:
        yield f"Their shares are fixed {fixed}."
    if (months := schedule.selection.months) and set(months) != set(schedule.rebalance.months):
        yield f"Only the rebalances of {_months(months)} select anew. The others reset the weights."


def describe_reviews(definition: Definition) -> Iterator[str]:
    if not definition.schedule.review:
        return
    yield f"An interim review takes effect {_when(definition.schedule.review)}."
    for trigger in definition.review.triggers:
        subject = (
            f"the members in {subsets_text(trigger.subset)} together weigh" if trigger.subset else "a member weighs"
        )
        yield f"If {subject} more than {share(trigger.above)}, that is cut to {share(trigger.reset_to)}."
    if count := sum(screen.at_review for screen in definition.selection.screens):
        yield f"It checks {count:,} of the screens again, and removes members that fail."


def describe_moved_days(definition: Definition) -> Iterator[str]:
    schedule = definition.schedule
    kind = "rebalance or review" if schedule.review else "rebalance"
    # The latest come first, since a long list ends in a count.
    days = sorted(schedule.moved.items(), reverse=True)
    if moved := [f"{day(usual)} to {day(instead)}" for usual, instead in days if instead]:
        yield f"A {kind} is moved from {joined(moved, most=6)}."
    if dropped := [day(usual) for usual, instead in days if not instead]:
        yield f"There is no {kind} on {joined(dropped, 'or', most=6)}."


def describe_amendments(definition: Definition, on: date) -> Iterator[str]:
    dates = sorted(amendment.valid_from for amendment in definition.amendments)
    if past := [one for one in dates if one <= on]:
        yield f"These are the rules since {day(past[-1])}. Earlier levels follow the rules of their time."
    if coming := [one for one in dates if one > on]:
        yield f"The rules change on {day(coming[0])}."


def describe_end(definition: Definition, on: date) -> Iterator[str]:
    if end := definition.end:
        yield f"The index {'ended' if end <= on else 'ends'} on {day(end)}."


def _when(rule: EffectiveDay) -> str:
    start = f"{counted(rule.days_after, 'calculation day')} after" if rule.days_after else "on"
    return f"{start} the {_day_of_month(rule.day)} of {_months(rule.months)}"


def _earlier(rule: EarlierDay) -> str:
    """Empty for the rebalance day itself."""
    before = f"{counted(rule.days_before, words(rule.unit).removesuffix('s'))} before" if rule.days_before else ""
    if not rule.day:
        return before and f"{before} the rebalance"
    months = {0: "a month, the latest up to the rebalance", 1: "the month before the rebalance"}
    month = months.get(rule.months_before, f"the {ordinal(rule.months_before)} month before the rebalance")
    return f"{before or 'on'} the {_day_of_month(rule.day)} of {month}"


def _day_of_month(rule: str) -> str:
    if rule.isdecimal():
        return ordinal(int(rule))
    place, _, name = rule.partition(" ")
    return f"{place} {name if name == 'weekday' else name.title() or 'calculation day'}"


def _months(months: Sequence[int]) -> str:
    return "every month" if len(months) == 12 else joined(MONTHS[month - 1] for month in sorted(months))
