"""The reference's formula fields."""

from datetime import date
from math import log, sqrt

import pytest

from reference.definition import Definition
from reference.measures import Measures
from reference_on_paper.cases import Case, each, near

# A pays 10, splits in two on the same day, and later pays a special 5.
HISTORY = "2023-10-06,A,100 2023-11-08,A,54 2023-12-08,A,60,10 05,A,44,5 08,A,66,0"
ACTIONS = "2023-11-08,A,cash_dividend,10 2023-11-08,A,split,,2 05,A,special_dividend,5"


def values(case, names):
    measures = Measures(case.market, Definition(case.path), date(2024, 1, 8), [])
    measures.compare(names)
    found = [measures.value(name, "x") for name in names]
    return [None if value is None else float(value) for value in found]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("price_return(3)", 54 / 50 * 60 / 54 * 44 / 55 * 66 / 44 - 1),
        ("price_return(months=3, skip=1)", 0.2),
        ("total_return(3, skip=1)", 60 / 45 - 1),
        ("price_return(4)", None),
        ("dividend_yield()", 5 / 66),
        ("dividend_yield(months=2)", 0),
        # The last two returns are -20% and 50%, and two values deviate by their gap over the root of 2.
        # Its four returns span 94 days.
        ("volatility(2, returns=simple)", 0.7 * sqrt(4 * 365.25 / 94 / 2)),
        ("volatility(days=2)", log(1.5 / 0.8) * sqrt(4 * 365.25 / 94 / 2)),
        ("volatility(5)", None),
        # 21 weekdays follow 8 December.
        ("value_traded(1)", 220 / 21),
        ("days_traded(months=1)", 1 / 21),
        ("-2 ** 2 + 50% * (close - 6) / 3", 6),
        ("max(1, min(close, 7)) + abs(1 - close)", 72),
        ("log(close / 33)", log(2)),
        ("log(close - 66)", None),
        ("(0 - close) ** 0.5", None),
        ("10 ** 400", None),
        ("max(1, unheard_of)", None),
        ("if_missing(1 / (close - 66), 3) + if_missing(close, 3)", 69),
        ("third * 3 - 1", -1e-15),
    ],
)
def test_a_formula(tmp_path, formula, expected):
    case = Case(tmp_path, HISTORY, ACTIONS, "08,A,third,5", fields=f"{{x: '{formula}', third: 1 / 3}}")

    assert values(case, "A") == [expected and pytest.approx(expected, rel=1e-12, abs=0)]


def test_a_dividend_after_the_last_close_is_for_a_share_of_that_close(tmp_path):
    case = Case(tmp_path, "03,A,100", "04,A,split,,4 05,A,cash_dividend,1", fields="{x: dividend_yield()}")

    assert values(case, "A") == [0.04]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        # The mean is 4, and the squares add up to 36.
        ("zscore(score)", [-1, -1, 1, 1, None]),
        ("rank(score)", [3, 3, 1, 1, None]),
        ("share(score)", [1 / 16, 1 / 16, 7 / 16, 7 / 16, None]),
        ("share(score, by=sector)", [1 / 8, 1, 7 / 8, None, None]),
        ("zscore(score, by=sector)", [-1, None, 1, None, None]),
    ],
)
def test_a_comparison(tmp_path, formula, expected):
    attributes = each("08", "score", A=1, B=1, C=7, D=7) + each("08", "sector", A="x", B="y", C="x", E="x")
    case = Case(tmp_path, each("08", A=1, B=1, C=1, D=1, E=1), "", attributes, fields=f"{{x: '{formula}'}}")

    assert values(case, "ABCDE") == expected


def test_candidates_are_compared_after_the_screens_and_before_the_steps(tmp_path):
    case = Case(
        tmp_path,
        each("08", A=40, B=30, C=20, D=10),
        fields="{place: rank(close)}",
        selection="{screens: [{field: close, max: 30}], steps: [{rank_by: close, order: ascending, keep: 2}]}",
        weighting="{scheme: field, field: place}",
    )

    assert case.targets() == near({"C": 0.4, "D": 0.6})


def test_a_reweighting_compares_the_last_candidates_that_have_not_exited(tmp_path):
    case = Case(
        tmp_path,
        each("08", A=40, B=30, C=20, D=10),
        "10,A,delisting",
        fields="{place: rank(close)}",
        schedule="{rebalance: {months: [1, 7], day: 15}, selection: {months: [7]}}",
        selection="{steps: [{rank_by: close, order: ascending, keep: 2}]}",
        weighting="{scheme: field, field: place}",
    )

    assert case.targets() == near({"C": 0.4, "D": 0.6})


def test_an_addition_on_a_selection_day_is_sized_by_that_days_comparison(tmp_path):
    """C ranked last, and now ranks first: it gets 1 where A and B have 5."""
    case = Case(
        tmp_path,
        each("08", A=30, B=20, C=10) + " 15,C,40",
        instructions="15,add,C",
        fields="{place: rank(close)}",
        schedule="{rebalance: {months: [1], day: 19}, selection: {day: 15}}",
        selection="{steps: [{rank_by: close, order: descending, keep: 2}]}",
        weighting="{scheme: field, field: place}",
    )

    assert case.shares(16)["C"] == near(1000 / 6 / 40)


def test_an_amendment_changes_a_field(tmp_path):
    case = Case(
        tmp_path,
        each("08", A=1, B=3),
        fields="{size: close}",
        schedule="{rebalance: {months: [1], day: 15}}",
        weighting="{scheme: field, field: size}",
        amendments="[{from: 2024-01-10, fields: {size: close ** 2}}]",
    )

    assert (case.shares(15), case.shares(16)) == (near({"A": 250, "B": 250}), near({"A": 100, "B": 300}))
