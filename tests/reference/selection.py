"""From a universe to target weights."""

from .arithmetic import ONE, Failure, normalised, number
from .caps import apply_caps
from .conditions import check_count
from .steps import is_count, run_steps
from .themes import choose_by_theme


def choose(judge, membership):
    """In the order of the last ranking."""
    universe = membership.universe(judge.rules, judge.measures.day)
    chosen = run_steps([name for name in universe if judge.is_eligible(name)], judge)
    if "themes" in judge.selection:
        themes = choose_by_theme(chosen, judge, membership.themes)
        membership.themes = themes
        chosen = sorted(themes)
    check_count(judge.rules, len(chosen))
    judge.check_requirements(chosen)
    return chosen


def most_targets(judge):
    """The number past which the last-ranked make way for names that decisions bring in; None if there is none."""
    if "themes" in judge.selection:
        return None
    keep, weighting = (judge.selection.get("steps") or [{}])[-1].get("keep", ""), judge.rules["weighting"]
    limits = [keep if is_count(keep) else None, judge.selection.get("count", {}).get("max")]
    limits.append(len(weighting["weights"]) if weighting["scheme"] == "by_rank" else None)
    return min((int(limit) for limit in limits if limit), default=None)


def listed_weights(chosen, judge, membership):
    """None under a scheme that measures its weights."""
    weighting = judge.rules["weighting"]
    if weighting["scheme"] == "fixed":
        return membership.fixed_weights(judge.rules)
    if weighting["scheme"] != "by_rank":
        return None
    if len(chosen) != len(weighting["weights"]):
        raise Failure(f"{len(chosen)} members for {len(weighting['weights'])} weights by rank")
    return dict(zip(chosen, map(number, weighting["weights"]), strict=True))


def weigh(chosen, listed, judge, notes):
    sizes = _sizes(chosen, judge) if listed is None else {name: listed[name] for name in chosen if name in listed}
    return apply_caps(normalised(sizes), judge, notes)


def _sizes(chosen, judge):
    scheme = judge.rules["weighting"]["scheme"]
    if scheme == "equal":
        return dict.fromkeys(chosen, ONE)
    inverse = scheme == "inverse_volatility"
    field = "volatility" if inverse else scheme
    values = {name: judge.measures.number(name, field) for name in chosen}
    lacking = [name for name, value in values.items() if value is None or (inverse and value == 0)]
    if lacking:
        raise Failure(f"{lacking} have no {field} on {judge.measures.day}")
    return {name: 1 / value if inverse else value for name, value in values.items()}
