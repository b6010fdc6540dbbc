"""Anchors the reference calculation to figures that others produced."""

import csv
import shutil
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from reference import Market, calculate

MARKET = Path(__file__).resolve().parents[2] / "shared" / "market"
needs_market = pytest.mark.skipif(
    not MARKET.is_dir(), reason="the real market data (../shared/market) may not be redistributed, and is absent"
)

TOP_THREE = """
id: top_three
name: Three highest-priced stocks, monthly
start: {date: 2020-01-01, level: 100}
currencies: [USD]
return_types: [PR]
schedule:
  rebalance: {months: all, day: first}
  selection: {days_before: 1}
selection:
  universe: all
  steps:
    - {rank_by: close, order: descending, keep: 3}
weighting: {scheme: by_rank, weights: [50%, 25%, 25%]}
calculation:
  formula: standard
  rounding: {level: 2}
"""

CASH_ONLY = """
name: Compounded overnight rate
start: {date: 2019-10-01, level: 100}
currencies: [EUR]
return_types: [PR]
calendar: {open: [TARGET]}
weighting: {scheme: equal}
calculation: {rounding: {level: 8}}
volatility_target: {target: 10%, max_exposure: 0, window: 2, lag: 1, cash_rates: [{rate_id: ESTR}]}
"""


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def day_first(text):
    return datetime.strptime(text, "%d/%m/%Y").date()


def run(folder, definition, currency, closes, until=None):
    """Calculates a definition on (date, security, close) rows in one currency."""
    securities = sorted({security for _, security, _ in closes})
    (folder / "securities.csv").write_text("security_id,currency\n" + "".join(f"{s},{currency}\n" for s in securities))
    (folder / "prices.csv").write_text("date,security_id,close\n" + "".join(f"{d},{s},{c}\n" for d, s, c in closes))
    (folder / "index.yml").write_text(definition)
    return calculate(Market(folder), folder / "index.yml", until)


@needs_market
def test_matches_the_answers_to_solactives_exercise(tmp_path):
    header, *rows = read_rows(MARKET / "solactive_exercise" / "stock_prices.csv")
    closes = [(day_first(day), *cell) for day, *cells in rows for cell in zip(header[1:], cells, strict=True)]
    answers = read_rows(MARKET / "solactive_exercise" / "index_level_results_rounded.csv")[1:]
    assert len(answers) == 262

    result = run(tmp_path, TOP_THREE, "USD", closes)

    assert result.levels["PR", "USD"] == {day_first(day): Decimal(level) for day, level in answers}


@needs_market
def test_a_cash_leg_matches_the_ecbs_compounded_index(tmp_path):
    rows = read_rows(MARKET / "expected" / "estr_compounded_index.csv")[1:]
    published = {date.fromisoformat(row[0]): Decimal(row[1]) for row in rows}
    assert len(published) > 900
    shutil.copy(MARKET / "us" / "rates.csv", tmp_path)
    # The basket swings, so any exposure to it would show.
    closes = [(date(2019, 9, 2) + timedelta(days=n), "A", 100 + n % 11) for n in range(1400)]

    result = run(tmp_path, CASH_ONLY, "EUR", closes, until=max(published))

    assert result.levels["PR", "EUR"] == published


@pytest.fixture(scope="module")
def ethical_low_vol():
    return calculate(Market(MARKET / "us"), "ethical_low_vol", until=date(2013, 12, 31))


@needs_market
def test_ethical_low_vol_matches_the_expected_levels(ethical_low_vol):
    rows = read_rows(MARKET / "expected" / "ethical_low_vol_levels.csv")[1:]
    assert len(rows) > 600

    assert ethical_low_vol.levels["NTR", "EUR"] == {date.fromisoformat(day): Decimal(level) for day, level in rows}


@needs_market
def test_ethical_low_vol_matches_the_expected_weights(ethical_low_vol):
    rows = read_rows(MARKET / "expected" / "ethical_low_vol_weights.csv")[1:]
    assert len(rows) == 10 * 50

    weights = {
        (selected.isoformat(), security): round(weight, 12)
        for (selected, _), targets in ethical_low_vol.targets.items()
        for security, weight in targets.items()
    }

    assert weights == {(day, security): Decimal(weight) for day, security, weight in rows}
