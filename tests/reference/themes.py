"""Themes: classes, ranks and the buffers that favour current members."""

from decimal import Decimal
from typing import NamedTuple

from .steps import ranking


class Standing(NamedTuple):
    """Sorts from first to last. Class 0 is the core."""

    grade: int
    rank: Decimal
    name: str


def choose_by_theme(pool, judge):
    rules = judge.selection["themes"]
    classes = [judge.subset(subset, pool, "exclude") for subset in rules["classes"]]
    ranks = {theme: _ranks(pool, fields, judge.measures) for theme, fields in rules["ranked_by"].items()}
    candidates = {theme: [] for theme in ranks}
    for name in pool:
        grades = [grade for grade, subset in enumerate(classes) if name in subset]
        places = [(ranks[theme][name], theme) for theme in ranks if name in ranks[theme]]
        if grades and places:
            rank, theme = min(places)
            candidates[theme].append(Standing(grades[0], rank, name))
    limits = [int(rules[key]) for key in ("target", "max", "entry_rank")]
    return sorted(each.name for theme in candidates.values() for each in _buffer(theme, judge.members, *limits))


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

    if len(core()) < target <= len(theme):
        for newcomer in others:
            if newcomer.rank <= entry_rank and newcomer[:2] < max(theme)[:2]:
                theme[theme.index(max(theme))] = newcomer

    return theme + sorted(each for each in others if each not in theme)[: max(0, target - len(theme))]
