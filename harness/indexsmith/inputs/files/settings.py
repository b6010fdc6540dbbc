"""The optional settings.yml of a data folder: formats, column mappings and file patterns."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from indexsmith.common.safe_yaml import read_mapping
from indexsmith.errors import DefinitionError, InputError
from indexsmith.inputs.phrases import nearest
from indexsmith.inputs.tables import ATTRIBUTES, LEVELS, OVERRIDES, QUOTES, STORED, Table

FILE_NAMES = ("settings.yml", "settings.yaml")

_TABLES = {table.name: table for table in (*STORED, QUOTES, LEVELS)}
_BOOLEANS = {"true": True, "yes": True, "false": False, "no": False}
_CHOICES: dict[str, Mapping[str, Any]] = {
    "decimal": {"point": "point", "comma": "comma", ".": "point", ",": "comma"},
    "date_order": {"day_first": "day_first", "month_first": "month_first"},
    "delimiter": {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", ",": ",", ";": ";", "|": "|"},
    "split_adjusted": _BOOLEANS,
    "simulated": _BOOLEANS,
}
_FORMAT_KEYS = ("decimal", "date_order", "date_format", "delimiter", "encoding", "timezone", "no_value")
_LIST_KEYS = ("files", "ignore", "no_value")
_TABLE_KEYS = (
    *_FORMAT_KEYS,
    "files",
    "columns",
    "values",
    "ignore",
    "sheet",
    "header_row",
    "split_adjusted",
    "query",
    "database",
)


@dataclass(frozen=True, eq=False)
class Options:
    """How to read some files. None leaves the matter to detection."""

    files: tuple[str, ...] = ()
    columns: Mapping[str, str | None] = field(default_factory=dict)
    values: Mapping[str, str | None] = field(default_factory=dict)
    ignore: tuple[str, ...] = ()
    no_value: tuple[str, ...] = ()
    decimal: str | None = None
    date_order: str | None = None
    date_format: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    timezone: str | None = None
    sheet: str | None = None
    header_row: int | None = None  # 0 if there is no header
    split_adjusted: bool | None = None
    query: str | None = None
    database: str | None = None
    own_keys: frozenset[str] = frozenset()  # those in the table's entry, as against the top of the file

    @property
    def is_usual(self) -> bool:
        """Whether the entry is about the table's usual file or folder."""
        return not self.files and not self.database


@dataclass(frozen=True)
class Settings:
    path: Path
    is_simulated: bool = False
    general: Options = field(default_factory=Options)
    sections: Mapping[str, list[Options]] = field(default_factory=dict)

    def usual(self, table: str) -> Options:
        """The options of the table's files that no pattern names."""
        return next((options for options in self.sections.get(table, []) if options.is_usual), self.general)


def read_settings(folder: Path) -> Settings:
    path = next((path for path in sorted(folder.iterdir()) if path.name.lower() in FILE_NAMES), None)
    if path is None:
        return Settings(folder / FILE_NAMES[0])
    try:
        content = read_mapping(path)
        _check_keys(content, (*_FORMAT_KEYS, "simulated", *_TABLES), "")
        general = Options(**{key: _value(key, content[key], "") for key in _FORMAT_KEYS if key in content})
        sections = {
            name: [_options(entry, table, general) for entry in _listed(content[name])]
            for name, table in _TABLES.items()
            if name in content
        }
        for name, section in sections.items():
            if sum(options.is_usual for options in section) > 1:
                raise ValueError(f"{name}: only one entry may leave out 'files'")
        return Settings(path, _scalar("simulated", content.get("simulated", "false"), ""), general, sections)
    except DefinitionError as error:
        raise InputError(str(error)) from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def _options(entry: Any, table: Table, general: Options) -> Options:
    at = f"{table.name}."
    _check_keys(entry, _TABLE_KEYS, at)
    given: dict[str, Any] = {}
    for key, value in entry.items():
        if key in ("columns", "values"):
            _check_keys(value, [field.name for field in table.headed_fields], f"{at}{key}.")
            given[key] = {name: text and _scalar(name, text, f"{at}{key}.") for name, text in value.items()}
        else:
            given[key] = _value(key, value, at)
    if "database" in given:
        given.setdefault("query", None if "files" in given else f"from {table.name}")
    options = replace(general, **given, own_keys=frozenset(entry))
    _refuse_idle(options, table)
    return options


def _refuse_idle(options: Options, table: Table) -> None:
    """Settings that cannot act, though they ask for other values than would be stored."""
    at = f"{table.name}."
    if options.split_adjusted and table in (ATTRIBUTES, OVERRIDES):
        raise ValueError(f"{at}split_adjusted: only prices and corporate_actions can be adjusted. Remove it.")
    if options.header_row == 0 and not options.query:
        raise ValueError(f"{at}header_row: a file with no header needs a `query` that names its columns")
    if options.database and not options.query:
        raise ValueError(f"{at}database: beside `files`, it needs a `query` that says how the two go together")
    for name, text in options.values.items():
        if text and options.columns.get(name):
            raise ValueError(f"{at}values.{name}: `columns` gives {name} too. Remove one.")


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _check_keys(content: Any, valid: Collection[str], at: str) -> None:
    if not isinstance(content, dict):
        raise ValueError(f"{at.rstrip('.')}: expected lines of the form 'key: value'")
    for key in content:
        if key not in valid:
            raise ValueError(f"unknown key '{at}{key}'. {nearest(key, valid)}")


def _value(key: str, value: Any, at: str) -> Any:
    return tuple(_scalar(key, each, at) for each in _listed(value)) if key in _LIST_KEYS else _scalar(key, value, at)


def _scalar(key: str, value: Any, at: str) -> Any:
    if not isinstance(value, str) or not value:
        raise ValueError(f"{at}{key}: expected a single value")
    if key in _CHOICES:
        if value.lower() not in _CHOICES[key]:
            raise ValueError(f"{at}{key}: unknown value '{value}'. {nearest(value, _CHOICES[key])}")
        return _CHOICES[key][value.lower()]
    if key == "header_row":
        if value.lower() == "none":
            return 0
        if not value.isdecimal() or not 1 <= int(value) <= 10_000:
            raise ValueError(f"{at}{key}: expected a row number or none, not '{value}'")
        return int(value)
    if key == "timezone":
        try:
            ZoneInfo(value)
        except (KeyError, ValueError, OSError):
            raise ValueError(f"{at}{key}: unknown time zone '{value}'. Name one such as Europe/Berlin.") from None
    if key == "encoding":
        try:
            "a".encode(value)
        except LookupError:
            raise ValueError(f"{at}{key}: unknown encoding '{value}'") from None
    return value
