"""Results that others have published, and faults that others have found."""

import csv
import shutil
from datetime import date, datetime
from decimal import Decimal

import pytest

from running import MARKET, TOP_THREE, backtest, needs_market, rows, write_files

pytestmark = needs_market

CASH = """
start: {date: 2019-10-01, level: 100}
currencies: [USD]
return_types: [PR]
calendar: {open: [TARGET]}
weighting: {scheme: fixed, weights: {OLD: 100%}}
calculation: {rounding: {level: 8}}
volatility_target: {target: 10%, max_exposure: 0%, window: 2, lag: 1, cash_rates: [{rate_id: ESTR}]}
"""


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outside")
    downloads = sorted((MARKET / "yfinance").glob("*.csv"))
    names = ["OLD", *(f"Stock_{letter}" for letter in "ABCDEFGHIJ"), *(file.stem for file in downloads)]
    data = write_files(folder / "data", securities="security_id,currency\n" + "\n".join(f"{n},USD" for n in names))
    write_files(data / "prices", OLD="date,close\n2019-01-02,1")
    for file in (*downloads, MARKET / "solactive_exercise" / "stock_prices.csv"):
        shutil.copyfile(file, data / "prices" / file.name)
    shutil.copyfile(MARKET / "us" / "rates.csv", data / "rates.csv")
    (folder / "top_three.yml").write_text(TOP_THREE)
    (folder / "cash.yml").write_text(CASH)
    return backtest(data, folder, folder / "o.duckdb", until="2023-06-02")


def published(file, date_format):
    with file.open(encoding="utf-8-sig") as stream:
        return {datetime.strptime(row[0], date_format).date(): Decimal(row[1]) for row in list(csv.reader(stream))[1:]}


def test_solactives_exercise(db):
    expected = published(MARKET / "solactive_exercise" / "index_level_results_rounded.csv", "%d/%m/%Y")
    assert len(expected) == 262
    assert (
        dict(rows(db, "select date, level from index_levels where index_id = 'top_three' and year(date) = 2020"))
        == expected
    )


def test_a_cash_leg_is_the_ecbs_compounded_index(db):
    expected = published(MARKET / "expected" / "estr_compounded_index.csv", "%Y-%m-%d")
    assert len(expected) > 900
    assert dict(rows(db, "select date, level from index_levels where index_id = 'cash'")) == expected


@pytest.mark.parametrize(
    ("download", "rule", "day", "cause"),
    [
        ("AET-L-1d-100x-error", "unit_switch", date(2022, 5, 20), "pence and pounds"),
        ("4063-T-1d-bad-stock-split", "unexplained_jump", date(2023, 3, 29), "the split of 2023-03-30"),
        ("CNE-L-1d-bad-stock-split", "unexplained_jump", date(2023, 5, 9), "the split of 2023-05-16"),
    ],
)
def test_a_faulty_download_is_found_and_its_repaired_twin_is_not(db, download, rule, day, cause):
    query = "select date, message from index_findings where index_id is null and security_id = ? and rule = ?"
    assert cause in dict(rows(db, query, download, rule))[day]
    assert rows(db, query, f"{download}-fixed", rule) == []
