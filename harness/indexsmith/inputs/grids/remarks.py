"""Tells remarks below the data, such as a disclaimer, from rows that lack their values."""

import re
from collections.abc import Callable, Iterable, Iterator

from indexsmith.inputs.grids.grid import PADDING

_LABEL = re.compile(r"©|※|(sources?|notes?|disclaimer|quellen?|hinweise?|stand): ", re.I)
_FOOTNOTE = re.compile(rf"{_LABEL.pattern}|[#*]+ ", re.I)
_FULL_STOP = re.compile(r"[.!。！।۔][\"”)）」]?$")
# Thai, Lao, Burmese, Khmer, Japanese and Chinese have no spaces, so two of their letters count as a word.
_UNSPACED = re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]{2}")
# A row that was saved with another delimiter arrives as one cell too.
_UNSPLIT_ROW = re.compile(r"[\t;|,]\d+([.,]\d+)?([\t;|,]|$)")


def is_remark(row: list[str], *, may_be_names: bool = False) -> bool:
    """A footnote, or more words than most ids have (AAPL US Equity). Among names, it takes a whole sentence."""
    text = _lone_text(row)
    least = 4 if not may_be_names else 6 if _FULL_STOP.search(text) else 12
    return _count_words(text) >= least or bool(_FOOTNOTE.match(text))


def without_remarks(
    rows: Iterable[list[str]], report: Callable[[list[str]], None], *, may_be_names: bool, runs_on: bool
) -> Iterator[list[str]]:
    """Prose with data below it stays, to be refused. With `runs_on`, a remark's later lines may be short."""
    held: list[list[str]] = []
    for row in rows:
        goes_on = held and (not "".join(row).strip(PADDING) or (runs_on and _lone_text(row)))
        if goes_on or is_remark(row, may_be_names=may_be_names):
            held.append(row)
        else:
            yield from (*held, row)
            held = []
    if held:
        report(list(filter(None, map(_lone_text, held))))


def _lone_text(row: list[str]) -> str:
    """The first cell if nothing is beside it, or a sentence that its own commas have split."""
    cells = [text for cell in row if (text := cell.strip(PADDING))]
    if not cells or not row[0].strip(PADDING):
        return ""
    is_prose = _LABEL.match(cells[0]) or (_FULL_STOP.search(cells[-1]) and min(map(_count_words, cells)) >= 2)
    if len(cells) > 1 and not is_prose:
        return ""
    text = ", ".join(cells)
    return "" if _UNSPLIT_ROW.search(text) else text


def _count_words(text: str) -> int:
    return sum(len(word) > 1 and any(map(str.isalpha, word)) for word in _UNSPACED.sub(" word ", text).split())
