"""Spreads groups of indices over a Dask cluster. Scheduling and retries are Dask's.

Each worker builds the same dbt project on a database of its own, with the inputs and the published record, which pass
as Parquet through a folder that all can reach. So it calculates and judges its indices as one machine would. It sends
back the rows that it drafted for each ledger, and the usual ledgers and tests publish them.
"""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from shutil import rmtree
from tempfile import TemporaryDirectory, mkdtemp
from typing import TYPE_CHECKING

import duckdb

from indexsmith.common.progress import Progress, silent
from indexsmith.definitions.reader import Index
from indexsmith.definitions.stacking import families
from indexsmith.engine.database import quoted
from indexsmith.engine.dbt_runner import Outcome, build, drop_working_tables, run_dbt
from indexsmith.engine.preparation import store_indices
from indexsmith.errors import BuildError, IndexsmithError
from indexsmith.project import engine_digest

if TYPE_CHECKING:
    from distributed import Client

MOST_IN_A_GROUP = 250

_SHARED_TABLES = """
    select schema_name || '.' || table_name from duckdb_tables()
    where schema_name in ('input', 'input_history', 'calendar', 'definition', 'index_ledger')
        or table_name = 'indexsmith_format'
"""
_DRAFTING = ("--select", "+config.materialized:ledger", "--exclude", "ledger_runs", "--indirect-selection", "empty")
_PUBLISHING = ("--select", "resource_type:seed", "config.materialized:ledger+")


def build_on_cluster(db: Path, indices: list[Index], address: str, shared: Path, progress: Progress) -> Outcome:
    """As dbt_runner.build, for a loaded database."""
    with _connect(address) as client, _run_folder(shared) as folder:
        progress("Sharing the inputs")
        with duckdb.connect(db) as con:
            drop_working_tables(con)
            _send(con, [table for (table,) in con.execute(_SHARED_TABLES).fetchall()], folder)
        _take_results(db, _calculate(client, indices, folder, progress))
    outcome = build(db, progress, _PUBLISHING, INDEXSMITH_CLUSTER_ROLE="publisher")
    with duckdb.connect(db) as con:
        con.execute("drop schema index_drafts cascade")
    return outcome


def _connect(address: str) -> "Client":
    try:
        from distributed import Client
    except ImportError:
        raise IndexsmithError('--cluster needs Dask: install Indexsmith with the extra "cluster"') from None
    try:
        return Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise IndexsmithError(f"no Dask scheduler answers at {address}: {error}") from None


@contextmanager
def _run_folder(shared: Path) -> Iterator[Path]:
    folder = _new_folder(shared.resolve())
    try:
        yield folder
    finally:
        rmtree(folder, ignore_errors=True)


def _new_folder(parent: Path) -> Path:
    folder = Path(mkdtemp(dir=parent))
    _open_to_group(folder, stat.S_IRWXU | stat.S_IRWXG | stat.S_ISGID)
    return folder


def _open_to_group(path: Path, mode: int) -> None:
    """Whatever the umask, the group of the shared folder may use it, as workers may run under another user."""
    # Only a member can give a file to a group, and some file systems have neither groups nor modes.
    with suppress(OSError, AttributeError):
        os.chown(path, -1, path.parent.stat().st_gid)
    with suppress(OSError):
        path.chmod(mode)


def _send(con: duckdb.DuckDBPyConnection, tables: Iterable[str], folder: Path) -> None:
    """Each file is named after its schema and table."""
    for table in tables:
        con.execute(f"copy {table} to {quoted(file := folder / f'{table}.parquet')}")
        _open_to_group(file, stat.S_IRUSR | stat.S_IWUSR | stat.S_IRGRP)


def _calculate(client: "Client", indices: list[Index], folder: Path, progress: Progress) -> list[Path]:
    from distributed import KilledWorker, as_completed

    workers = len(client.nthreads())  # type: ignore[no-untyped-call]
    if not workers:
        raise IndexsmithError("the Dask cluster has no workers")
    # Neighbours by id tend to share their market and screens.
    size = min(MOST_IN_A_GROUP, -(-len(indices) // workers))
    groups: list[list[Index]] = []
    for family in families(indices):
        if not groups or len(groups[-1]) + len(family) > size:
            groups.append([])
        groups[-1] += family
    futures = client.map(calculate_group, groups, folder=folder, engine=engine_digest(), pure=False, retries=2)
    progress(f"Calculating {len(groups)} groups on {workers} workers")
    results = []
    try:
        for future in as_completed(futures, loop=client.loop):  # type: ignore[no-untyped-call]
            results.append(future.result())
            progress(f"Calculated {len(results)} of {len(groups)} groups")
    except KilledWorker as error:
        raise BuildError(f"the cluster gave up, so nothing was published: {error}") from None
    return results


def calculate_group(indices: list[Index], folder: Path, engine: str) -> Path:
    """Runs on a worker. Returns a new folder of results, so that a second attempt cannot mix with the first."""
    if engine != engine_digest():
        raise BuildError("a worker has another version of Indexsmith")
    if not os.access(folder, os.R_OK | os.W_OK | os.X_OK):
        raise BuildError(
            f"a worker cannot use {folder}; give --shared a folder that all machines can reach, and whose group has "
            "the workers' users"
        )
    with TemporaryDirectory() as scratch:
        db = Path(scratch) / "indexsmith.duckdb"
        with duckdb.connect(db) as con:
            _take_inputs(con, folder, indices)
        built = run_dbt("build", db, silent, _DRAFTING, "local", INDEXSMITH_CLUSTER_ROLE="worker")
        ledgers = [each.node for each in built if each.node.config.get("materialized") == "ledger"]
        scopes = {ledger.config.meta["scope"] for ledger in ledgers if "scope" in ledger.config.meta}
        tables = [*(f"index_drafts.{ledger.name}" for ledger in ledgers), *(f"index_work.{name}" for name in scopes)]
        with duckdb.connect(db) as con:
            _send(con, tables, results := _new_folder(folder))
    return results


def _take_inputs(con: duckdb.DuckDBPyConnection, folder: Path, indices: list[Index]) -> None:
    """All that was shared, less the record of the indices that other workers calculate."""
    con.execute(
        "create temp table others as select index_id from read_parquet(?) where not list_contains(?, index_id)",
        [str(folder / "definition.indices.parquet"), [index.definition.id for index in indices]],
    )
    for file in folder.glob("*.parquet"):
        schema, rows = file.name.partition(".")[0], f"from read_parquet({quoted(file)})"
        if schema == "index_ledger" and "index_id" in con.sql(rows).columns:
            rows += " anti join others using (index_id)"
        con.execute(f"create schema if not exists {schema}; create table {file.stem} as {rows}")
    store_indices(con, indices)
    con.execute("create schema index_drafts")


def _take_results(db: Path, results: list[Path]) -> None:
    """Indices share some rows, such as quotes, so several workers may have drafted the same one."""
    with duckdb.connect(db) as con:
        con.execute("create schema if not exists index_work; create schema index_drafts")
        for file in results[0].iterdir():
            files = ", ".join(quoted(folder / file.name) for folder in results)
            con.execute(f"create table {file.stem} as select distinct * from read_parquet([{files}])")
