"""A bad row stops only the indices that need it, and an accepted halt stops none. Two runs, and every close is 100."""

import shutil
from datetime import date, timedelta
from types import SimpleNamespace

import pytest
import yaml

import indexsmith
from running import rows, write_files

DAYS = [day for number in range(19) if (day := date(2024, 3, 4) + timedelta(number)).weekday() < 5]
MON, TUE, WED, THU, FRI = DAYS[:5]
ACTIONS = "ex_date,security_id,type,amount,ratio,other_security_id"
CHEAPEST = [{"rank_by": "close", "order": "ascending", "keep": 1}]


def listing(*names, **more):
    return {"selection": {"universe": list(names), **more}}


# The first load has a dividend above the close on Wednesday for BAD, CORRECTED, ACCEPTED and NEW, which was OLD.
STOPPED = {
    "holds": listing("A", "BAD"),
    "could_choose": listing("A", "BAD", steps=CHEAPEST),
    "takes_any": {"selection": {"universe": "all", "steps": CHEAPEST}},
    "committee": {"selection": {"universe": "members"}},
    "instructed": listing("A", "B"),
    "acquired": listing("A", "TARGET"),
    "renamed": listing("A", "OLD"),
    "bad_list": {"selection": {"universe": "members"}},
    "corrected": listing("A", "CORRECTED"),
    "accepted": listing("A", "ACCEPTED"),
}
UNTOUCHED = {
    "other": listing("A", "B"),
    "former": {"selection": {"universe": "members"}, "schedule": {"rebalance": {"months": [3], "day": 5}}},
    "later": listing("A", "LATER"),
}
# HALTED has no close after Tuesday.
HALTS = {
    "heavy": listing("A", "HALTED"),
    "light": {"weighting": {"scheme": "fixed", "weights": {"A": "90%", "HALTED": "10%"}}},
    "unaccepted": listing("B", "HALTED"),
}
NAMES = ["A", "B", "BAD", "CORRECTED", "ACCEPTED", "TARGET", "OLD", "NEW", "LATER", "HALTED"]


def prices(days):
    first_days, last_days = {"NEW": TUE}, {"OLD": MON, "HALTED": TUE, "TARGET": THU}
    lines = [
        f"{day},{name},100"
        for day in days
        for name in NAMES
        if first_days.get(name, day) <= day <= last_days.get(name, day)
    ]
    return "\n".join(["date,security_id,close", *lines])


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("few")
    db, indices = folder / "live.duckdb", folder / "indices"
    indices.mkdir()
    base = {"start": {"date": MON, "level": 100}, "currencies": ["USD"], "return_types": ["PR"]}
    for name, rules in (STOPPED | UNTOUCHED | HALTS).items():
        (indices / f"{name}.yml").write_text(yaml.safe_dump(base | {"weighting": {"scheme": "equal"}} | rules))
    actions = [f"{WED},{name},cash_dividend,150,," for name in ("BAD", "CORRECTED", "ACCEPTED", "NEW")]
    actions += [f"{FRI},LATER,cash_dividend,150,,", f"{TUE},OLD,id_change,,,NEW", f"{FRI},TARGET,merger,,1,BAD"]
    lists = [f"committee,{MON},BAD", f"former,{MON},BAD", f"former,{TUE},A", f"bad_list,{MON},A", f"bad_list,{TUE},Z"]
    first = write_files(
        folder / "first",
        securities="\n".join(["security_id,currency", *(f"{name},USD" for name in NAMES)]),
        prices=prices(DAYS[:3]),
        corporate_actions="\n".join([ACTIONS, *actions]),
        members="\n".join(["index_id,date,security_id", *lists]),
        instructions=f"index_id,date,action,security_id,other_security_id\ninstructed,{FRI},replace,B,BAD",
    )
    assert indexsmith.run(first, indices, db=db, set_aside=True).unexplained_tests == []
    seen = SimpleNamespace(first=shutil.copyfile(db, folder / "first.duckdb"), second=db)

    for index_id, rule in [("accepted", "set_aside"), ("heavy", "max_missing"), ("light", "late_price")]:
        [(found,)] = rows(db, "select finding_id from index_findings where index_id = ? and rule = ?", index_id, rule)
        indexsmith.accept(found, indices=index_id, reason="It is so", db=db)
    second = write_files(
        folder / "second", prices=prices(DAYS[3:9]), corporate_actions=f"{ACTIONS}\n{WED},CORRECTED,cash_dividend,1.5,,"
    )
    indexsmith.run(second, indices, db=db, strict=True)
    return seen


def state(db, index_id):
    [(status, last_date)] = rows(db, "select status, last_date from index_status where index_id = ?", index_id)
    errors = rows(db, "select distinct rule from index_findings where index_id = ? and severity = 'error'", index_id)
    return status, last_date, [rule for (rule,) in errors]


@pytest.mark.parametrize("index_id", STOPPED)
def test_a_row_set_aside_stops_an_index_that_needs_it_before_its_day(runs, index_id):
    assert state(runs.first, index_id) == ("failed", MON if index_id == "bad_list" else TUE, ["set_aside"])


@pytest.mark.parametrize("index_id", UNTOUCHED)
def test_the_other_indices_are_published(runs, index_id):
    assert state(runs.first, index_id) == ("published", WED, [])


def test_it_stops_later_runs_too_until_it_is_corrected_or_accepted(runs):
    assert state(runs.second, "holds") == ("failed", TUE, ["set_aside"])
    assert state(runs.second, "later") == ("failed", THU, ["set_aside"])
    assert state(runs.second, "corrected") == state(runs.second, "accepted") == ("published", DAYS[8], [])


@pytest.mark.parametrize("index_id", ["heavy", "light"])
def test_an_accepted_halt_leaves_no_warning_for_a_strict_run_however_long_it_lasts(runs, index_id):
    assert state(runs.second, index_id) == ("published", DAYS[8], [])
    assert rows(runs.second, "from index_findings where index_id = ? and accepted_at is null", index_id) == []


def test_a_halt_that_was_accepted_for_other_indices_stops_a_strict_run(runs):
    assert state(runs.second, "unaccepted")[::2] == ("failed", ["strict"])
