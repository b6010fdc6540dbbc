"""A run: loads into a copy of the database, builds the project on it, and swaps it in unless an audit rejects it."""

from pathlib import Path
from typing import NamedTuple

import duckdb

from indexsmith.common.progress import Progress
from indexsmith.definitions.reader import Index
from indexsmith.engine import dbt_runner
from indexsmith.engine.audits import FailedAudit, failed_audits
from indexsmith.engine.database import has_table, reject, working_copy
from indexsmith.engine.dbt_runner import Outcome, drop_working_tables, has_current_outputs, migrate
from indexsmith.engine.holds import keep_histories, show_kept_levels
from indexsmith.engine.plan import Plan, shape_of
from indexsmith.engine.preparation import Options, load_into
from indexsmith.engine.replay import Replay
from indexsmith.inputs.files.survey import Survey


class Published(NamedTuple):
    outcome: Outcome
    notes: list[str]
    audits: list[FailedAudit]
    rejected_db: Path | None


def publish(
    data: Survey, indices: list[Index], db: Path, saved_as: Path, options: Options, progress: Progress
) -> Published:
    plan = Plan(progress)

    def build(copy: Path) -> Outcome:
        if not options.cluster:
            return _build_here(copy, plan, progress)
        from indexsmith.engine.cluster import build_on_cluster

        return build_on_cluster(copy, indices, options.cluster, options.shared or copy.parent, progress)

    with working_copy(db, saved_as) as copy:
        if not db.is_file():
            plan.write_template(copy)
        notes = load_into(copy, data, indices, options, progress).notes
        outcome = build(copy)
        # The first build has put the differences on record.
        if options.keep_history and outcome.is_published:
            if keep_histories(copy, options.keep_history):
                outcome = build(copy)
            else:
                notes.append("No index is held, so there is no history to keep.")
        if outcome.is_published:
            show_kept_levels(copy, plan, progress)
        progress("Publishing")
        audits = failed_audits(copy) if outcome.is_published else []
        # A draft publishes nothing, so it is saved whatever the audits say.
        is_rejected = saved_as == db and not all(audit.is_explained for audit in audits)
        return Published(outcome, notes, audits, reject(copy, db) if is_rejected else None)


def _build_here(db: Path, plan: Plan, progress: Progress) -> Outcome:
    """Runs the SQL that dbt has compiled, which spares dbt's own overhead. A user's additions need dbt itself."""
    with duckdb.connect(db) as con:
        drop_working_tables(con)
        is_current, shape = has_current_outputs(con), shape_of(con)
        own_models = "from index_work.own_models where names != ''"
        has_own_models = has_table(con, "own_models", "index_work") and con.execute(own_models).fetchall()
    if has_own_models or (audits := plan.audits()) is None:
        return dbt_runner.build(db, progress, (), target="lean")
    if not is_current:
        migrate(db)
    replay = Replay(db.parent)
    with replay.con:
        replay.attach(db)
        replay.run(plan.models(shape), progress)
        progress("Auditing")
        failed_tests = replay.audit(audits)
        replay.detach()
    return Outcome(failed_tests, is_published=True)
