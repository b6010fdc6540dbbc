"""The selection block of a definition: universe, screens, rankings, themes and the limits on the result."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from indexsmith.definitions.values import Block, Count, FieldName, Ids, Months, Number, Share, Text, to_number
from indexsmith.errors import nearest

Window = Annotated[int, Field(ge=2, le=5000)]
Choices = Annotated[list[Annotated[Text, WithJsonSchema({"type": ["string", "number"]})]], Field(min_length=1)]


class Limits(Block):
    min: Number | None = None
    max: Number | None = None
    above: Number | None = None
    below: Number | None = None


class Condition(Limits):
    """A test of one field, or a combination of such tests."""

    field: FieldName | None = None
    """An attribute, a securities column or a derived measure."""
    months: Months | None = None
    """The window of value_traded or days_traded."""
    days: Window | None = None
    """The window of volatility."""
    one_of: Choices | None = Field(None, alias="in")
    not_in: Choices | None = None
    is_true: bool | None = Field(None, alias="is")
    missing: bool | None = None
    """true passes only a security without a value."""
    if_missing: Literal["exclude", "include", "error"] | None = None
    members: Limits | Literal["exempt"] | None = None
    """Other limits for current members, or none."""
    any_of: Annotated[list["Condition"], Field(min_length=1)] | None = None
    all_of: Annotated[list["Condition"], Field(min_length=1)] | None = None

    def field_names(self) -> list[str]:
        parts = self.any_of or self.all_of or []
        return [self.field] if self.field else [name for part in parts for name in part.field_names()]

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if sum(part is not None for part in (self.field, self.any_of, self.all_of)) != 1:
            raise ValueError("give exactly one of field, any_of and all_of")
        own = {name for name in Condition.model_fields if getattr(self, name) is not None}
        if self.field is None and (own - {"any_of", "all_of", "members"} or isinstance(self.members, Limits)):
            raise ValueError("limits belong inside any_of or all_of, next to their field")
        if any(part.any_of or part.all_of for part in self.all_of or []) or any(p.any_of for p in self.any_of or []):
            raise ValueError("any_of may hold all_of, and nothing nests deeper")
        if self.months and self.field not in ("value_traded", "days_traded"):
            raise ValueError("months applies to value_traded and days_traded only")
        if self.days and self.field != "volatility":
            raise ValueError("days applies to volatility only")
        return self


class Rule(Condition):
    name: Text | None = None
    """Shown in reasons and findings."""


class Screen(Rule):
    significant_ipos: Literal["exempt"] | None = None
    at_review: bool = False
    """Also removes members at an interim review."""


class Requirement(Rule):
    """Checked on the chosen members, without changing the choice."""

    share: Share = 1
    """The share of members that must meet it."""


def _keep(value: Any) -> Any:
    if isinstance(value, str) and value.isdecimal():
        value = int(value)
    number = to_number(value)
    if not isinstance(number, int | float) or not (number >= 1 if isinstance(number, int) else 0 < number <= 1):
        raise ValueError(f"'{value}' is neither a count like 50 nor a share like 30%")
    return number


CountOrShare = Annotated[int | float, BeforeValidator(_keep, json_schema_input_type=float | str)]


class Buffer(Block):
    """All up to enter come first, then current members up to stay, then the rest."""

    enter: CountOrShare | None = None
    stay: CountOrShare


class Cover(Block):
    """Keeps names down the ranking until they make up a share of a field's total."""

    field: FieldName
    share: Share
    per: FieldName | None = None


