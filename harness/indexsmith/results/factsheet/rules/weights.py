"""How the members are weighted and capped."""

from collections.abc import Iterator

from indexsmith.common.counting import share
from indexsmith.definitions.model import Definition
from indexsmith.definitions.weighting import Cap, FieldLimit
from indexsmith.results.factsheet.rules.conditions import subsets_text
from indexsmith.results.factsheet.rules.fields import field_text
from indexsmith.results.factsheet.text import capital, joined, words

_SCHEMES = {
    "equal": "Members are weighted equally.",
    "market_cap": "Members are weighted by market capitalisation.",
    "free_float_market_cap": "Members are weighted by free-float market capitalisation.",
    "inverse_volatility": "Members are weighted by the inverse of their volatility, so the steadiest weigh most.",
    "price": "Members are weighted by price: the index holds the same number of shares of each.",
}


def describe_weighting(definition: Definition) -> Iterator[str]:
    weighting, weights = definition.weighting, definition.weighting.weights
    if isinstance(weights, dict):
        yield f"The rules set these weights: {joined(f'{name} {share(part)}' for name, part in weights.items())}."
    elif weights:
        yield f"Members are weighted by rank, from the first: {joined(map(share, weights))}."
    elif weighting.field:
        yield f"Members are weighted in proportion to {field_text(weighting.field, definition)}."
    else:
        yield _SCHEMES[weighting.scheme]
    if weighting.read_on == "fixing_day":
        yield "The weights are worked out again with the data of the day on which the shares are fixed."
    if definition.start.weights:
        yield "The first members and their weights were given."


def describe_caps(definition: Definition) -> Iterator[str]:
    for cap in definition.weighting.caps:
        limit = _each(cap, definition) if cap.total is None else _together(cap, cap.total)
        when = cap.from_count_share and f", once these make up {share(cap.from_count_share)} of the members"
        most = cap.relax and (f"{cap.relax.up_to:.10g} times" if cap.max else share(cap.relax.up_to))
        relaxed = most and f", or up to {most} where the limits cannot hold otherwise"
        yield f"{limit}{when or ''}{relaxed or ''}."
    if definition.weighting.caps:
        yield "These limits apply when weights are set. In between, weights move with prices."


def _each(cap: Cap, definition: Definition) -> str:
    subject = words(cap.per or "member") + _within(cap)
    bounds = [f"at least {share(cap.min)}"] if cap.min else []
    if isinstance(cap.max, FieldLimit):
        times = f"{cap.max.times:.10g} times " * (cap.max.times != 1)
        figure = "its own value of" if cap.max.field else "its share of the members'"
        bounds.append(f"at most {times}{figure} {field_text(str(cap.max.field or cap.max.share_of), definition)}")
    elif cap.max:
        bounds.append(f"at most {share(cap.max)}")
    if cap.when_above:
        return f"If any {subject} would weigh more than {share(cap.when_above)}, each is held to {joined(bounds)}"
    return f"Each {subject} weighs {joined(bounds)}"


def _together(cap: Cap, total: float) -> str:
    if cap.largest == 1:
        subject, weigh, they = "the largest member", "weighs", "it is"
    else:
        largest, above = cap.largest and f"{cap.largest} largest ", cap.above and f" above {share(cap.above)}"
        subject, weigh, they = f"the {largest or ''}members{_within(cap)}{above or ''} together", "weigh", "they are"
    others = f", and each of the others to at most {share(cap.others_max)}" if cap.others_max else ""
    # Beside `largest`, the others' limit holds only when the total is passed.
    if trigger := cap.when_above or (cap.largest and others and total):
        return f"If {subject} would weigh more than {share(trigger)}, {they} held to at most {share(total)}{others}"
    return f"{capital(subject)} {weigh} at most {share(total)}{others.replace(' to ', ' ')}"


def _within(cap: Cap) -> str:
    return f" in {subsets_text(cap.subset)}" if cap.subset else ""
