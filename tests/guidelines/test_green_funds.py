"""green_funds on the demo."""

from datetime import date
from itertools import pairwise
from math import sqrt
from statistics import variance

import pytest

from .index import Index, close_to, places, rounds_to

NORDEA, VONTOBEL, SCHRODER, AQUA = "LU0985320059", "LU0384405600", "LU0306805531", "LU1165135440"


@pytest.fixture
def index(demo):
    return Index(demo, "green_funds")


def exposures(index):
    """{day: exposure}, worked out from the basket's levels alone."""
    days, basket = zip(*index.of_series("date, basket_level", "exposures"), strict=True)
    returns = [new / old - 1 for old, new in zip(basket, basket[5:], strict=False)]
    risks = [sqrt(52 * variance(returns[end - 30 : end])) for end in range(30, len(returns) + 1)]
    return {day: min(1, 0.125 / risk) for day, risk in zip(days[34:], risks, strict=True)}


def test_holidays_of_new_york_paris_and_luxembourg_have_no_level(index):
    new_york = {"01-01", "01-15", "02-19", "03-29", "05-27", "06-19", "07-04", "09-02", "11-28", "12-25"}
    paris = {"04-01", "05-01", "12-26"}
    luxembourg = {"05-09", "05-20", "08-15", "11-01"}
    assert index.closed_weekdays(2024) == sorted(new_york | paris | luxembourg | {"12-24"})


def test_a_supplied_holiday_has_no_level(index):
    assert index.days("2018-06-12", "2018-06-14") == ["2018-06-12", "2018-06-14"]


def test_the_basket_rebalances_on_the_first_business_day(index):
    assert [event[3][5:] for event in index.schedule("2024-01-01", "2024-12-31")] == [
        *("01-02", "02-01", "03-01", "04-02", "05-02", "06-03"),
        *("07-01", "08-01", "09-03", "10-01", "11-04", "12-02"),
    ]


@pytest.mark.parametrize(
    ("day", "funds"),
    [
        # Nordea's first price is of 16 May 2014, and Aqua's of 3 July 2015.
        ("2014-05-02", [VONTOBEL, SCHRODER]),
        ("2014-06-02", [VONTOBEL, SCHRODER, NORDEA]),
        ("2015-07-01", [VONTOBEL, SCHRODER, NORDEA]),
        ("2015-08-03", [VONTOBEL, SCHRODER, NORDEA, AQUA]),
    ],
)
def test_a_late_fund_joins_at_the_next_rebalance(index, day, funds):
    assert index.opening_weights(day) == close_to(dict.fromkeys(funds, 1 / len(funds)))


def test_a_distribution_is_reinvested_net_in_the_fund(index):
    query = """
        select ex_date, amount::double from input.corporate_actions
        where security_id = ? and type = 'cash_dividend' and day(ex_date) > 7 order by ex_date desc limit 1
    """
    ((day, amount),) = index.rows(query, AQUA)
    before, after = index.held(index.days(last=day)[-2])[AQUA], index.held(day)[AQUA]
    assert after.shares == close_to(before.shares * before.price / (before.price - 0.85 * amount))


def test_exposure_is_the_target_over_the_volatility_of_30_five_day_returns(index):
    expected, found = exposures(index), dict(index.of_series("date, exposure", "exposures"))
    assert min(expected.values()) < 0.5
    assert max(expected.values()) == 1
    assert {day: found[day] for day in expected} == close_to(expected)


def test_the_level_follows_the_exposure_of_three_days_before_with_cash_and_fee(index):
    rows = index.of_series("date, basket_level, exposure, applied_exposure, cash_rate", "exposures")
    assert [row[3] for row in rows[3:]] == [row[2] for row in rows[:-3]]
    levels = {"2009-03-23": 100}
    for (before, old, *_), (day, new, _, exposure, rate) in pairwise(rows):
        years = (date.fromisoformat(day) - date.fromisoformat(before)).days / 360
        growth = exposure * (new / old - 1) + (1 - exposure) * rate / 100 * years - 0.01 * years
        levels[day] = levels[before] * (1 + growth)
    published = dict(index.of_series("date, level", "levels"))
    assert {day: float(level) for day, level in published.items()} == rounds_to(levels, 2)
    assert places(published.values()) == 2


@pytest.mark.parametrize(
    ("day", "rate_id", "fixed_on"), [("2022-01-04", "EURIBOR3M", "2022-01-03"), ("2022-01-05", "ESTR", "2022-01-04")]
)
def test_the_cash_rate_switches_with_the_fix_of_4_january_2022(index, day, rate_id, fixed_on):
    expected = index.rows(
        "select rate_id, rate::double from input.rates where rate_id = ? and date = ?", rate_id, fixed_on
    )
    assert index.of_series("rate_id, cash_rate", "exposures", "date = ?", day) == expected


def test_low_assets_and_a_fund_event_raise_warnings(index):
    found = [(finding.date, finding.security_id) for finding in index.findings("warning") if finding.rule == "monitor"]
    assert found == [("2016-02-29", VONTOBEL), ("2023-06-12", VONTOBEL)]


def test_a_substitute_takes_over_after_two_days_and_stays(index):
    # Announced on Wednesday 14 June.
    weights = {name.replace(VONTOBEL, "FUND01"): held.weight for name, held in index.held("2023-06-16").items()}
    assert VONTOBEL in index.held("2023-06-16")
    assert index.opening_weights("2023-06-16") == close_to(weights)
    assert index.targets("2025-12-01") == close_to(dict.fromkeys([NORDEA, SCHRODER, AQUA, "FUND01"], 0.25))
