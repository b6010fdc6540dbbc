"""Fingerprints of a database's output tables, to tell whether two hold exactly the same."""

import duckdb

# These say how the results came about, which is allowed to differ.
RUN_RECORDS = {"index_runs", "index_level_history", "index_restatements"}


def fingerprints(db):
    with duckdb.connect(db, read_only=True) as con:
        names = {name for (name,) in con.execute("show tables").fetchall() if name.startswith("index_")} - RUN_RECORDS
        assert len(names) >= 15
        return {
            name: con.execute(
                f"select count(*), sum(hash(line)) from (select columns(lambda c: c != 'run_id') from {name}) as line"
            ).fetchone()
            for name in sorted(names)
        }
