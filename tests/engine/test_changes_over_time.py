"""Schedules, calendars and ids that change, and takeovers, worked on paper.

A is at 100 on Monday 4 March 2024, 200 on Tuesday to Thursday and 400 on Friday. B stays at 100. Bought half each and
held, they end at 250. A rebalance in between makes it 150 x 1.5 = 225.
"""

import pytest

from running import backtest, rows, write_files

START = {"date": "2024-03-04", "level": 100}
WEDNESDAY = {"rebalance": {"months": [3], "day": 6}}
GOOD_FRIDAY = {"rebalance": {"months": [3], "day": 29, "open_for_members": True}, "selection": {"days_before": 5}}
TAKEN_OVER = START | {"shares": {"A": 0.25, "B": 0.75}}
DROPPED, TO_THURSDAY = {"2024-03-06": None}, {"2024-03-06": "2024-03-07"}


def amended(moved, start, then):
    return {"schedule": WEDNESDAY | {"moved": moved}, "amendments": [{"from": start, "schedule": {"moved": then}}]}


CASES = {
    "held": ({}, 250),
    "rebalanced": ({"schedule": WEDNESDAY}, 225),
    "dropped": ({"schedule": WEDNESDAY | {"moved": {"2024-03-06": None}}}, 250),
    "postponed": ({"schedule": WEDNESDAY | {"moved": {"2024-03-06": "2024-03-08"}}}, 250),
    "advanced": ({"schedule": {"rebalance": {"months": [3], "day": 20}, "moved": {"2024-03-20": "2024-03-07"}}}, 225),
    "postponed_again": (amended(TO_THURSDAY, "2024-03-07", {"2024-03-06": "2024-03-08"}), 250),
    "undone": (amended(DROPPED, "2024-03-06", None), 225),
    "undone_too_late": (amended(DROPPED, "2024-03-07", None), 250),
    "new_schedule": ({"amendments": [{"from": "2024-03-06", "schedule": WEDNESDAY}]}, 225),
    "too_late": ({"amendments": [{"from": "2024-03-07", "schedule": WEDNESDAY}]}, 250),
    "no_schedule": (
        {"schedule": WEDNESDAY, "amendments": [{"from": "2024-03-05", "schedule": {"rebalance": None}}]},
        250,
    ),
    "new_calendar": ({"amendments": [{"from": "2024-03-06", "calendar": {"closed_on": ["03-05", "03-07"]}}]}, 250),
    "set_level": ({}, 240),
    "taken_over": ({"start": TAKEN_OVER}, 175),
    # R leaves on Tuesday. Another R has closes from Wednesday, and goes from 10 to 20 on Friday.
    "relisted": ({"selection": {"universe": ["R", "B"]}, "schedule": WEDNESDAY}, 150),
    "with_a_member": ({"schedule": GOOD_FRIDAY}, 250),
    "with_a_leaver": ({"schedule": GOOD_FRIDAY, "selection": {"universe": ["R", "B"]}}, 100),
    # O is N from Tuesday, and doubles on Friday. Another O is listed on Wednesday, and is not what the list means.
    "renamed": ({"selection": {"universe": ["O", "B"]}, "schedule": WEDNESDAY}, 150),
    "new_name": ({"selection": {"universe": ["N", "B"]}, "schedule": WEDNESDAY}, 150),
}
REFUSED = {
    "gap": ({"start": TAKEN_OVER | {"level": 101}}, "a gap of -1 points"),
    "no_such_day": ({"schedule": WEDNESDAY | {"moved": {"2024-03-07": None}}}, "nothing is scheduled"),
    "saturday": ({"schedule": WEDNESDAY | {"moved": {"2024-03-06": "2024-03-09"}}}, "is not a calculation day"),
}


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = write_files(
        tmp_path_factory.mktemp("changes"),
        securities="""
            security_id,currency,valid_from,exchange
            A,USD,,XNYS
            B,USD,,
            N,USD,,
            O,USD,,
            O,USD,2024-03-06,
            R,USD,,XNYS
            R,USD,2024-03-06,XNYS
        """,
        prices="""
            date,A,B,N,O,R
            2024-03-04,100,100,,100,100
            2024-03-05,200,100,100,,
            2024-03-06,200,100,100,7,10
            2024-03-07,200,100,100,7,10
            2024-03-08,400,100,200,7,20
        """,
        disruptions="index_id,date\nset_level,2024-03-08",
        overrides="index_id,date,value,reason\nset_level,2024-03-08,240,Disrupted",
        corporate_actions="""
            ex_date,security_id,type,other_security_id
            2024-03-05,O,id_change,N
            2024-03-05,R,delisting,
        """,
    )
    base = {
        "start": START,
        "currencies": ["USD"],
        "return_types": ["PR"],
        "selection": {"universe": ["A", "B"]},
        "weighting": {"scheme": "equal"},
        "calculation": {"rounding": {"level": 2}},
    }
    definitions = [base | rules | {"id": name} for name, (rules, _) in (CASES | REFUSED).items()]
    return backtest(folder, definitions, folder / "changes.duckdb", ok=False)


@pytest.mark.parametrize("name", CASES)
def test_the_last_level(db, name):
    query = "select level from index_levels where index_id = ? and date = '2024-03-08'"
    assert rows(db, query, name) == [(CASES[name][1],)]


@pytest.mark.parametrize("name", REFUSED)
def test_what_does_not_fit_is_an_error(db, name):
    [(message,)] = rows(db, "select message from index_findings where index_id = ? and severity = 'error'", name)
    assert REFUSED[name][1] in message


def test_a_calendar_changes_only_from_its_date(db):
    query = "select day(date) from index_levels where index_id = 'new_calendar' order by date"
    assert rows(db, query) == [(4,), (5,), (6,), (8,)]


@pytest.mark.parametrize(("name", "day"), [("with_a_member", 28), ("with_a_leaver", 29)])
def test_a_coming_rebalance_avoids_the_holidays_of_members_only(db, name, day):
    query = "select day(min(effective_date)) from index_schedule where index_id = ? and kind = 'rebalance'"
    assert rows(db, query, name) == [(day,)]


def test_a_takeover_shows_its_shares_and_their_weights(db):
    weights = "select security_id, target_weight from index_selections where index_id = 'taken_over' order by all"
    assert rows(db, weights) == [("A", 0.25), ("B", 0.75)]
    first = (
        "select cause, shares_before, shares_after from index_adjustments where index_id = 'taken_over' order by all"
    )
    assert rows(db, first) == [("start", 0, 0.25), ("start", 0, 0.75)]
