"""How the members are chosen."""

from collections import defaultdict
from collections.abc import Iterator

from indexsmith.common.counting import counted, share
from indexsmith.definitions.model import Definition
from indexsmith.definitions.selection import Buffer, Screen, Step
from indexsmith.results.factsheet.rules.conditions import check_text, condition_text, subject_text, subsets_text
from indexsmith.results.factsheet.rules.fields import field_text
from indexsmith.results.factsheet.text import capital, joined, ordinal, words

# Keeps the longest lists of screens on one sheet.
_MOST_SCREEN_LINES = 20
_MOST_FIELDS = 30


def describe_universe(definition: Definition) -> Iterator[str]:
    weights = definition.weighting.weights
    universe = list(weights) if isinstance(weights, dict) else definition.selection.universe
    if universe == "all":
        yield "All securities with a price in the index’s market data."
    elif universe == "members":
        yield "The securities on the index committee’s latest list."
    else:
        yield f"A fixed list of {len(universe):,} {'security' if len(universe) == 1 else 'securities'}."


def describe_screens(definition: Definition) -> Iterator[str]:
    """Screens that put the same test to several fields share a line."""
    alike: dict[tuple[str, str], list[Screen]] = defaultdict(list)
    for screen in definition.selection.screens:
        test = check_text(screen, definition) if screen.field else condition_text(screen, definition)
        alike[test, _exemptions(screen)].append(screen)
    for (test, exemptions), screens in list(alike.items())[:_MOST_SCREEN_LINES]:
        fields = [subject_text(screen, definition) for screen in screens if screen.field]
        if test == "is not flagged":
            yield f"No flag for {joined(fields, 'or', _MOST_FIELDS)}{exemptions}."
        elif len(fields) > 1:
            yield f"Each of these {test}{exemptions}: {joined(fields, most=_MOST_FIELDS)}."
        else:
            yield f"{capital(condition_text(screens[0], definition))}{exemptions}."
    if left := sum(map(len, list(alike.values())[_MOST_SCREEN_LINES:])):
        yield f"The definition has {counted(left, 'further screen')}."
    if any(screen.if_missing == "include" for screen in definition.selection.screens):
        yield "Some screens let a security pass if it has no data for them."
    if alike and not definition.selection.retest_members:
        yield "Current members are not screened again."


def describe_ranking(definition: Definition) -> Iterator[str]:
    for number, step in enumerate(definition.selection.steps):
        subject = "Those left are" if number else "Candidates are"
        first = "lowest" if step.order == "ascending" else "highest"
        yield f"{subject} ranked by {field_text(step.rank_by, definition)}, {first} first{_kept(step, definition)}."
        if step.if_missing == "last":
            yield "Those without a value rank last."
        if step.buffer:
            yield _buffer(step.buffer, is_cover=step.cover is not None)
        if step.if_short:
            ways = {"drop_max_per": "the limit on each group is dropped", "previous_step": "those cut before are added"}
            yield f"If too few remain, {', and then '.join(ways[way] for way in step.if_short)}."


def describe_themes(definition: Definition) -> Iterator[str]:
    if themes := definition.selection.themes:
        classes = [words(name) for name in themes.classes]
        yield f"Members are chosen by their rank within a theme: {joined(map(words, themes.ranked_by), 'or')}."
        yield f"Each theme aims at {counted(themes.target, 'member')}, by class: {', then '.join(classes)}."
        if themes.max > themes.target:
            yield f"The class {classes[0]} may grow to {themes.max}."
        yield f"To take a member’s place in its class, a newcomer must rank {ordinal(themes.entry_rank)} or better."


def describe_requirements(definition: Definition) -> Iterator[str]:
    count = definition.selection.count
    if bounds := [f"{word} {value}" for word, value in (("at least", count.min), ("at most", count.max)) if value]:
        yield f"The number of members is {joined(bounds)}."
    for rule in definition.selection.requirements:
        who = "every member" if rule.share == 1 else f"at least {share(rule.share)} of the members"
        yield f"For {who}, {condition_text(rule, definition)}."


def describe_successors(definition: Definition) -> Iterator[str]:
    if definition.calculation.exits.successor:
        yield (
            "A member that leaves by an event such as a merger or delisting is replaced at once, by the best-ranked "
            "non-member of the last selection."
        )


def _exemptions(screen: Screen) -> str:
    exempt = {"members": screen.members, "large new listings": screen.significant_ipos}
    names = joined(name for name, value in exempt.items() if value == "exempt")
    return names and f" ({names} are exempt)"


def _kept(step: Step, definition: Definition) -> str:
    if step.keep is None:
        kept = ""
    elif isinstance(step.keep, float):
        kept = f"the first {share(step.keep)} are kept"
    else:
        kept = "the first is kept" if step.keep == 1 else f"the first {step.keep:,} are kept"
    if cover := step.cover:
        whole = f"each {field_text(cover.per, definition)}’s" if cover.per else "the total"
        covered = (
            f", and are taken until they cover {share(cover.share)} of {whole} {field_text(cover.field, definition)}"
        )
        return covered + (kept and f". Of these, {kept}")
    limits = [f"{most} for each {words(field)}" for field, most in step.max_per.items()]
    limits += [f"{share(most)} in {subsets_text([name])}" for name, most in step.max_share.items()]
    return (kept and f", and {kept}") + (f", with at most {joined(limits)}" if limits else "")


def _buffer(buffer: Buffer, *, is_cover: bool) -> str:
    def within(end: float) -> str:
        if is_cover:
            return f"within {share(end)} coverage"
        return f"ranked {ordinal(end)} or better" if isinstance(end, int) else f"in the first {share(end)}"

    members = f"current members {within(buffer.stay)}"
    order = f"all {within(buffer.enter)}, then to {members}" if buffer.enter else members
    return f"Places go first to {order}, and then to the rest by rank."
