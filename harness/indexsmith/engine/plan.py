"""The dbt project as dbt compiled it: each model's and audit's SQL, and an empty database with the outputs in place.

dbt makes them by building the project on no data. They are cached under a fingerprint of the project.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import duckdb

from indexsmith.capping.functions import register_capping
from indexsmith.common.cache import cached_bytes, cached_json
from indexsmith.common.progress import Progress, silent
from indexsmith.definitions.store import store_definitions
from indexsmith.engine.calendars import store_calendars
from indexsmith.engine.database import create_database, quoted
from indexsmith.engine.dbt_runner import dbt_key, mark_outputs_built, project_nodes, run_dbt
from indexsmith.engine.preparation import Options, create_records, store_options
from indexsmith.inputs.store.merge import create_tables
from indexsmith.project import harness_digest


class Model(NamedTuple):
    name: str
    kind: str
    """Its materialization: work_table, work_view or ledger."""
    relation: str
    sql: str
    sources: list[str]
    """The names of the models that it reads, and of the tables, with their schema."""
    empty_without: list[str]
    """If all of these sources are empty, so is the model."""
    no_rows: str
    """A query with its columns. DuckDB drops whatever is joined to it, which an empty table would not tell it to."""
    is_for_resuming: bool
    """Only a later run needs it, so a backtest leaves it empty."""
    statements: dict[str, str]
    """A ledger's `fill`, `merge` and `check`, from macros/project/ledger_materialization.sql."""


class Shape(NamedTuple):
    """What some models write out only for definitions that use it."""

    steps: int = 0
    has_themes: bool = False
    stages: int = 0
    """Of formulas that compare candidates."""
    layers: int = 0
    """Of indices that are built on an overlay."""
    is_large: bool = False
    """Whether the holdings go in two lanes."""


# macros/holdings/follow_series.sql holds the same number.
_MANY_SERIES = 100


def shape_of(con: duckdb.DuckDBPyConnection) -> Shape:
    query = """
        select (select coalesce(max(step_no), 0) from definition.steps), exists (from definition.themes),
            (select coalesce(max(stage), 0) from definition.fields),
            (select coalesce(max(depth) - 1, 0) from definition.overlays),
            (select count(*) >= ? from definition.series)
    """
    return Shape(*con.execute(query, [_MANY_SERIES]).fetchall()[0])


class Plan:
    def __init__(self, progress: Progress) -> None:
        self._key, self._progress = plan_key(), progress
        self._build = cache(self._build_on_no_data)

    def is_current(self) -> bool:
        return self._key == plan_key()

    def write_template(self, db: Path) -> None:
        self._compiled()  # One build makes both, so both are cached now.
        db.write_bytes(zlib.decompress(cached_bytes(f"template {self._key}", lambda: self._build()[1])))

    def models(self, shape: Shape) -> list[Model]:
        models = [Model(*model) for model in self._compiled()["models"]]
        shaped = cached_json(f"{shape} {self._key}", lambda: self._compile(shape)) if shape != Shape() else {}
        return [model._replace(sql=shaped.get(model.name, model.sql)) for model in models]

    def audits(self) -> dict[str, str] | None:
        """Each test's SQL, which counts its failures. None if the project has additions that only dbt can run."""
        audits: dict[str, str] | None = self._compiled()["audits"]
        return audits

    def _compiled(self) -> Any:
        return cached_json(f"plan {self._key}", lambda: self._build()[0])

    def _build_on_no_data(self) -> tuple[dict[str, Any], bytes]:
        self._progress("Compiling the dbt project, once for each version")
        with _without_data(Shape()) as db:
            is_plain = _is_plain(project_nodes(db))
            results = run_dbt("build", db, silent, () if is_plain else _OURS, "lean", INDEXSMITH_PLANNING="true")
            nodes = [result.node for result in results]
            with duckdb.connect(db) as con:
                statements: dict[str, dict[str, str]] = defaultdict(dict)
                for node, name, sql in con.execute("from index_work.statements").fetchall():
                    statements[node][name] = sql
                models = list(_described(con, nodes, statements))
                start = statements["audits"]["start"]
                con.execute(start)
                audits = {
                    node.name: f"{start}; {_counted(con, node)}" for node in nodes if node.resource_type == "test"
                }
                con.execute("""
                    delete from index_ledger.runs; drop table index_work.statements;
                    drop schema input cascade; drop schema input_history cascade; drop schema calendar cascade
                """)
            create_database(compact := db.with_name("compact.duckdb"), db)
            mark_outputs_built(compact)
            return {"models": models, "audits": audits if is_plain else None}, zlib.compress(compact.read_bytes())

    def _compile(self, shape: Shape) -> dict[str, str]:
        self._progress("Compiling the rules, once for each version")
        with _without_data(shape) as db:
            results = run_dbt("compile", db, silent, ("--select", "tag:shaped", *_NO_TESTS), "lean")
        return {result.node.name: result.node.compiled_code for result in results}


