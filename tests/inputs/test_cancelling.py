"""Rows that are cancelled, and actions that are amended by their id."""

import pytest

from inputs.folders import PRICES, jan, noted, outcome

HEADER = "ex_date,security_id,type,amount,status,action_id\n"
UNCHANGED = (0, 0, 0)


def dividends(*rows):
    """Each row is a day of January, then the amount, status and id."""
    lines = (f"2024-01-{row[:2]},A,cash_dividend,{row[3:]}\n" for row in rows)
    return {"corporate_actions": HEADER + "".join(lines)}


@pytest.mark.parametrize(
    ("stored", "given", "left"),
    [
        (["17 1"], ["17 1,Cancelled"], []),
        (["17 1"], ["17 1.1,canceled"], []),
        (["17 1", "17 2"], ["17 2,cancelled"], [(17, 1)]),
        (["17 1", "17 2"], ["17 ,cancelled"], []),
        (["17 1", "17 2"], ["17 3,cancelled"], [(17, 1), (17, 2)]),
        (["17 1"], ["17 1,cancelled", "18 1,confirmed"], [(18, 1)]),
        (["17 1"], ["17 2", "17 1,cancelled"], [(17, 2)]),
        ([], ["17 1", "17 2", "17 2,cancelled"], [(17, 1)]),
        (["17 1,,X", "17 2,,Y"], ["19 ,cancelled,X"], [(17, 2)]),
        (["17 1,,X"], ["17 1,cancelled,Y"], [(17, 1)]),
        (["17 1"], ["17 1,cancelled,X"], []),
        (["17 1,,X"], ["18 1,,X"], [(18, 1)]),
        (["17 1,,X"], ["17 1,cancelled,X", "18 1,,X"], [(18, 1)]),
        ([], ["17 1,,X", "18 1,,X", "18 1,cancelled,X"], []),
        ([], ["17 1,,X", "18 1,cancelled,X"], []),
        (["17 1,,X"], ["17 2,,Y"], [(17, 1), (17, 2)]),
        (["17 1,,X", "17 2,,Y"], ["17 3,,Y"], [(17, 1), (17, 3)]),
        (["17 1,,X", "18 1,,Y"], ["17 1,,X", "17 1,,Y"], [(17, 1)]),
        (["17 1"], ["17 2,,X"], [(17, 2)]),
    ],
    ids=str,
)
def test_what_is_left_and_that_a_second_load_changes_nothing(db, stored, given, left):
    db.load(dividends(*stored))
    db.load_only(dividends(*given))
    assert db.rows("corporate_actions", "day(ex_date), amount") == left
    assert outcome(db.load_only(dividends(*given)))[1:] == UNCHANGED


def test_an_amendment_is_one_correction(db):
    db.load(dividends("17 1,,X"))
    report = db.load_only({"corporate_actions": HEADER + "2024-01-16,A,special_dividend,1,,X\n"})
    assert outcome(report) == (False, 0, 1, 0)
    old, new = "ex_date 2024-01-17, type cash_dividend", "ex_date 2024-01-16, type special_dividend"
    assert db.rows("changes", "date, old_row, new_row", "input_history") == [
        (jan(16), f"{old}, amount 1, action_id X", f"{new}, amount 1, action_id X")
    ]


def test_an_id_survives_a_feed_without_ids_and_is_enough_to_cancel(db):
    db.load(dividends("17 1,,X"))
    db.load_only(dividends("17 1"))
    report = db.load_only({"corporate_actions": "action_id,status\nX,cancelled\n"})
    assert report.notes == ["corporate_actions: withdrew 1 cancelled row (A 2024-01-17 cash_dividend)."]
    assert db.rows("corporate_actions", "action_id, replaced_in_load", "input_history") == [("X", 3)]


def test_ids_that_clash_are_never_passed_over(db):
    db.load(dividends("17 1,,X"))
    assert "'Y' is also that of a different row" in db.daily_refusal(dividends("18 1,,Y", "19 1,,Y"))
    assert noted(db.load_only(dividends("17 1,,Y")), "'Y' replaced 'X' (A 2024-01-17)")
    assert noted(db.load_only(dividends("20 1,,P", "20 1,,Q")), "count once: ('P', 'Q')")


