"""Runs dbt in this process on one database, writing nothing into the project's folder."""

import gc
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import duckdb

from indexsmith.common.cache import cached_bytes
from indexsmith.common.progress import Progress, silent
from indexsmith.engine.database import has_table
from indexsmith.errors import BuildError
from indexsmith.inputs.store.merge import create_tables
from indexsmith.project import PROJECT_DIR, SEEDS_DIR, project_digest

# dbt keeps its state in globals, and reads ours from the environment.
_one_build_at_a_time = threading.Lock()

# Seeds and output views do not depend on the data, so a database keeps them while they are as this project left them.
_LASTING = (
    "tag:lasting,resource_type:seed",
    "tag:lasting,config.materialized:view",
    "config.materialized:table_function",
)
_LIBRARIES = ("dbt-core", "dbt-adapters", "dbt-common", "dbt-duckdb", "duckdb", "jinja2")
_FORMER_MODELS = ("candidates", "due_levels", "listed_universes")


class Outcome(NamedTuple):
    failed_tests: list[str]
    is_published: bool
    """False if a failed test made dbt skip publishing."""


def has_current_outputs(con: duckdb.DuckDBPyConnection) -> bool:
    is_marked = has_table(con, "built_by", "index_work")
    return is_marked and con.execute("from index_work.built_by").fetchall() == [(_lasting_state(con),)]


def mark_outputs_built(db: Path) -> None:
    with duckdb.connect(db) as con:
        con.execute("create or replace table index_work.built_by as select ? as engine", [_lasting_state(con)])


def _lasting_state(con: duckdb.DuckDBPyConnection) -> str:
    # A view that is replaced loses its comment. Its SQL would not do: DuckDB respells that when it reopens the file.
    views = con.execute(
        "select view_name, comment from duckdb_views() where view_name in ? order by all", [_model_names()]
    ).fetchall()
    seeds = [
        con.execute(f"from index_work.{seed.stem} order by all").fetchall()
        for seed in sorted(SEEDS_DIR.glob("*.csv"))
        if has_table(con, seed.stem, "index_work")
    ]
    return sha256(repr([project_digest(), views, seeds]).encode()).hexdigest()


def _model_names() -> list[str]:
    return [path.stem for path in (PROJECT_DIR / "models").rglob("*.sql")]


def drop_working_tables(con: duckdb.DuckDBPyConnection) -> None:
    """A plain build leaves them in the file, and this run would make them stale. Other tables are the user's."""
    ours = [*_model_names(), *_FORMER_MODELS, "built", "invocation", "failed_audits"]
    query = """
        select table_name, if(table_type = 'VIEW', 'view', 'table') from information_schema.tables
        where table_schema = 'index_work' and table_name in ?
    """
    for name, kind in con.execute(query, [ours]).fetchall():
        con.execute(f'drop {kind} index_work."{name}"')


def build(db: Path, progress: Progress, selection: Sequence[str], target: str = "local", **variables: str) -> Outcome:
    """Runs `dbt build` on a file called indexsmith.duckdb."""
    results = run_dbt("build", db, progress, selection, target, **variables)
    names = {status: [each.node.name for each in results if each.status == status] for status in ("fail", "skipped")}
    return Outcome(names["fail"], "ledger_runs" not in names["skipped"])


def migrate(db: Path) -> None:
    """Brings an older file's tables and views up to date, and calculates nothing."""
    with duckdb.connect(db) as con:
        create_tables(con)
    selection = ("--select", *_LASTING, "--indirect-selection", "empty")
    build(db, silent, selection, target="lean", INDEXSMITH_MIGRATING="true")
    mark_outputs_built(db)


def project_nodes(db: Path) -> list[Any]:
    with _one_build_at_a_time, _environment(INDEXSMITH_DB=str(db)), _no_garbage_collection():
        return list(_manifest(db, "lean", silent).nodes.values())


def run_dbt(
    command: str, db: Path, progress: Progress, selection: Sequence[str], target: str, **variables: str
) -> list[Any]:
    """dbt's result for each node."""

    def on_event(event: Any) -> None:
        if event.info.name == "LogStartLine":
            progress(f"Calculating ({event.data.index} of {event.data.total}): {event.data.node_info.node_name}")

    progress("Starting dbt")
    with _one_build_at_a_time, _environment(INDEXSMITH_DB=str(db), **variables), _no_garbage_collection():
        manifest = _manifest(db, target, progress)
        results = _invoke([command, "--target", target, *selection], db, manifest=manifest, callbacks=[on_event])
    if errors := [result for result in results if result.status == "error"]:
        raise BuildError(f"dbt could not build {errors[0].node.name}, so nothing was published: {errors[0].message}")
    # dbt counts it a success when a stray setting has selected nothing, or has left out the publishing.
    models = {result.node.name for result in results if result.node.resource_type == "model"}
    if not models or not (selection or "ledger_runs" in models):
        raise BuildError(
            f"dbt built {'only a part of the project' if models else 'nothing'}, so nothing was published. "
            "Look for a dbt setting that selects or excludes models, as in a .env file"
        )
    return list(results)


def dbt_key() -> str:
    """Names all that dbt's parsing and compiling depend on."""
    return " ".join([str(PROJECT_DIR), project_digest(), *map(version, _LIBRARIES)])


def _invoke(command: list[str], db: Path, **runner_options: Any) -> Any:
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import dbtRunner

    scratch = str(db.parent / "target")
    flags = ["--project-dir", str(PROJECT_DIR), "--profiles-dir", str(PROJECT_DIR)]
    flags += ["--target-path", scratch, "--log-path", scratch, "--log-level", "none", "--log-level-file", "none"]
    flags += ["--no-write-json", "--no-partial-parse", "--no-version-check", "--no-send-anonymous-usage-stats"]
    try:
        outcome = dbtRunner(**runner_options).invoke([*command, *flags])
    finally:
        DuckDBConnectionManager.close_all_connections()  # type: ignore[no-untyped-call]
    if outcome.exception:
        raise BuildError(f"dbt could not run, so nothing was published: {outcome.exception}")
    return outcome.result


def _manifest(db: Path, target: str, progress: Progress) -> Any:
    """The parsed project. Parsing takes longer than a small run, so the result is cached."""
    from dbt.contracts.graph.manifest import Manifest
    from dbt.parser.manifest import extended_mashumaro_encoder, extended_mashumuro_decoder

    def parse() -> bytes:
        progress("Parsing the dbt project, once for each version")
        return bytes(_invoke(["parse", "--target", target], db).to_msgpack(extended_mashumaro_encoder))

    return Manifest.from_msgpack(cached_bytes(f"{target} {dbt_key()}", parse), decoder=extended_mashumuro_decoder)


@contextmanager
def _environment(**variables: str) -> Iterator[None]:
    """Sets ours, and hides the DBT_ settings that a user has for other projects."""
    saved = dict(os.environ)
    for name in saved:
        if name.startswith("DBT_"):
            del os.environ[name]
    os.environ.update(variables)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(saved)


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """dbt makes millions of small objects that live to the end, and the collector would walk them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
