"""Fingerprints of a database's output tables, to tell whether two hold exactly the same."""

import duckdb

# These say how the results came about, which is allowed to differ.
RUN_RECORDS = {"index_runs", "index_level_history", "index_restatements"}


def fingerprints(db, *, with_records=False):
    """Two databases that went through the same runs have the same records too, apart from the time of day."""
    left_out, column = (set(), "published_at") if with_records else (RUN_RECORDS, "run_id")
    with duckdb.connect(db, read_only=True) as con:
        names = {name for (name,) in con.execute("show tables").fetchall() if name.startswith("index_")} - left_out
        assert len(names) >= 15
        return {
            name: con.execute(
                f"select count(*), sum(hash(line)) from (select columns(lambda c: c != '{column}') from {name}) as line"
            ).fetchone()
            for name in sorted(names)
        }
