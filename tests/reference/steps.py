"""Rankings."""

from collections import Counter

from .arithmetic import Failure, exceeds, number, rounded, settle
from .definition import as_list


def ranking(values, descending):
    """The names that have a value, best first. Ties go to the lower id."""
    known = sorted(name for name, value in values.items() if value is not None)
    return sorted(known, key=lambda name: settle(values[name]), reverse=descending)


def run_steps(pool, judge):
    """(those who are left after the last step, all that it ranked), both in its order."""
    cut, ranked = [], []
    for step in judge.selection.get("steps", []):
        values = {name: judge.measures.number(name, step["rank_by"], step) for name in pool}
        ranked = ranking(values, step["order"] == "descending")
        if step.get("if_missing") == "last":
            ranked += sorted(name for name in pool if values[name] is None)
        places = _places(step.get("keep"), len(pool))
        remedies = as_list(step.get("if_short"))

        queue = _buffered(ranked, step, len(pool), judge)
        if "cover" in step:
            queue = _covering(queue, step["cover"], step["cover"]["share"], judge.measures)
        pool = _take(queue, places, step.get("max_per", {}), step.get("max_share", {}), judge)
        if len(pool) < places and "drop_max_per" in remedies:
            pool = _take(queue, places, {}, step.get("max_share", {}), judge)
        pool.sort(key=ranked.index)
        if len(pool) < places and "previous_step" in remedies:
            reserves = [name for name in cut if judge.measures.value(name, step["rank_by"], step) is not None]
            pool += reserves[: places - len(pool)]
        cut = [name for name in ranked if name not in pool]
    return pool, ranked


def _buffered(ranked, step, pool_size, judge):
    """The order in which the names are given places."""

    def within(key):
        if key not in step.get("buffer", {}):
            return []
        if "cover" in step:
            return _covering(ranked, step["cover"], step["buffer"][key], judge.measures)
        return ranked[: _places(step["buffer"][key], pool_size)]

    staying = [name for name in within("stay") if name in judge.members]
    return list(dict.fromkeys([*within("enter"), *staying, *ranked]))


def _covering(queue, cover, share, measures):
    groups, kept = {}, set()
    for name in queue:
        value = measures.number(name, cover["field"])
        group = measures.value(name, cover["per"]) if "per" in cover else "all"
        if value is not None and value >= 0 and group is not None:
            groups.setdefault(group, {})[name] = value
    for values in groups.values():
        goal, covered = number(share) * sum(values.values()), 0
        for name, value in values.items() if goal else ():
            kept.add(name)
            covered += value
            if not exceeds(goal, covered):
                break
    return [name for name in queue if name in kept]


def is_count(keep):
    return keep.replace("_", "").isdigit()


def _places(keep, pool_size):
    if keep is None:
        return pool_size
    return int(keep) if is_count(keep) else int(rounded(number(keep) * pool_size, 0))


def _take(ranked, places, max_per, max_share, judge):
    subsets = {subset: judge.subset(subset, ranked, "exclude") for subset in max_share}
    for count in range(min(places, len(ranked)), 0, -1):
        quotas = [(subsets[subset], int(number(share) * count)) for subset, share in max_share.items()]
        taken = _walk(ranked, count, max_per, quotas, judge.measures)
        if len(taken) == count or not max_share:
            judge.subset(list(max_share), taken)  # a member whose subset is unknown is an error
            return taken
    return []


def _walk(ranked, count, max_per, quotas, measures):
    taken, filled = [], Counter()
    for name in ranked:
        groups = [(field, measures.value(name, field)) for field in max_per]
        if any(group is None or filled[field, group] >= int(max_per[field]) for field, group in groups):
            continue
        if any(name in subset and len(subset.intersection(taken)) >= quota for subset, quota in quotas):
            continue
        taken.append(name)
        filled.update(groups)
        if len(taken) == count:
            break
    return taken


def check_group_counts(members, added, judge):
    """No name may be added to a group that is then past a step's limit, unless it succeeds one of that group.

    `added` is {name: those it succeeds}.
    """
    steps = judge.selection.get("steps", [])
    for step in steps:
        for field, most in step.get("max_per", {}).items():
            groups = Counter(judge.measures.value(name, field) for name in members)
            for name, leavers in added.items():
                group = judge.measures.value(name, field)
                is_new = all(judge.measures.value(leaver, field) != group for leaver in leavers)
                if group and is_new and groups[group] > int(most):
                    raise Failure(f"{name} overfills a {field}")
    for subset, share in steps[-1].get("max_share", {}).items() if steps and "themes" not in judge.selection else ():
        inside = judge.subset(subset, members, "exclude")
        new = {name for name in inside & set(added) if not judge.subset(subset, added[name], "exclude")}
        if new and len(inside) > number(share) * len(members):
            raise Failure(f"{sorted(new)} overfill {subset}")
