"""Finds the input tables in DATA, which is a folder, a DuckDB file or a mapping of frames."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from indexsmith.errors import InputError
from indexsmith.inputs.files.discovery import DataFile, find_files, idle_entry_notes, unread_notes
from indexsmith.inputs.files.settings import Options, Settings, read_settings
from indexsmith.inputs.phrases import closest, identifier, nearest
from indexsmith.inputs.sources.sandbox import open_sandbox
from indexsmith.inputs.tables import PRICES, SECURITIES, STORED, Table

Files = dict[Table, list[DataFile]]

_NAMES = [table.name for table in STORED]


class Survey(NamedTuple):
    path: Path | None  # None for frames
    settings: Settings
    files: Files
    notes: list[str]

    @property
    def is_a_market(self) -> bool:
        return bool(self.files[SECURITIES] and self.files[PRICES])

    @property
    def is_a_folder(self) -> bool:
        return self.path is not None and self.path.is_dir()

    def refuse_writing_to(self, db: Path) -> None:
        for database in {file.database for files in self.files.values() for file in files}:
            if database and db.exists() and database.samefile(db):
                raise InputError(f"{db} holds the data, so it cannot also take the results; name another with --db")


def survey(data: str | Path | Mapping[str, Any]) -> Survey:
    if isinstance(data, Mapping):
        return _of_frames(data)
    path = Path(data)
    try:
        if path.is_dir():
            return _of_folder(path)
        if not path.is_file():
            raise InputError(f"{path}: there is no such folder or DuckDB file")
        with path.open("rb") as stream:
            if stream.read(12)[8:] != b"DUCK":
                raise InputError(f"{path}: not a folder or a DuckDB file")
        return _of_database(path)
    except OSError as error:
        raise InputError(f"{error.filename or path}: {error.strerror}") from None


def _of_folder(path: Path) -> Survey:
    settings = read_settings(path)
    files = {table: find_files(path, table.name, settings) for table in STORED}
    read = {each for found in files.values() for file in found for each in (file.path, *file.members)}
    notes = unread_notes(path, read, _NAMES)
    for table, found in files.items():
        notes += idle_entry_notes(table.name, found, settings)
    return Survey(path, settings, files, notes)


def _of_database(path: Path) -> Survey:
    with open_sandbox(path, path) as con:
        listed = con.execute("""
            select table_name from information_schema.tables
            where table_catalog = current_database() and table_schema = 'main' order by all""").fetchall()
    files: Files = {table: [] for table in STORED}
    notes = []
    for (name,) in listed:
        if name.lower() in _NAMES:
            options = Options(query=f"from {identifier(name)}")
            file = DataFile(path.with_name(f"{path.name} (table {name})"), options, database=path)
            files[STORED[_NAMES.index(name.lower())]].append(file)
        elif meant := closest(name, _NAMES, cutoff=0.8):
            notes.append(f"The table {name} was not read. Did you mean {meant}?")
    return Survey(path, Settings(path), files, notes)


def _of_frames(frames: Mapping[str, Any]) -> Survey:
    for name in frames:
        if name not in _NAMES:
            raise InputError(f"there is no input table {name!r}. {nearest(str(name), _NAMES)}")
        if frames[name] is None:
            raise InputError(f"frame {name}: expected a pandas or Arrow frame, not None")
    files: Files = {table: [] for table in STORED}
    for table in (table for table in STORED if table.name in frames):
        files[table].append(DataFile(Path(f"frame {table.name}"), Options(), frame=frames[table.name]))
    return Survey(None, Settings(Path()), files, [])
