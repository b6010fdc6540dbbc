"""Columns that change what a row means: a rate's units, a member's end date, and those that nothing reads."""

import pytest

from inputs.folders import PRICES, jan, noted

IN_CROWNS = "fx_rates: {values: {quote: CZK}}"
THREE = "security_id,currency\nA,EUR\nB,USD\nC,USD\n"
OF_X = "members: {values: {index_id: x}}"


def lists(db):
    listed = "select day(date), string_agg(security_id, '' order by security_id) from input.members group by 1"
    return dict(db.con.execute(listed).fetchall())


@pytest.mark.parametrize(
    ("rates", "settings"),
    [
        (
            "Date|Code|Amount|Rate\n2024-01-02|JPY|100|15.0\n2024-01-02|USD|1|22.5\n",
            "fx_rates: {columns: {base: Code}, values: {quote: CZK}}",
        ),
        ("Date;CharCode;Nominal;Value\n02.01.2024;JPY;100;15,0\n02.01.2024;USD;1;22,5\n", IN_CROWNS),
        ("Date,Code,Nominal,Total,Rate\n2024-01-02,JPY,100,15,0.15\n2024-01-02,USD,1,22.5,22.5\n", IN_CROWNS),
        ("Date;Code;Units;Rate\n02.01.2024;JPY;1\u00a0000;150\n02.01.2024;USD;1;22,5\n", IN_CROWNS),
        ("Date,Currency,Rate\n2024-01-02,100 JPY,15\n2024-01-02,USD,22.5\n", IN_CROWNS),
        ("Date,USD,JPY\n2024-01-02,22.5,0.15\n", IN_CROWNS),
        ("Date,1 USD,JPY (100)\n2024-01-02,22.5,15\n", IN_CROWNS),
        ("Unit,1,100\nDate,USD,JPY\n2024-01-02,22.5,15\n", IN_CROWNS),
        ("Date,USD/CZK,100JPY/CZK\n2024-01-02,22.5,15\n", None),
    ],
)
def test_a_rate_is_stored_for_one_unit_of_its_base(db, rates, settings):
    db.load(fx_rates=rates, settings=settings)
    assert db.rows("fx_rates") == [(jan(2), "JPY", "CZK", 0.15, None), (jan(2), "USD", "CZK", 22.5, None)]


def test_units_show_that_a_currency_is_no_quote(db):
    message = db.refusal(fx_rates="Date,100 JPY\n2024-01-02,15\n", settings="fx_rates: {values: {base: CZK}}")
    assert "only a base can have" in message


@pytest.mark.parametrize("settings", [OF_X, "members: {columns: {date: start_date}, values: {index_id: x}}"])
def test_start_and_end_dates_give_whole_lists(db, settings):
    members = "ticker,start_date,end_date\nA,2024-01-02,\nB,2024-01-02,{}\nC,2024-01-15,9999-12-31\n"
    for end, expected in [
        ("", {2: "AB", 15: "ABC"}),
        ("2024-01-09", {2: "AB", 10: "A", 15: "AC"}),
        ("2024-01-15", {2: "AB", 15: "AC"}),
    ]:
        db.load_only(
            {"securities": THREE, "prices": PRICES, "members": members.format(end), "settings": settings}, replace=False
        )
        assert lists(db) == expected


def test_spells_that_leave_no_member_or_end_before_they_start(db):
    members = "ticker,from,to\nA,2024-01-05,2024-01-{}\n"
    assert "is before its start" in db.refusal(members=members.format("04"), settings=OF_X)
    assert noted(db.load(members=members.format("09"), settings=OF_X), "no member on 2024-01-10")


def with_column(table, texts, heading="Xyz"):
    header, *rows = {
        "fx_rates": ["date,base,quote,rate", "2024-01-15,JPY,CZK,15", "2024-01-16,JPY,CZK,15.1"],
        "rates": ["date,rate_id,rate", "2024-01-15,R,3", "2024-01-16,R,5", "2024-01-17,R,3.01", "2024-01-18,R,5.02"],
        "members": ["index_id,date,security_id", "x,2024-01-15,A", "x,2024-01-15,B", "x,2024-01-16,A"],
    }[table]
    return "\n".join(f"{row},{text}" for row, text in zip([header, *rows], [heading, *texts.split(",")], strict=True))


@pytest.mark.parametrize(
    ("table", "texts", "cause"),
    [
        ("fx_rates", "100,100", "number of units"),
        ("fx_rates", "per 100 yen,per 100 yen", "number of units"),
        ("fx_rates", "1\u202f000,1", "number of units"),
        ("fx_rates", "1M,1M", "tenor"),
        ("fx_rates", "direct,indirect", "direction"),
        ("rates", "3M,3M,3M,6 months", "several series"),
        ("rates", "low,high,low,high", "several series"),
        ("rates", "bp,bp,bp,bp", "another scale"),
        ("members", ",20.01.2024,", "each member leaves"),
        ("members", "add,add,remove", "not members"),
    ],
)
def test_an_unused_column_that_may_change_the_meaning_is_refused_until_it_is_ignored(db, table, texts, cause):
    files = {table: with_column(table, texts)}
    message = db.refusal(files)
    assert "the column 'Xyz'" in message and cause in message and "ignore: ['Xyz']" in message
    assert not db.load(files, settings=f"{table}: {{ignore: Xyz}}").notes
    assert len(db.rows(table)) == len(texts.split(","))


def test_a_column_of_any_name_can_be_used(db):
    files = {"fx_rates": with_column("fx_rates", "100,100"), "members": with_column("members", ",2024-01-20,")}
    db.load(files, settings="{fx_rates: {columns: {units: Xyz}}, members: {columns: {end_date: Xyz}}}")
    assert db.rows("fx_rates", "rate") == [(0.15,), (0.151,)] and lists(db) == {15: "AB", 16: "AB", 21: "A"}


@pytest.mark.parametrize(
    ("table", "heading", "texts"),
    [
        ("fx_rates", "Amount", "2500000,1"),
        ("fx_rates", "Unit", "CZK,CZK"),
        ("fx_rates", "Size", "1,1"),
        ("fx_rates", "Volume", "100,1000"),
        ("fx_rates", "Tenor", "spot,spot"),
        ("rates", "Tenor", "3M,3M,3M,3M"),
        ("rates", "Status", "final,final,final,provisional"),
        ("members", "Weight", "0.5,0.5,1"),
        ("members", "Date added", "2020-01-02,2024-01-15,2020-01-02"),
        ("members", "Valid to", "2024-01-15,2024-01-15,2024-06-30"),
        ("members", "Comment", ",,"),
    ],
)
def test_a_harmless_column_is_only_noted(db, table, heading, texts):
    assert db.load({table: with_column(table, texts, heading)}).notes == [
        f"{table}.csv: columns not used: '{heading}'."
    ]
