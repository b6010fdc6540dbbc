"""Runs a plan's SQL with no dbt around it, and keeps each working table for as long as its sources are the same."""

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
from indexsmith.engine.plan import RECORD, Model
from indexsmith.errors import BuildError
from indexsmith.inputs.tables import STORED
from indexsmith.project import engine_digest

# A table of up to this many rows is known by its content, so that a change upstream that leaves it alone stops there.
_MOST_ROWS_HASHED = 2000
_CONTENT = "md5(coalesce(string_agg(md5(to_json(entry)), '' order by md5(to_json(entry))), '')), count(*) = 0"
BY_INDEX = [f"input.{table.name}" for table in STORED if "index_id" in table.columns]


class State(NamedTuple):
    key: str
    """Equal keys mean equal rows."""
    is_empty: bool = False


class Replay:
    """One DuckDB instance with the working tables in memory. Each run attaches a file of the same inputs."""

    def __init__(self, *, has_record: bool = False) -> None:
        """Without a published record, the models that read or serve one are left out."""
        self._record = State("", is_empty=not has_record)
        self.con = duckdb.connect()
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
        """Fills the attached file's ledgers."""
        states = self._source_states({source for model in models for source in model.sources if "." in source})
        by_name = {model.name: model for model in models}
        order = TopologicalSorter({model.name: by_name.keys() & model.sources for model in models})
        order.prepare()
        running: dict[Future[State], str] = {}
        # Planning a query takes one core, and most models are small, so several go at once.
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
            while order.is_active():
                running |= {pool.submit(self._build, by_name[name], states): name for name in order.get_ready()}
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    name = running.pop(future)
                    states[name] = future.result()
                    order.done(name)
                    progress(f"Calculating: {name}")

    def _source_states(self, tables: set[str]) -> dict[str, State]:
        """Most of the inputs are the same in every run. The rest is small."""
        fixed = {name for name in tables if name.startswith("input.") and name not in BY_INDEX}
        varying = {name for name in tables - fixed if name.startswith(("input.", "definition.", "calendar."))}
        queries = [f"select '{name}', '', not exists (from {name})" for name in fixed]
        queries += [f"select '{name}', {_CONTENT} from {name} as entry" for name in varying]
        rows = self.con.execute(" union all ".join(queries)).fetchall()
        return {name: State(key, is_empty) for name, key, is_empty in rows} | {RECORD: self._record}

    def _build(self, model: Model, states: dict[str, State]) -> State:
        is_skipped = bool(model.empty_without) and all(states[name].is_empty for name in model.empty_without)
        sources = [states[name].key for name in model.sources if name in states]
        key = "" if is_skipped else sha256(" ".join([model.sql, *sources]).encode()).hexdigest()
        if model.kind == "ledger":
            if not is_skipped:
                self._execute(
                    model, f"insert into {model.relation} by name select *, 1 as published_in from ({model.sql}\n)"
                )
            return State(key, is_skipped)
        if model.name not in self._built or self._built[model.name][0] != key:
            self._built.pop(model.name, None)
            self._built[model.name] = key, self._replace(model, key)
        return self._built[model.name][1]

    def _replace(self, model: Model, key: str) -> State:
        state = State(key, is_empty=not key)
        if key and model.kind == "work_table":
            [(count,)] = self._create(model, "table", model.sql)
            if count <= _MOST_ROWS_HASHED:
                state = State(*self._execute(model, f"select {_CONTENT} from {model.relation} as entry")[0])
        view = model.no_rows if state.is_empty else model.sql if model.kind == "work_view" else None
        # A view reads its sources when it is used, so it never goes stale.
        if view and self._forms.get(model.name) != ("view", view):
            self._create(model, "view", view)
        return State("", is_empty=True) if state.is_empty else state

    def _create(self, model: Model, kind: str, query: str) -> list[tuple[Any, ...]]:
        former, _ = self._forms.get(model.name, (kind, ""))
        drop = f"drop {former} if exists {model.relation};" if former != kind else ""
        self._forms[model.name] = kind, ""
        rows = self._execute(model, f"{drop} create or replace {kind} {model.relation} as ({query}\n)")
        self._forms[model.name] = kind, query
        return rows

    def _execute(self, model: Model, sql: str) -> list[tuple[Any, ...]]:
        try:
            with self.con.cursor() as cursor:
                return cursor.execute(f"use indexsmith; {sql}").fetchall()
        except duckdb.Error as error:
            raise BuildError(f"the model {model.name} could not be built: {error}") from None
