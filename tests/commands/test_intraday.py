import csv
import hashlib
import subprocess
import sys
from decimal import Decimal

import duckdb
import pytest

from indexsmith.definitions.reader import shipped_ids
from running import indexsmith, rows
from writing import write_csv

from .paper import HOSTILE, A, B

EVE, DAY = "2025-11-19", "2025-11-20"


@pytest.fixture(scope="session")
def eve_db(build_once, demo_data):
    """The demo as it stood on the evening before DAY."""

    def build(folder):
        indices = [word for index_id in shipped_ids() for word in ("--index", index_id)]
        indexsmith("run", demo_data, *indices, "--until", EVE, "--db", folder / "eve.duckdb", expect=0)

    return build_once("eve", build) / "eve.duckdb"


def by_series(result):
    return {(row["index_id"], row["return_type"], row["currency"]): row for row in records(result)}


def records(result):
    return list(csv.DictReader(result.stdout.splitlines()))


def quotes(folder, prices=(), rates=()):
    lines = [(key, price, "", "", "") for key, price in prices] + [("", "", *rate) for rate in rates]
    return write_csv(folder / "quotes.csv", [("security_id", "price", "base", "quote", "rate"), *lines])


def test_the_days_closes_give_the_days_closing_levels(eve_db, demo_db, demo_data, cli, tmp_path):
    happenings = rows(demo_db, "select index_id, cause from index_adjustments where date = ?", DAY)
    # The first one's dividend factor depends on the day's price.
    assert {("ethical_low_vol", "cash_dividend"), ("agtech", "merger")} <= set(happenings)
    assert rows(demo_db, "from index_compositions where date = ? and status = 'frozen'", DAY)
    with duckdb.connect() as con:
        prices = con.execute(
            "select security_id, close from read_parquet(?) where date = ?", [str(demo_data / "prices.parquet"), DAY]
        ).fetchall()
    with (demo_data / "fx_rates.csv").open() as stream:
        fixes = [row[1:4] for row in csv.reader(stream) if row[0] == DAY and not row[4]]
    closing = rows(demo_db, "select index_id, return_type, currency, level from index_levels where date = ?", DAY)
    expected = {(index_id, kind, currency): level for index_id, kind, currency, level in closing}
    assert len(expected) == 8

    live = by_series(indexsmith("intraday", quotes(tmp_path, prices, fixes), "--csv", "--db", eve_db, expect=0))
    assert {series: Decimal(row["level"]) for series, row in live.items()} == expected
    assert {(row["date"], row["close_date"], row["is_simulated"]) for row in live.values()} == {(DAY, EVE, "true")}

    # The database holds that day's closes too. They must not be what gave the answer.
    unquoted = cli("intraday", quotes(tmp_path, rates=fixes), "--csv", "--db", eve_db)
    assert all(Decimal(row["level"]) != expected[series] for series, row in by_series(unquoted).items())
    assert "simulated" in unquoted.stderr


@pytest.mark.parametrize(
    ("prices", "rates", "expected"),
    [
        # A opens at 32.502 after its split, with 60% of 120.004.
        ([(A, 35.7522)], [], "127.20 120.00 +7.20 +6.00% 1 of 2"),
        ([(B, 11)], [], "96.00 120.00 -24.00 -20.00% 1 of 2"),
        ([], [("EUR", "USD", 2.75)], "124.80 120.00 +4.80 +4.00% 0 of 2"),
        ([(A, 35.7522), (B, 11)], [("USD", "EUR", 0.2)], "127.20 120.00 +7.20 +6.00% 2 of 2"),
    ],
)
def test_what_is_not_quoted_stays_at_its_adjusted_close(paper_db, cli, tmp_path, prices, rates, expected):
    result = cli("intraday", quotes(tmp_path, prices, rates), "--index", HOSTILE, "--db", paper_db)
    assert result.lines[2:] == [f"{HOSTILE} PR USD 2024-02-02 {expected}"]


def test_an_index_that_cannot_open_is_named_and_the_others_are_given(paper_db, cli, tmp_path):
    result = cli("intraday", quotes(tmp_path, [(B, 11), ("[/x]TYPO", 5)]), "--csv", "--db", paper_db, expect=1)
    assert [(row["index_id"], row["level"], row["change"], row["close_date"]) for row in records(result)] == [
        (f"'{HOSTILE}", "96.00", "-24.00", "2024-02-01"),
        ("paused", "100", "0", "2024-01-31"),
    ]
    assert "stops has no opening composition: it cannot be calculated for the day after 2024-01-31" in result.stderr
    assert "untaxed has no opening composition" in result.stderr
    assert "never has no opening composition: nothing is published" in result.stderr
    assert "unknown securities, and are not used: [/x]TYPO." in result.stderr
    assert "simulated" not in result.stderr


def test_it_stores_nothing_and_imports_nothing_slow(paper_db, tmp_path):
    def state():
        return sorted(paper_db.parent.iterdir()), hashlib.sha256(paper_db.read_bytes()).digest()

    before = state()
    arguments = ["intraday", quotes(tmp_path, [(A, 30)]), "--index", HOSTILE, "--db", paper_db]
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "indexsmith", *arguments], capture_output=True, text=True, check=True
    )
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in result.stderr.splitlines()}
    assert "duckdb" in imported
    assert not imported & {"dbt", "pandas", "numpy", "plotly", "xlsxwriter", "exchange_calendars"}
    assert state() == before
