"""Runs dbt in this process on one database, writing nothing into the project's folder."""

import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from indexsmith.errors import BuildError
from indexsmith.project import PROJECT_DIR

_PARSED = "partial_parse.msgpack"


def build(db: Path, progress: Callable[[str], None], selection: Sequence[str] = ()) -> list[str]:
    """Runs `dbt build` and returns the names of the tests that failed."""
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import dbtRunner

    def on_event(event: Any) -> None:
        if event.info.name == "LogStartLine":
            progress(f"Calculating ({event.data.index} of {event.data.total}): {event.data.node_info.node_name}")

    target = db.parent / "target"
    arguments = ["build", "--project-dir", str(PROJECT_DIR), "--profiles-dir", str(PROJECT_DIR), "--target", "local"]
    arguments += ["--target-path", str(target), "--log-path", str(target), "--log-level", "none"]
    arguments += [
        "--log-level-file",
        "none",
        "--no-write-json",
        "--no-version-check",
        "--no-send-anonymous-usage-stats",
    ]
    progress("Starting dbt")
    try:
        with _environment(INDEXSMITH_DB=str(db)), _parse_cache(target):
            outcome = dbtRunner(callbacks=[on_event]).invoke([*arguments, *selection])
    finally:
        DuckDBConnectionManager.close_all_connections()  # type: ignore[no-untyped-call]
    if outcome.exception:
        raise BuildError(f"dbt could not run: {outcome.exception}")
    results: Any = outcome.result
    if errors := [result for result in results if result.status == "error"]:
        raise BuildError(f"dbt could not build {errors[0].node.name}, so nothing was published: {errors[0].message}")
    return [result.node.name for result in results if result.status == "fail"]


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
def _parse_cache(target: Path) -> Iterator[None]:
    """Keeps dbt's parsed project between runs. dbt checks it against the files, and a run works without it."""
    cached = user_cache_path("indexsmith") / _PARSED
    target.mkdir(exist_ok=True)
    with suppress(OSError):
        shutil.copy2(cached, target / _PARSED)
    yield
    with suppress(OSError):
        if not cached.exists() or (target / _PARSED).stat().st_mtime != cached.stat().st_mtime:
            cached.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(target / _PARSED, cached.with_suffix(f".{os.getpid()}")).replace(cached)
