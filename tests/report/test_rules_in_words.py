"""The factsheet's wording of a definition."""

import json
from datetime import date

import pytest

from indexsmith.common.safe_yaml import read_value
from indexsmith.results.factsheet.contents import in_force
from indexsmith.results.factsheet.rules import describe
from indexsmith.results.lookup import Series
from report.paper import BASE

DAY = date(2024, 6, 1)
AMENDED = """amendments: [
    {from: '2024-06-01', calculation: {annual_fee: 1%}}, {from: '2024-06-02', calculation: {annual_fee: 2%}}]"""


def said(blocks: str, heading: str, return_type: str = "PR") -> str:
    keys = {"id": "x"} | BASE | read_value(blocks, "blocks")
    definition = in_force(json.dumps({key: value for key, value in keys.items() if value is not None}), DAY)
    return " ".join(describe(definition, Series("x", return_type, "USD"), DAY)[heading])


@pytest.mark.parametrize(
    ("blocks", "heading", "text"),
    [
        ("selection: {universe: [A, B]}", "Universe", "A fixed list of 2 securities."),
        (
            "selection: {screens: [{field: market_cap, min: 50_000_000, members: {min: 1_234_567}}]}",
            "Screens",
            "Market capitalisation is at least USD 50 million (for members, at least USD 1,234,567).",
        ),
        (
            "selection: {screens: [{field: coal, max: 5%}, {field: arms, is: false}, {field: oil, max: 5%}]}",
            "Screens",
            "Each of these is at most 0.05: coal and oil. No flag for arms.",
        ),
        (
            "selection: {screens: [{any_of: [{field: country, in: [DE]}, {field: free_float, above: 10%}]}]}",
            "Screens",
            "Either country is Germany, or free float is above 10%.",
        ),
        (
            "selection: {steps: [{rank_by: volatility, order: ascending, keep: 30%, max_per: {peer_group: 3}}]}",
            "Ranking",
            "Candidates are ranked by volatility over 130 days, lowest first, and the first 30% are kept, with at "
            "most 3 for each peer group.",
        ),
        (
            "weighting: {scheme: equal, caps: [{above: 4.5%, total: 48%}, {per: sector, max: 25%}]}",
            "Caps",
            "The members above 4.5% together weigh at most 48%. Each sector weighs at most 25%. These limits apply "
            "when weights are set. In between, weights move with prices.",
        ),
        (
            "schedule: {rebalance: {months: [9, 3], day: third friday}, selection: {days_before: 1, unit: weekdays}}",
            "Schedule",
            "The index is rebalanced on the third Friday of March and September. Members are selected 1 weekday "
            "before the rebalance.",
        ),
        (
            "volatility_target: {target: 10%, max_exposure: 150%, window: 20, lag: 2, cash_rates: [{rate_id: ESTR}]}",
            "Volatility target",
            "The index holds the basket of members and cash, aiming at a volatility of 10% a year. The exposure to the "
            "basket is at most 150%. It is set daily from the basket’s last 20 daily returns, and applies 2 "
            "calculation days later. Cash earns ESTR (ACT/360).",
        ),
        (
            "{fields: {my_size: close}, weighting: {scheme: field, field: my_size, read_on: fixing_day}}",
            "Weighting",
            "Members are weighted in proportion to “my size”. The weights are worked out again with the data of the "
            "day on which the shares are fixed.",
        ),
        (
            "weighting: {scheme: price}",
            "Weighting",
            "Members are weighted by price: the index holds the same number of shares of each.",
        ),
        (
            "{fields: {gain: close}, selection: {screens: [{field: gain, above: 0}]}}",
            "Screens",
            "“Gain” is above 0.",
        ),
        (
            "{selection: {steps: [{rank_by: x, order: descending}]}, calculation: {exits: {successor: next_ranked}}}",
            "Successors",
            "A member that leaves by an event such as a merger or delisting is replaced at once, by the best-ranked "
            "non-member of the last selection.",
        ),
        (
            "schedule: {rebalance: {months: [3], day: 20}, moved: {2020-03-20: 2020-04-17, 2023-03-20: null}}",
            "Moved days",
            "A rebalance is moved from 20 Mar 2020 to 17 Apr 2020. There is no rebalance on 20 Mar 2023.",
        ),
        ("end: 2024-06-01", "End", "The index ended on 1 Jun 2024."),
        ("end: 2024-06-02", "End", "The index ends on 2 Jun 2024."),
        ("{}", "Fees", "No fee is deducted."),
        (AMENDED, "Fees", "1% a year is deducted from the level, day by day."),
        (
            AMENDED,
            "Amendments",
            "These are the rules since 1 Jun 2024. Earlier levels follow the rules of their time. The rules change on "
            "2 Jun 2024.",
        ),
    ],
)
def test_a_block_is_put_into_words(blocks, heading, text):
    assert said(blocks, heading) == text


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ("a - b - (c - d) * 4.5% / (e * 2_000_000)", "a − b − (c − d) × 4.5% ÷ (e × 2 million)"),
        ("a - (b - c)", "a − (b − c)"),
        ("(-2) ** a ** 2", "(−2) to the power of (a to the power of 2)"),
        ("-2 ** a", "minus (2 to the power of a)"),
        ("price_return(12, skip=1)", "price return from 12 months ago to 1 month ago"),
        ("dividend_yield(drift=45)", "dividend yield over 12 months, allowing for ex-dates that move by up to 45 days"),
        ("total_return(1) + dividend_yield()", "total return over 1 month + dividend yield over 12 months"),
        ("volatility(days=60, returns=simple)", "volatility over 60 days of simple returns"),
        ("value_traded(6)", "average daily value traded over 6 months"),
        ("max(-3, min(3, zscore(a)))", "the higher of −3 and (the lower of 3 and (the z-score of a))"),
        ("share(a) + log(abs(b))", "(the share of all a) + (the natural logarithm of (the absolute value of b))"),
        ("rank(a, by=sector)", "the rank by a within its sector. The highest value has rank 1"),
        ("if_missing(a, 0)", "a, or 0 if that is missing"),
        ("negate + rank", "negate + rank"),
        (" + ".join(["market_cap * free_float"] * 12), "worked out from market capitalisation and free float"),
    ],
)
def test_a_formula_is_put_into_words(formula, text):
    assert said(f"fields: {{my_score: '{formula}'}}", "Measures") == f"“My score” is {text}."


