"""An anchor loses nothing: wherever it falls, an index goes on from it as if it had never stopped."""

import os
from datetime import date

import indexsmith
from indexsmith.definitions.reader import read_indices
from outputs import fingerprints
from reference.definition import Definition
from running import backtest, rows
from scenarios import write_overlays, write_scenarios

SEED, COUNT = int(os.environ.get("INDEXSMITH_SEED", "1")), 19
ANCHOR = date.fromisoformat(os.environ.get("ANCHOR", "2022-08-22"))
# These show the definition, or the hold.
ABOUT_THE_CHANGE = {"index_status"}


def is_being_phased(db, definition):
    """A rebalance has begun by the anchor, and has days to go."""
    days_done = """
        select count(distinct date)
        from index_schedule join index_levels using (index_id)
        where index_id = ? and kind in ('rebalance', 'reweighting') and date between effective_date and ?
        group by effective_date
    """
    over_days = int(Definition(definition).rules.get("schedule", {}).get("rebalance", {}).get("over_days", 1))
    return any(done < over_days for (done,) in rows(db, days_done, definition.stem, ANCHOR))


def awaits_its_fixing_day(db, definition):
    unfixed = """
        from index_schedule where index_id = $1 and kind = 'rebalance' and selection_date <= $2 and $2 < fixing_date
    """
    read_on = Definition(definition).on(ANCHOR)["weighting"].get("read_on")
    return read_on == "fixing_day" and bool(rows(db, unfixed, definition.stem, ANCHOR))


def test_a_kept_history_goes_on_like_the_original(tmp_path):
    definitions = write_scenarios(tmp_path, SEED, COUNT)
    write_overlays(tmp_path, SEED, definitions)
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
    assert rows(db, "from index_hedges where sold_on < $1 and $1 < date", ANCHOR)
    assert any(is_being_phased(db, each) for each in definitions)
    assert any(awaits_its_fixing_day(db, each) for each in definitions)
