"""Reads delimited text: finds its delimiter and says whether DuckDB can read it unaided."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from indexsmith.errors import InputError
from indexsmith.inputs.columns.known_names import is_known_heading
from indexsmith.inputs.files.discovery import DataFile
from indexsmith.inputs.grids.decoding import to_utf8
from indexsmith.inputs.grids.grid import HEAD_ROWS, MAX_COLUMNS, PADDING, Grid, limit_columns, trimmed
from indexsmith.inputs.grids.remarks import is_remark
from indexsmith.inputs.phrases import shown
from indexsmith.inputs.workspace import Workspace

# The comma comes last because it is also a decimal mark.
_DELIMITERS = "\t;|,"


def read_text(work: Workspace, file: DataFile, content: Path) -> Grid:
    raw = content.read_bytes()
    text = to_utf8(file.path, raw, file.options.encoding)
    if text is not raw:
        content = work.scratch_file()
        content.write_bytes(text)
    lines = list(islice(_lines(content), HEAD_ROWS + (file.options.header_row or 0)))
    _refuse_non_tables(file.path, lines)
    try:
        _limit_columns(file.path, lines)
        delimiter = file.options.delimiter or _find_delimiter(lines)
        head = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{file.path}: not a table ({error})") from None
    newline = "\r\n" if b"\r" in text else "\n"
    is_regular = (
        len(head) == len(lines) and _is_regular(text, delimiter, newline) and not _ends_in_remark(text, delimiter)
    )
    return Grid(
        "text",
        trimmed(head),
        lambda start: _rows_from(file.path, content, delimiter, start),
        direct=content if is_regular else None,
        delimiter=delimiter,
        newline=newline.encode("unicode_escape").decode(),
        # A file parted by commas was not saved with decimal commas, unless it shows so.
        expects_point=delimiter == ",",
    )


def _lines(content: Path) -> Iterator[str]:
    with content.open(encoding="utf-8-sig", newline="") as stream:
        yield from stream


def _refuse_non_tables(path: Path, lines: list[str]) -> None:
    start = " ".join("".join(lines)[:500].split()).strip(PADDING)
    if not start:
        raise InputError(f"{path}: the file is empty")
    if re.match(r"\{|\[\s*[{\[\]]|<(!doctype|html|\?xml|head|body|table)", start, re.I):
        raise InputError(
            f"{path}: not a table but {'a web page' if start[0] == '<' else 'JSON'}, "
            f"probably an API's error reply saved in place of the data: {shown(start)}"
        )


def _limit_columns(path: Path, lines: list[str]) -> None:
    """Before the search for a delimiter and a header, which looks at every heading."""
    for delimiter in _DELIMITERS:
        for line in (line for line in lines if line.count(delimiter) >= MAX_COLUMNS):
            limit_columns(path, len(next(csv.reader([line], delimiter=delimiter))))


def _ends_in_remark(text: bytes, delimiter: str) -> bool:
    lines = text[-10_000:].decode(errors="ignore").rstrip(PADDING + delimiter).splitlines()
    return any(map(is_remark, (next(csv.reader([line], delimiter=delimiter)) for line in lines[-HEAD_ROWS:])))


def _find_delimiter(lines: list[str]) -> str:
    if declared := re.fullmatch(r'"?sep=([\t;|,])"?', lines[0].strip("\r\n"), re.I):
        return declared[1]

    def merit(delimiter: str) -> tuple[int, bool, bool]:
        every = [row for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if row]
        rows = [row for row in every if len(row) > 1]
        # Headings count only if the delimiter also splits a row below them, since titles may hold any character.
        above_data = rows if len(every[-1]) > 1 else rows[:-1]
        headings = max((sum(map(is_known_heading, row)) for row in above_data[:20]), default=0)
        return headings, 2 * len(rows) > len(lines), len(every[-1]) > 1

    present = [delimiter for delimiter in _DELIMITERS if any(delimiter in line for line in lines)] or [","]
    return present[0] if len(present) == 1 else max(present, key=merit)


def _is_regular(text: bytes, delimiter: str, newline: str) -> bool:
    """DuckDB passes over empty lines, which would shift row numbers, and keeps the quotes of a padded value."""
    if newline == "\r\n" and not text.count(b"\r") == text.count(b"\n") == text.count(b"\r\n"):
        return False
    gap = text.find(2 * newline.encode())
    if text.startswith((b"\r", b"\n", b"\xef\xbb\xbf\r", b"\xef\xbb\xbf\n")) or (gap >= 0 and text[gap:].strip()):
        return False
    return b'"' not in text or not any(f'{before} "'.encode() in text for before in (delimiter, "\n", " "))


def _rows_from(path: Path, content: Path, delimiter: str, start: int) -> Iterator[list[str]]:
    after_quote = re.compile(rf'" +(?={re.escape(delimiter)}|\r|$)')
    lines = (after_quote.sub('"', line) if '" ' in line else line for line in _lines(content))
    number = start
    try:
        for _ in islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), start):
            pass
        # Strict, or a quote left open would swallow the rows after it.
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            number += 1
            yield row
    except csv.Error:
        raise InputError(f'{path}, row {number + 1}: a quotation mark (") is out of place or never closed') from None