def test_a_long_list_of_formulas_ends_in_a_count():
    fields = ", ".join(f"f{number}: close" for number in range(12))
    assert said(f"fields: {{{fields}}}", "Measures").endswith("closing price. The definition has 2 further measures.")


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("if_missing: last", ". Those without a value rank last."),
        (
            "keep: 50, buffer: {enter: 40, stay: 60}",
            ", and the first 50 are kept. Places go first to all ranked 40th or better, then to current members ranked "
            "60th or better, and then to the rest by rank.",
        ),
        (
            "keep: 50%, buffer: {stay: 75%}",
            ", and the first 50% are kept. Places go first to current members in the first 75%, and then to the rest "
            "by rank.",
        ),
        (
            "cover: {field: market_cap, share: 85%, per: country}, buffer: {stay: 90%}",
            ", and are taken until they cover 85% of each country’s market capitalisation. Places go first to current "
            "members within 90% coverage, and then to the rest by rank.",
        ),
        (
            "cover: {field: sales, share: 85%}, keep: 30",
            ", and are taken until they cover 85% of the total sales. Of these, the first 30 are kept.",
        ),
    ],
)
def test_a_step_is_put_into_words(keys, text):
    blocks = f"selection: {{steps: [{{rank_by: x, order: descending, {keys}}}]}}"
    assert said(blocks, "Ranking") == f"Candidates are ranked by x, highest first{text}"


