"""What one reading shares: the connection, scratch files, the notes for the user, and where each row came from."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

from indexsmith.errors import InputError
from indexsmith.inputs.columns.layout import Layout
from indexsmith.inputs.files.discovery import DataFile
from indexsmith.inputs.files.settings import Options
from indexsmith.inputs.tables import Table

Row = dict[str, Any]


@dataclass
class Origin:
    """A file that was read. Staged rows name it by its number, `file`, and their own position by `place`."""

    table: str
    path: Path
    options: Options
    layout: Layout
    first_row: int
    content: Path  # the file itself, or the rows of a query or a frame
    first_place: int = 0
    rows: int = 0


@dataclass
class Fault:
    """One thing that is wrong with some staged rows."""

    table: Table
    rows: str  # a temporary table of their `file` and `place`, and what `describe` needs
    describe: Callable[[Row], str]
    span: int = 1  # so many places in a row share the bad cell, as a wide file's series share a date
    is_sequel: bool = False  # follows from another fault, so a refusal need not list it
    is_swept: bool = False


@dataclass
class Workspace:
    con: duckdb.DuckDBPyConnection
    scratch: Path
    origins: list[Origin] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    sets_aside: bool = False  # whether the load may go on without its bad rows
    cancelling: set[Table] = field(default_factory=set)  # the tables that have cancelled rows
    forms: dict[Options, set[str]] = field(default_factory=dict)  # the formats that each entry has met
    queried: dict[tuple[DataFile, Path], int] = field(default_factory=dict)  # the rows of each file under a query
    _scratch_files: int = 0

    def rows(self, sql: str, *parameters: Any) -> list[tuple[Any, ...]]:
        return self.con.execute(sql, parameters).fetchall()

    def value(self, sql: str, *parameters: Any) -> Any:
        rows = self.rows(sql, *parameters)
        return rows[0][0] if rows else None

    def records(self, sql: str, *parameters: Any) -> list[Row]:
        rows = self.rows(sql, *parameters)
        names = [column[0] for column in self.con.description]
        return [dict(zip(names, row, strict=True)) for row in rows]

    @cached_property
    def stored(self) -> set[str]:
        """The input tables that the database had at the start."""
        sql = "select table_name from duckdb_tables() where database_name = current_database() and schema_name = ?"
        return {name for (name,) in self.rows(sql, "input")}

    def files_with(self, table: Table, column: str) -> list[int]:
        return [n for n, origin in enumerate(self.origins) if origin.table == table.name and origin.layout.has(column)]

    def files_without(self, table: Table, column: str) -> list[int]:
        own = {n for n, origin in enumerate(self.origins) if origin.table == table.name}
        return sorted(own.difference(self.files_with(table, column)))

    def scratch_file(self) -> Path:
        self._scratch_files += 1
        return self.scratch / str(self._scratch_files)

    def where(self, file: int, place: int) -> str:
        origin = self.origins[file]
        return f"{origin.path}, row {origin.first_row + (place - origin.first_place) // origin.layout.series}"

    def error(self, file: int, place: int, cause: str) -> InputError:
        return InputError(f"{self.where(file, place)}: {cause}")


@contextmanager
def open_workspace(con: duckdb.DuckDBPyConnection) -> Iterator[Workspace]:
    with TemporaryDirectory(prefix="indexsmith-") as scratch:
        work = Workspace(con, Path(scratch))
        ordered = work.value("select current_setting('preserve_insertion_order')")
        if not ordered:  # row numbers in messages depend on it
            con.execute("set preserve_insertion_order = true")
        try:
            yield work
        except OSError as error:
            if error.filename is None:
                raise
            raise InputError(f"{error.filename}: {error.strerror}") from None
        finally:
            with suppress(duckdb.Error):  # a failed connection must not hide why it failed
                temporary = "select table_name from duckdb_tables() where temporary and starts_with(table_name, '_in_')"
                for (name,) in work.rows(temporary):
                    con.execute(f"drop table temp.{name}")
                if not ordered:
                    con.execute("set preserve_insertion_order = false")