def test_other_statuses_are_stored_and_an_idle_cancellation_is_noted(db):
    odd, idle = db.load(dividends("17 1,announced", "18 1,rumoured", "19 1,cancelled")).notes
    assert db.rows("corporate_actions", "ex_date") == [(jan(17),), (jan(18),)]
    assert "'rumoured'" in odd and "announced" not in odd
    assert "nothing to withdraw for 1 cancelled row" in idle and "row 4" in idle


@pytest.mark.parametrize(
    ("table", "stored", "cancellation", "left"),
    [
        ("prices", PRICES, "date,security_id,cancelled\n2024-01-16,B,TRUE", 3),
        ("prices/B.csv", "date,close\n2024-01-15,1\n2024-01-16,2", "date,cancelled\n2024-01-16,1", 1),
        ("securities", "security_id,currency\nA,EUR\nB,USD\nC,EUR", "security_id,canceled\nC,x", 2),
        ("fx_rates", "date,EURUSD,EURCHF\n2024-01-15,1.1,1", "date,base,quote,cancelled\n2024-01-15,EUR,USD,ja", 1),
        ("attributes", "date,id,x,y\n2024-01-15,A,1,2", "date,id,attribute,cancelled\n2024-01-15,A,x,yes", 1),
        ("members", "index,date,id\nx,2024-01-15,A\nx,2024-01-15,B", "index,date,id,cancelled\nx,2024-01-15,B,y", 1),
        ("members", "index,date,id\nx,2024-01-15,A\nx,2024-01-15,B", "index,date,cancelled\nx,2024-01-15,y", 0),
        ("overrides", "index,date,value,reason\nx,2024-01-15,5,Halt", "index,date,cancelled\nx,2024-01-15,y", 0),
    ],
)
def test_the_flag_needs_only_the_key(db, table, stored, cancellation, left):
    db.load({table: stored})
    withdrawn = db.load_only({table: cancellation}).withdrawn
    name = table.split("/")[0]
    assert len(db.rows(name)) == left
    assert len(db.rows(name, schema="input_history")) == withdrawn > 0


def test_a_whole_history_with_a_close_and_its_cancellation(db):
    db.load()
    prices = PRICES.replace("close", "close,cancelled").replace("A,11", "A,11,no") + "2024-01-16,B,21,yes\n"
    report = db.load(prices=prices)
    assert outcome(report) == (True, 0, 0, 1) and not noted(report, "Warning")
    assert db.rows("prices", "close") == [(10,), (11,), (20,)]
    assert outcome(db.load(prices=prices))[1:] == UNCHANGED


def test_a_price_file_does_not_bring_a_cancelled_action_back(db):
    prices = {"prices/A.csv": "date,close,dividend\n2024-01-15,10,0\n2024-01-16,9,1\n"}
    db.load(prices)
    assert outcome(db.load(prices | dividends("16 1,cancelled"))) == (True, 0, 0, 1)


def test_a_cancelled_split_is_not_undone(db):
    db.load(corporate_actions="ex_date,security_id,type,ratio\n2024-01-16,A,split,2\n")
    files = {
        "corporate_actions": "ex_date,security_id,type,cancelled\n2024-01-16,A,split,yes\n",
        "prices/A.csv": "Date,Close,Adj Close\n2024-01-15,10,1\n2024-01-16,11,1\n",
    }
    assert outcome(db.load_only(files)) == (False, 0, 0, 1)


def test_among_wide_attributes_cancelled_is_an_attribute(db):
    db.load(attributes="date,security_id,size,cancelled\n2024-01-15,A,5,yes\n")
    assert db.rows("attributes", "attribute, number") == [("cancelled", 1), ("size", 5)]


def test_cancelling_a_security_that_has_closes_is_noted(db):
    db.load()
    assert noted(db.load_only({"securities": "security_id,cancelled\nB,yes\n"}), "no row is left for 'B'")


def test_a_cancelled_close_can_leave_a_stored_dividend_too_large(db):
    db.load(dividends("17 10.5"))
    message = db.daily_refusal({"prices": "date,security_id,cancelled\n2024-01-16,A,yes\n"})
    assert "With the rows already stored" in message and "previous close of 10 (2024-01-15)" in message
