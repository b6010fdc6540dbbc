"""An anchor loses nothing: wherever it falls, an index goes on from it as if it had never stopped."""

import os
from datetime import date

import indexsmith
from indexsmith.definitions.reader import read_indices
from outputs import fingerprints
from running import backtest, rows
from scenarios import write_scenarios

SEED, COUNT = int(os.environ.get("SEED", "3")), 19
ANCHOR = date.fromisoformat(os.environ.get("ANCHOR", "2022-08-29"))
# These show the definition, or the hold.
ABOUT_THE_CHANGE = {"index_status"}


def test_a_kept_history_goes_on_like_the_original(tmp_path):
    write_scenarios(tmp_path, SEED, COUNT)
    data, db = tmp_path / "data", tmp_path / "live.duckdb"
    originals = [index.content | {"controls": "none"} for index in read_indices([tmp_path / "indices"])]
    indexsmith.run(data, originals, db=db, until=ANCHOR)
    started = {index_id for (index_id,) in rows(db, "select distinct index_id from index_levels")}
    # From the start this would change every level. From an anchor it changes nothing.
    changed = [
        each | {"start": each["start"] | {"level": 777}} if each["id"] in started else each for each in originals
    ]

    run = indexsmith.run(data, changed, db=db, keep_history="A new base")

    assert run.unexplained_tests == []
    assert rows(db, "select count(*) from index_status where anchor_date is not null") == [(len(started),)]
    ours, whole = fingerprints(db), fingerprints(backtest(data, originals, tmp_path / "whole.duckdb", ok=None))
    assert {name for name in ours if ours[name] != whole[name]} <= ABOUT_THE_CHANGE
    waiting = "select distinct kind from index_schedule where ? between selection_date and effective_date"
    assert {("rebalance",), ("review",)} <= set(rows(db, waiting, ANCHOR))
