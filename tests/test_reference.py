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


@pytest.mark.parametrize("rules", ["formula: standard", "formula: divisor"])
@pytest.mark.parametrize(
    ("actions", "closes"),
    [
        # Actions in a last halt.
        ("09,A,special_dividend,20,, 10,A,split,,0.1, 11,A,merger,800,,", ""),
        ("09,A,rights,50,1, 11,A,merger,35,1,B", ""),
        ("09,A,spin_off,40,0.5,N 11,A,delisting,80,,", ""),
        ("09,A,spin_off,,0.5,N 11,A,delisting,80,,", "11,N,40"),
        ("09,A,spin_off,,1,C 10,C,split,,2, 11,A,delisting,50,,", "10,C,25"),
        ("09,A,spin_off,40,0.5,N 09,N,split,,2, 11,A,delisting,80,,", ""),
        ("09,A,spin_off,80,0.25,N 10,N,split,,2, 11,A,delisting,80,,", "11,N,40"),
        ("09,A,split,,2, 11,A,delisting,,,", ""),
        # An acquirer that acts: on the day, in a halt, and outside the index.
        ("11,B,cash_dividend,15,, 11,B,split,,0.5, 11,A,merger,,2,B", "11,B,50"),
        ("11,B,rights,10,1, 11,A,merger,50,2,B", "11,B,25"),
        ("09,B,cash_dividend,15,, 11,A,merger,,4,B", "12,B,25"),
        ("11,B,spin_off,,0.3,C 11,A,merger,,4,B", "11,B,25"),
        ("11,C,cash_dividend,10,, 11,C,split,,2, 11,A,merger,,5,C", "11,C,20"),
        # A spun-off share that acts: on the day, in a halt, and while its parent is halted.
        ("11,A,spin_off,,0.5,B 11,B,cash_dividend,10,,", "11,A,85 11,B,30"),
        ("11,A,spin_off,,0.2,C 11,C,split,,2,", "11,A,95 12,C,25"),
        ("09,A,spin_off,,0.2,C 10,C,split,,2,", "11,A,90 10,C,25"),
        ("09,A,spin_off,,0.2,C 10,C,split,,2, 10,A,cash_dividend,9,,", "11,A,81 10,C,25"),
        ("09,A,spin_off,,0.2,C 11,C,cash_dividend,10,,", "11,A,90 11,C,40"),
    ],
)
def test_events_that_meet_on_fair_terms_leave_the_gross_level_alone(tmp_path, rules, actions, closes):
    """Rows begin with their day of January 2024. A and B are the members."""
    header = "ex_date,security_id,type,amount,ratio,other_security_id\n"
    (tmp_path / "corporate_actions.csv").write_text(header + "".join(f"2024-01-{row}\n" for row in actions.split()))
    rows = [f"2024-01-{row}".split(",") for row in f"08,A,100 08,B,40 08,C,50 12,N,40 {closes}".split()]
    keys = {"selection": "{universe: [A, B]}", "calculation": f"{{{rules}, rounding: {{level: 10}}}}"}

    result = run(tmp_path, small_index(**keys), "EUR", rows)

    assert list(result.levels["GTR", "EUR"].values()) == [1000] * 5


@pytest.mark.parametrize("treatment", ["pro_rata", "equal_split"])
def test_an_exit_pays_the_fee_on_what_is_sold_and_on_what_is_bought(tmp_path, treatment):
    (tmp_path / "corporate_actions.csv").write_text("ex_date,security_id,type\n2024-01-09,A,delisting\n")
    closes = [("2024-01-08", name, 10) for name in "ABCD"] + [("2024-01-10", "B", 10)]
    rules = (
        f"{{transaction_fee: 1%, exits: {{treatment: {treatment}, transaction_fee: true}}, rounding: {{level: 10}}}}"
    )

    result = run(tmp_path, small_index(calculation=rules), "EUR", closes)

    assert result.levels["GTR", "EUR"][date(2024, 1, 10)] == 995


@pytest.mark.parametrize("day", ["2024-01-25", "2024-01-30"], ids=["before the fixing", "after it"])
@pytest.mark.parametrize(
    ("orders", "held"),
    [
        (["remove,A,,"], "BC"),
        (["weight,A,0,"], "BC"),
        (["weight,B,50%,", "weight,C,50%,"], "BC"),
        (["replace,A,,B"], "BC"),
        (["replace,A,,D"], "BCD"),
        (["weight,D,10%,"], "ABD"),
    ],
)
def test_a_rebalance_does_not_undo_a_decision_since_its_selection(tmp_path, day, orders, held):
    header = "index_id,date,action,security_id,weight,other_security_id\n"
    (tmp_path / "instructions.csv").write_text(header + "".join(f"index,{day},{order}\n" for order in orders))
    closes = [("2024-01-08", name, 40 - n) for n, name in enumerate("ABCD")] + [("2024-02-01", "B", 39)]
    definition = small_index(
        schedule="{rebalance: {months: [1], day: last}, selection: {days_before: 6}, fixing: {days_before: 3}}",
        selection="{steps: [{rank_by: close, order: descending, keep: 3}]}",
    )

    result = run(tmp_path, definition, "EUR", closes)

    assert set(result.shares["GTR", "EUR"][date(2024, 2, 1)]) == set(held)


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
