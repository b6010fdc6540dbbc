"""The way on from a hold that keeps the history: tried out for the hold's message, or taken."""

from pathlib import Path

import duckdb

from indexsmith.common.progress import Progress
from indexsmith.engine.plan import Plan, needed_for, shape_of
from indexsmith.engine.replay import Replay

_IN_LAST_RUN = "published_in = (select max(run_id) from index_ledger.runs)"


def keep_histories(db: Path, reason: str) -> bool:
    """Has the next build anchor the indices that the last one held. False if it held none."""
    with duckdb.connect(db) as con:
        if not con.execute(f"""
            from index_ledger.publications
            where {_IN_LAST_RUN} and last_date is not null and status in ('held', 'failed') and not is_published
        """).fetchall():
            return False
        con.execute("update definition.load set keeping_reason = ?", [reason])
    return True


def show_kept_levels(db: Path, plan: Plan, progress: Progress) -> None:
    """Calculates the held indices as if their histories were kept, and adds the outcome to each hold's message."""
    is_hold = f"rule = 'restatement' and {_IN_LAST_RUN}"
    with duckdb.connect(db) as con:
        if not con.execute(f"from index_ledger.findings where {is_hold} limit 1").fetchall():
            return
        [(reason,)] = con.execute("select keeping_reason from definition.load").fetchall()
    replay = Replay(db.parent)
    with replay.con as con:
        replay.attach(db)
        con.execute("update definition.load set keeping_reason = 'a trial'")
        replay.run(needed_for("next_levels", plan.models(shape_of(con))), progress)
        con.execute("update definition.load set keeping_reason = ?", [reason])
        con.execute(f"""
            update index_ledger.findings set message = message || '. With --keep-history, ' || outlook
            from scratch.index_work.next_levels as kept
            where findings.index_id = kept.index_id and outlook is not null and {is_hold}
        """)
        replay.detach()
