"""The real downloads in ../shared/market. Expected values are picked out of each file by position."""

import csv
import hashlib
from datetime import date, datetime

import openpyxl
import pytest

from indexsmith.inputs import load_folder, read_levels
from running import MARKET, needs_market

pytestmark = needs_market


def cells(path, delimiter=","):
    with (MARKET / path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream, delimiter=delimiter))


def raw(path):
    return (MARKET / path).read_bytes()


def securities(*ids, currency="USD"):
    return "security_id,currency\n" + "".join(f"{name},{currency}\n" for name in ids)


def day(text, pattern="%Y-%m-%d"):
    return datetime.strptime(text[:10], pattern).date()


@pytest.mark.parametrize(
    ("name", "delimiter", "header_rows", "pattern", "close", "volume"),
    [
        ("alphavantage_daily_adjusted", ",", 1, "%Y-%m-%d", 4, 6),
        ("german_semicolon_dax", ";", 1, "%d.%m.%y", 1, None),
        ("morningstar_nav", ";", 1, "%Y-%m-%d", 1, None),
        ("nasdaq_com_2025", ",", 1, "%m/%d/%Y", 1, 2),
        ("stooq_en", ",", 1, "%Y-%m-%d", 4, 5),
        ("yahoo_download", ",", 1, "%Y-%m-%d", 4, 6),
        ("yahoo_resaved_by_excel", ",", 1, "%m/%d/%Y", 1, 6),
        ("yfinance_download_3row_header", ",", 3, "%Y-%m-%d", 1, 5),
        ("yfinance_history_actions", ",", 1, "%Y-%m-%d", 4, 6),
    ],
)
def test_one_file_a_security(db, name, delimiter, header_rows, pattern, close, volume):
    db.load({"securities": securities("X"), "prices/X.csv": raw(f"layouts/{name}.csv")})
    assert db.rows("prices") == sorted(
        (day(row[0], pattern), "X", float(row[close].lstrip("$")), volume and float(row[volume]))
        for row in cells(f"layouts/{name}.csv", delimiter)[header_rows:]
    )


def test_dividend_and_split_columns(db):
    files = {"prices/V.csv": "alphavantage_daily_adjusted", "prices/Y.csv": "yfinance_history_actions"}
    db.load({path: raw(f"layouts/{name}.csv") for path, name in files.items()}, securities=securities("V", "Y"))
    vantage, yahoo = (cells(f"layouts/{name}.csv")[1:] for name in files.values())
    expected = [(day(row[0]), "V", "split", None, float(row[8])) for row in vantage if float(row[8]) != 1]
    expected += [(day(row[0]), "Y", "cash_dividend", float(row[7]), None) for row in yahoo if float(row[7])]
    assert len(expected) == 5
    assert db.rows("corporate_actions", "ex_date, security_id, type, amount, ratio") == expected


def test_refinitiv_wide_saved_by_german_excel(db):
    ids, _, *rows = cells("layouts/refinitiv_wide_german_excel.csv", ";")
    db.load(securities=securities(*ids[1::2]), prices=raw("layouts/refinitiv_wide_german_excel.csv"))

    def number(text):
        return None if text == "NULL" else float(text.replace(",", "."))

    assert db.rows("prices") == sorted(
        (day(row[0], "%d.%m.%y"), ids[i], number(row[i]), number(row[i + 1]))
        for row in rows
        for i in range(1, len(ids), 2)
        if row[i] != "NULL"
    )


@pytest.mark.parametrize(
    ("name", "security", "first_row", "first_column"),
    [("bloomberg_bdh", "SPX Index", 7, 5), ("refinitiv_two_row_header", ".GDAXI", 4, 1)],
)
def test_workbooks(db, name, security, first_row, first_column):
    db.load({"securities": securities(security), "prices.xlsx": raw(f"layouts/{name}.xlsx")})
    sheet = openpyxl.load_workbook(MARKET / f"layouts/{name}.xlsx").active
    rows = sheet.iter_rows(min_row=first_row, min_col=first_column, max_col=first_column + 2, values_only=True)
    assert db.rows("prices") == [(when.date(), security, close, volume) for when, close, volume in rows]


def test_ecb_files(db):
    db.load(
        {"fx_rates": raw("layouts/ecb_eurofxref_hist.csv"), "rates/ESTR.csv": raw("layouts/ecb_estr.csv")},
        settings="fx_rates: {values: {base: EUR}}",
    )
    codes, *rows = cells("layouts/ecb_eurofxref_hist.csv")
    assert db.rows("fx_rates") == sorted(
        (day(row[0]), "EUR", code, float(rate), None)
        for row in rows
        for code, rate in zip(codes[1:-1], row[1:-1], strict=True)
        if rate != "N/A"
    )
    assert db.rows("rates") == sorted((day(row[0]), "ESTR", float(row[9])) for row in cells("layouts/ecb_estr.csv")[1:])


def test_a_saved_api_error_is_refused_by_name(db):
    message = db.refusal({"prices/A.csv": raw("layouts/alphavantage_error_reply.csv")})
    assert "A.csv" in message and "API's error reply" in message and "Error Message" in message


def test_faulty_yfinance_files_and_their_twins_load(db):
    paths = sorted((MARKET / "yfinance").glob("*.csv"))
    files = {f"prices/{path.name}": path.read_bytes() for path in paths}
    db.load(files, securities=securities(*(path.stem for path in paths)))
    assert len(paths) == 6
    assert db.rows("prices", "security_id") == [
        (name,) for name in sorted(path.stem for path in paths for _ in cells(path)[1:])
    ]
    repaired = "4063-T-1d-bad-stock-split-fixed"
    adjusted = {day(row[0]): float(row[4]) for row in cells(f"yfinance/{repaired}.csv")[1:]}
    assert {when: close for when, name, close, _ in db.rows("prices") if name == repaired} == pytest.approx(
        {when: close * (5 if when < date(2023, 3, 30) else 1) for when, close in adjusted.items()}
    )


def test_the_solactive_exercise(db):
    ids, *rows = cells("solactive_exercise/stock_prices.csv")
    db.load(securities=securities(*ids[1:]), prices=raw("solactive_exercise/stock_prices.csv"))
    assert db.rows("prices", "date, security_id, close") == [
        (day(row[0], "%d/%m/%Y"), ids[i], float(row[i])) for row in rows for i in range(1, len(ids))
    ]
    path = "solactive_exercise/index_level_results_rounded.csv"
    assert [(when, str(level)) for when, level, *_ in read_levels(db.con, MARKET / path)] == [
        (day(when, "%d/%m/%Y"), level) for when, level in cells(path)[1:]
    ]


def test_the_us_folder(db):
    report = load_folder(db.con, MARKET / "us", load_id=1, index_ids=[])
    for file in report.files:
        assert file.sha256 == hashlib.sha256(raw(f"us/{file.path}")).hexdigest()
        if file.path.endswith(".csv"):
            assert len(db.rows(file.table)) == file.rows == len(cells(f"us/{file.path}")) - 1
    digest = "select count(*), sum(hash(date, security_id, close, volume::bigint)) from "
    source = db.con.execute(digest + "read_parquet(?)", [str(MARKET / "us/prices.parquet")]).fetchall()
    assert db.con.execute(digest + "input.prices").fetchall() == source
