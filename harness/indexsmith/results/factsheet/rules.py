"""A definition in plain words. Each block has one function that yields its sentences, and a line in `describe`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from indexsmith.common.counting import counted
from indexsmith.definitions.model import Definition
from indexsmith.definitions.schedule import DayBefore, EffectiveDay
from indexsmith.definitions.selection import Condition, Limits, Screen, Step
from indexsmith.definitions.weighting import Cap
from indexsmith.results.factsheet.text import MONTHS, amount, capital, country, day, joined, ordinal, share, words
from indexsmith.results.lookup import Series

Sentences = Iterator[str]

RETURN_TYPES = {"PR": "Price return", "NTR": "Net total return", "GTR": "Gross total return"}
_DIVIDENDS = {
    "PR": "regular dividends are not reinvested",
    "NTR": "dividends are reinvested after withholding tax",
    "GTR": "dividends are reinvested in full",
}
_SCHEMES = {
    "equal": "Members are weighted equally.",
    "market_cap": "Members are weighted by market capitalisation.",
    "free_float_market_cap": "Members are weighted by free-float market capitalisation.",
    "inverse_volatility": "Members are weighted by the inverse of their volatility, so the steadiest weigh most.",
}
_FIELDS = {
    "close": "closing price",
    "market_cap": "market capitalisation",
    "free_float_market_cap": "free-float market capitalisation",
    "company_market_cap": "company market capitalisation",
    "value_traded": "average daily value traded",
    "days_traded": "share of days traded",
    "days_listed": "days since listing",
    "months_listed": "months since listing",
    "esg_score": "ESG score",
}
_MONEY = ("close", "market_cap", "free_float_market_cap", "company_market_cap", "value_traded")
_SHARES = ("free_float", "days_traded", "volatility")
_LIMITS = {"min": "at least", "above": "above", "max": "at most", "below": "below"}
# Keeps the longest lists of screens on one sheet.
_MOST_SCREEN_LINES = 20
_MOST_FIELDS = 30


def describe(definition: Definition, series: Series, on: date) -> dict[str, list[str]]:
    """The sentences under each heading. A block that the index does not use is left out."""
    blocks = {
        "Universe": _universe(definition),
        "Screens": _screens(definition),
        "Ranking": _ranking(definition),
        "Themes": _themes(definition),
        "Requirements": _requirements(definition),
        "Weighting": _weighting(definition),
        "Caps": _caps(definition),
        "Schedule": _schedule(definition),
        "Reviews": _reviews(definition),
        "Volatility target": _volatility_target(definition),
        "Return type": _return_type(series),
        "Fees": _fees(definition),
        "Amendments": _amendments(definition, on),
    }
    return {heading: sentences for heading, block in blocks.items() if (sentences := list(block))}


def _universe(definition: Definition) -> Sentences:
    weights = definition.weighting.weights
    universe = list(weights) if isinstance(weights, dict) else definition.selection.universe
    if universe == "all":
        yield "All securities with a price in the index’s market data."
    elif universe == "members":
        yield "The securities on the index committee’s latest list."
    else:
        yield f"A fixed list of {len(universe):,} {'security' if len(universe) == 1 else 'securities'}."


def _screens(definition: Definition) -> Sentences:
    """Screens that put the same test to several fields share a line."""
    alike: dict[tuple[str, str], list[Screen]] = defaultdict(list)
    for screen in definition.selection.screens:
        test = _test(screen, definition) if screen.field else _condition(screen, definition)
        alike[test, _exemptions(screen)].append(screen)
    for (test, exemptions), screens in list(alike.items())[:_MOST_SCREEN_LINES]:
        fields = [_subject(screen, definition) for screen in screens if screen.field]
        if test == "is not flagged":
            yield f"No flag for {joined(fields, 'or', _MOST_FIELDS)}{exemptions}."
        elif len(fields) > 1:
            yield f"Each of these {test}{exemptions}: {joined(fields, most=_MOST_FIELDS)}."
        else:
            yield f"{capital(_condition(screens[0], definition))}{exemptions}."
    if left := sum(map(len, list(alike.values())[_MOST_SCREEN_LINES:])):
        yield f"The definition has {counted(left, 'further screen')}."
    if any(screen.if_missing == "include" for screen in definition.selection.screens):
        yield "Some screens let a security pass if it has no data for them."
    if alike and not definition.selection.retest_members:
        yield "Current members are not screened again."


def _ranking(definition: Definition) -> Sentences:
    for number, step in enumerate(definition.selection.steps):
        subject = "Those left are" if number else "Candidates are"
        first = "lowest" if step.order == "ascending" else "highest"
        yield f"{subject} ranked by {_field(step.rank_by, definition)}, {first} first{_kept(step)}."
        if step.if_short:
            ways = {"drop_max_per": "the limit on each group is dropped", "previous_step": "those cut before are added"}
            yield f"If too few remain, {', and then '.join(ways[way] for way in step.if_short)}."


def _themes(definition: Definition) -> Sentences:
    if themes := definition.selection.themes:
        classes = [words(name) for name in themes.classes]
        yield f"Members are chosen by their rank within a theme: {joined(map(words, themes.ranked_by), 'or')}."
        yield f"Each theme aims at {counted(themes.target, 'member')}, by class: {', then '.join(classes)}."
        if themes.max > themes.target:
            yield f"The class {classes[0]} may grow to {themes.max}."
        yield f"To take a member’s place in its class, a newcomer must rank {ordinal(themes.entry_rank)} or better."


def _requirements(definition: Definition) -> Sentences:
    count = definition.selection.count
    if bounds := [f"{word} {value}" for word, value in (("at least", count.min), ("at most", count.max)) if value]:
        yield f"The number of members is {joined(bounds)}."
    for rule in definition.selection.requirements:
        who = "every member" if rule.share == 1 else f"at least {share(rule.share)} of the members"
        yield f"For {who}, {_condition(rule, definition)}."


def _weighting(definition: Definition) -> Sentences:
    scheme, weights = definition.weighting.scheme, definition.weighting.weights
    if isinstance(weights, dict):
        yield f"The rules set these weights: {joined(f'{name} {share(part)}' for name, part in weights.items())}."
    elif weights:
        yield f"Members are weighted by rank, from the first: {joined(map(share, weights))}."
    else:
        yield _SCHEMES.get(scheme, f"Members are weighted by the scheme {words(scheme)}.")
    if definition.start.weights:
        yield "The first members and their weights were given."


def _caps(definition: Definition) -> Sentences:
    for cap in definition.weighting.caps:
        when = cap.from_count_share and f", once these make up {share(cap.from_count_share)} of the members"
        relaxed = cap.relax and f", or up to {share(cap.relax.up_to)} where the limits cannot hold otherwise"
        yield f"{_cap(cap)}{when or ''}{relaxed or ''}."
    if definition.weighting.caps:
        yield "These limits apply when weights are set. In between, weights move with prices."


def _schedule(definition: Definition) -> Sentences:
    schedule = definition.schedule
    if not schedule.rebalance:
        yield "There is no regular rebalance."
        return
    yield f"The index is rebalanced {_when(schedule.rebalance)}."
    selection = schedule.selection
    if selection.day:
        yield f"Members are selected on the latest {ordinal(selection.day)} of a month up to then."
    elif selection.days_before:
        yield f"Members are selected {_before(selection)}."
    if selection.months and set(selection.months) != set(schedule.rebalance.months):
        yield f"Only the rebalances of {_months(selection.months)} select anew. The others reset the weights."


def _reviews(definition: Definition) -> Sentences:
    if not definition.schedule.review:
        return
    yield f"An interim review takes effect {_when(definition.schedule.review)}."
    for trigger in definition.review.triggers:
        subject = f"the members in {_subsets(trigger.subset)} together weigh" if trigger.subset else "a member weighs"
        yield f"If {subject} more than {share(trigger.above)}, that is cut to {share(trigger.reset_to)}."
    if count := sum(screen.at_review for screen in definition.selection.screens):
        yield f"It checks {count:,} of the screens again, and removes members that fail."


def _volatility_target(definition: Definition) -> Sentences:
    if rule := definition.volatility_target:
        yield f"The index holds the basket of members and cash, aiming at a volatility of {share(rule.target)} a year."
        yield (
            f"The exposure to the basket is at most {share(rule.max_exposure)}. It is set daily from the basket’s last "
            f"{rule.window} {'daily' if rule.return_days == 1 else f'{rule.return_days}-day'} returns, and applies "
            f"{counted(rule.lag, 'calculation day')} later."
        )
        rates = sorted(rule.cash_rates, key=lambda rate: rate.valid_from or date.min)
        dated = (rate.rate_id + (f" from {day(rate.valid_from)}" if rate.valid_from else "") for rate in rates)
        yield f"Cash earns {', then '.join(dated)}."


def _return_type(series: Series) -> Sentences:
    yield f"{RETURN_TYPES[series.return_type]} in {series.currency}: {_DIVIDENDS[series.return_type]}."


def _fees(definition: Definition) -> Sentences:
    calculation, overlay = definition.calculation, definition.volatility_target
    fees = [
        (calculation.annual_fee, f"a year is deducted from the {'basket' if overlay else 'level'}, day by day"),
        (overlay.fee if overlay else 0, "a year is deducted from the level, day by day"),
        (calculation.transaction_fee, "of the value traded is deducted when the index trades"),
    ]
    yield from [f"{share(fee)} {how}." for fee, how in fees if fee] or ["No fee is deducted."]


def _amendments(definition: Definition, on: date) -> Sentences:
    dates = sorted(amendment.valid_from for amendment in definition.amendments)
    if past := [one for one in dates if one <= on]:
        yield f"These are the rules since {day(past[-1])}. Earlier levels follow the rules of their time."
    if coming := [one for one in dates if one > on]:
        yield f"The rules change on {day(coming[0])}."


def _condition(condition: Condition, definition: Definition) -> str:
    if condition.any_of:
        return "either " * (len(condition.any_of) > 1) + ", or ".join(
            _condition(part, definition) for part in condition.any_of
        )
    if condition.all_of:
        return " and ".join(_condition(part, definition) for part in condition.all_of)
    return f"{_subject(condition, definition)} {_test(condition, definition)}"


def _subject(condition: Condition, definition: Definition) -> str:
    return _field(str(condition.field), definition, condition.months or condition.days)


def _field(name: str, definition: Definition, span: int | None = None) -> str:
    label = _FIELDS.get(name, words(name))
    if name in ("value_traded", "days_traded"):
        return f"{label} over {counted(span or definition.selection.value_traded_months, 'month')}"
    if name == "volatility":
        return f"{label} over {span or definition.selection.volatility_days} days"
    return label


def _test(condition: Condition, definition: Definition) -> str:
    field, currency = str(condition.field), definition.currencies[0]
    spell = country if field in ("country", "listing_country") else words
    parts = _limits(condition, field, currency)
    if condition.one_of:
        parts.append(joined(map(spell, condition.one_of), "or"))
    if condition.not_in:
        parts.append(f"not {joined(map(spell, condition.not_in), 'or')}")
    if condition.is_true is not None:
        parts.append("flagged" if condition.is_true else "not flagged")
    if condition.missing:
        return f"is {' and '.join(parts)} or not given" if parts else "is not given"
    members = _limits(condition.members, field, currency) if isinstance(condition.members, Limits) else []
    return f"is {' and '.join(parts) or 'given'}" + (f" (for members, {' and '.join(members)})" if members else "")


def _limits(limits: Limits, field: str, currency: str) -> list[str]:
    """An attribute's unit is not known, so its limit stays a plain number."""
    spell, unit = share if field in _SHARES else amount, f"{currency} " if field in _MONEY else ""
    values = {word: getattr(limits, key) for key, word in _LIMITS.items()}
    return [f"{word} {unit}{spell(value)}" for word, value in values.items() if value is not None]


