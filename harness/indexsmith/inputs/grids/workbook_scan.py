"""Walks a workbook's XML before it is opened: to hold it to limits, and for what the cell reader leaves out."""

import re
import zipfile
from collections import defaultdict
from pathlib import Path, PurePosixPath
from xml.parsers import expat

MAX_EXPANDED_BYTES = 300_000_000
MAX_CELLS = 10_000_000
MAX_TEXT_CHARACTERS = 300_000_000

PERCENT = "%"
_REFERENCE = re.compile(r"([A-Za-z]+)(\d+)")

# By row and column from 0: PERCENT for a number shown as a percentage, else the error that the cell shows.
Marks = dict[tuple[int, int], str]


def scan(content: Path) -> dict[str, Marks]:
    """Each sheet's marks. Raises ValueError for a workbook beyond the limits."""
    walker = _Walker()
    with zipfile.ZipFile(content) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise ValueError("not an .xlsx workbook. Unpack it if it is an archive, or save it as .xlsx.")
        if sum(member.file_size for member in archive.infolist()) > MAX_EXPANDED_BYTES:
            raise ValueError(f"the workbook expands beyond the limit of {MAX_EXPANDED_BYTES:,} bytes. Use CSV.")
        # Sheets refer to the styles and shared strings, so those come first.
        for name in sorted(archive.namelist(), key=lambda name: not re.search("styles|sharedstrings", name, re.I)):
            if name.startswith("xl/") and (name.endswith((".xml", ".rels")) or "sheets/sheet" in name):
                walker.walk(archive, name)
    return {sheet: walker.marks[walker.targets.get(link, "")] for sheet, link in walker.sheets.items()}


class _Walker:
    def __init__(self) -> None:
        self.sheets: dict[str, str] = {}
        self.targets: dict[str, str] = {}
        self.marks: defaultdict[str, Marks] = defaultdict(dict)
        self.percent_formats = {"9", "10"}
        self.style_formats: list[str] = []
        self.string_lengths: list[int] = []
        self.earlier_cells = self.characters = self.rows = self.columns = 0

    def walk(self, archive: zipfile.ZipFile, name: str) -> None:
        self.earlier_cells += self.rows * self.columns
        self.part = PurePosixPath(name).name
        self.row = self.column = self.rows = self.columns = 0
        self.cell: dict[str, str] = {}
        self.text = ""
        self.has_value = self.has_formula = self.in_cell_styles = False
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = self._entity
        with archive.open(name) as stream:
            parser.ParseFile(stream)

    def _entity(self, *_: object) -> None:
        raise ValueError("the workbook declares XML entities, which no spreadsheet does")

    def _characters(self, text: str) -> None:
        self.text += text

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        match tag.rpartition(":")[2]:
            case "c":
                self.cell, self.has_value, self.has_formula = attributes, False, False
                self.column += 1
                if reference := _REFERENCE.fullmatch(attributes.get("r", "")):
                    self.row, self.column = int(reference[2]), 0
                    for letter in reference[1].upper():
                        self.column = 26 * self.column + ord(letter) - ord("A") + 1
            case "v" | "is" | "si":
                self.text = ""
            case "f":
                self.has_formula = True
            case "row":
                self.row, self.column = int(attributes.get("r", self.row + 1)), 0
            case "numFmt" if PERCENT in re.sub(r'"[^"]*"|\\.', "", attributes.get("formatCode", "")):
                self.percent_formats.add(attributes.get("numFmtId", ""))
            case "cellXfs":
                self.in_cell_styles = True
            case "xf" if self.in_cell_styles:
                self.style_formats.append(attributes.get("numFmtId", ""))
            case "sheet" if self.part == "workbook.xml":
                link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
                self.sheets[attributes.get("name", "")] = link
            case "Relationship" if self.part == "workbook.xml.rels":
                self.targets[attributes.get("Id", "")] = PurePosixPath(attributes.get("Target", "")).name

    def _end(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "v" | "is":
                self.has_value = bool(self.text) or self.cell.get("t") == "str"
            case "c" if self.has_value or self.has_formula:
                self._count_cell()
                self._mark_cell()
            case "si":
                self.string_lengths.append(len(self.text))
            case "cellXfs":
                self.in_cell_styles = False

    def _count_cell(self) -> None:
        # The reader fills the whole rectangle, so one far cell costs as much as a full sheet.
        self.rows, self.columns = max(self.rows, self.row), max(self.columns, self.column)
        if self.earlier_cells + self.rows * self.columns > MAX_CELLS:
            raise ValueError(
                f"the workbook spans more than the limit of {MAX_CELLS:,} cells "
                f"(one sheet reaches row {self.rows:,} and column {self.columns:,}). Use CSV."
            )
        if self.cell.get("t") == "s" and self.has_value:
            self.characters += self.string_lengths[int(self.text)]
            if self.characters > MAX_TEXT_CHARACTERS:
                raise ValueError(f"the workbook's text expands beyond the limit of {MAX_TEXT_CHARACTERS:,} characters")

    def _mark_cell(self) -> None:
        position, style = (self.row - 1, self.column - 1), int(self.cell.get("s", 0))
        if not self.has_value:
            self.marks[self.part][position] = "#FORMULA NOT CALCULATED"
        elif self.cell.get("t") == "e":
            self.marks[self.part][position] = self.text
        elif style < len(self.style_formats) and self.style_formats[style] in self.percent_formats:
            self.marks[self.part][position] = PERCENT
