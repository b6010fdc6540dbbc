"""From a universe to the names chosen, and the weights that a definition lists for them."""

from .arithmetic import Failure, number
from .conditions import check_count
from .steps import is_count, run_steps
from .themes import choose_by_theme


def compare_candidates(judge, membership):
    """Returns those that pass the screens."""
    eligible = [name for name in membership.universe(judge.rules, judge.measures.day) if judge.is_eligible(name)]
    judge.measures.compare(eligible)
    return eligible


def choose(judge, membership):
    """(the chosen, all that the last step ranked), in the order of that ranking."""
    chosen, ranked = run_steps(compare_candidates(judge, membership), judge)
    if "themes" in judge.selection:
        themes = choose_by_theme(chosen, judge, membership.themes)
        membership.themes = themes
        chosen = sorted(themes)
    check_count(judge.rules, len(chosen))
    judge.check_requirements(chosen)
    return chosen, ranked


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
