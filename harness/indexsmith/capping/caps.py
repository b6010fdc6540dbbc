"""The caps that apply to one selection. From here on a name is its position in the members, sorted by id."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from indexsmith.capping.arithmetic import decimal
from indexsmith.capping.records import CapRow, Member


class Cap(NamedTuple):
    label: str
    kind: str
    limit: Decimal
    above: Decimal
    groups: dict[str, list[int]]
    """The covered names. The only key is "" unless the cap is per group."""
    relaxations: list[Decimal]
    """The higher limits that this selection may use, in turn."""

    @property
    def names(self) -> list[int]:
        return [name for names in self.groups.values() for name in names]


def caps_in_force(members: Sequence[Member], rows: Sequence[CapRow]) -> list[Cap]:
    covered: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for name, member in enumerate(members):
        for coverage in member.get("groups") or ():
            names = covered[coverage["cap_no"]][coverage["group"] or ""]
            # A member of two of a cap's subsets may list the cap twice.
            if not names or names[-1] != name:
                names.append(name)

    caps = []
    for row in sorted(rows, key=lambda row: (row["cap_no"], row["kind"])):
        groups = dict(sorted(covered[row["cap_no"]].items()))
        count = len(set().union(*groups.values()))
        if count and count >= decimal(row.get("from_count_share") or 0) * len(members):
            limit, above = decimal(row["limit"]), decimal(row.get("above") or 0)
            caps.append(Cap(row["label"], row["kind"], limit, above, groups, _relaxations(row, len(members) - count)))
    return caps


def _relaxations(row: CapRow, others: int) -> list[Decimal]:
    step, up_to, fewer_than = row.get("relax_step"), row.get("relax_up_to"), row.get("relax_if_others_fewer_than")
    if not step or not up_to or (fewer_than is not None and others >= fewer_than):
        return []
    totals = [decimal(row["limit"])]
    while totals[-1] < decimal(up_to):
        totals.append(min(totals[-1] + decimal(step), decimal(up_to)))
    return totals[1:]
