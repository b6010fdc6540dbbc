"""A folder holds the whole history or only new rows, and what a load replaces stays on record."""

import pytest

from indexsmith.errors import InputError
from inputs.folders import PRICES, jan

P = "date,security_id,close\n"
MEMBERS = "index_id,date,security_id\n"
ACTIONS = "ex_date,security_id,type,amount\n"


def outcome(report):
    return report.is_whole_history, report.added, report.corrected, report.withdrawn


def test_every_table_exists_and_a_second_load_changes_nothing(db):
    files = {
        "attributes": "date,security_id,attribute,value\n2024-01-15,A,x,\n",
        "fx_rates": "date,EURUSD\n2024-01-15,1.1",
    }
    assert outcome(db.load(files)) == (True, 8, 0, 0)
    before = db.everything()
    assert len(before) == 2 * 14 + 2
    assert outcome(db.load(files)) == (True, 0, 0, 0)
    assert db.everything() == before


def test_new_and_corrected_rows_are_merged(db):
    db.load()
    daily = {"prices": P + "2024-01-17,A,12\n2024-01-16,B,22\n"}
    assert outcome(db.load_only(daily)) == (False, 1, 1, 0)
    assert outcome(db.load_only(daily)) == (False, 0, 0, 0)
    assert db.rows("prices", "close") == [(10,), (11,), (12,), (20,), (22,)]
    assert db.rows("prices", schema="input_history") == [(jan(16), "B", 21, None, 2)]


def test_a_whole_history_withdraws_only_from_the_tables_it_supplies(db):
    db.load(rates="date,ESTR\n2024-01-15,3\n", corporate_actions=ACTIONS + "2024-01-16,A,cash_dividend,1\n")
    report = db.load(prices=PRICES.replace("2024-01-16,B,21\n", ""), corporate_actions=ACTIONS)
    assert outcome(report) == (True, 0, 0, 2)
    assert (len(db.rows("prices")), len(db.rows("rates")), db.rows("corporate_actions")) == (3, 1, [])
    assert db.rows("corporate_actions", "amount, replaced_in_load", schema="input_history") == [(1, 2)]


@pytest.mark.parametrize(
    ("days_of_a", "days_of_b", "is_whole"),
    [
        (range(10, 20), range(11, 20), True),
        (range(11, 21), range(11, 21), False),
        (range(10, 19), range(10, 19), False),
        (range(10, 20), range(15, 20), False),
        (range(10, 20), [], False),
        ([10, 19], [10, 19], False),
    ],
    ids=["first close withdrawn", "rolling window", "an old copy", "one cut short", "one absent", "corrections"],
)
def test_what_counts_as_the_whole_history(db, days_of_a, days_of_b, is_whole):
    def prices(a, b):
        return P + "".join(f"2024-01-{day},{name},5\n" for name, days in (("A", a), ("B", b)) for day in days)

    db.load(prices=prices(range(10, 20), range(10, 20)))
    report = db.load(prices=prices(days_of_a, days_of_b))
    assert (report.is_whole_history, report.withdrawn) == (is_whole, int(is_whole))


def test_replace_overrides_the_detection(db):
    db.load()
    assert outcome(db.load_only({"prices": PRICES.replace("2024-01-16,B,21\n", "")}, replace=False)) == (False, 0, 0, 0)
    assert outcome(db.load_only({"prices": P + "2024-01-16,A,11\n"}, replace=True)) == (True, 0, 0, 3)
    assert db.rows("prices") == [(jan(16), "A", 11, None)]


def test_a_list_or_a_days_dividends_are_replaced_together(db):
    db.load(
        members=MEMBERS + "x,2024-01-15,A\nx,2024-01-15,B\nx,2024-01-16,A\n",
        corporate_actions=ACTIONS + "2024-01-16,A,cash_dividend,1\n2024-01-16,A,cash_dividend,2\n",
    )
    db.load_only(
        {"members": MEMBERS + "x,2024-01-15,B\n", "corporate_actions": ACTIONS + "2024-01-16,A,cash_dividend,3"}
    )
    assert db.rows("members") == [("x", jan(15), "B"), ("x", jan(16), "A")]
    assert db.rows("corporate_actions", "amount") == [(3,)]


def test_indices_left_out_keep_their_rows(db):
    db.load(members=MEMBERS + "named,2024-01-15,A\nrun,2024-01-15,A\nother,2024-01-15,A\n")
    db.load_only({"prices": PRICES, "members": MEMBERS + "named,2024-01-16,A\n"}, index_ids=["run"])
    assert db.rows("members", "index_id, date") == [("named", jan(16)), ("other", jan(15))]


def test_dividend_columns_speak_only_for_their_own_securities(db):
    db.load(corporate_actions=ACTIONS + "2024-01-16,A,cash_dividend,1\n2024-01-16,B,cash_dividend,1\n")
    prices = "date,close{0}\n2024-01-15,10{1}\n2024-01-16,11{1}\n"
    db.load({"prices/A.csv": prices.format(",dividend", ",0"), "prices/B.csv": prices.format("", "")})
    assert db.rows("corporate_actions", "security_id") == [("B",)]


def test_a_whole_history_must_list_its_own_securities(db):
    db.load()
    assert "unknown security 'B'" in db.refusal(securities="security_id,currency\nA,EUR\n")
    with pytest.raises(InputError, match="no file is named after an input table"):
        db.load_only({})
