"""Counts the days on which the default controls would have stopped indices on real prices: false_alarms.py MARKET."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

import indexsmith
import workloads

WHOLE_MARKET = """
extends: basket_0000.yml
selection: {{universe: all, screens: [{{field: {0}, min: 0}}]}}
weighting: {{scheme: {1}}}
"""
# `findings` shows a control that stops nothing only if no warning has the same words, so check_controls is read too.
STOPS = """
    with stops as (
        select index_id, date, rule, message from index_work.check_controls where severity = 'control'
        union
        select index_id, date, rule, message from index_work.findings where rule like 'max%' or rule like 'repeated%'
    )
    select
        regexp_replace(index_id, '_[0-9]+', 's') as family,
        case
            when message like '%does not fit%' then 'max_move, against an action'
            else rule
        end as control,
        count(distinct (index_id, date)) as days
    from stops
    inner join definition.indices using (index_id)
    where date > start_date
    group by grouping sets ((family, control), (family))
    order by all
"""


def main(market: Path) -> None:
    with TemporaryDirectory() as name:
        db = Path(name, "alarms.duckdb")
        indices = workloads.write_baskets(Path(name, "indices"), workloads.baskets(market, 20))
        (indices / "all_equal.yml").write_text(WHOLE_MARKET.format("close", "equal"))
        by_size = WHOLE_MARKET.format("market_cap", "market_cap") + "start: {date: 2016-12-30}"
        (indices / "all_by_size.yml").write_text(by_size)
        indexsmith.load(market, indices, db=db)
        settings = {"INDEXSMITH_DB": str(db), "DBT_TARGET_PATH": name, "DBT_LOG_PATH": name}
        build = [str(Path(sys.executable).with_name("dbt")), "build", "--quiet"]
        subprocess.run(build, cwd=Path(__file__).parents[1], env=os.environ | settings, check=True)
        with duckdb.connect(db, read_only=True) as con:
            con.sql(STOPS).show()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
