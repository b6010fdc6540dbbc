"""A DuckDB instance of its own in which a user's SQL can read what it was given, and nothing else."""

import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from indexsmith.errors import InputError
from indexsmith.inputs.phrases import listing

MAX_SECONDS = 300
MAX_MEMORY = "4 GB"

# The other table functions read files or, as those for logging do, change the instance from inside a SELECT.
_HARMLESS = ["range", "generate_series", "unnest", "json_each", "json_tree"]
_WRITING = ("INSERT_QUERY_NODE", "UPDATE_QUERY_NODE", "DELETE_QUERY_NODE", "COPY_QUERY_NODE", "MERGE_QUERY_NODE")
_BARRED = "A query, or a view, can read only the `files` and the `database` that its entry names."


@contextmanager
def open_sandbox(
    label: Path, database: Path | None = None, timezone: str | None = None
) -> Iterator[duckdb.DuckDBPyConnection]:
    """The caller adds its tables and then calls `export`. DuckDB's errors become refusals about `label`."""
    config: dict[str, str | bool | int | float | list[str]] = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "python_enable_replacements": False,
        "memory_limit": MAX_MEMORY,
        "temp_directory": "",  # or the limit on memory would only move the work to the disk
    }
    try:
        with duckdb.connect(config=config) as con:
            con.execute("set enable_progress_bar = false")
            con.execute("set timezone = ?", [timezone or "UTC"])
            if database:
                _attach(con, database)
            yield con
    except duckdb.InterruptException:
        raise InputError(f"{label}: stopped at the limit of {MAX_SECONDS} seconds") from None
    except duckdb.OutOfMemoryException:
        raise InputError(f"{label}: stopped at the limit of {MAX_MEMORY} of memory") from None
    except duckdb.PermissionException as error:
        raise InputError(f"{label}: {_BARRED} {_cause(error)}") from None
    except duckdb.Error as error:
        raise InputError(f"{label}: {_cause(error)}") from None


def lock(con: duckdb.DuckDBPyConnection, target: Path) -> None:
    con.execute("set allowed_paths = ?", [[str(target)]])
    con.execute("set enable_external_access = false; set lock_configuration = true")


def export(con: duckdb.DuckDBPyConnection, query: str, label: Path, target: Path) -> None:
    """Locks the instance, and writes the result of one SELECT as Parquet."""
    lock(con, target)
    _require_one_select(con, query, label)
    timer = threading.Timer(MAX_SECONDS, con.interrupt)
    timer.start()
    try:
        result = con.sql(query)
        refuse_repeated(result.columns, label)
        # Held in memory first, so that the limit on memory also bounds what reaches the disk.
        result.create("memory.main.result")
        con.table("memory.main.result").write_parquet(str(target), use_tmp_file=False)
    finally:
        timer.cancel()


def refuse_repeated(columns: list[str], label: Path) -> None:
    """DuckDB would rename the second of two like columns, and the first would be read."""
    last = {name.lower(): position for position, name in enumerate(columns)}
    if repeated := [name for position, name in enumerate(columns) if last[name.lower()] != position]:
        raise InputError(f"{label}: more than one column is named {listing(repeated)}. Keep one.")


def _attach(con: duckdb.DuckDBPyConnection, database: Path) -> None:
    path = duckdb.ConstantExpression(str(database.resolve()))
    try:
        con.execute(f"attach {path} as indexsmith_data (type duckdb, read_only); use indexsmith_data")
    except duckdb.Error as error:
        raise InputError(
            f"{database}: cannot be opened as a DuckDB database. If a program has it open for writing, "
            f"close it there. {_cause(error)}"
        ) from None


def _require_one_select(con: duckdb.DuckDBPyConnection, query: str, label: Path) -> None:
    if [statement.type for statement in con.extract_statements(query)] != [duckdb.StatementType.SELECT]:
        raise InputError(f"{label}: a query must be exactly one SELECT")
    called: set[str] = set()

    def inspect(node: dict[str, object]) -> dict[str, object]:
        if node.get("error") is True or node.get("type") in _WRITING:
            raise InputError(f"{label}: a query must be exactly one SELECT, which only reads")
        if node.get("type") == "TABLE_FUNCTION" and isinstance(function := node["function"], dict):
            called.add(function.get("function_name", "").lower())
        return node

    [(tree,)] = con.execute("select system.main.json_serialize_sql(?)", [query]).fetchall()
    json.loads(tree, object_hook=inspect)
    if barred := sorted(called.difference(_HARMLESS)):
        raise InputError(f"{label}: {listing(barred)} cannot be used. {_BARRED}")


def _cause(error: duckdb.Error) -> str:
    return " ".join(str(error).split("\nLINE ")[0].split())[:500]
