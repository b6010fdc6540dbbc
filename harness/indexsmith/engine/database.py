"""Opens the database safely. A writer works on a copy, and swaps it in whole only when it has finished."""

import errno
import os
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from indexsmith.engine.damage import check_whole, is_damage, reporting_damage
from indexsmith.errors import IndexsmithError

DEFAULT_DB = Path("indexsmith.duckdb")
# macros/project/format.sql holds the same number, for a plain dbt build.
FORMAT_VERSION = 3
_WAIT_SECONDS = 3
# The oldest DuckDB that must read the file. Most SQL tools bundle a client that is a few versions behind.
_STORAGE_VERSION = "v1.4.0"


@contextmanager
def connect_read_only(db: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection to a database of a format that this version can read."""
    if not db.is_file():
        raise IndexsmithError(f"{db}: there is no such database; `indexsmith run` makes one")
    with reporting_damage(db), duckdb.connect() as con:
        _attach(con, db)
        if has_table(con, "indexsmith_format"):
            [(version,)] = con.execute("select max(version) from indexsmith_format").fetchall()
            if version > FORMAT_VERSION:
                raise IndexsmithError(
                    f"{db} has format version {version}, from a newer Indexsmith. This one reads up to version "
                    f"{FORMAT_VERSION}: upgrade to use it."
                )
        yield con


def _attach(con: duckdb.DuckDBPyConnection, db: Path) -> None:
    """Under a name of our own, so that the file's name cannot clash with a schema or with a cached instance."""
    deadline = time.monotonic() + _WAIT_SECONDS
    while True:
        try:
            con.execute(f"attach {quoted(db)} as indexsmith (type duckdb, read_only); use indexsmith")
            return
        except duckdb.Error as error:
            if is_damage(error):
                raise
            if not re.search(r"\b(lock|already)\b", str(error).replace(str(db), ""), re.IGNORECASE):
                cause = str(error).partition("\n")[0]
                raise IndexsmithError(f"{db}: cannot be opened as a DuckDB database: {cause}") from None
            if time.monotonic() > deadline:
                raise IndexsmithError(
                    f"{db} is in use: another program has it open for writing. Nothing was changed. Close it there, "
                    "or open it read-only (duckdb -readonly), and try again."
                ) from None
            time.sleep(0.2)


def create_database(db: Path, content: Path | None = None) -> None:
    with duckdb.connect() as con:
        con.execute(f"attach {quoted(db)} as created (storage_version '{_STORAGE_VERSION}')")
        if content:
            con.execute(f"attach {quoted(content)} as content; copy from database content to created")


@contextmanager
def connect_published(db: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A read-only connection to a database that has output tables."""
    with connect_read_only(db) as con:
        if not has_table(con, "index_status"):
            raise IndexsmithError(
                f"{db}: nothing has been calculated yet; use `indexsmith run`, or `dbt build` after `load`"
            )
        yield con


def has_table(con: duckdb.DuckDBPyConnection, name: str, schema: str = "main") -> bool:
    query = "from information_schema.tables where table_schema = ? and table_name = ?"
    return bool(con.execute(query, [schema, name]).fetchall())


def is_backtest(con: duckdb.DuckDBPyConnection) -> bool:
    return has_table(con, "backtest", "index_work")


def quoted(text: object) -> str:
    """A SQL string, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


@contextmanager
def working_copy(db: Path, save_as: Path | None = None) -> Iterator[Path]:
    """Yields a copy to write to, which replaces `save_as` (by default `db`) unless the block raises or rejects it.

    Readers keep the file they opened, and a killed run leaves only a scratch folder that the next one clears.
    """
    target = (save_as or db).resolve()
    if target.is_dir():
        raise IndexsmithError(f"{save_as or db} is a folder; --db names a file, such as {DEFAULT_DB}")
    scratch = target.with_name(f"{target.name}.work")
    copy = scratch / "indexsmith.duckdb"
    try:
        with ExitStack() as stack:
            target.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(target.with_name(f"{target.name}.lock"), timeout=_WAIT_SECONDS))
            shutil.rmtree(scratch, ignore_errors=True)
            scratch.mkdir()
            stack.callback(shutil.rmtree, scratch, ignore_errors=True)
            with ExitStack() as originals:
                if db.is_file() and db.stat().st_size:
                    _copy_under_lock(db.resolve(), copy, originals)
                else:
                    create_database(copy)
                yield copy
                if copy.exists():
                    _keep_access(db, copy)
                    _swap_in(copy, target, originals)
    except Timeout:
        raise IndexsmithError(f"{target} is in use: another run is writing to it. Nothing was changed.") from None
    except (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        is_full = getattr(error, "errno", None) == errno.ENOSPC or "No space left" in str(error)
        cause = "the disk is full" if is_full else str(error)
        raise IndexsmithError(f"{target}: could not be written: {cause}. What was published is unchanged.") from None


def reject(copy: Path, db: Path) -> Path:
    """Moves a working copy to a file beside the database, which stays as it was. Returns that file."""
    rejected = (db.resolve() if db.is_symlink() else db).with_suffix(".rejected.duckdb")
    _keep_access(db, copy)
    _swap_in(copy, rejected, ExitStack())
    return rejected


def _copy_under_lock(db: Path, copy: Path, originals: ExitStack) -> None:
    # The read lock keeps other writers out until the swap, or their work would be lost by it. Closing any descriptor
    # of the file drops all of this process's locks on it. So ours is opened only once no other connection here can
    # be writing, and stays open as long as the lock is needed.
    con = originals.enter_context(connect_read_only(db))
    source = originals.enter_context(db.open("rb"))
    with copy.open("wb") as destination:
        shutil.copyfileobj(source, destination, 1 << 22)
    if _log(db).exists():
        shutil.copyfile(_log(db), _log(copy))
    check_whole(copy)
    [(tags,)] = con.execute("select tags from duckdb_databases() where database_name = 'indexsmith'").fetchall()
    if tags["storage_version"] > f"{_STORAGE_VERSION}+":
        content = copy.rename(copy.with_name("content.duckdb"))
        if _log(copy).exists():
            _log(copy).rename(_log(content))
        create_database(copy, content)


def _keep_access(original: Path, copy: Path) -> None:
    """Gives the copy the original's owner, group and mode, as far as this user may."""
    if not original.is_file():
        return
    status = original.stat()
    for owner in (status.st_uid, -1) if hasattr(os, "chown") else ():
        with suppress(PermissionError):
            os.chown(copy, owner, status.st_gid)
            break
    shutil.copymode(original, copy)


def _swap_in(copy: Path, target: Path, originals: ExitStack) -> None:
    with duckdb.connect(copy) as con:
        con.execute("checkpoint")
    with copy.open("rb+") as stream:
        os.fsync(stream.fileno())
    if _log(target).exists() or os.name == "nt":
        originals.close()
    if _log(target).exists():
        # A log left by a killed client must never meet the new file, so it is folded into the old one first.
        if target.exists():
            with duckdb.connect(target) as con:
                con.execute("checkpoint")
        _log(target).unlink(missing_ok=True)
    copy.replace(target)


def _log(db: Path) -> Path:
    return db.with_name(f"{db.name}.wal")