class Step(Block):
    """One ranking. Ties go to the lower security_id."""

    rank_by: FieldName
    order: Literal["ascending", "descending"]
    keep: CountOrShare | None = None
    """A count, or a share of those ranked. Left out: all."""
    buffer: Buffer | None = None
    cover: Cover | None = None
    if_missing: Literal["exclude", "last"] = "exclude"
    """A candidate without the value cannot be kept, or ranks last."""
    max_per: dict[FieldName, Count] = {}
    """The most members for one value of a field: {peer_group: 12}."""
    max_share: dict[Text, Share] = {}
    """The largest share of the count for a subset: {asia_pacific: 50%}."""
    if_short: list[Literal["drop_max_per", "previous_step"]] = []
    """What to do when fewer than keep remain."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.if_short and (self.keep is None or self.max_share):
            raise ValueError("if_short needs keep, and cannot be combined with max_share")
        if "previous_step" in self.if_short and self.max_per and self.if_short[0] != "drop_max_per":
            raise ValueError("with max_per, if_short must start with drop_max_per")
        if self.cover and (self.max_per or self.max_share or self.if_short):
            raise ValueError("cover cannot have max_per, max_share or if_short; give those a step of their own")
        return self

    @model_validator(mode="after")
    def _buffer_lies_around_the_cut(self) -> Self:
        if not self.buffer:
            return self
        name, cut = ("cover.share", self.cover.share) if self.cover else ("keep", self.keep)
        if cut is None:
            raise ValueError("a buffer needs keep or cover")
        if any(type(end) is not type(cut) for end in (self.buffer.enter, self.buffer.stay) if end):
            kind = "ranks, such as 40" if isinstance(cut, int) else "shares, such as 40%"
            raise ValueError(f"like {name}, the buffer must be given in {kind}")
        if not (self.buffer.enter or 0) <= cut <= self.buffer.stay:
            raise ValueError(f"{name} must lie between buffer.enter and buffer.stay")
        return self


class Theme(Block):
    score: FieldName
    rank: FieldName | None = None
    """The supplied rank. Where it has no value, the score ranks."""


class Themes(Block):
    """Members chosen theme by theme, in classes, with buffers."""

    ranked_by: Annotated[dict[Text, Theme], Field(min_length=1)]
    classes: Ids
    """Subsets, best first. The first is the core class."""
    target: Count
    """Other classes fill a theme up to this count."""
    max: Count
    """The core class may grow to this count."""
    entry_rank: Count
    """A newcomer needs this rank or better to push a member out."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.max < self.target:
            raise ValueError("max is below target")
        return self


class SignificantIpo(Block):
    months: Months
    """Listed for less than this."""
    larger_than: Share
    """Larger than this share of the members were on the previous selection day."""


class MemberCount(Block):
    min: Count | None = None
    max: Count | None = None


def _universe(value: Any) -> Any:
    if isinstance(value, str) and value not in ("all", "members"):
        raise ValueError(f"'{value}' is not 'all', 'members' or a list of ids{nearest(value, ['all', 'members'])}")
    return value


class Selection(Block):
    universe: Annotated[Ids | Literal["all", "members"], BeforeValidator(_universe)] = "all"
    launch_universe: Ids | None = None
    """With universe: members, the list in force until the committee gives one."""
    if_unpriced: Literal["error", "skip"] = "error"
    """For a listed security that has no close yet."""
    value_traded_months: Months = 3
    value_traded_sessions: Literal["since_listing", "all"] = "since_listing"
    """The sessions of its span by which value_traded is divided."""
    volatility_days: Window = 130
    half_days: Literal["counted", "ignored"] = "counted"
    """Whether a security's own half days count in value_traded and days_traded."""
    retest_members: bool = True
    """false exempts current members from all screens."""
    significant_ipo: SignificantIpo | None = None
    screens: list[Screen] = []
    steps: Annotated[list[Step], Field(max_length=8)] = []
    themes: Themes | None = None
    count: MemberCount = MemberCount()
    requirements: list[Requirement] = []

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.steps and "previous_step" in self.steps[0].if_short:
            raise ValueError("the first step has no previous_step")
        if not self.significant_ipo and any(screen.significant_ipos for screen in self.screens):
            raise ValueError("a screen exempts significant_ipos, but significant_ipo is not defined")
        return self
