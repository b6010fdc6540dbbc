"""What could pass for a good load with wrong values: idle settings, time zones, vendors, and rival columns."""

import io
import re
import zipfile

import pytest

from inputs.folders import PRICES, jan, noted, workbook


def closes(db):
    return [close for _, _, close, _ in db.rows("prices")]


def days(db):
    return [day.day for day, *_ in db.rows("prices")]


def stamped(*stamps):
    return {"prices/A.csv": "date,close\n" + "".join(f"{stamp},1\n" for stamp in stamps)}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("attributes: {split_adjusted: true}", "only prices and corporate_actions"),
        ("prices: [{files: prices.csv}, {files: 'p*.csv', decimal: point}]", "an earlier entry of prices already"),
        ("prices: {columns: {close: close}, values: {close: 1}}", "`columns` gives close too"),
        ("prices: {header_row: none}", "needs a `query`"),
        ("prices: {database: nowhere.duckdb}", "there is no database"),
        ("timezone: Berlin", "unknown time zone"),
    ],
)
def test_a_setting_that_cannot_act_is_refused(db, settings, cause):
    assert cause in db.refusal(settings=settings)


@pytest.mark.parametrize(
    ("settings", "note"),
    [
        ("prices: {sheet: x}", "prices.sheet has no effect"),
        ("securities: {split_adjusted: true}", "only prices and corporate_actions"),
        ("prices: [{files: prices.csv}, {files: 'p*.csv'}]", "for 'p*.csv' applied to no file"),
        ("prices: {values: {volume: null}}", "columns: {volume: null}"),
    ],
)
def test_an_idle_setting_that_can_change_no_value_is_a_note(db, settings, note):
    assert noted(db.load(settings=settings), note)
    assert closes(db) == [10, 20, 11, 21]


def test_each_entry_reads_its_own_sheet(db):
    book = workbook({name: [["date", "close"], [jan(15), close]] for name, close in (("A", 3), ("B", 4))})
    entries = ", ".join(f"{{files: navs.xlsx, sheet: {name}, values: {{security_id: {name}}}}}" for name in "AB")
    db.load({"navs.xlsx": book}, prices=None, settings=f"prices: [{entries}]")
    assert closes(db) == [3, 4]


@pytest.mark.parametrize(
    "stamps",
    [
        ("2024-01-14T15:00:00Z", "2024-01-15 15:00+00:00"),
        ("1705244400", "1705330800"),
        ("1705244400000", "1705330800000000000"),
    ],
)
def test_tokyos_midnights_in_utc(db, stamps):
    assert "a day early. Name the exchange's zone" in db.refusal(stamped(*stamps))
    db.load(stamped(*stamps), settings="timezone: Asia/Tokyo")
    assert days(db) == [15, 16]


@pytest.mark.parametrize(
    ("stamps", "settings", "expected"),
    [
        (["2024-01-14T22:00Z", "2024-01-19T22:00Z"], None, [14, 19]),
        (["2024-01-14T15:00+03:00"], None, [14]),
        (["2024-01-14 15:00"], "timezone: Asia/Riyadh", [14]),
        (["2024-01-15T00:00:00.000Z"], "timezone: America/New_York", [15]),
        (["2024-01-15T18:00-05:00"], "timezone: Europe/Berlin", [15]),
        (["2024-01-15T18:00-05:00"], "prices: {timezone: Europe/Berlin}", [16]),
        (["20240114T2300Z"], "{timezone: Europe/Berlin, date_format: '%Y%m%dT%H%M%z'}", [15]),
        (["86400"], "date_format: '%s'", [2]),
    ],
)
def test_the_date_of_a_time(db, stamps, settings, expected):
    db.load(stamped(*stamps), settings=settings)
    assert days(db) == expected


def test_times_that_leave_their_meaning_open_are_refused(db):
    assert "need a Z" in db.refusal(stamped("2024-01-14 23:00"), settings="timezone: Europe/Berlin")
    assert "is not a date" in db.refusal(stamped("202401151600"))