def _exemptions(screen: Screen) -> str:
    exempt = {"members": screen.members, "large new listings": screen.significant_ipos}
    names = joined(name for name, value in exempt.items() if value == "exempt")
    return names and f" ({names} are exempt)"


def _kept(step: Step) -> str:
    if step.keep is None:
        kept = ""
    elif isinstance(step.keep, float):
        kept = f", and the first {share(step.keep)} are kept"
    else:
        kept = ", and the first is kept" if step.keep == 1 else f", and the first {step.keep:,} are kept"
    limits = [f"{most} for each {words(field)}" for field, most in step.max_per.items()]
    limits += [f"{share(most)} in {_subsets([name])}" for name, most in step.max_share.items()]
    return kept + (f", with at most {joined(limits)}" if limits else "")


def _cap(cap: Cap) -> str:
    within = f" in {_subsets(cap.subset)}" if cap.subset else ""
    if cap.total is not None:
        above = f" above {share(cap.above)}" if cap.above else ""
        return f"The members{within}{above} together weigh at most {share(cap.total)}"
    bounds = [f"{word} {share(value)}" for word, value in (("at least", cap.min), ("at most", cap.max)) if value]
    return f"Each {words(cap.per or 'member')}{within} weighs {joined(bounds)}"


def _subsets(names: Sequence[str]) -> str:
    return joined((f"“{words(name)}”" for name in names), "or")


def _when(rule: EffectiveDay) -> str:
    if rule.day.isdecimal():
        which = ordinal(int(rule.day))
    elif " " in rule.day:
        place, name = rule.day.split()
        which = f"{place} {name if name == 'weekday' else name.title()}"
    else:
        which = f"{rule.day} calculation day"
    start = f"{counted(rule.days_after, 'calculation day')} after" if rule.days_after else "on"
    return f"{start} the {which} of {_months(rule.months)}"


def _before(rule: DayBefore) -> str:
    return f"{counted(rule.days_before, words(rule.unit).removesuffix('s'))} earlier"


def _months(months: Sequence[int]) -> str:
    return "every month" if len(months) == 12 else joined(MONTHS[month - 1] for month in sorted(months))
