"""Securities change over time: dated rows, columns that a file lacks, and new ids."""

import pytest

from inputs.folders import jan, noted, outcome

FULL = "security_id,currency,country,exchange\nA,EUR,DE,XETR\nB,USD,US,XNYS\n"
DATED = "security_id,currency,valid_from\n"
ACTIONS = "ex_date,security_id,type,amount,ratio,other_security_id\n"
FACTS = "security_id, valid_from, currency, country, exchange"


@pytest.mark.parametrize("replace", [False, True])
def test_an_absent_column_keeps_its_values_and_an_empty_cell_does_not(db, replace):
    db.load(securities=FULL)
    report = db.load_only({"securities": "security_id,currency,country\nA,EUR,\nB,USD,US\n"}, replace=replace)
    assert db.rows("securities", FACTS) == [("A", None, "EUR", None, "XETR"), ("B", None, "USD", "US", "XNYS")]
    [note] = report.notes
    assert "the country of 'A' changed" in note and "all of its history" in note and "valid_from" in note


def test_a_dated_row_takes_absent_columns_from_the_row_before_it(db):
    db.load(securities=FULL)
    files = {
        "securities/moves.csv": "security_id,currency,country,valid_from\nA,EUR,NL,2024-01-20\n",
        "securities/currencies.csv": DATED + "A,CHF,2024-01-18\nA,USD,2024-01-22\n",
    }
    assert db.load_only(files).notes == []
    assert db.rows("securities", FACTS)[:4] == [
        ("A", jan(18), "CHF", "DE", "XETR"),
        ("A", jan(20), "EUR", "NL", "XETR"),
        ("A", jan(22), "USD", "NL", "XETR"),
        ("A", None, "EUR", "DE", "XETR"),
    ]
    assert outcome(db.load_only(files)) == (False, 0, 0, 0)


def test_only_a_file_with_valid_from_speaks_for_dated_rows(db):
    db.load(securities=DATED + "A,EUR,\nA,USD,2024-01-20\nB,USD,\n")
    assert outcome(db.load()) == (True, 0, 0, 0)
    assert outcome(db.load(securities=DATED + "A,EUR,\nB,USD,\n")) == (True, 0, 0, 1)


def test_the_day_of_an_export_is_not_valid_from(db):
    db.load(securities="date,security_id,currency\n2024-01-16,A,EUR\n2024-01-16,B,USD\n")
    assert db.rows("securities", "valid_from") == [(None,), (None,)]


def test_a_close_is_in_the_currency_of_its_day(db):
    header = "date,security_id,close,currency\n"
    db.load(
        securities=DATED + "K,HRK,2024-01-15\nK,EUR,2024-01-17\n",
        prices=header + "2024-01-12,K,750,HRK\n2024-01-16,K,750,HRK\n2024-01-17,K,100,EUR\n",
    )
    message = db.daily_refusal({"prices": header + "2024-01-17,K,750,HRK\n"})
    assert "the amount is in HRK, but 'K' is in EUR" in message and "valid_from" in message


def test_a_dividend_is_compared_only_with_a_close_in_its_currency(db):
    db.load(securities=DATED + "A,EUR,\nA,JPY,2024-01-17\nB,USD,\n")
    db.load_only({"corporate_actions": ACTIONS + "2024-01-17,A,cash_dividend,50\n2024-01-16,A,cash_dividend,6\n"})
    assert "10 EUR in all" in db.daily_refusal({"corporate_actions": ACTIONS + "2024-01-16,A,cash_dividend,10\n"})


def test_a_new_id_needs_a_row_and_has_one_predecessor(db):
    db.load()
    change = {"corporate_actions": ACTIONS + "2024-01-17,A,Ticker Change,,,N\n"}
    assert "Add a row for the new id of 'A'" in db.daily_refusal(change)
    db.load_only(change | {"securities": "security_id,currency\nN,EUR\n"})
    assert db.rows("corporate_actions", "type, other_security_id") == [("id_change", "N")]
    rival = {"corporate_actions": ACTIONS + "2024-01-17,B,id_change,,,N\n"}
    assert "both B and A change their id to N on 2024-01-17" in db.daily_refusal(rival)


@pytest.mark.parametrize(("terms", "is_noted"), [(",1,N", True), (",1,B", False), (",2,N", False), ("3,1,N", False)])
def test_a_merger_that_looks_like_a_new_id(db, terms, is_noted):
    db.load()
    files = {
        "securities": "security_id,currency\nN,EUR\n",
        "prices": "date,security_id,close\n2024-01-17,N,11\n",
        "corporate_actions": f"{ACTIONS}2024-01-17,A,merger,{terms}\n",
    }
    assert noted(db.load_only(files), "id_change") == is_noted