@pytest.mark.parametrize(
    ("before", "after", "split", "expected"),
    [
        ("60,30", "31,31", 2, 60),
        ("30,30", "31,31", 2, 60),
        ("21,20", "21,21", 1.05, 21),
        ("20,20", "19,19", 1.05, 21),
        ("3,30", "31,31", "1/10", 3),
        ("60,", "31,", "2:1", 60),
        ("30,", "31,", "2-for-1", 60),
        ("20,", "19,", 1.05, None),
        ("42,", "30,", 2, None),
        ("60,60", "30,30", 2, None),
    ],
)
def test_the_numbers_around_a_split_say_whether_closes_are_adjusted(db, before, after, split, expected):
    files = {"prices/A.csv": f"date,close,adjClose,splitFactor\n2024-01-15,{before},1\n2024-01-16,{after},{split}\n"}
    if expected:
        db.load(files)
        assert closes(db)[0] == expected
    else:
        assert "split_adjusted: true" in db.refusal(files)
        db.load(files, settings="prices: {split_adjusted: false}")
        assert closes(db)[0] == float(before.split(",")[0])


def test_an_unadjusted_close_is_preferred_and_never_restored_twice(db):
    prices = "date,close,adj_close,unadjusted_close,volume,split\n2024-01-15,30,29,60,8,1\n2024-01-16,31,31,31,8,2\n"
    assert noted(db.load({"prices/A.csv": prices}), "read from 'unadjusted_close'")
    assert closes(db) == [60, 31]
    db.load({"prices/A.csv": prices}, settings="prices: {split_adjusted: true}")
    assert db.rows("prices", "close, volume") == [(31, 8), (60, 4)]


@pytest.mark.parametrize(
    ("close", "stated", "amount"),
    [(30, "", 1), (60, "", 0.5), (60, "split_adjusted: true", 1), (30, "split_adjusted: false", 0.5)],
)
def test_a_dividend_file_is_adjusted_like_its_closes_unless_its_entry_says(db, close, stated, amount):
    dividends = {"paid/A.csv": "Date,Dividends\n2024-01-16,0.5\n2024-01-18,0.7\n"}
    entry = "corporate_actions: {files: paid/*, values: {type: cash_dividend}, %s}"
    prices = f"Date,Close,Adj Close,Stock Splits\n2024-01-15,{close},30,0\n2024-01-17,31,31,2\n"
    db.load(dividends | {"prices/A.csv": prices}, settings=entry % stated)
    assert db.rows("corporate_actions", "ex_date, amount") == [(jan(16), amount), (jan(17), None), (jan(18), 0.7)]
    assert "no closes in this load show" in db.daily_refusal(dividends | {"settings": entry % ""})


@pytest.mark.parametrize(("cell", "currency"), [("0.5 USD", "USD"), ("0.5 EUR", None)])
def test_a_dividend_keeps_the_currency_in_its_cell(db, cell, currency):
    db.load({"prices/A.csv": f"date,close,dividend\n2024-01-15,10,{cell}\n"})
    assert db.rows("corporate_actions", "amount, currency") == [(0.5, currency)]


@pytest.mark.parametrize(
    "files",
    [
        {"prices/A.csv": "date,close,dividend\n2024-01-15,10,£1\n"},
        {"prices/A.csv": "date,close,currency\n2024-01-15,£10,EUR\n"},
        {"prices/A.csv": "date,Close (£)\n2024-01-15,10\n"},
        {"fx_rates": "date,base,quote,rate\n2024-01-15,EUR,USD,£1\n"},
        {"corporate_actions": "date,id,type,amount,ratio,dividend_disadvantage\n2024-01-16,A,rights,5,1:4,£1\n"},
    ],
)
def test_no_currency_sign_is_passed_over(db, files):
    assert "is in £, but" in db.refusal(files)


@pytest.mark.parametrize(
    ("headings", "volume", "note"),
    [
        ("Volumen,Stück", 7, None),
        ("Volume (EUR),Volume", 7, "it is money"),
        ("Volumen in EUR,Trades", None, "it is money"),
        ("Capital Gains,Volume", 7, "'Capital Gains' was not read"),
    ],
)
def test_rival_columns(db, headings, volume, note):
    report = db.load({"prices/A.csv": f"date,close,{headings}\n2024-01-15,10,70,7\n"})
    assert db.rows("prices", "volume") == [(volume,)]
    assert noted(report, note) if note else not report.notes


@pytest.mark.parametrize(
    ("heading", "rate_id"), [("SOFR", "SOFR"), ("The rate at which banks lend to each other", "ON")]
)
def test_a_note_says_what_named_a_rate(db, heading, rate_id):
    report = db.load({"rates/ON.csv": f"date,{heading}\n2024-01-15,4\n"})
    assert db.rows("rates", "rate_id") == [(rate_id,)] and noted(report, f"the rate_id is '{rate_id}'")


