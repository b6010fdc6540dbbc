"""Scales stated outside a column, logs of changes given as lists, and the advice that their refusals give."""

import re

import pytest

from inputs.folders import PRICES, jan, noted, workbook
from inputs.test_meanings import IN_CROWNS, OF_X, THREE, lists

WIDE = "Date,USD,JPY\n2024-01-02,22.5,15\n"
LONG = "Date,Code,Amount,Rate\n2024-01-02,JPY,100,15\n2024-01-02,USD,1,22.5\n"
CROWNS = [(jan(2), "JPY", "CZK", 0.15, None), (jan(2), "USD", "CZK", 22.5, None)]


def in_crowns(more):
    return f"fx_rates: {{values: {{quote: CZK}}, {more}}}"


def advice(message):
    return re.search(r"`(\w+: \{.*?\})` in settings.yml", message)[1]


@pytest.mark.parametrize(
    "files",
    [
        {"fx_rates": "Units,,100\n" + WIDE},
        {"fx_rates": ",,per 100\n" + WIDE},
        {"fx_rates": "Units,1.0,100.0\n" + WIDE},
        {"fx_rates": "Units,1 USD,100 JPY\n" + WIDE},
        {"fx_rates": "Units,1,100\n\n" + WIDE},
        {"fx_rates": 'Units,1,"1,000"\n' + WIDE.replace("15", "150")},
        {"fx_rates": "Units;1;1 000\nDate;USD;JPY\n2024-01-02;22,5;150\n"},
        {"fx_rates.xlsx": workbook({"s": [["Units", None, 100], ["Date", "USD", "JPY"], ["2024-01-02", 22.5, 15]]})},
        {"fx_rates": WIDE.replace("15", "0.15"), "settings": in_crowns("query: from files")},
        {
            "fx_rates": "Units,1,100\n" + WIDE,
            "settings": in_crowns("header_row: 2, query: 'select date, usd, jpy::double / 100 as JPY from files'"),
        },
        {
            "fx_rates": "Date,Code,Name,Rate\n2024-01-02,JPY,100 Japanese yen,15\n2024-01-02,USD,US dollar,22.5\n",
            "settings": in_crowns("columns: {units: Name}"),
        },
        {"fx_rates": LONG.replace(",1", ",per 1", 1), "settings": in_crowns("columns: {units: Amount}")},
        {"fx_rates": "Yen per 100 units\n" + LONG},
        {"fx_rates": "Per 100\n" + WIDE.replace("15", "0.15"), "settings": in_crowns("columns: {units: null}")},
    ],
)
def test_units_are_read_however_they_are_written(db, files):
    db.load({"settings": IN_CROWNS} | files)
    assert db.rows("fx_rates") == CROWNS


@pytest.mark.parametrize(
    ("rates", "settings", "cause"),
    [
        ("Units,50,100\n" + WIDE, IN_CROWNS, "'50' does not show"),
        ("Records,100\n" + WIDE, IN_CROWNS, "'100' does not show"),
        ("Units,100 JPY,1\n" + WIDE, IN_CROWNS, "'100 JPY' does not show"),
        ("Units,1,100\n" + WIDE, in_crowns("header_row: 2, query: from files"), "the query does not see"),
        ("Exchange rates, CZK per 100 units\n" + WIDE, IN_CROWNS, "values: {units: 100}"),
        ("Rates, daily, CZK per 100 units\n" + WIDE, IN_CROWNS, "values: {units: 100}"),
        ("CZK per 100 units\n" + WIDE, IN_CROWNS, "values: {units: 100}"),
        (WIDE + "* JPY is quoted per 100 units\n", IN_CROWNS, "values: {units: 100}"),
        ("Date,Code,Per 100\n2024-01-02,JPY,15\n", in_crowns("columns: {rate: Per 100}"), "values: {units: 100}"),
        (LONG, "fx_rates: {columns: {quote: Code}}", "JPY has units, so it is the base"),
        (LONG, "fx_rates: {columns: {quote: Code}, values: {base: EUR}}", "seem to be the bases"),
        ("Date,Yen\n2024-01-02,0.15\n", in_crowns("columns: {rate: Yen}"), "values: {base: VALUE}"),
        (WIDE, in_crowns("columns: {rate: JPY}"), "Remove `rate`"),
        (LONG.replace("100", "1 hundred"), in_crowns("columns: {units: Amount}"), "is not a number"),
    ],
)
def test_units_that_cannot_be_read_are_refused(db, rates, settings, cause):
    assert cause in db.refusal(fx_rates=rates, settings=settings)


