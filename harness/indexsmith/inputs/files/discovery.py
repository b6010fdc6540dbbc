"""Finds the files of each table in a data folder."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from indexsmith.errors import InputError
from indexsmith.inputs.files.settings import FILE_NAMES, Options, Settings
from indexsmith.inputs.phrases import closest, listing

# Formats we cannot read are found too, so that they are refused by name and not passed over.
_SUFFIX = re.compile(r"(\.(csv|tsv|txt|parquet|pq|xlsx|xlsm|xlsb|xls|ods|json))+(\.gz|\.zip)?$|\.gz$|\.zip$", re.I)
_CLUTTER = re.compile(r"[.~].*|readme.*|thumbs\.db|desktop\.ini|__macosx|_success|.*\.(md|duckdb|wal|lock)", re.I)


@dataclass(frozen=True)
class DataFile:
    path: Path
    options: Options
    name: str | None = None  # what the file's name says that it is about, unless it is named after its table


def find_files(folder: Path, table: str, settings: Settings) -> list[DataFile]:
    found: dict[Path, Options] = {}
    for options in settings.sections.get(table, []):
        for pattern in options.files:
            for path in _matching(folder, pattern, settings):
                found.setdefault(path, options)
    for path in sorted(folder.iterdir()):
        if _table_name(path) != table:
            continue
        for member in _visible(path.rglob("*"), path) if path.is_dir() else [path]:
            if _SUFFIX.search(member.name):
                found.setdefault(member, settings.usual(table))
    return [
        DataFile(path, options, None if _table_name(path) == table else _stem(path)) for path, options in found.items()
    ]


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
    return sorted(path for path in paths if not path.is_dir() and not _is_clutter(path.relative_to(root)))


def _is_clutter(path: Path) -> bool:
    # Index codes such as .GDAXI begin with a dot, as hidden files do.
    is_index_code = re.match(r"\.[A-Z0-9]+\.", path.name) and _SUFFIX.search(path.name)
    return any(_CLUTTER.fullmatch(part) for part in (path.parts[:-1] if is_index_code else path.parts))


def _stem(path: Path) -> str:
    return _SUFFIX.sub("", path.name).strip()


def _table_name(path: Path) -> str:
    return re.sub(r"[ -]", "_", _stem(path).lower())
