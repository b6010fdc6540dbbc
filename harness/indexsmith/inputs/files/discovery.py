"""Finds the files of each table in a data folder."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from indexsmith.errors import InputError
from indexsmith.inputs.files.settings import FILE_NAMES, Options, Settings
from indexsmith.inputs.phrases import closest, listing

# Formats we cannot read are found too, so that they are refused by name and not passed over.
_SUFFIX = re.compile(r"(\.(csv|tsv|txt|parquet|pq|xlsx|xlsm|xlsb|xls|ods|json))+(\.gz|\.zip)?$|\.gz$|\.zip$", re.I)
_CLUTTER = re.compile(r"[.~].*|readme.*|thumbs\.db|desktop\.ini|__macosx|_success|.*\.(md|duckdb|wal|lock)", re.I)


@dataclass(frozen=True, eq=False)
class DataFile:
    """A source of a table's rows. That of a query or a frame has a `path` only to name it in messages."""

    path: Path
    options: Options
    name: str | None = None  # what the file's name says that it is about, unless it is named after its table
    members: tuple[Path, ...] = ()  # the files that a query reads
    database: Path | None = None
    frame: Any = None

    @property
    def is_plain(self) -> bool:
        return not self.options.query and self.frame is None


def find_files(folder: Path, table: str, settings: Settings) -> list[DataFile]:
    entries = [options for options in settings.sections.get(table, []) if not options.is_usual]
    readers: dict[Path, list[Options]] = {}
    found = []
    for options in (*entries, settings.usual(table)):
        named = [path for pattern in options.files for path in _matching(folder, pattern, settings)]
        paths = dict.fromkeys(_usual_files(folder, table) if options.is_usual else named)
        own = [path for path in paths if not any(_covers(earlier, options) for earlier in readers.get(path, []))]
        asked = options.own_keys - {"files"}
        if not own and any(getattr(options, key) != getattr(readers[path][0], key) for path in named for key in asked):
            raise InputError(
                f"{settings.path}: an earlier entry of {table} already reads {listing(options.files)}, so this one "
                "would have no effect. To read a file twice, give each entry its own `sheet` or `query`."
            )
        for path in own:
            readers.setdefault(path, []).append(options)
        if not options.query:
            found += [DataFile(path, options, None if _table_name(path) == table else _stem(path)) for path in own]
        elif own or options.database:
            found.append(query_source(table, options, own, settings))
    return found


def query_source(table: str, options: Options, members: list[Path], settings: Settings) -> DataFile:
    database = settings.path.parent / options.database if options.database else None
    if database and not database.is_file():
        raise InputError(f"{settings.path}: there is no database {database}")
    entries = settings.sections[table]
    which = f" {entries.index(options) + 1}" if len(entries) > 1 else ""
    label = settings.path.with_name(f"{settings.path.name} (query{which} of {table})")
    return DataFile(label, options, members=tuple(members), database=database)


def idle_entry_notes(table: str, files: list[DataFile], settings: Settings) -> list[str]:
    """Settings that change no value. A daily load need not have every file."""
    idle = []
    for options in settings.sections.get(table, []):
        if files and options.own_keys and not any(file.options is options for file in files):
            which = f"for {listing(options.files)}" if options.files else "without `files`"
            idle.append(f"the entry of {table} {which} applied to no file")
        if options.split_adjusted is not None and table not in ("prices", "corporate_actions"):
            idle.append(f"{table}.split_adjusted has no effect: only prices and corporate_actions can be adjusted")
        for name in (name for name, text in options.values.items() if not text):
            idle.append(f"{table}.values.{name} has no effect. To read no column, put `columns: {{{name}: null}}`")
    return [f"{settings.path.name}: {cause}." for cause in idle]


def unread_notes(folder: Path, read: set[Path], tables: list[str]) -> list[str]:
    used = {parent for path in read for parent in path.parents}
    notes = []
    for path in sorted(folder.iterdir()):
        is_settings = path.name.lower() in FILE_NAMES
        if path in read or is_settings or _CLUTTER.fullmatch(path.name):
            continue
        if path in used or (path.is_dir() and _table_name(path) in tables):
            if left := [file.name for file in _visible(path.rglob("*"), path) if file not in read]:
                notes.append(f"Not read in {path.name}/: {listing(left)}.")
        elif meant := closest(path.name.split(".")[0], [*tables, "settings"]):
            notes.append(f"{path.name} was not read. Did you mean {meant}.{'yml' if meant == 'settings' else 'csv'}?")
        elif _SUFFIX.search(path.name):
            notes.append(f"{path.name} was not read: it is not named after a table.")
    return notes


def _usual_files(folder: Path, table: str) -> list[Path]:
    named = [path for path in sorted(folder.iterdir()) if _table_name(path) == table]
    members = [member for path in named for member in (_visible(path.rglob("*"), path) if path.is_dir() else [path])]
    return [member for member in members if _SUFFIX.search(member.name)]


def _covers(earlier: Options, later: Options) -> bool:
    """A file goes to the first entry that names it, unless a later one reads another sheet or has another query."""
    return later.sheet in (None, earlier.sheet) and later.query in (None, earlier.query)


def _matching(folder: Path, pattern: str, settings: Settings) -> list[Path]:
    pattern = pattern.replace("\\", "/")
    if Path(pattern).is_absolute() or ".." in Path(pattern).parts:
        raise InputError(f"{settings.path}: the pattern '{pattern}' leads out of the data folder")
    try:
        paths = [folder / pattern] if (folder / pattern).is_file() else _visible(folder.glob(pattern), folder)
    except (ValueError, IndexError):
        raise InputError(f"{settings.path}: '{pattern}' is not a file pattern") from None
    if not paths:
        raise InputError(f"{settings.path}: no file matches '{pattern}'")
    return [path for path in paths if path != settings.path]


def _visible(paths: Iterable[Path], root: Path) -> list[Path]:
    return sorted(path for path in paths if not path.is_dir() and not is_clutter(path.relative_to(root)))


def is_clutter(path: Path) -> bool:
    # Index codes such as .GDAXI begin with a dot, as hidden files do.
    is_index_code = re.match(r"\.[A-Z0-9]+\.", path.name) and _SUFFIX.search(path.name)
    return any(_CLUTTER.fullmatch(part) for part in (path.parts[:-1] if is_index_code else path.parts))


def _stem(path: Path) -> str:
    return _SUFFIX.sub("", path.name).strip()


def _table_name(path: Path) -> str:
    return re.sub(r"[ -]", "_", _stem(path).lower())