def test_the_advice_for_fx_rates_gives_the_right_rates(db):
    db.load(fx_rates=LONG, settings=advice(db.refusal(fx_rates=LONG)).replace("HOME_CURRENCY", "CZK"))
    assert db.rows("fx_rates") == CROWNS
    wide = "data;1USD;100JPY;nr tabeli\n20240102;22,5;15;1\n"
    entry = advice(db.refusal(fx_rates=wide, settings=IN_CROWNS))
    db.load(fx_rates=wide, settings=in_crowns(entry.removeprefix("fx_rates: {")[:-1]))
    assert db.rows("fx_rates") == CROWNS


def test_basis_points_are_refused(db):
    for header in ("date,ESTR (bp)", "Rates in basis points\ndate,ESTR"):
        assert "must be in percent" in db.refusal(rates=f"{header}\n2024-01-02,390\n")
    db.load(rates="date,ESTR + 50 bp\n2024-01-02,4.4\n")
    assert db.rows("rates", "rate") == [(4.4,)]


def test_a_numeric_code_for_no_value_matches_the_number(db):
    rows = "".join(f"2024-01-0{day},{rate}\n" for day, rate in enumerate(["-99.0", "-99.00", "-99", "-99.01"], 2))
    db.load(rates="date,ESTR\n" + rows, settings="no_value: [-99]")
    assert db.rows("rates", "rate") == [(-99.01,)]


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ("date,ticker,change\n2024-01-02,A,+\n2024-01-02,B,+\n2024-01-08,B,-\n", "not members"),
        ("date,ticker,removed\n2024-01-02,A,\n2024-01-02,B,x\n", "not members"),
        ("date,ticker,action\n2024-01-02,A,added\n2024-01-08,B,added\n", "not the whole list"),
        ("ticker,from,to\nA,2024-01-02,\nA,2024-01-02,2024-01-05\n", "two different values of end_date"),
    ],
)
def test_members_that_are_not_whole_lists_are_refused(db, members, cause):
    assert cause in db.refusal(members=members, settings=OF_X)


def test_whole_lists_may_mark_their_joiners_but_a_day_of_joiners_is_no_list(db):
    members = "index_id,date,ticker,action\nx,2024-01-02,A,added\nx,2024-01-08,A,\nx,2024-01-08,B,added\n"
    db.load(securities=THREE, members=members)
    assert lists(db) == {2: "A", 8: "AB"}
    assert "not the whole list" in db.daily_refusal({"members": "index_id,date,ticker,action\nx,2024-01-09,C,added\n"})


def test_start_dates_alone_are_not_whole_lists(db):
    members = "index_id,ticker,start_date\nx,A,2024-01-02\nx,B,2024-01-04\n"
    for settings in (None, "members: {columns: {date: start_date}}"):
        db.load(members=members, settings=advice(db.refusal(members=members, settings=settings)))
        assert lists(db) == {2: "A", 4: "AB"}


def test_a_far_end_date_means_no_end(db):
    db.load(members="ticker,from,to\nA,2024-01-02,2999-12-31\nB,2024-01-04,01.01.3000\n", settings=OF_X)
    assert lists(db) == {2: "A", 4: "AB"}


def test_a_labelled_remark_may_hold_commas(db):
    assert noted(db.load(prices=PRICES + "\nSource: Vendor, Inc.\n"), "left out 1 remark")
