"""Anchors the reference calculation to figures that others produced, and to cases with a known answer."""

import csv
import shutil
from datetime import date, datetime, timedelta
from decimal import Decimal

import numpy
import pytest
from scipy.optimize import LinearConstraint, minimize

from reference import Market, calculate
from running import MARKET, TOP_THREE, needs_market
from scenarios import write_scenarios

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


def small_index(**keys):
    rules = {"start": "{date: 2024-01-08, level: 1000}", "currencies": "[EUR]", "return_types": "[GTR]"}
    return "".join(f"{key}: {value}\n" for key, value in (rules | {"weighting": "{scheme: equal}"} | keys).items())


def test_a_true_tie_rounds_up_after_an_endless_division(tmp_path):
    closes = [("2024-01-08", "A", 3), ("2024-01-09", "A", 3.000015)]

    result = run(tmp_path, small_index(calculation="{rounding: {level: 2}}"), "EUR", closes)

    assert result.levels["GTR", "EUR"][date(2024, 1, 9)] == Decimal("1000.01")


@pytest.mark.parametrize("rules", ["formula: standard", "formula: divisor", "dividend_formula: ex_price"])
@pytest.mark.parametrize(
    ("actions", "ex_price"),
    [
        (["cash_dividend,4,,"], 96),
        (["cash_dividend,4,,", "special_dividend,6,,", "split,,2,"], 45),
        (["stock_dividend,,0.25,"], 80),
        (["capital_reduction,,0.2,"], 500),
        (["rights,50,0.25,"], 90),
        (["rights,120,0.25,"], 100),
        (["buyback,140,0.2,"], 90),
        (["buyback,80,0.2,"], 100),
        (["spin_off,30,0.5,C"], 85),
        (["merger,20,2,B"], 1),
        (["delisting,,,"], 1),
    ],
)
def test_a_price_that_moves_as_theory_says_leaves_the_gross_level_alone(tmp_path, rules, actions, ex_price):
    header = "ex_date,security_id,type,amount,ratio,other_security_id\n"
    (tmp_path / "corporate_actions.csv").write_text(header + "".join(f"2024-01-09,A,{row}\n" for row in actions))
    closes = [("2024-01-08", "A", 100), ("2024-01-09", "A", ex_price), ("2024-01-08", "B", 40), ("2024-01-10", "C", 30)]

    result = run(tmp_path, small_index(calculation=f"{{{rules}, rounding: {{level: 10}}}}"), "EUR", closes)

    assert list(result.levels["GTR", "EUR"].values()) == [1000, 1000, 1000]


def test_overlapping_caps_give_the_weights_of_least_relative_entropy(tmp_path):
    """Spreading excess pro rata minimises relative entropy, so a general optimiser is a second opinion."""
    sizes = numpy.array([400, 250, 120, 90, 60, 35, 20, 12, 8, 5]) / 1000
    sectors, countries = numpy.array(list("aabbaccbcc")), numpy.array(list("xyxxzyzyzz"))
    rows = [f"2024-01-08,S{n},sector,{sectors[n]}\n2024-01-08,S{n},home,{countries[n]}\n" for n in range(10)]
    (tmp_path / "attributes.csv").write_text("date,security_id,attribute,value\n" + "".join(rows))
    weights = ", ".join(f"S{n}: {size}" for n, size in enumerate(sizes))
    caps = "[{max: 20%}, {min: 2%}, {per: sector, max: 45%}, {per: home, max: 40%}]"
    groups = [labels == label for labels in (sectors, countries) for label in numpy.unique(labels)]
    optimum = minimize(
        lambda w: w @ numpy.log(w / sizes),
        numpy.full(10, 0.1),
        jac=lambda w: numpy.log(w / sizes) + 1,
        method="SLSQP",
        bounds=[(0.02, 0.2)] * 10,
        constraints=[LinearConstraint(numpy.ones(10), 1, 1), LinearConstraint(groups, ub=[0.45] * 3 + [0.4] * 3)],
        options={"ftol": 1e-15},
    )

    definition = small_index(weighting=f"{{scheme: fixed, weights: {{{weights}}}, caps: {caps}}}")
    (targets,) = run(tmp_path, definition, "EUR", [("2024-01-08", f"S{n}", 10) for n in range(10)]).targets.values()

    assert [float(targets[f"S{n}"]) for n in range(10)] == pytest.approx(optimum.x, abs=1e-7)


def test_a_seed_always_writes_the_same_scenarios(tmp_path):
    def contents(folder, seed):
        write_scenarios(folder, seed, 2)
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}

    assert contents(tmp_path / "a", 1) == contents(tmp_path / "b", 1) != contents(tmp_path / "c", 2)
