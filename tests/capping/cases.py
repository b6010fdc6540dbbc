"""Builders for the capping functions' inputs, and seeded random selections."""

import random

from indexsmith.capping import cap_weights


def cap(kind, limit, covers=None, label=None, **more):
    """`covers` is the positions of the covered names, or a group for each position. Default: all.

    A list as `limit` is a field's value at each position.
    """
    return {"kind": kind, "limit": limit, "covers": covers, "label": label or kind, **more}


def inputs(sizes, *caps):
    members = [{"security_id": f"S{name:04}", "weight": size, "groups": None} for name, size in enumerate(sizes)]
    rows = []
    for cap_no, each in enumerate(caps, 1):
        row = {"cap_no": cap_no, **each}
        covers = row.pop("covers")
        field = row["limit"] if isinstance(row["limit"], list) else None
        if not isinstance(covers, dict):
            covers = dict.fromkeys(range(len(sizes)) if covers is None else covers, "")
        for name, group in covers.items():
            coverage = {"cap_no": cap_no, "group": group, "limit": field[name] if field else None}
            members[name]["groups"] = [*(members[name]["groups"] or []), coverage]
        rows.append({**row, "limit": 1, "is_from_field": True} if field else row)
    return members, rows


def capped(sizes, *caps):
    return cap_weights(*inputs(sizes, *caps))


def weights(result):
    assert result["error"] is None
    return [row["weight"] for row in result["weights"]]


def labels(result):
    return [row["bound_by"] for row in result["weights"]]


def groups_of(members, row):
    groups = {}
    for name, member in enumerate(members):
        for coverage in member["groups"] or []:
            if coverage["cap_no"] == row["cap_no"]:
                groups.setdefault(coverage["group"], []).append(name)
    return list(groups.values())


def limits_of(members, row):
    """The limit of each name that a max covers."""
    return {
        name: row["limit"] * (coverage["limit"] or 1)
        for name, member in enumerate(members)
        for coverage in member["groups"] or []
        if coverage["cap_no"] == row["cap_no"]
    }


def random_selection(seed, concentration=True, rich=False):
    """Limits are whole or half percents near what the count needs, so that many are tight or just impossible.

    `rich` adds limits from a field, `others_max`, `largest` and `when_above`.
    """
    rng = random.Random(seed)
    count = rng.randint(4, 16)
    spread = rng.choice([0, 0.5, 1.5, 4])
    sizes = [rng.lognormvariate(0, spread) for _ in range(count)]

    def share(low, high):
        return min(max(round(rng.uniform(low, high) * 200), 1), 200) / 200

    def some():
        return rng.sample(range(count), rng.randint(1, count * 2 // 3))

    caps = []
    if rng.random() < 0.7:
        caps.append(cap("max", share(1 / count, 4 / count)))
    if rng.random() < 0.4:
        caps.append(cap("max", share(0.4 / count, 2 / count), some()))
    if rng.random() < 0.4:
        caps.append(cap("min", share(0, 0.6 / count)))
    if rng.random() < 0.2:
        caps.append(cap("min", share(0.5 / count, 1.3 / count), some()[:2]))
    for _ in range(rng.randint(0, 2)):
        names = some()
        caps.append(cap("total", share(0.3 * len(names) / count, 1.2 * len(names) / count), names))
    for _ in range(rng.randint(0, 2)):
        kinds = rng.choice([2, 4, 5])
        groups = {name: f"G{name % kinds}" for name in range(count)}
        groups = dict(zip(rng.sample(range(count), count), groups.values(), strict=True))
        caps.append(cap("total", rng.choice([1 / kinds, share(1 / kinds, 1.6 / kinds)]), groups))
    if concentration and rng.random() < 0.75:
        caps.append(cap("concentration", share(0.15, 0.6), above=share(0.6 / count, 1.15 / count)))
    if rich:
        if caps and caps[-1]["kind"] == "concentration":
            caps[-1]["others_max"] = min(caps[-1]["above"], share(0.5 / count, 1.1 / count))
            if rng.random() < 0.5:
                largest = rng.randint(1, count // 2)
                total = share(largest / count, 1.6 * largest / count)
                others_max = rng.choice([None, share(0.8 / count, 1.3 / count)])
                caps[-1] = cap("largest", total, largest=largest, others_max=others_max)
        for each in caps:
            if each["kind"] != "min" and rng.random() < 0.4:
                reach = 1.8 if each["kind"] == "concentration" else 1.4
                each["when_above"] = share(each["limit"], reach * each["limit"])
        if rng.random() < 0.4:
            caps.append(cap("max", [share(0.5 / count, 3 / count) for _ in sizes], rng.choice([None, some()])))
    return inputs(sizes, *({**each, "label": f"cap {no}"} for no, each in enumerate(caps, 1)))
