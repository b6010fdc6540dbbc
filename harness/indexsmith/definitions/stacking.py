"""Which indices of a run are built on which."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from indexsmith.definitions.model import Definition
from indexsmith.definitions.overlays import Part
from indexsmith.definitions.reader import Index
from indexsmith.definitions.schedule import Calendar
from indexsmith.errors import DefinitionError, nearest

# macros/calculation/overlays.sql holds the same number, for intraday levels.
MOST_LAYERS = 5


class Stacked(NamedTuple):
    depth: int
    """Zero for a plain basket, and otherwise one more than the deepest underlying."""
    built_on: frozenset[str]
    """Its underlyings, and theirs."""


def stack(indices: Sequence[Index]) -> dict[str, Stacked]:
    """Refuses a cycle, an unknown index or series, and too many layers."""
    by_id = {index.definition.id: index for index in indices}
    found: dict[str, Stacked] = {}

    def visit(index: Index, path: tuple[str, ...]) -> Stacked:
        definition, where = index.definition, f"{index.path}: underlying"
        if definition.id in path:
            raise DefinitionError(
                f"{where}: a cycle, {' > '.join((*path[path.index(definition.id) :], definition.id))}"
            )
        if definition.id in found:
            return found[definition.id]
        below = {}
        for part in definition.index_parts:
            if (name := str(part.index)) not in by_id:
                advice = nearest(name, list(by_id)) or ". Name its definition too, with a further --index"
                raise DefinitionError(f"{where}: '{name}' is no index of this run{advice}")
            if len(path) < MOST_LAYERS + 1:
                below[name] = visit(by_id[name], (*path, definition.id))
            if "calendar" not in index.content and any(v.calendar != Calendar() for v in by_id[name].versions):
                raise DefinitionError(
                    f"{index.path}: calendar: it is not inherited, so give that of {name}, "
                    "or {open: [WEEKDAYS]} for Monday to Friday"
                )
            types = by_id[name].definition.return_types
            if part.weight == 1 and not part.return_type and len(types) == 1 < len(definition.return_types):
                raise DefinitionError(
                    f"{where}: {name} has only a {types[0]} series, so all return_types would be equal"
                )
            for return_type in definition.return_types:
                series_of(part, by_id[name].definition, return_type, definition.currencies[0], where)
        depth = max((each.depth for each in below.values()), default=0) + bool(below or definition.overlay)
        if depth > MOST_LAYERS or len(below) < len({part.index for part in definition.index_parts}):
            raise DefinitionError(f"{where}: more than the limit of {MOST_LAYERS} indices are built on one another")
        found[definition.id] = Stacked(depth, frozenset(below).union(*(each.built_on for each in below.values())))
        return found[definition.id]

    return {name: visit(index, ()) for name, index in by_id.items()}


def series_of(part: Part, underlying: Definition, return_type: str, currency: str, where: str = "") -> tuple[str, str]:
    """The series of the underlying that a series with this return type and currency follows."""
    types, currencies = [str(name) for name in underlying.return_types], underlying.currencies
    chosen = (
        part.return_type or (types[0] if len(types) == 1 else return_type),
        part.currency or (currency if currency in currencies else currencies[0]),
    )
    for key, value, choices in zip(("return_type", "currency"), chosen, (types, currencies), strict=True):
        if value not in choices:
            raise DefinitionError(
                f"{where}: {underlying.id} has no {value} series; give a {key} of {', '.join(choices)}"
            )
    return chosen


def families(indices: Sequence[Index]) -> Iterator[list[Index]]:
    """Groups that must be calculated together, in order of their first id."""
    by_id = {index.definition.id: index for index in indices}
    family = {name: {name} for name in by_id}
    for name, stacked in stack(indices).items():
        joined = family[name].union(*(family[other] for other in stacked.built_on))
        family.update(dict.fromkeys(joined, joined))
    for name in sorted(family):
        if name == min(family[name]):
            yield [by_id[member] for member in sorted(family[name])]
