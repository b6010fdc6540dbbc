"""The calendar and schedule blocks of a definition."""

import re
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, WithJsonSchema, model_validator

from indexsmith.definitions.calendar_names import check_calendar_name
from indexsmith.definitions.values import Block, Code, Day, Days, distinct
from indexsmith.errors import nearest

ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "last": -1}
DAY_NAMES = {"monday": 1, "tuesday": 2, "wednesday": 3, "thursday": 4, "friday": 5, "weekday": None}
_NAMED_DAYS = ["first", "last", *(f"{ordinal} {name}" for ordinal in ORDINALS for name in DAY_NAMES)]


def _day_rule(value: Any) -> str:
    text = " ".join(str(value).lower().split())
    if text in _NAMED_DAYS or (text.isdecimal() and 1 <= int(text) <= 31):
        return text
    raise ValueError(f"'{value}' is no day of a month (1 to 31, first, last, third friday){nearest(text, _NAMED_DAYS)}")


def _closed_day(text: str) -> str:
    try:
        # 2000 is a leap year, so 02-29 passes.
        day = date.fromisoformat(f"2000-{text}" if re.fullmatch(r"\d\d-\d\d", text) else text)
    except ValueError:
        raise ValueError(f"'{text}' is neither a day of the year like 12-24 nor a date like 2024-12-24") from None
    return text if len(text) == 5 else day.isoformat()


def _months(value: Any) -> Any:
    if isinstance(value, str) and not value.isdecimal():
        if value != "all":
            raise ValueError(f"'{value}' is not valid; write 'all' or a list of month numbers")
        return list(range(1, 13))
    return [value] if isinstance(value, str) else value


MonthList = Annotated[
    list[Annotated[int, Field(ge=1, le=12)]],
    Field(min_length=1),
    AfterValidator(distinct),
    BeforeValidator(_months, json_schema_input_type=Literal["all"] | list[int]),
]
DayRule = Annotated[str, BeforeValidator(_day_rule), WithJsonSchema({"type": ["string", "integer"]})]


class Calendar(Block):
    """The calculation days. Monday to Friday unless said."""

    open: list[Annotated[Code, AfterValidator(check_calendar_name)]] = []
    """Exchanges (XNYS), places (LU, DE-NW) or TARGET, all of which must be open."""
    closed_on: list[Annotated[str, AfterValidator(_closed_day)]] = []
    """Further closed days: every year (12-24) or once (2024-12-24)."""
    open_on: list[Day] = []
    """Dates that are calculation days whatever else is said."""
    half_days: Literal["open", "closed"] = "open"


class EffectiveDay(Block):
    """The day after whose close a rebalance or a review takes effect."""

    months: MonthList
    day: DayRule
    roll: Literal["following", "preceding"] = "following"
    """Where a closed day moves."""
    roll_days: Annotated[int, Field(ge=1, le=20)] = 1
    """How many calculation days it moves: 2 is the second following or preceding one."""
    days_after: Days = 0
    """Calculation days from the day found to the day the change takes effect."""


class Rebalance(EffectiveDay):
    open_for_members: bool = False
    """Move back to a day on which the exchanges of all old and new members hold a full session."""
    over_days: Annotated[int, Field(ge=1, le=60)] = 1
    """The days over which the weights move to their targets, in equal steps."""
    steps_in: Literal["weights", "shares"] = "weights"


class DayBefore(Block):
    """A day counted back from the day a change takes effect."""

    days_before: Days = 0
    unit: Literal["calculation_days", "weekdays", "calendar_days"] = "calculation_days"


def _as_given(day: str) -> int | str:
    return int(day) if day.isdecimal() else day


class EarlierDay(DayBefore):
    day: Annotated[DayRule, PlainSerializer(_as_given)] | None = None
    """The latest such day up to the rebalance. days_before then counts back from it."""
    months_before: Annotated[int, Field(ge=0, le=11)] = 0
    """With day: it lies this many months before the month of the rebalance."""

    @model_validator(mode="after")
    def _months_need_a_day(self) -> Self:
        if self.months_before and not self.day:
            raise ValueError("months_before needs a day")
        return self


class SelectionDay(EarlierDay):
    months: MonthList | None = None
    """The rebalance months that select anew. The others only reweight."""


class Review(EffectiveDay, DayBefore):
    """An interim review: days_before leads from the adjustment day back to the review day."""


class Schedule(Block):
    rebalance: Rebalance | None = None
    selection: SelectionDay = SelectionDay()
    fixing: EarlierDay = EarlierDay()
    review: Review | None = None
    moved: dict[Day, Day | None] = {}
    """Single rebalances or reviews, each with the day it takes effect instead. null drops it."""

    @model_validator(mode="before")
    @classmethod
    def _select_by_fixing_day(cls, given: Any) -> Any:
        """Members must be known to fix their shares, so with only a fixing day given they are selected on it."""
        if isinstance(given, dict) and isinstance(given.get("fixing"), dict):
            selection = given.get("selection", {})
            if isinstance(selection, dict) and not selection.keys() & {"day", "days_before"}:
                return given | {"selection": selection | given["fixing"]}
        return given

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        months = set(self.rebalance.months if self.rebalance else [])
        if self.rebalance and not set(self.selection.months or []) <= months:
            raise ValueError("selection.months must be among rebalance.months")
        if self.review and months & set(self.review.months):
            raise ValueError("a month cannot have both a rebalance and a review")
        for name, before in (("selection", self.selection), ("review", self.review)):
            is_comparable = before and before.unit == self.fixing.unit and not getattr(before, "day", None)
            if before and is_comparable and self.fixing.days_before > before.days_before:
                raise ValueError(f"the fixing day comes before the {name} day; raise {name}.days_before")
        return self
