"""A run: loads into a copy of the database, builds it with dbt, and swaps it in unless an audit rejects it."""

import zlib
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import duckdb

from indexsmith.common.cache import cached_bytes
from indexsmith.common.progress import Progress
from indexsmith.definitions.reader import Index
from indexsmith.engine.audits import FailedAudit, failed_audits
from indexsmith.engine.database import create_database, reject, working_copy
from indexsmith.engine.dbt_runner import Outcome, build_all, mark_outputs_built, migrate
from indexsmith.engine.holds import keep_histories, show_kept_levels
from indexsmith.engine.plan import plan_key
from indexsmith.engine.preparation import Options, create_records, load_into
from indexsmith.inputs.files.survey import Survey


class Published(NamedTuple):
    outcome: Outcome
    notes: list[str]
    audits: list[FailedAudit]
    rejected_db: Path | None


def publish(
    data: Survey, indices: list[Index], db: Path, saved_as: Path, options: Options, progress: Progress
) -> Published:
    def build(copy: Path) -> Outcome:
        if not options.cluster:
            return build_all(copy, progress)
        from indexsmith.engine.cluster import build_on_cluster

        return build_on_cluster(copy, indices, options.cluster, options.shared or copy.parent, progress)

    with working_copy(db, saved_as) as copy:
        if not db.is_file():
            copy.write_bytes(zlib.decompress(cached_bytes(f"outputs {plan_key()}", _empty_outputs)))
        notes = load_into(copy, data, indices, options, progress).notes
        outcome = build(copy)
        # The first build has put the differences on record.
        if options.keep_history and outcome.is_published:
            if keep_histories(copy, options.keep_history):
                outcome = build(copy)
            else:
                notes.append("No index is held, so there is no history to keep.")
        if outcome.is_published:
            show_kept_levels(copy, progress)
        progress("Publishing")
        audits = failed_audits(copy) if outcome.is_published else []
        # A draft publishes nothing, so it is saved whatever the audits say.
        is_rejected = saved_as == db and not all(audit.is_explained for audit in audits)
        return Published(outcome, notes, audits, reject(copy, db) if is_rejected else None)


def _empty_outputs() -> bytes:
    """A new database with the seeds and output views, which are the same for all data."""
    with TemporaryDirectory() as folder:
        create_database(db := Path(folder) / "indexsmith.duckdb")
        with duckdb.connect(db) as con:
            create_records(con)
        migrate(db)
        mark_outputs_built(db)
        return zlib.compress(db.read_bytes())
