"""A market that is loaded once, and calculates definitions into databases of their own."""

import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from indexsmith.common.progress import Progress
from indexsmith.definitions.variants import Variant
from indexsmith.engine.database import connect_read_only, is_backtest, working_copy
from indexsmith.engine.plan import Model, Plan, shape_of
from indexsmith.engine.preparation import Options, load_data, store_rules
from indexsmith.engine.replay import BY_INDEX, Replay
from indexsmith.errors import IndexsmithError
from indexsmith.inputs.files.survey import Survey

# What listed universes and instructions name, and whatever those securities can turn into or be paid in.
_WITHIN_REACH = """
    with recursive named (security_id) as (
        (
            select unnest(listed_ids) from definition.rulebooks
            union select unnest([security_id, other_security_id]) from input.instructions
            union select security_id from input.members
        )
        union
        select if(actions.security_id = named.security_id, other_security_id, actions.security_id)
        from input.corporate_actions as actions
        inner join named
            on named.security_id in (actions.security_id, if(type = 'id_change', other_security_id, null))
        where other_security_id is not null
    )
    select security_id from named where security_id is not null
"""


class LoadedMarket:
    def __init__(self, data: Survey, progress: Progress, *, is_for_one_use: bool = False) -> None:
        """For one use, only the prices within the indices' reach are prepared. Otherwise all are, and only once."""
        self._is_for_one_use = is_for_one_use
        self._folder, self._progress, self._lock = TemporaryDirectory(prefix="indexsmith-"), progress, threading.Lock()
        self._db = Path(self._folder.name) / "market.duckdb"
        self._plan = Plan(progress)
        self._plan.write_template(self._db)
        with duckdb.connect(self._db) as con:
            con.execute("create table index_work.backtest (is_backtest boolean)")
        self.notes = load_data(self._db, data, [], Options(), progress).notes
        self._replay = Replay(self._db.parent, is_backtest=True, is_reused=not is_for_one_use)

    def calculate(self, variants: list[Variant], until: date | None, db: Path, *, is_private: bool) -> None:
        """A file that is not private is replaced only when its successor is complete."""
        if not self._plan.is_current():
            raise IndexsmithError("Indexsmith has changed since this market was loaded; load it again")
        with self._lock, self._copy(db, is_private) as copy:
            con = self._replay.con
            self._replay.attach(copy)
            try:
                self._share_rows(variants)
                store_rules(con, [variant.index for variant in variants], Options(until))
                self._replay.run(self._narrowed(self._plan.models(shape_of(con))), self._progress)
            finally:
                self._replay.detach()

    def _narrowed(self, models: list[Model]) -> list[Model]:
        con = self._replay.con
        if not self._is_for_one_use or con.execute("from definition.rulebooks where universe = 'all'").fetchall():
            return models
        con.execute(f"create or replace table scratch.main.within_reach as {_WITHIN_REACH}")
        reach = "select security_id from scratch.main.within_reach"
        lasting = f"select security_id from scratch.index_work.identities where given_id in ({reach})"
        narrow = f"from ({{}}\n) where security_id in ({reach} union {lasting})"
        return [each._replace(sql=narrow.format(each.sql)) if each.name == "stg_prices" else each for each in models]

    @contextmanager
    def _copy(self, db: Path, is_private: bool) -> Iterator[Path]:
        if is_private:
            yield shutil.copyfile(self._db, db)
            return
        with working_copy(self._db, save_as=db) as copy:
            refuse_other_database(db)
            yield copy

    def _share_rows(self, variants: list[Variant]) -> None:
        """Gives each variant its base's lists and instructions. As in a load, an id's letter case does not matter."""
        ids = {"own": [each.index.definition.id for each in variants], "base": [each.base_id for each in variants]}
        for table in BY_INDEX:
            if self._replay.con.execute(f"from {table} limit 1").fetchall():
                self._replay.con.execute(
                    f"""
                    create or replace table {table} as
                    with ids as (select unnest($own) as own, unnest($base) as base)
                    select stored.* replace (coalesce(ids.own, index_id) as index_id)
                    from {table} as stored
                    left join ids on if(list_contains($base, index_id), index_id = base, lower(index_id) = lower(base))
                    where ids.own is not null or not list_contains($own, index_id)
                    """,
                    ids,
                )


def refuse_other_database(db: Path) -> None:
    if db.is_file() and db.stat().st_size:
        with connect_read_only(db) as con:
            if not is_backtest(con):
                raise IndexsmithError(f"{db} is not a backtest, and is left as it is; name another file with --db")
