"""A load names all its bad rows at once, and can go on without those about a security."""

import pytest

from inputs.folders import PRICES, jan, noted, outcome

P = "date,security_id,close\n"
ACTIONS = "ex_date,security_id,type,amount,ratio,other_security_id\n"
MEMBERS = "index_id,date,security_id\n"
BAD_CLOSE = {"prices": P + "2024-01-17,A,12\n2024-01-17,B,0\n"}


def test_bad_rows_of_all_tables_are_named_together(db):
    heading, *lines, advice = db.refusal(
        prices=PRICES + "2024-01-17,A,0\n2024-01-17,B,oops\n2024-01-17,Z,1\n2024-01-15,A,9\n",
        fx_rates="date,base,quote,rate\n2024-01-15,EUR,XYZ,1\n",
        corporate_actions=ACTIONS + "2024-01-16,B,cash_dividend,20\n2024-01-16,A,splat\n",
    ).splitlines()
    assert heading == "7 bad rows:" and "--set-aside" in advice
    assert [line.split(": ")[0].split("/")[-1] for line in lines] == [
        *(f"prices.csv, row {row}" for row in (6, 7, 8, 9)),
        "fx_rates.csv, row 2",
        *(f"corporate_actions.csv, row {row}" for row in (2, 3)),
    ]


def test_twenty_are_listed_and_one_fault_does_not_hide_another(db):
    zeros = "".join(f"2023-12-{day:02},A,0\n" for day in range(1, 31))
    message = db.refusal(prices=PRICES + zeros, members=MEMBERS + "x,2024-01-15,Z\n")
    assert message.count("must be positive") == 19 and "unknown security 'Z'" in message
    assert "and 11 more bad rows" in message


@pytest.mark.parametrize(
    ("files", "has_advice"),
    [
        ({"securities": "security_id,currency\nA,EUR\nB,EUX\n"}, True),
        ({"prices": "date,A,B\n2024-01-15,1,2\nTotal,1,2\n"}, True),
        ({"fx_rates": "date,EURUSD\n2024-01-15,0\n"}, False),
    ],
    ids=["not the closes of a bad security", "not each cell beside a bad date", "about no security"],
)
def test_one_mistake_is_one_line(db, files, has_advice):
    [line] = db.refusal(files).splitlines()
    assert ("--set-aside" in line) == has_advice


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"prices": P + "2024-01-16,B,0\n"}, "row 2: the close of B on 2024-01-16 must be positive"),
        ({"prices": "date,A,B\n2024-01-16,11,#REF!\n"}, "row 2: close '#REF!' is not a number"),
        ({"prices": P + "2024-01-16,B,22\n2024-01-16,B,23\n"}, "row 3: two different values of close"),
        ({"prices": P + "2024-01-16,Z,1\n"}, "row 2: unknown security 'Z'"),
        ({"prices": P + "2024-01-16,B,1.5\n"}, "row 2: the dividend of B on 2024-01-17"),
        ({"securities": "security_id,currency\nB,EUX\n"}, "row 2: unknown currency"),
        ({"corporate_actions": ACTIONS + "2024-01-17,B,cash_dividend,21\n"}, "row 2: the dividend of B"),
        (
            {"corporate_actions": ACTIONS + "2024-01-17,B,cash_dividend,1\n2024-01-17,B,cash_dividend,-2\n"},
            "row 3: the amount of B's cash_dividend is negative",
        ),
        ({"corporate_actions": "action_id,ex_date,id,type,amount\nD,2024-01-18,B,cash_dividend,99\n"}, "not below"),
        ({"members": MEMBERS + "other,2024-01-15,A\nother,2024-01-15,Z\n"}, "row 3: unknown security 'Z'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_row_set_aside_leaves_the_stored_ones_alone(db, files, cause):
    db.load(
        corporate_actions="action_id,ex_date,id,type,amount\nD,2024-01-17,B,cash_dividend,2\n",
        members=MEMBERS + "other,2024-01-15,B\n",
    )
    report = db.load_only(files, set_aside=True)
    assert outcome(report) == (False, 0, 0, 0)
    [row] = report.set_aside
    assert f"{row.table}.csv" in row.message and cause in row.message
    assert db.rows("set_aside", "load_id, table_name, security_id, message", "input_history") == [
        (2, *files, row.security_id, row.message)
    ]


def test_a_whole_history_keeps_what_its_bad_rows_stood_for(db):
    db.load(prices=PRICES + "2024-01-17,A,12\n2024-01-17,B,22\n", members=MEMBERS + "other,2024-01-15,B\n")
    files = {
        "prices": PRICES + "17th,B,22\n2024-01-18,A,13\n",
        "members": MEMBERS + "other,2024-01-15,B\nother,2024-01-15,Z\n",
    }
    report = db.load_only(files, set_aside=True)
    assert outcome(report) == (True, 1, 0, 1) and noted(report, "members: also left out 1 row")
    assert db.rows("prices", "date, security_id", "input_history") == [(jan(17), "A")]


def test_the_closes_of_a_security_set_aside_go_with_it(db):
    files = {"securities": "security_id,currency\nA,EUR\nB,EUX\n", "prices": PRICES}
    report = db.load_only(files, set_aside=True)
    assert [row.table for row in report.set_aside] == ["securities", "prices", "prices"]
    assert db.rows("prices", "close") == [(10,), (11,)]


@pytest.mark.parametrize(
    ("later", "is_open"),
    [
        ({"prices": P + "2024-01-18,B,22\n2024-01-17,A,12\n"}, True),
        ({"corporate_actions": ACTIONS + "2024-01-17,B,cash_dividend,1\n"}, True),
        ({"prices": P + "2024-01-17,B,22\n"}, False),
        ({"prices": PRICES + "2024-01-17,A,12\n"}, False),
    ],
    ids=["other days and securities", "another table", "corrected", "a whole history without it"],
)
def test_a_row_set_aside_is_open_until_it_comes_again(db, later, is_open):
    db.load()
    db.load_only(BAD_CLOSE, set_aside=True)
    db.load_only(later)
    assert db.rows("set_aside", "security_id, date, is_open", "input_history") == [("B", jan(17), is_open)]


def test_a_row_about_no_security_is_never_set_aside(db):
    db.load()
    assert "security_id is missing" in db.daily_refusal({"prices": P + "2024-01-17,,1\n"}, set_aside=True)
