"""A folder holds the whole history or only new rows, and what a load replaces stays on record."""

import duckdb
import pytest

from indexsmith.errors import InputError
from indexsmith.inputs.store.merge import create_tables
from inputs.folders import PRICES, Database, jan, noted, outcome
from writing import write_format

P = "date,security_id,close\n"
MEMBERS = "index_id,date,security_id\n"
ACTIONS = "ex_date,security_id,type,amount\n"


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


def test_a_guessed_whole_history_warns_of_what_it_withdraws(db):
    dividends = ACTIONS + "".join(f"2024-01-{day},A,cash_dividend,1\n" for day in range(17, 24))
    db.load(corporate_actions=dividends)
    [warning] = db.load(prices=PRICES.replace("2024-01-16,B,21\n", ""), corporate_actions=ACTIONS).notes
    assert warning.startswith("Warning:") and "--new-rows" in warning
    assert "1 row of prices (B 2024-01-16); 7 rows of corporate_actions (A 2024-01-17 cash_dividend, " in warning
    assert "A 2024-01-21 cash_dividend and 2 more)" in warning

    db.load(corporate_actions=dividends)
    stated = db.load_only({"corporate_actions": ACTIONS}, replace=True)
    assert noted(stated, "withdrew 7 rows") and not noted(stated, "Warning")


def test_overrides_are_kept_by_index(db):
    header = "index_id,date,security_id,value,reason\n"
    db.load(overrides=header + "x,2024-01-15,A,9,Halt\nx,2024-01-15,,1000,Outage\ny,2024-01-15,,5,Outage\n")
    assert outcome(db.load(overrides=header + "x,2024-01-15,,1001,Outage\n")) == (True, 0, 1, 1)
    assert db.rows("overrides") == [("x", jan(15), None, 1001, "Outage"), ("y", jan(15), None, 5, "Outage")]


def test_changes_to_the_past_are_recorded_in_words(db):
    db.load(members=MEMBERS + "x,2024-01-15,A\nx,2024-01-15,B\n")
    assert db.rows("changes", schema="input_history") == []
    db.load_only(
        {
            "securities": "security_id,currency,valid_from\nA,USD,2024-01-16\nB,EUR,2024-01-17\nC,EUR,\n",
            "prices": "date,security_id,close,volume\n2024-01-15,A,10.01,1000\n2024-01-16,C,5,\n2024-01-17,A,12,\n",
            "corporate_actions": ACTIONS + "2024-01-16,B,cash_dividend,1\n2024-01-17,B,cash_dividend,1\n",
            "members": MEMBERS + "x,2024-01-15,A\n",
        }
    )
    assert db.rows("changes", schema="input_history") == [
        (2, "corporate_actions", jan(16), "B", None, None, "type cash_dividend, amount 1"),
        (2, "members", jan(15), "B", "x", "listed", None),
        (2, "prices", jan(15), "A", None, "close 10", "close 10.01, volume 1000"),
        (2, "prices", jan(16), "C", None, None, "close 5"),
        (2, "securities", jan(16), "A", None, None, "currency USD"),
    ]


def test_only_the_earliest_changes_are_recorded(db):
    def rates(rate):
        rows = (f"2024-01-{day},R{number},{rate}\n" for day in (16, 15) for number in range(6000))
        return "date,rate_id,rate\n" + "".join(rows)

    db.load(rates=rates(1))
    assert db.load(rates=rates(2)).corrected == 12_000
    assert db.rows("changes group by date", "date, count(*)", "input_history") == [(jan(15), 6000), (jan(16), 4000)]


def test_a_format_1_database_is_migrated_by_its_next_good_load(tmp_path):
    path = write_format(1, tmp_path / "old.duckdb")
    with duckdb.connect(path) as con:
        db = Database(con, tmp_path)
        db.loads = 50
        (security, currency, name), *_ = db.rows("securities", "security_id, currency, name")
        db.daily_refusal({"prices": P + "2024-01-15,NOBODY,1\n"})
        db.load_only({"securities": f"security_id,currency,name\n{security},{currency},Renamed\n"})
        replaced = db.rows("securities where replaced_in_load = 52", "security_id, name, valid_from", "input_history")
        assert replaced == [(security, name, None)]
        assert db.rows("securities", "name, valid_from")[0] == ("Renamed", None)
        migrated = db.everything()
        assert migrated["input", "overrides"] == migrated["input_history", "set_aside"] == []
        create_tables(con)
        assert db.everything() == migrated


def test_a_correction_without_a_volume_column_keeps_the_stored_volume(db):
    header = "date,security_id,close,volume\n"
    db.load(prices=header + "2024-01-15,A,10,100\n2024-01-16,A,11,200\n2024-01-17,A,12,300\n")
    files = {
        "prices/closes.csv": P + "2024-01-15,A,10.5\n2024-01-17,A,12\n2024-01-18,A,13\n",
        "prices/emptied.csv": header + "2024-01-16,A,11,\n",
    }
    report = db.load_only(files, replace=False)
    assert outcome(report) == (False, 1, 2, 0)
    assert noted(report, "emptied 1 stored volume") and noted(report, "emptied.csv, row 2")
    assert db.rows("prices", "close, volume") == [(10.5, 100), (11, None), (12, 300), (13, None)]
    assert noted(db.load(prices=PRICES + "2024-01-18,A,13\n"), "emptied 1 stored volume")
    assert db.rows("prices", "distinct volume") == [(None,)]  # a whole history stands on its own
