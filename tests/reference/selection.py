"""From a universe to target weights."""

from .arithmetic import ONE, Failure, normalised, number
from .caps import apply_caps
from .conditions import check_count
from .steps import run_steps
from .themes import choose_by_theme


def choose(judge, membership):
    universe = membership.universe(judge.rules, judge.measures.day)
    chosen = run_steps([name for name in universe if judge.is_eligible(name)], judge)
    if "themes" in judge.selection:
        chosen = choose_by_theme(chosen, judge)
    check_count(judge.rules, len(chosen))
    judge.check_requirements(chosen)
    return chosen


def weigh(chosen, judge, membership, notes):
    return apply_caps(normalised(_sizes(chosen, judge, membership)), judge, notes)


def _sizes(chosen, judge, membership):
    weighting = judge.rules["weighting"]
    scheme = weighting["scheme"]
    if scheme == "equal":
        return dict.fromkeys(chosen, ONE)
    if scheme == "fixed":
        return {name: weight for name, weight in membership.fixed_weights(judge.rules).items() if name in chosen}
    if scheme == "by_rank":
        if len(chosen) != len(weighting["weights"]):
            raise Failure(f"{len(chosen)} members for {len(weighting['weights'])} weights by rank")
        return dict(zip(chosen, map(number, weighting["weights"]), strict=True))

    inverse = scheme == "inverse_volatility"
    field = "volatility" if inverse else scheme
    values = {name: judge.measures.number(name, field) for name in chosen}
    lacking = [name for name, value in values.items() if value is None or (inverse and value == 0)]
    if lacking:
        raise Failure(f"{lacking} have no {field} on {judge.measures.day}")
    return {name: 1 / value if inverse else value for name, value in values.items()}