@pytest.mark.parametrize(
    ("cap", "text"),
    [
        ("max: {field: limit}, min: 1%", "Each member weighs at least 1% and at most its own value of limit"),
        ("max: 20%, when_above: 24%", "If any member would weigh more than 24%, each is held to at most 20%"),
        ("largest: 5, total: 40%", "The 5 largest members together weigh at most 40%"),
        ("largest: 1, total: 33%", "The largest member weighs at most 33%"),
        (
            "largest: 5, total: 38.5%, others_max: 4.4%",
            "If the 5 largest members together would weigh more than 38.5%, they are held to at most 38.5%, and each "
            "of the others to at most 4.4%",
        ),
        (
            "above: 5%, total: 40%, others_max: 4.5%",
            "The members above 5% together weigh at most 40%, and each of the others at most 4.5%",
        ),
        (
            "above: 4.5%, total: 40%, when_above: 48%",
            "If the members above 4.5% together would weigh more than 48%, they are held to at most 40%",
        ),
    ],
)
def test_a_cap_is_put_into_words(cap, text):
    assert said(f"weighting: {{scheme: equal, caps: [{{{cap}}}]}}", "Caps").startswith(f"{text}. These limits")


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        (", over_days: 5}", "The weights move to their targets in equal steps over 5 days, starting on that day."),
        (
            "}, selection: {day: last, months_before: 1}, fixing: {day: second friday}",
            "Members are selected on the last calculation day of the month before the rebalance. Their shares are "
            "fixed on the second Friday of a month, the latest up to the rebalance.",
        ),
        (
            "}, selection: {day: 15, months_before: 2}",
            "Members are selected on the 15th of the 2nd month before the rebalance.",
        ),
        (
            "}, fixing: {days_before: 3}",
            "Members are selected, and their shares fixed, 3 calculation days before the rebalance.",
        ),
    ],
)
def test_a_schedule_is_put_into_words(keys, text):
    blocks = f"schedule: {{rebalance: {{months: [6], day: last weekday{keys}}}"
    assert said(blocks, "Schedule") == f"The index is rebalanced on the last weekday of June. {text}"


@pytest.mark.parametrize(
    ("formula", "where"), [("divisor", "across the index"), ("standard", "in the member that pays them")]
)
def test_dividends_at_the_ex_price_are_put_into_words(formula, where):
    blocks = f"calculation: {{formula: {formula}, dividend_formula: ex_price}}"
    assert said(blocks, "Return type", "GTR").endswith(f"They are reinvested {where}, at the close of the ex-date.")
    assert said(blocks, "Return type") == "Price return in USD: regular dividends are not reinvested."


ON_A = "weighting: null\nunderlying: {index: a}\n"


@pytest.mark.parametrize(
    ("blocks", "heading", "text"),
    [
        (
            "weighting: null\nunderlying: {index: a, return_type: NTR}",
            "Underlying",
            "The underlying is the index a (NTR).",
        ),
        (ON_A, "Return type", "Price return in USD. Within an underlying index, dividends count as in the series"),
        (
            ON_A + "leverage: {exposure: -2, cash_rates: [{rate_id: ESTR, spread: -0.1%}]}",
            "Exposure",
            "Each day the index makes 2 times the opposite of the move of the underlying. The exposure is restored "
            "daily, so over longer periods the return is not that multiple. It earns interest on 300% of its level, at "
            "ESTR less 0.1% (ACT/360).",
        ),
        (
            "leverage: {exposure: 1, excess_return: true, cash_rates: [{rate_id: ESTR}]}",
            "Exposure",
            "Each day the index makes the move of the basket. It is an excess return: the whole exposure is financed",
        ),
        (
            "weighting: null\nleverage: {exposure: 0, cash_rates: [{rate_id: ESTR}]}",
            "Exposure",
            "The index holds only cash. It earns interest on 100% of its level",
        ),
        (ON_A + "leverage: {exposure: 2, fee: 1%}", "Fees", "1% a year is deducted from the level"),
        (
            "decrement: {rate: 5%, geometric: true, day_count: ACT/365}",
            "Decrement",
            "5% a year is deducted from the level, compounded day by day (ACT/365).",
        ),
        ("decrement: {points: 50}", "Decrement", "50 index points a year are deducted"),
        ("currency_hedge: {forwards: f, ratio: 50%}", "Currency hedge", "At each month’s end, 50% of the basket’s"),
        (
            ON_A + "volatility_target: {target: 5%, window: [20, 60], returns: log, mean: zero, threshold: 5%, lag: 1}",
            "Volatility target",
            "the underlying’s last 20 and 60 daily log returns, and applies 1 calculation day later. Their mean is "
            "taken to be zero. The largest of these volatilities counts. A change of less than 5 percentage points of "
            "exposure is not made. Cash earns no interest.",
        ),
        (
            "volatility_target: {target: 5%, decay: 0.94, seed_returns: 60, periods_per_year: 260, lag: 1}",
            "Volatility target",
            "with a decay of 0.94, starting from the mean of the first 60. A year counts as 260 such returns.",
        ),
    ],
)
def test_an_underlying_and_its_overlay(blocks, heading, text):
    assert text in said(blocks, heading)
