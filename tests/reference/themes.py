"""Themes: classes, ranks and the buffers that favour current members."""

from decimal import Decimal
from typing import NamedTuple

from .steps import ranking


class Standing(NamedTuple):
    """Sorts from first to last. Class 0 is the core."""

    grade: int
    rank: Decimal
    name: str


def choose_by_theme(pool, judge, last_chosen_in):
    """{name: theme}."""
    rules = judge.selection["themes"]
    classes = [judge.subset(subset, pool, "exclude") for subset in rules["classes"]]
    ranks = {theme: _ranks(pool, fields, judge.measures) for theme, fields in rules["ranked_by"].items()}
    limits = [int(rules[key]) for key in ("target", "max", "entry_rank")]
    grades, untried = {}, {}
    for name in (name for name in pool if any(name in subset for subset in classes)):
        grades[name] = next(grade for grade, subset in enumerate(classes) if name in subset)
        home = last_chosen_in.get(name) if name in judge.members else None
        places = sorted((theme != home, ranks[theme][name], theme) for theme in ranks if name in ranks[theme])
        untried[name] = [theme for *_, theme in places]

    entered, chosen = {}, {}
    while outside := [name for name in untried if untried[name] and name not in chosen]:
        for name in outside:
            entered.setdefault(name, []).append(untried[name].pop(0))
        placed = set()
        for theme in ranks:
            standings = [Standing(grades[name], ranks[theme][name], name) for name in entered if theme in entered[name]]
            members = {name for name in entered if name in judge.members and entered[name][0] == theme}
            placed |= {(each.name, theme) for each in _buffer(standings, members, *limits)}
        # Read backwards, so that the earlier of two places stands.
        chosen = {name: theme for name in entered for theme in reversed(entered[name]) if (name, theme) in placed}
    return chosen


def _ranks(pool, fields, measures):
    by_score = ranking({name: measures.number(name, fields["score"]) for name in pool}, descending=True)
    ranks = {name: Decimal(place) for place, name in enumerate(by_score, 1)}
    supplied = {name: measures.number(name, fields["rank"]) for name in pool} if "rank" in fields else {}
    return ranks | {name: rank for name, rank in supplied.items() if rank is not None}


def _buffer(candidates, members, target, most, entry_rank):
    theme = [each for each in candidates if each.name in members]
    newcomers = sorted((each for each in candidates if each.name not in members), key=lambda each: each[1:])
    others = [each for each in newcomers if each.grade > 0]

    def core():
        return [each for each in theme if each.grade == 0]

    for newcomer in (each for each in newcomers if each.grade == 0):
        if len(core()) < most:
            theme.append(newcomer)
            if len(theme) > target and max(theme).grade > 0:
                theme.remove(max(theme))
        elif newcomer.rank <= entry_rank and newcomer.rank < max(core()).rank:
            theme[theme.index(max(core()))] = newcomer

    theme += sorted(others)[: max(0, target - len(theme))]

    if len(core()) < target:
        for newcomer in [each for each in others if each not in theme]:
            if newcomer.rank <= entry_rank and newcomer[:2] < max(theme)[:2]:
                theme[theme.index(max(theme))] = newcomer
    return theme