@pytest.mark.parametrize("ratio", ["1:0", '"1:1,000"', "04:01:00"])
def test_what_is_no_ratio(db, ratio):
    assert "is not a number" in db.refusal(corporate_actions=f"date,id,type,ratio\n2024-01-16,A,split,{ratio}\n")


@pytest.mark.parametrize("kind", ["capital_reduction", "Stock Dividend"])
def test_a_ratio_that_may_put_the_old_shares_first_is_refused(db, kind):
    row = f"date,id,type,ratio\n2024-01-16,A,{kind},"
    assert "can be read either way" in db.refusal(corporate_actions=f"{row}4:1\n")
    db.load(corporate_actions=f"{row}1 for 4\n")
    assert db.rows("corporate_actions", "ratio") == [(0.25,)]


def test_a_zip_must_hold_one_table(db):
    assert "holds 'a.csv', 'b.csv'" in db.refusal({"prices.zip": zipped({"a.csv": PRICES, "b.csv": PRICES})})
    db.load({"prices.zip": zipped({"out/a.csv": PRICES, "README.txt": "x", "__MACOSX/._a.csv": "x"})})
    assert closes(db) == [10, 20, 11, 21]


@pytest.mark.parametrize("remark", ["Source: us,,\n", '\n"All prices are, as ever,\nindicative."\n \n* Delayed\n'])
def test_remarks_below_the_data_are_left_out(db, remark):
    assert noted(db.load(prices=PRICES + remark), "below the data")
    assert closes(db) == [10, 20, 11, 21]
    assert "is not a date" in db.refusal(prices=PRICES + remark + "2024-01-17,A,12\n")


@pytest.mark.parametrize("row", ["CC US Equity", "NYSE: CC", "Acme Global Growth Fund", "Acme Global Growth Inc.,"])
def test_a_last_row_that_lacks_its_values_is_no_remark(db, row):
    assert "currency is missing" in db.refusal(securities=f"security_id,currency\nA,EUR\nB,USD\n\n{row}\n")


@pytest.mark.parametrize(
    "remark",
    [
        "Source: us",
        '\n"This list is for information only, and the holdings of the fund may change at any time without notice."',
        "This list is for information only, and may change.\nNot insured,\n",
        '"この資料は見本であり、許可なく複製することはできません。"',
        "Данный список носит справочный характер и может измениться.",
    ],
)
def test_legal_text_in_any_language_is_left_out(db, remark):
    report = db.load(securities=f"Name,Ticker,Currency\nAy,A,EUR\nBee,B,USD\n{remark}\n", prices=f"{PRICES}{remark}\n")
    assert sum("below the data" in note for note in report.notes) == 2
    assert db.rows("securities", "security_id") == [("A",), ("B",)] and closes(db) == [10, 20, 11, 21]


def test_a_disclaimer_is_no_security_where_an_id_is_all_that_a_row_needs(db):
    securities = "Ticker,Name\nA,Ay\nB\n\nThe holdings of the fund may change at any time.\n"
    db.load(securities=securities, settings="securities: {values: {currency: USD}}")
    assert db.rows("securities", "security_id") == [("A",), ("B",)]


@pytest.mark.parametrize(
    ("row", "stored"),
    [
        ("AAA,Alpha Corp", ("AAA", "Alpha Corp")),
        ("AAA,AAA US Equity", ("AAA US Equity", None)),
        ("AAA,US0000000001", ("US0000000001", None)),
    ],
)
def test_a_symbol_is_preferred_to_a_name_but_not_to_an_id(db, row, stored):
    db.load(
        securities=f"Symbol,Security,Currency\n{row},USD\n", prices=f"Date,Symbol,Security,Close\n2024-01-15,{row},1"
    )
    assert db.rows("securities", "security_id, name") == [stored]
    assert db.rows("prices", "security_id") == [stored[:1]]


def test_a_note_says_that_no_volume_was_read(db):
    prices = "SYMBOL,SERIES,OPEN,CLOSE,TOTTRDQTY,TIMESTAMP\nA,EQ,52,52.5,1200,02-JAN-2024\n"
    assert noted(db.load(prices=prices), "no volume was read, and these columns were not used: 'TOTTRDQTY'.")
    assert not db.load(prices=prices, settings="prices: {columns: {volume: TOTTRDQTY}}").notes
    assert db.rows("prices", "volume") == [(1200,)]


