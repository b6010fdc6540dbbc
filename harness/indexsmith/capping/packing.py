"""The most that fits within limits that overlap: a linear programme, solved by the simplex method."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from indexsmith.capping.arithmetic import ONE, ZERO

_ROUNDING = Decimal("1e-50")


class Item(NamedTuple):
    size: Decimal
    uses: dict[int, Decimal]
    """How much of each room one unit of the item takes."""
    gain: Decimal = ONE
    """What one unit adds to the sum."""


def pack(items: Sequence[Item], rooms: Sequence[Decimal]) -> list[Decimal]:
    """An amount of each item, up to its size, with the largest sum that the rooms allow."""
    rows = [{no: item.uses[room] for no, item in enumerate(items) if room in item.uses} for room in range(len(rooms))]
    rows += [{no: ONE} for no in range(len(items))]
    values = [max(value, ZERO) for value in (*rooms, *(item.size for item in items))]
    basis = list(range(len(items), len(items) + len(rows)))
    for row, slack in zip(rows, basis, strict=True):
        row[slack] = ONE
    gains = {no: item.gain for no, item in enumerate(items)}

    # Always taking the lowest number (Bland's rule) cannot cycle, and tight limits make many ties.
    while (entering := min((no for no, gain in gains.items() if gain > 0), default=None)) is not None:
        touched = [at for at, row in enumerate(rows) if entering in row]
        amount, _, leaving = min(
            (values[at] / rows[at][entering], basis[at], at) for at in touched if rows[at][entering] > 0
        )
        pivot = {no: entry / rows[leaving][entering] for no, entry in rows[leaving].items()}
        for at in touched:
            value = values[at] - rows[at][entering] * amount
            values[at] = value if value > _ROUNDING else ZERO
            _eliminate(rows[at], entering, pivot)
        _eliminate(gains, entering, pivot)
        rows[leaving], values[leaving], basis[leaving] = pivot, amount, entering

    amounts = dict(zip(basis, values, strict=True))
    return [amounts.get(no, ZERO) for no in range(len(items))]


def _eliminate(row: dict[int, Decimal], column: int, pivot: dict[int, Decimal]) -> None:
    times = row[column]
    for no, entry in pivot.items():
        row[no] = row.get(no, ZERO) - times * entry
        if abs(row[no]) < _ROUNDING:
            del row[no]
