"""The overlays of the reference, on cases that are worked out by hand."""

from datetime import date
from math import log, sqrt

import pytest

from reference import Market, calculate
from reference_on_paper.cases import near
from running import write_files

RULES = {"start": "{date: 2024-05-31, level: 100}", "currencies": "[EUR]", "return_types": "[PR]"}
HEDGE = "{forwards: forward_1m}"
# The euro rises from 1.10 to 1.20 dollars by the middle of June: the 14th is 14 days from either month's last day.
FX = """05-01,EUR,USD,1.10, 05-31,EUR,USD,1.102,forward_1m 06-14,EUR,USD,1.20, 06-14,EUR,USD,1.204,forward_1m"""
GAIN = 1.10 * (1 / 1.102 - 1 / 1.202)


def run(folder, prices, others=None, disruptions="", **rules):
    """Rows begin with their day of 2024, whose 31 May is a Friday. U is priced in dollars, A and B in euros."""

    def table(header, rows):
        return "\n".join([header, *(f"2024-{row}" for row in rows.split())])

    write_files(
        folder,
        securities="security_id,currency\nA,EUR\nB,EUR\nU,USD",
        prices=table("date,security_id,close", prices),
        fx_rates=table("date,base,quote,rate,source", FX),
        rates=table("date,rate_id,rate", "05-01,ESTR,3.765 06-03,ESTR,9"),
        disruptions=table("date,index_id", disruptions),
    )
    for name, keys in ((others or {}) | {"index": rules}).items():
        (folder / f"{name}.yml").write_text("".join(f"{key}: {value}\n" for key, value in (RULES | keys).items()))
    return calculate(Market(folder), folder / "index.yml")


def levels(result):
    return {f"{day:%m-%d}": float(level) for day, level in result.levels["PR", "EUR"].items()}


@pytest.mark.parametrize(
    ("key", "rules", "level"),
    [
        ("leverage", "{exposure: -1, cash_rates: [{rate_id: ESTR, spread: 0.085%}], fee: 0.5%}", 102.06),
        ("leverage", "{exposure: 1, excess_return: true, cash_rates: [{rate_id: ESTR}]}", 98 - 3.765 / 120),
        ("leverage", "{exposure: 2, cash_weight: 3, cash_rates: [{rate_id: ESTR}]}", 96 + 3.765 / 40),
        ("decrement", "{rate: 3.65%, day_count: ACT/365}", 97.97),
        ("decrement", "{rate: 5%, geometric: true}", 98 * 0.95 ** (1 / 120)),
        ("decrement", "{points: 60}", 97.5),
    ],
)
def test_a_fall_of_two_percent_over_a_weekend(tmp_path, key, rules, level):
    result = run(tmp_path, "05-31,A,50 06-03,A,49", underlying="{security: A}", **{key: rules})
    assert levels(result)["06-03"] == near(level)


@pytest.mark.parametrize(
    ("rules", "variance"),
    [
        ("window: 2", 0.02),
        ("window: [2, 3], mean: zero", 0.02),
        ("window: 2, mean: zero, returns: log", (log(1.1) ** 2 + log(0.9) ** 2) / 2),
        ("decay: [0.5, 0.9], seed_returns: 2", 0.01),
    ],
)
def test_a_target_after_returns_of_twenty_ten_and_minus_ten_percent(tmp_path, rules, variance):
    prices = "05-28,A,100 05-29,A,120 05-30,A,132 05-31,A,118.8 06-03,A,237.6"
    target = f"{{target: 5%, periods_per_year: 1, lag: 1, {rules}}}"
    result = run(tmp_path, prices, underlying="{security: A}", volatility_target=target)
    assert levels(result)["06-03"] == near(100 + 5 / sqrt(variance))


def test_a_threshold_holds_an_exposure_back_until_it_is_passed(tmp_path):
    """Returns of 10%, 10%, 12% and 50%. With λ = 0.5 the variances are 0.01, 0.0122 and 0.1311."""
    prices = "05-29,A,100 05-30,A,110 05-31,A,121 06-03,A,135.52 06-04,A,203.28"
    target = "{target: 5%, periods_per_year: 1, lag: 1, decay: 0.5, seed_returns: 2, threshold: 5%}"
    result = run(tmp_path, prices, underlying="{security: A}", volatility_target=target)
    exposures = [float(each.exposure) for each in result.exposures["PR", "EUR"].values()]
    assert exposures == near([0.5, 0.5, 0.05 / sqrt(0.1311)])


def test_a_mix_follows_the_published_level_and_returns_to_its_weights(tmp_path):
    """The index goes from 100 to 150.4, which is published as 150, and then to 300."""
    result = run(
        tmp_path,
        "05-31,A,100 05-31,B,10 06-03,A,150.4 06-04,A,300",
        {"a": {"underlying": "{security: A}", "calculation": "{rounding: {level: 0}}"}},
        underlying="{weights: [{index: a, weight: 60%}, {security: B, weight: 40%}]}",
        schedule="{rebalance: {months: all, day: first}}",
    )
    assert levels(result) == near({"05-31": 100, "06-03": 130, "06-04": 130 * 1.6})


@pytest.mark.parametrize(
    ("below", "level"),
    [
        ({}, 100 * (1.10 / 1.20 + GAIN)),
        ({"currencies": "[USD]"}, 100 * (1.10 / 1.20 + GAIN)),
        ({"leverage": "{exposure: 2}"}, 100 * (1 + 2 * (1.10 / 1.20 - 1) + 2 * GAIN)),
        ({"currency_hedge": "{forwards: forward_1m, ratio: 25%}"}, 100 * (1.10 / 1.20 + GAIN)),
    ],
)
def test_a_hedge_looks_through_its_underlying(tmp_path, below, level):
    others = {"below": {"underlying": "{security: U}"} | below}
    result = run(tmp_path, "05-31,U,10 06-14,U,10", others, underlying="{index: below}", currency_hedge=HEDGE)
    assert levels(result)["06-14"] == near(level)


def test_an_index_is_disrupted_and_stopped_with_its_underlying(tmp_path):
    """A fall by half takes the doubled index to zero."""
    others = {"doubled": {"underlying": "{security: A}", "leverage": "{exposure: 2}"}}
    prices = "05-31,A,10 06-04,A,11 06-05,A,5.5"
    result = run(tmp_path, prices, others, "06-03,doubled", underlying="{index: doubled}")
    assert levels(result) == near({"05-31": 100, "06-04": 120})
    assert result.failure[0] == date(2024, 6, 5)


@pytest.mark.parametrize(("new", "level"), [("2024-06-04", 200), ("2024-06-05", 187.5), ("null", 200)])
def test_an_index_on_indices_returns_to_its_weights_on_the_moved_day(tmp_path, new, level):
    """A goes 10, 30, 10, 20, 30 and B stays. Equal weights on the 5th are 75 each, and A then gains a half."""
    result = run(
        tmp_path,
        "05-31,A,10 05-31,B,10 06-03,A,30 06-04,A,10 06-05,A,20 06-06,A,30",
        {name.lower(): {"weighting": f"{{scheme: fixed, weights: {{{name}: 100%}}}}"} for name in "AB"},
        underlying="{weights: [{index: a, weight: 50%}, {index: b, weight: 50%}]}",
        schedule=f"{{rebalance: {{months: [6], day: 3}}, moved: {{2024-06-03: {new}}}}}",
    )

    assert levels(result)["06-06"] == near(level)