def test_further_codes_for_no_value(db):
    rates = "Date,ON\n2024-01-02,11.25\n2024-01-03,N/E\n2024-01-04,11.26\n2024-01-05,-99.5\n"
    assert "`no_value: ['N/E']`" in db.refusal(rates=rates)
    db.load(rates=rates, settings="no_value: [N/E, -99.5, A]")
    assert db.rows("rates") == [(jan(2), "ON", 11.25), (jan(4), "ON", 11.26)]
    assert closes(db) == [10, 20, 11, 21]


def test_stray_text_among_an_attributes_numbers_gets_a_note(db):
    header = "date,security_id,score,sector,beta\n"
    [note] = db.load(attributes=header + "2024-01-15,A,7,Banks,#DIV/0!\n2024-01-15,B,8,Oil,\n").notes
    assert "'beta' has 1 value stored as text" in note and "'#DIV/0!'" in note and "attributes.csv, row 2" in note
    [note] = db.load_only({"attributes": header + "2024-01-16,A,pending,Banks,\n"}).notes
    assert "'score'" in note and "'pending'" in note


def test_a_refusal_quotes_the_real_header_and_prints_settings_that_mend_it(db):
    files = {
        "securities": "security_id,currency\n1101,TWD\n1102,TWD\n",
        "prices": "證券代號,證券名稱,成交股數,收盤價\n"
        '"1101","甲公司","14,300","38.20"\n"1102","乙公司","9,000","30.60"\n',
    }
    message = db.refusal(files)
    assert "row 1: missing column 'date'. The columns are '證券代號'" in message and "',' as the `delimiter`" in message
    [advised] = re.findall("`(prices: .*?)`", message)
    db.load(files, settings=advised.replace("YYYY-MM-DD", "2024-01-15"))
    assert db.rows("prices") == [(jan(15), "1101", 38.2, None), (jan(15), "1102", 30.6, None)]


def test_pipes_in_the_titles_are_not_the_delimiter(db):
    titles = "FREQ|Frequency,D|Daily,\n,,\nCODE|Series,ON|Overnight rate,BASE|Policy rate\nKIND|Type,A|First,B|Second\n"
    rates = titles + "TIME_PERIOD|Time period,ON:D,BASE:D\n15/01/2024,4.4,4.5\n"
    assert "is not a date" in db.refusal(rates=rates, settings="rates: {delimiter: pipe}")
    db.load(rates=rates)
    assert db.rows("rates") == [(jan(15), "BASE:D", 4.5), (jan(15), "ON:D", 4.4)]


def test_the_limit_on_columns(db):
    assert "50,001 columns, beyond the limit of 50,000" in db.refusal(prices="date" + ",x" * 50_000)


def test_an_adjusted_correction_from_before_a_stored_split_is_refused(db):
    header = "Date,Close,Adj Close\n"
    split = "date,id,type,ratio\n2024-01-17,A,split,4\n"
    db.load(
        {"prices/A.csv": header + "2024-01-15,25,25\n2024-01-16,25,25\n2024-01-17,26,26\n"}, corporate_actions=split
    )
    assert "look adjusted for it" in db.refusal({"prices/A.csv": header + "2024-01-16,24.9,24.9\n"})
    db.load({"prices/A.csv": header + "2024-01-16,99.6,24.9\n"})
    assert sorted(db.rows("prices", "close")) == [(26,), (99.6,), (100,)]


def test_a_query_takes_dates_in_the_zone_of_its_entry(db):
    query = "select stamp::timestamptz::date as date, 'A' as security_id, close from files"
    db.load(
        prices="stamp,close\n2024-01-16 00:00:00+09,10\n",
        settings=f'prices: {{timezone: Asia/Tokyo, query: "{query}"}}',
    )
    assert db.rows("prices", "day(date)") == [(16,)]


def test_one_file_of_a_query_does_not_settle_the_numbers_of_another_form(db):
    files = {
        "prices/a.csv": "date;id;close\n2024-01-15;A;1,250\n",
        "prices/b.csv": "date,id,close\n2024-01-15,B,52.5\n",
    }
    assert "differ in form" in db.refusal(files, settings="prices: {query: from files}")
