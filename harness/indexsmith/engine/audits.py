"""Tells the tests that a finding made fail from those that found a fault in what the run calculated."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

import duckdb

from indexsmith.engine.database import has_table

# An error explains the row that repeats it. If it kept its index from publishing at all, it explains any row about it.
_FAILURES = """
    with idle as (
        select index_id from index_ledger.publications
        where run_id = (select max(run_id) from index_ledger.runs) and not is_published
    )
    select test, index_id, min(date), first(message order by date, message), exists (
        from index_findings as errors
        where errors.severity = 'error' and errors.index_id = failed.index_id
            and (errors.message = failed.message or errors.index_id in (from idle))
    ) as is_explained
    from index_work.failed_audits as failed
    group by all
    order by all
"""


class FailedAudit(NamedTuple):
    """The first day on which a test failed for an index."""

    test: str
    index_id: str
    date: date | None
    message: str
    is_explained: bool


def failed_audits(db: Path) -> list[FailedAudit]:
    """Those of the build that has just ended."""
    with duckdb.connect(db) as con:
        if not has_table(con, "failed_audits", "index_work"):
            return []
        return [FailedAudit(*row) for row in con.execute(_FAILURES).fetchall()]