def needed_for(name: str, models: list[Model]) -> list[Model]:
    """A model, and all that it is made from."""
    names = {name}
    for model in reversed(models):
        if model.name in names:
            names.update(model.sources)
    return [model for model in models if model.name in names]


def plan_key() -> str:
    return f"{dbt_key()} {harness_digest()}"


_CALCULATED = ("work_table", "work_view", "ledger")
_NO_TESTS = ("--indirect-selection", "empty")
_OURS = ("--select", "+tag:lasting", *_NO_TESTS)


@contextmanager
def _without_data(shape: Shape) -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        create_database(db := Path(folder) / "indexsmith.duckdb")
        with duckdb.connect(db) as con:
            create_records(con)
            create_tables(con)
            store_definitions(con, [])
            day = date(2000, 1, 3)
            store_calendars(con, [], day, day)
            con.execute("insert into input_history.loads (load_id, is_simulated) values (1, false)")
            store_options(con, day, day, day, Options())
            con.execute("insert into definition.steps (step_no) select ? where ?", [shape.steps, shape.steps > 0])
            con.execute("insert into definition.series (series_no) from range(?)", [_MANY_SERIES * shape.is_large])
            con.execute("insert into definition.themes (theme) select '' where ?", [shape.has_themes])
            con.execute("insert into definition.fields (stage) select ? where ?", [shape.stages, shape.stages > 0])
            con.execute(
                "insert into definition.overlays (depth) select ? + 1 where ?", [shape.layers, shape.layers > 0]
            )
        yield db


def _is_plain(nodes: list[Any]) -> bool:
    """Whether there are only working tables and ledgers without hooks, outputs, and tests of the outputs."""
    outputs = {node.unique_id for node in nodes if "lasting" in node.tags and node.resource_type == "model"}

    def is_plain(node: Any) -> bool:
        config = node.config
        if node.resource_type == "operation":
            return bool(node.raw_code.startswith("{{ indexsmith."))
        if node.resource_type == "test":
            return not (node.unrendered_config or outputs.isdisjoint(node.depends_on.nodes))
        if "lasting" in node.tags:
            return config.materialized in ("seed", "view", "table_function")
        return config.materialized in _CALCULATED and not (config.pre_hook or config.post_hook or config.persist_docs)

    return all(map(is_plain, nodes))


def _counted(con: duckdb.DuckDBPyConnection, test: Any) -> str:
    """An audit keeps its failing rows, as in macros/project/failed_audits.sql."""
    rows = f"({test.compiled_code}\n)"
    if con.sql(f"from {rows}").columns == ["index_id", "date", "message"]:
        return f"insert into index_work.failed_audits select {quoted(test.name)}, * from {rows}"
    return f"select count(*) from {rows}"


def _described(
    con: duckdb.DuckDBPyConnection, nodes: list[Any], statements: dict[str, dict[str, str]]
) -> Iterator[Model]:
    """dbt's results come in an order in which the models can be built."""
    con.execute("attach ':memory:' as scratch; create schema scratch.index_work")
    con.execute("create table scratch.index_work.invocation (engine_digest varchar)")
    register_capping(con)
    for node in (node for node in nodes if node.config.materialized in _CALCULATED):
        kind, described = node.config.materialized, con.execute(f"describe ({node.compiled_code}\n)").fetchall()
        columns = ", ".join(f'cast(null as {sql_type}) as "{name}"' for name, sql_type, *_ in described)
        no_rows = f"select {columns} where false"
        if kind != "ledger":
            con.execute(f"create table {node.relation_name} as {no_rows}")
        sources = [source.split(".", 2)[2] for source in node.depends_on.nodes]
        meta = node.config.meta
        needs, is_for_resuming = meta.get("empty_without", []), meta.get("for_resuming", False)
        yield Model(
            *(node.name, kind, node.relation_name, node.compiled_code, sources, needs, no_rows),
            *(is_for_resuming, statements[node.name]),
        )
