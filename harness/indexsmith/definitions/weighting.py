"""The weighting and review blocks of a definition."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from indexsmith.definitions.values import Block, Count, FieldName, Fraction, Positive, Share, Text, adds_up, as_list

Subsets = Annotated[list[Text], BeforeValidator(as_list, json_schema_input_type=str | list[str])]


class Relaxation(Block):
    """Raises a subset's total, or the multiple of a field, in steps while the limits cannot hold."""

    step: Annotated[Positive, Field(ge=0.0001)]
    up_to: Positive
    if_others_fewer_than: Count | None = None
    """Only when fewer members than this are outside the subset."""


class FieldLimit(Block):
    field: FieldName | None = None
    """Each name's limit is its own value of this field."""
    share_of: FieldName | None = None
    """Or its share of the members' total of this field."""
    times: Positive = 1

    @model_validator(mode="after")
    def _one_field(self) -> Self:
        if bool(self.field) == bool(self.share_of):
            raise ValueError("give either field or share_of")
        return self


class Cap(Block):
    """A limit on weights: for each name, for each group (per), or for a total."""

    name: Text | None = None
    subset: Subsets = []
    """Applies to the members of any of these subsets. Left out: to all."""
    max: Annotated[Share | FieldLimit | None, Field(union_mode="left_to_right")] = None
    min: Share | None = None
    per: FieldName | None = None
    """Makes max a limit on each group with one value of this field."""
    above: Share | None = None
    """Makes total a limit on the names weighted above this."""
    largest: Count | None = None
    """Makes total a limit on this many of the largest names."""
    total: Fraction | None = None
    others_max: Share | None = None
    """With above or largest: the limit on each of the other names."""
    when_above: Share | None = None
    """The cap acts only if this higher figure is passed."""
    from_count_share: Share | None = None
    """Applies only when the subset makes up at least this share of the members, by count."""
    relax: Relaxation | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {key for key in ("max", "min", "per", "above", "largest", "total") if getattr(self, key) is not None}
        forms = [{"max"}, {"min"}, {"max", "min"}, {"per", "max"}, {"above", "total"}, {"largest", "total"}]
        if given not in forms and not (given == {"total"} and self.subset):
            raise ValueError("write {max}, {min}, {per, max}, {above, total}, {largest, total} or {subset, total}")
        if (self.above or self.largest) and self.subset:
            raise ValueError("above and largest apply to all members, not to a subset")
        if self.per and isinstance(self.max, FieldLimit):
            raise ValueError("a max from a field limits each name, so it cannot have per")
        if self.others_max and not (self.largest or self.others_max <= (self.above or 0)):
            raise ValueError("others_max goes with largest, or with an above that is no lower")
        limit = self.total if self.max is None else self.max
        if self.when_above and (self.min or self.relax or not isinstance(limit, float) or self.when_above < limit):
            raise ValueError("when_above must be no lower than the cap's max or total, and cannot have min or relax")
        if self.relax:
            first = self.max.times if isinstance(self.max, FieldLimit) else self.total if given == {"total"} else None
            if first is None or self.min or self.relax.up_to <= first:
                raise ValueError("relax raises a subset's total or a field's times, so up_to must be above it")
            if self.relax.up_to > (1 if self.total is not None else first + 10_000 * self.relax.step):
                raise ValueError("relax can go up to a total of 100%, and take 10,000 steps")
        if self.from_count_share and not self.subset:
            raise ValueError("from_count_share needs a subset")
        return self


class Weighting(Block):
    scheme: Literal[
        "equal", "fixed", "by_rank", "market_cap", "free_float_market_cap", "inverse_volatility", "field", "price"
    ]
    field: FieldName | None = None
    """What the scheme field weights by."""
    read_on: Literal["selection_day", "fixing_day"] = "selection_day"
    """The day whose sizes and caps count. A benchmark that holds float shares needs fixing_day."""
    weights: dict[Text, Share] | list[Share] | None = None
    """By id for fixed, in rank order for by_rank."""
    caps: list[Cap] = []
    fx_source: FieldName | None = None
    """A second source in fx_rates that turns weights into shares."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        expected = {"fixed": dict, "by_rank": list}.get(self.scheme, type(None))
        if not isinstance(self.weights, expected):
            raise ValueError("fixed needs weights by id, by_rank a list of weights, and other schemes no weights")
        if self.weights is not None:
            adds_up(list(self.weights.values()) if isinstance(self.weights, dict) else self.weights)
        if (self.scheme == "field") != bool(self.field):
            raise ValueError("scheme: field goes with field: NAME. Give both or neither")
        if self.scheme == "price" and self.caps:
            raise ValueError("under scheme: price all members have the same shares, so there can be no caps")
        if sum(bool(c.above or c.largest) for c in self.caps) > 1 or sum(bool(cap.relax) for cap in self.caps) > 1:
            raise ValueError("only one cap may have above or largest, and only one may have relax")
        return self


class Trigger(Block):
    """Resets a weight that has drifted too far: a subset's total or, without a subset, any one name."""

    name: Text | None = None
    subset: Subsets = []
    above: Share
    reset_to: Share

    @model_validator(mode="after")
    def _lowers(self) -> Self:
        if self.reset_to > self.above:
            raise ValueError("reset_to is higher than above")
        return self


class Concentration(Block):
    subset: Subsets = []
    above: Share
    total: Share


class ReviewRules(Block):
    """What an interim review does to the live weights."""

    triggers: list[Trigger] = []
    floor: Fraction = 0
    """Resetting a subset takes no name below this."""
    receiver_max: Share = 1
    """A subset's excess takes no name above this."""
    concentration: Concentration | None = None
    """Nor does it take the names above a weight past a total."""
