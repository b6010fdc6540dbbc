"""Runs a plan's SQL with no dbt around it, and keeps each working table only while it can be of use."""

import os
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from graphlib import TopologicalSorter
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

import duckdb

from indexsmith.capping.functions import register_capping
from indexsmith.common.progress import Progress
from indexsmith.engine.database import quoted
from indexsmith.engine.plan import Model
from indexsmith.errors import BuildError, IndexsmithError
from indexsmith.inputs.tables import STORED
from indexsmith.project import engine_digest

# A table of up to this many rows is known by its content, so that a change upstream that leaves it alone stops there.
_MOST_ROWS_HASHED = 2000
_CONTENT = "md5(coalesce(string_agg(md5(to_json(entry)), '' order by md5(to_json(entry))), '')), count(*) = 0"
# Planning a query takes one core, and most models are small, so several go at once.
_THREADS = min(os.cpu_count() or 1, 4)
BY_INDEX = [f"input.{table.name}" for table in STORED if "index_id" in table.columns]


class State(NamedTuple):
    key: str
    """Equal keys mean equal rows."""
    is_empty: bool = False


class Replay:
    """One DuckDB instance with the working tables in memory. Past its memory limit, they spill into `folder`."""

    def __init__(self, folder: Path, *, is_backtest: bool = False, is_reused: bool = False) -> None:
        """One that is reused keeps each table until its sources change. Any other drops it after its last reader."""
        self._is_backtest, self._is_reused = is_backtest, is_reused
        self.con = duckdb.connect(config={"temp_directory": str(folder / "spilt")})
        if limit := os.environ.get("INDEXSMITH_MEMORY"):
            try:
                self.con.execute(f"set memory_limit = {quoted(limit)}")
            except duckdb.Error:
                raise IndexsmithError(f"INDEXSMITH_MEMORY is '{limit}'; give a size such as 4GB") from None
        self.con.execute("attach ':memory:' as scratch; create schema scratch.index_work")
        self.con.execute("create table scratch.index_work.invocation as select ? as engine_digest", [engine_digest()])
        register_capping(self.con)
        self._built: dict[str, tuple[str, State]] = {}
        self._forms: dict[str, tuple[str, str]] = {}

    def attach(self, db: Path) -> None:
        self.con.execute(f"attach {quoted(db)} as indexsmith (recovery_mode no_wal_writes); use indexsmith")

    def detach(self) -> None:
        self.con.execute("use memory; detach indexsmith")

    def run(self, models: list[Model], progress: Progress) -> None:
        """Writes to the attached file's ledgers."""
        states = self._source_states({source for model in models for source in model.sources if "." in source})
        by_name = {model.name: model for model in models}
        order = TopologicalSorter({model.name: by_name.keys() & model.sources for model in models})
        order.prepare()
        unread = {} if self._is_reused else _readers(models)
        running: dict[Future[State], str] = {}
        with ThreadPoolExecutor(_THREADS) as pool:
            while order.is_active():
                running |= {pool.submit(self._build, by_name[name], states): name for name in order.get_ready()}
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    name = running.pop(future)
                    states[name] = future.result()
                    order.done(name)
                    self._drop_spent(name, unread, by_name)
                    progress(f"Calculating: {name}")

    def audit(self, audits: dict[str, str]) -> list[str]:
        """The tests that fail. Their rows go to index_work.failed_audits, as under dbt."""
        # With this optimiser, the audit of weights makes a copy of all holdings.
        self.con.execute("set disabled_optimizers = 'common_subplan'")
        columns = "test varchar, index_id varchar, date date, message varchar"
        self.con.execute(f"create or replace table index_work.failed_audits ({columns})")
        with ThreadPoolExecutor(_THREADS) as pool:
            counts = pool.map(self._execute, audits, audits.values())
            return sorted(test for test, [(count,)] in zip(audits, counts, strict=True) if count)

    def _drop_spent(self, finished: str, unread: dict[str, set[str]], models: dict[str, Model]) -> None:
        for name in [name for name, readers in unread.items() if finished in readers]:
            unread[name].remove(finished)
            if not unread[name] and self._forms[name][0] == "table":
                self._execute(name, f"drop table {models[name].relation}")

    def _source_states(self, names: set[str]) -> dict[str, State]:
        """Most of the inputs are the same in every backtest of a market. The rest is small."""
        queries = []
        for name in names:
            table = name.replace("ledger.", "index_ledger.")
            if self._is_reused and (name.startswith(("definition.", "calendar.")) or name in BY_INDEX):
                queries.append(f"select '{name}', {_CONTENT} from {table} as entry")
            elif not name.startswith("work."):
                queries.append(f"select '{name}', '', not exists (from {table})")
        rows = self.con.execute(" union all ".join(queries)).fetchall()
        return {name: State(key, is_empty) for name, key, is_empty in rows}

    def _build(self, model: Model, states: dict[str, State]) -> State:
        is_skipped = (model.is_for_resuming and self._is_backtest) or (
            bool(model.empty_without) and all(states[name].is_empty for name in model.empty_without)
        )
        sources = [states[name].key for name in model.sources if name in states]
        key = "" if is_skipped else sha256(" ".join([model.sql, *sources]).encode()).hexdigest()
        if model.kind == "ledger":
            self._write(model, is_skipped)
            return State(key)
        if model.name not in self._built or self._built[model.name][0] != key:
            self._built.pop(model.name, None)
            self._built[model.name] = key, self._replace(model, key)
        return self._built[model.name][1]

    def _write(self, ledger: Model, is_skipped: bool) -> None:
        fill, merge, check = (ledger.statements[name] for name in ("fill", "merge", "check"))
        if self._execute(ledger.name, f"from {ledger.relation} limit 1"):
            self._execute(ledger.name, merge)
        elif not is_skipped:
            self._execute(ledger.name, fill if self._is_backtest else fill + check)

    def _replace(self, model: Model, key: str) -> State:
        state = State(key, is_empty=not key)
        if key and model.kind == "work_table":
            [(count,)] = self._create(model, "table", model.sql)
            state = State(key, is_empty=not count)
            if self._is_reused and count <= _MOST_ROWS_HASHED:
                state = State(*self._execute(model.name, f"select {_CONTENT} from {model.relation} as entry")[0])
        view = model.no_rows if state.is_empty else model.sql if model.kind == "work_view" else None
        # A view reads its sources when it is used, so it never goes stale.
        if view and self._forms.get(model.name) != ("view", view):
            self._create(model, "view", view)
        return State("", is_empty=True) if state.is_empty else state

    def _create(self, model: Model, kind: str, query: str) -> list[tuple[Any, ...]]:
        former, _ = self._forms.get(model.name, (kind, ""))
        drop = f"drop {former} if exists {model.relation};" if former != kind else ""
        self._forms[model.name] = kind, ""
        rows = self._execute(model.name, f"{drop} create or replace {kind} {model.relation} as ({query}\n)")
        self._forms[model.name] = kind, query
        return rows

    def _execute(self, name: str, sql: str) -> list[tuple[Any, ...]]:
        try:
            with self.con.cursor() as cursor:
                return cursor.execute(f"use indexsmith; {sql}").fetchall()
        except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException):
            raise
        except duckdb.Error as error:
            raise BuildError(f"{name} could not be built, so nothing was published: {error}") from None


def _readers(models: list[Model]) -> dict[str, set[str]]:
    """The models that read each working model, directly or through views."""
    readers: dict[str, set[str]] = {model.name: set() for model in models if model.kind != "ledger"}
    for model in reversed(models):
        for source in readers.keys() & model.sources:
            readers[source] |= {model.name, *(readers[model.name] if model.kind == "work_view" else ())}
    return readers
