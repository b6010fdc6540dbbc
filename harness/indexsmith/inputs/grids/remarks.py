"""Tells remarks below the data, such as a disclaimer, from rows that lack their values."""

import re
from collections.abc import Callable, Iterable, Iterator

from indexsmith.inputs.grids.grid import PADDING

_FOOTNOTE = re.compile(r"[#*©]+ |(sources?|notes?|disclaimer|quellen?|hinweise?|stand): ", re.I)


def is_remark(row: list[str], *, only_footnotes: bool = False) -> bool:
    """A footnote or more words than most ids have (AAPL US Equity) in the first cell, and nothing beside it."""
    if not row or any(cell.strip(PADDING) for cell in row[1:]):
        return False
    text = row[0].strip(PADDING)
    words = sum(bool(re.search(r"[^\W\d_]{2}", word)) for word in text.split())
    is_prose = words >= 4 and not only_footnotes
    # A row that was saved with another delimiter arrives as one cell too.
    return not re.search(r"[\t;|,]\d+([.,]\d+)?([\t;|,]|$)", text) and (is_prose or bool(_FOOTNOTE.match(text)))


def without_remarks(
    rows: Iterable[list[str]], report: Callable[[list[str]], None], *, only_footnotes: bool
) -> Iterator[list[str]]:
    """Prose with data below it stays, so that it is refused as a bad row."""
    held: list[list[str]] = []
    for row in rows:
        if is_remark(row, only_footnotes=only_footnotes) or (held and not any(cell.strip(PADDING) for cell in row)):
            held.append(row)
        else:
            yield from (*held, row)
            held = []
    if held:
        report([row[0].strip(PADDING) for row in held if is_remark(row)])
