"""Corporate actions: from price files, against the previous close, and under Yahoo's split adjustment."""

import pytest

from inputs.folders import jan

ACTIONS = "ex_date,security_id,type,amount,currency,ratio,other_security_id\n"
TERMS = "ex_date, type, amount, ratio"

# As traded: 120; 117 after a dividend of 1.5; 57 after a dividend of 3 and a 2-for-1 split; 20 after a 3-for-1.
YAHOO = """Date,Close,Adj Close,Volume,Dividends,Stock Splits
2024-01-15,20,1,600,0,0
2024-01-16,19.5,1,600,0.25,0
2024-01-17,19,1,600,0.5,2
2024-01-18,20,1,600,0,3
"""
AS_TRADED = [(120, 100), (117, 100), (57, 200), (20, 600)]


def closes(db):
    return [row[2:] for row in db.rows("prices")]


def test_yahoos_split_adjustment_is_undone(db):
    report = db.load({"prices/A.csv": YAHOO})
    assert closes(db) == AS_TRADED
    assert db.rows("corporate_actions", TERMS) == [
        (jan(16), "cash_dividend", 1.5, None),
        (jan(17), "cash_dividend", 3, None),
        (jan(17), "split", None, 2),
        (jan(18), "split", None, 3),
    ]
    assert "Undid the split adjustment" in report.notes[0]


def test_the_adjustment_is_undone_by_listed_splits_up_to_the_files_last_day(db):
    splits = ACTIONS + "2024-01-17,A,split,,,2\n2024-01-18,A,stock_dividend,,,2\n2024-01-19,A,split,,,7\n"
    prices = "".join(line.rsplit(",", 2)[0] + "\n" for line in YAHOO.splitlines())
    db.load({"prices/A.csv": prices}, corporate_actions=splits)
    assert closes(db) == AS_TRADED
    assert db.load({"prices/A.csv": prices}).corrected == 0


def test_an_action_both_listed_and_in_a_column_counts_once(db):
    listed = ACTIONS + "2024-01-17,A,split,,,2\n2024-01-16,A,special_dividend,1.51\n"
    db.load({"prices/A.csv": YAHOO}, corporate_actions=listed)
    assert closes(db) == AS_TRADED
    assert db.rows("corporate_actions", "type, amount") == [
        ("cash_dividend", 3),
        ("special_dividend", 1.51),
        ("split", None),
        ("split", None),
    ]


def test_closes_as_traded_are_left_alone(db):
    vantage = YAHOO.replace("Adj Close", "adjusted_close").replace("Stock Splits", "split_coefficient")
    db.load(
        {"prices/A.csv": vantage, "prices/B.csv": YAHOO},
        settings="prices: {files: prices/B.csv, split_adjusted: false}",
    )
    assert [close for close, _ in closes(db)] == [20, 20, 19.5, 19.5, 19, 19, 20, 20]


def test_closes_adjusted_for_dividends_are_not_taken_unasked(db):
    prices = "Date,Close,Dividends,Stock Splits\n2024-01-15,{},0,0\n2024-01-16,10.25,0.17,0\n"
    assert "auto_adjust=False" in db.refusal({"prices/A.csv": prices.format("10.2873477935791")})
    db.load({"prices/A.csv": prices.format("10.449999809265137")})
    db.load({"prices/A.csv": prices.format("10.2873477935791")}, settings="prices: {columns: {close: Close}}")
    assert closes(db)[0] == (10.2873477935791, None)


def test_actions_that_are_allowed(db):
    rows = ["cash_dividend,1", "Cash Dividend,2", "cash_dividend,2", "cash_dividend,500,JPY", "rights,0,,0.5"]
    rows += ["merger,5,,,OUTSIDER", "Spin-off,,,0.1,B", "insolvency,0"]
    db.load(corporate_actions=ACTIONS + "".join(f"2024-01-16,A,{row}\n" for row in rows))
    assert db.rows("corporate_actions", "type, amount") == [
        *(("cash_dividend", amount) for amount in (1, 2, 500)),
        *[("insolvency", 0), ("merger", 5), ("rights", 0), ("spin_off", None)],
    ]


@pytest.mark.parametrize(
    ("actions", "allowed", "refused"),
    [
        ("2024-01-17,A,cash_dividend,{},GBP", 0.109, 0.11),
        ("2024-01-17,A,split,,,2\n2024-01-18,A,cash_dividend,{}", 5.4, 5.5),
        ("2024-01-17,A,split,,,0.1\n2024-01-18,A,cash_dividend,{}", 109, 110),
        ("2024-01-17,A,split,,,2\n2024-01-17,A,cash_dividend,{}", 10.9, 11),
    ],
    ids=["pounds on pence", "after a split", "after a reverse split", "on a split's day"],
)
def test_a_dividend_against_a_stored_close_of_11(db, actions, allowed, refused):
    db.load(securities="security_id,currency\nA,GBp\nB,USD\n")
    assert "not below the previous close" in db.daily_refusal({"corporate_actions": ACTIONS + actions.format(refused)})
    db.load_only({"corporate_actions": ACTIONS + actions.format(allowed)})


def test_a_new_close_under_a_stored_dividend_leaves_the_database_as_it_was(db):
    db.load(corporate_actions=ACTIONS + "2024-01-17,A,cash_dividend,5\n")
    message = db.daily_refusal({"prices": "date,security_id,close\n2024-01-17,A,6\n2024-01-16,A,4\n"})
    assert "prices.csv, row 3: the dividend of A" in message
