"""Turns a schedule into rows, one for each month with a rebalance or a review."""

from datetime import date
from typing import Any

from indexsmith.definitions.model import Definition
from indexsmith.definitions.rows import Rows
from indexsmith.definitions.schedule import DAY_NAMES, ORDINALS, DayBefore, EarlierDay, EffectiveDay


def add_schedule(rows: Rows, definition: Definition, days: dict[str, date]) -> None:
    schedule = definition.schedule

    def add(kind: str, month: int, day: EffectiveDay, selection: DayBefore) -> None:
        rows.add(
            "schedules",
            index_id=definition.id,
            **days,
            kind=kind,
            month=month,
            day=_add_day_rule(rows, day.day),
            roll=day.roll,
            roll_days=day.roll_days,
            days_after=day.days_after,
            is_open_for_members=getattr(day, "open_for_members", False),
            **_earlier_day(rows, "selection", selection),
            **_earlier_day(rows, "fixing", schedule.fixing),
        )

    if rebalance := schedule.rebalance:
        for month in rebalance.months:
            selects = month in (schedule.selection.months or rebalance.months)
            add("rebalance" if selects else "reweighting", month, rebalance, schedule.selection)
    if review := schedule.review:
        for month in review.months:
            add("review", month, review, review)


def _earlier_day(rows: Rows, name: str, rule: DayBefore) -> dict[str, Any]:
    row: dict[str, Any] = {"days_before": rule.days_before, "unit": rule.unit}
    if isinstance(rule, EarlierDay) and rule.day:
        row |= {"day": _add_day_rule(rows, rule.day), "months_before": rule.months_before}
    return {f"{name}_{key}": value for key, value in row.items()}


def _add_day_rule(rows: Rows, day: str) -> str:
    if rows.is_new("day_rules", day):
        ordinal, _, name = day.partition(" ")
        kind = "date" if day.isdecimal() else "weekday" if name else "calculation_day"
        rows.add("day_rules", day=day, kind=kind, number=ORDINALS.get(ordinal) or int(day), weekday=DAY_NAMES.get(name))
    return day
