"""The caps that apply to one selection. From here on a name is its position in the members, sorted by id."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple, TypeVar

from indexsmith.capping.arithmetic import ONE, add_up, decimal, is_above
from indexsmith.capping.records import CappingError, CapRow, Member

_Default = TypeVar("_Default")


class Cap(NamedTuple):
    label: str
    kind: str
    limit: Decimal
    own_limits: dict[int, Decimal]
    """Each name's figure, which `limit` multiplies, if the cap comes from a field."""
    above: Decimal
    largest: int
    others_max: Decimal
    """The most for a name that is not among the large ones."""
    when_above: Decimal | None
    groups: dict[str, list[int]]
    """The covered names. The only key is "" unless the cap is per group."""
    relaxations: list[Decimal]
    """The higher limits that this selection may use, in turn."""

    @property
    def names(self) -> list[int]:
        return [name for names in self.groups.values() for name in names]

    def measure(self, weights: Sequence[Decimal]) -> Decimal:
        """What the cap limits: its heaviest name, its heaviest group, or the total of its large names."""
        if self.kind == "total":
            return max(add_up(weights[name] for name in names) for names in self.groups.values())
        covered = [weights[name] for name in self.names]
        if self.kind == "concentration":
            return add_up(weight for weight in covered if is_above(weight, self.above))
        if self.kind == "largest":
            return add_up(sorted(covered, reverse=True)[: self.largest])
        return max(covered)

    def is_triggered(self, weights: Sequence[Decimal]) -> bool:
        return self.when_above is not None and is_above(self.measure(weights), self.when_above)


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
        limit, above = decimal(row["limit"]), decimal(row.get("above") or 0)
        cap = Cap(
            label=row["label"],
            kind=row["kind"],
            limit=limit,
            own_limits=_own_limits(members, row) if row.get("is_from_field") else {},
            above=above,
            largest=row.get("largest") or 0,
            others_max=_optional(row.get("others_max"), above if row["kind"] == "concentration" else ONE),
            when_above=_optional(row.get("when_above"), None),
            groups=groups,
            relaxations=_relaxations(row, limit, len(members) - count),
        )
        if count and count >= decimal(row.get("from_count_share") or 0) * len(members):
            caps.append(cap)
    return caps


def _optional(number: float | None, default: _Default) -> Decimal | _Default:
    return default if number is None else decimal(number)


def _own_limits(members: Sequence[Member], row: CapRow) -> dict[int, Decimal]:
    limits: dict[int, Decimal] = {}
    for name, member in enumerate(members):
        for coverage in member.get("groups") or ():
            if coverage["cap_no"] == row["cap_no"]:
                limit = coverage.get("limit")
                if limit is None or not limit > 0:
                    raise CappingError(f"{member['security_id']} has no limit above zero for {row['label']}")
                limits[name] = decimal(limit)
    return limits


def _relaxations(row: CapRow, limit: Decimal, others: int) -> list[Decimal]:
    step, up_to, fewer_than = row.get("relax_step"), row.get("relax_up_to"), row.get("relax_if_others_fewer_than")
    if not step or not up_to or (fewer_than is not None and others >= fewer_than):
        return []
    totals = [limit]
    while totals[-1] < decimal(up_to):
        totals.append(min(totals[-1] + decimal(step), decimal(up_to)))
    return totals[1:]
