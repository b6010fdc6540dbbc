"""The reference's day rules, phased rebalances, and dividends reinvested at the close."""

import pytest

from reference_on_paper.cases import Case, each, near


@pytest.mark.parametrize(
    ("rules", "selection", "fixing"),
    [
        ("selection: {day: last, months_before: 1}, fixing: {day: second friday}", "02-29", "03-08"),
        ("selection: {day: 3, months_before: 1}, fixing: {day: 10}", "02-03", "03-08"),
        ("selection: {day: fourth monday}, fixing: {day: third friday}", "02-26", "03-15"),
        ("selection: {day: 10}, fixing: {day: 10}", "03-08", "03-08"),
        ("selection: {day: 3, days_before: 1}, fixing: {day: second friday, days_before: 2}", "03-01", "03-06"),
        ("fixing: {day: last weekday}", "02-29", "02-29"),
    ],
)
def test_the_days_before_a_rebalance_on_15_march(tmp_path, rules, selection, fixing):
    case = Case(tmp_path, "08,A,1", schedule=f"{{rebalance: {{months: [3], day: third friday}}, {rules}}}")

    assert [f"{day:%m-%d}" for day in list(case.result.schedule[1])[1:]] == [selection, fixing, "03-15"]


def phased(folder, prices="", actions="", instructions="", steps_in="weights", **rules):
    """From A and B at 50% each to B and C, from Wednesday the 10th to Monday the 15th."""
    return Case(
        folder,
        each("08", A=10, B=10, C=10, D=10) + prices,
        actions,
        "",
        instructions,
        start="{date: 2024-01-08, level: 1000, weights: {A: 50%, B: 50%}}",
        schedule=f"{{rebalance: {{months: [1], day: 10, over_days: 4, steps_in: {steps_in}}}}}",
        selection="{universe: [B, C], count: {max: 3}}",
        **rules,
    )


def test_each_day_of_a_phase_sets_the_weights_anew(tmp_path):
    """C trebles on day 2, which takes the index to 1250."""
    case = phased(tmp_path, " 11,C,30")

    assert case.shares(11) == near({"A": 37.5, "B": 50, "C": 12.5})
    assert case.shares(12) == near({"A": 31.25, "B": 62.5, "C": 125 / 12})
    assert case.shares(16) == near({"B": 62.5, "C": 125 / 6})


def test_steps_in_shares_follow_the_prices(tmp_path):
    """Halfway, the shares stand as 25 to 50 to 25. At C's new price those are worth 1500, and the index has 1250."""
    case = phased(tmp_path, " 11,C,30", steps_in="shares")

    assert case.shares(12) == near({"A": 125 / 6, "B": 125 / 3, "C": 125 / 6})
    assert case.shares(16) == near({"B": 31.25, "C": 31.25})


def test_each_day_of_a_phase_pays_the_fee_and_leaves_the_divisor(tmp_path):
    case = phased(tmp_path, calculation="{formula: divisor, transaction_fee: 4%}")

    assert (case.level(16), case.divisor(16)) == near((1000 * 0.99**4, 1e6))


@pytest.mark.parametrize(
    ("actions", "orders", "shares"),
    [
        ("11,C,delisting", "", {"B": 100}),
        ("", "11,weight,D,20%", {"B": 40, "C": 40, "D": 20}),
        ("", "11,weight,B,20%", {"B": 20, "C": 80}),
        ("", "11,replace,A,,C", {"B": 50, "C": 50}),
        ("", "11,replace,C,,D", {"B": 50, "D": 50}),
    ],
)
def test_a_phase_does_not_undo_a_decision(tmp_path, actions, orders, shares):
    assert phased(tmp_path, "", actions, orders).shares(16) == near(shares)


def test_a_frozen_member_leaves_on_the_first_day_of_a_phase(tmp_path):
    case = phased(tmp_path, actions="09,A,delisting", calculation="{exits: {treatment: freeze}}")

    assert case.shares(11) == near({"B": 80, "C": 20})


@pytest.mark.parametrize(("formula", "level"), [("ex_price", 1100), ("cum_price", 1050 / 0.95)])
def test_a_divisor_reinvests_a_dividend_across_the_index(tmp_path, formula, level):
    """Five shares of A pay 10 each and split. M goes from 1000 to 450 + 600."""
    case = Case(
        tmp_path,
        each("08", A=100, B=100) + each("09", A=45, B=120),
        "09,A,cash_dividend,10 09,A,split,,2",
        calculation=f"{{formula: divisor, dividend_formula: {formula}}}",
    )

    assert (case.level(10), case.shares(10)) == (near(level), near({"A": 1e7, "B": 5e6}))
