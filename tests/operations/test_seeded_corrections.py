"""After an anchor, an index earns what a twin earns that was calculated on the corrected data from its start."""

import os

import pytest

import indexsmith
from operations.corrections import DAYS, FAULTS, draw_cases, tables
from running import backtest, rows
from writing import write_tables

CASES = draw_cases(int(os.environ.get("INDEXSMITH_SEED", "1")), int(os.environ.get("CORRECTIONS", "96")))


class Record:
    def __init__(self, db):
        self.levels = {
            (index_id, day): level
            for index_id, day, level in rows(db, "select index_id, date, level::double from index_levels")
        }
        self.shares = {}
        for *key, security, shares in rows(db, "select index_id, date, security_id, shares from index_compositions"):
            self.shares.setdefault(tuple(key), {})[security] = shares


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    folder, definitions = tmp_path_factory.mktemp("corrections"), [case.definition for case in CASES]
    write_tables(folder / "wrong", tables(case.wrong for case in CASES))
    write_tables(folder / "right", tables(case.right for case in CASES))
    db = folder / "live.duckdb"
    # Each index goes as far as its own closes.
    assert indexsmith.run(folder / "wrong", definitions, db=db).ok
    before = Record(db)
    run = indexsmith.run(folder / "right", definitions, db=db, whole_history=True, keep_history="Corrected")
    assert run.unexplained_tests == []
    stops = dict(rows(db, "select index_id, message from index_findings where severity = 'error'"))
    anchors = dict(rows(db, "select index_id, anchor_date from index_status"))
    return before, Record(db), Record(backtest(folder / "right", definitions, folder / "twin.duckdb")), stops, anchors


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.id} {case.fault} {case.action}")
def test_it_goes_on_like_its_twin_or_stops(outcome, case):
    before, ours, twin, stops, anchors = outcome
    assert all(ours.levels[key] == level for key, level in before.levels.items() if key[0] == case.id)
    if case.id in stops:
        assert f"{case.id}.A" in stops[case.id]
        assert max(day for index_id, day in ours.levels if index_id == case.id) == case.anchor
        return
    assert anchors[case.id] in (None, case.anchor)
    days = [(case.id, day) for day in DAYS if day > case.anchor]
    if case.most_apart:
        twins = pytest.approx([twin.levels[day] for day in days], rel=case.most_apart)
        assert [ours.levels[day] for day in days] == twins
    # Whatever the weights, each member's shares follow the twin's from day to day, up to the next rebalance.
    rebalance = case.definition.get("schedule", {}).get("rebalance", {}).get("day", 31)
    for yesterday, today in zip(days, days[1:], strict=False):
        if yesterday[1].day > rebalance >= case.anchor.day:
            returns = [record.levels[today] / record.levels[yesterday] for record in (ours, twin)]
            assert returns[0] == pytest.approx(returns[1], abs=1e-9)
        elif yesterday[1].day != rebalance:
            for member in (f"{case.id}.{name}" for name in "ABC"):
                growths = [record.shares[today][member] / record.shares[yesterday][member] for record in (ours, twin)]
                assert growths[0] == pytest.approx(growths[1], abs=1e-9)


def test_every_fault_is_anchored_and_few_stop(outcome):
    *_, stops, anchors = outcome
    assert {case.fault for case in CASES if anchors[case.id]} == set(FAULTS)
    assert len(stops) <= len(CASES) / 10, stops
