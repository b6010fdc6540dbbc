"""Spreads groups of indices over a Dask cluster. Scheduling and retries are Dask's.

Each worker builds the same dbt project on a database of its own, from Parquet inputs in a folder that all can reach.
Its rows come back through that folder, and the usual verdicts, ledgers and tests publish them.
"""

from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import TYPE_CHECKING

import duckdb

from indexsmith.common.progress import Progress, silent
from indexsmith.definitions.reader import Index
from indexsmith.definitions.stacking import families
from indexsmith.engine.database import has_table, quoted
from indexsmith.engine.dbt_runner import Outcome, build, drop_working_tables, migrate
from indexsmith.engine.preparation import store_indices
from indexsmith.errors import BuildError, IndexsmithError
from indexsmith.project import engine_digest

if TYPE_CHECKING:
    from distributed import Client

MOST_IN_A_GROUP = 250

_INPUTS = """
    select schema_name, table_name from duckdb_tables()
    where schema_name in ('input', 'calendar')
        or schema_name || '.' || table_name in (
            'main.indexsmith_format', 'definition.load', 'input_history.set_aside',
            'index_ledger.runs', 'index_ledger.publications', 'index_ledger.acceptances'
        )
"""
# What the publishing models read, and the ledgers whose rows a worker can make without the published history.
_WORK = ("arrivals", "findings", "proposed_levels", "resume_points", "priced_treatments", "screened_days")
_LEDGERS = (
    *("actions", "exposures", "fields", "groups", "holdings", "levels", "limits", "pending_changes", "quotes"),
    *("reviews", "schedule", "screen_results", "screens", "selections", "share_changes", "steps"),
)
# What an index goes on from at its anchor.
_KEPT = ("exposures", "holdings", "levels", "reviews", "schedule", "selections", "share_changes")
_IS_ANCHORED = (
    "index_id in (select index_id from index_ledger.publications where anchor_date is not null or not is_published)"
)
_SHARED_BY_INDICES = ("findings", "actions", "quotes", "screen_results", "screens")
_CALCULATING = ("--select", *(f"+ledger_{name}" for name in _LEDGERS), "--indirect-selection", "empty")
_PUBLISHING = ("--select", "+windows", "resource_type:seed", "level_differences+", "config.materialized:ledger+")


def build_on_cluster(db: Path, indices: list[Index], address: str, shared: Path, progress: Progress) -> Outcome:
    """As dbt_runner.build, for a loaded database."""
    with _connect(address) as client, TemporaryDirectory(dir=shared, ignore_cleanup_errors=True) as name:
        folder = Path(name).resolve()
        progress("Sharing the inputs")
        with duckdb.connect(db) as con:
            is_older = has_table(con, "index_status") and not has_table(con, "acceptances", "index_ledger")
        if is_older:
            migrate(db)
        _share_inputs(db, folder / "inputs")
        results = _calculate(client, indices, folder, progress)
        _take_results(db, results)
        outcome = build(db, progress, _PUBLISHING, INDEXSMITH_DELIVERED=" ".join(_LEDGERS))
    with duckdb.connect(db) as con:
        con.execute("drop schema index_delivered cascade")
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


def _share_inputs(db: Path, folder: Path) -> None:
    folder.mkdir()
    with duckdb.connect(db) as con:
        # Workers have published shares only to go on from an anchor.
        con.execute("update definition.load set may_resume = false")
        drop_working_tables(con)
        for schema, table in con.execute(_INPUTS).fetchall():
            con.execute(f"copy {schema}.{table} to {quoted(folder / f'{schema}.{table}.parquet')}")
        for table in _KEPT if has_table(con, "index_status") else ():
            file = quoted(folder / f"index_ledger.{table}.parquet")
            con.execute(f"copy (from index_ledger.{table} where {_IS_ANCHORED}) to {file}")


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
    if not folder.is_dir():
        raise BuildError(f"a worker cannot see {folder}; give --shared a folder that all machines can reach")
    with TemporaryDirectory() as scratch:
        db = Path(scratch) / "indexsmith.duckdb"
        with duckdb.connect(db) as con:
            for file in (folder / "inputs").iterdir():
                con.execute(f"create schema if not exists {file.name.partition('.')[0]}")
                con.execute(f"create table {file.stem} as from read_parquet(?)", [str(file)])
            store_indices(con, indices)
        build(db, silent, _CALCULATING)
        results = Path(mkdtemp(dir=folder))
        with duckdb.connect(db) as con:
            queries = {name: f"from index_work.{name}" for name in _WORK}
            rows = "select * exclude (published_in, superseded_in) from index_ledger.{} where superseded_in is null"
            queries |= {name: rows.format(name) for name in _LEDGERS}
            for name, query in queries.items():
                con.execute(f"copy ({query}) to {quoted(results / f'{name}.parquet')}")
    return results


def _take_results(db: Path, results: list[Path]) -> None:
    with duckdb.connect(db) as con:
        con.execute("create schema if not exists index_work; create schema index_delivered")
        for name in (*_WORK, *_LEDGERS):
            files = ", ".join(quoted(folder / f"{name}.parquet") for folder in results)
            query = f"select {'distinct' if name in _SHARED_BY_INDICES else ''} * from read_parquet([{files}])"
            relation = f"table index_work.{name}" if name in _WORK else f"view index_delivered.{name}"
            con.execute(f"create {relation} as {query}")
