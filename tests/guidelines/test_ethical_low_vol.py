"""ethical_low_vol on the demo. The 16 securities named HOME are one peer group, calm and well rated."""

from collections import Counter
from itertools import pairwise
from math import log
from statistics import stdev

import pytest

from .index import Index, close_to, places, rounds_to, scaled

DAILY_FEE = 1 - 0.03 / 365


@pytest.fixture
def index(demo):
    return Index(demo, "ethical_low_vol")


def by_score(index, day):
    """The selection pool, best ESG score first."""
    scores = index.attribute("esg_score", day)
    pool = [name for name, stage in index.selection(day, "stage").items() if stage not in ("universe", "screens")]
    return sorted(pool, key=lambda name: (-float(scores[name]), name))


def volatilities(index, day, names):
    """Daily, from the last 131 closes. No name may have a split or the like among them."""
    closes = index.rows(
        """
        select security_id, list(close::double order by date desc)[:131] from input.prices
        where date <= ? and list_contains(?, security_id) group by security_id
        """,
        day,
        list(names),
    )
    return {name: stdev(log(new / old) for new, old in pairwise(series)) for name, series in closes}


def largest_group(index, day):
    groups = index.attribute("peer_group", day)
    return max(Counter(groups[name] for name in index.members(day)).values())


def test_every_weekday_has_a_level(index):
    assert index.closed_weekdays(2024) == []


def test_selection_and_adjustment_days(index):
    assert index.schedule("2011-01-01", "2011-07-31") == [("start", "2011-07-22", "2011-07-29", "2011-07-29")]
    assert [(selection, adjustment) for _, selection, _, adjustment in index.schedule("2020-01-01", "2020-12-31")] == [
        ("2020-01-24", "2020-01-31"),
        ("2020-04-23", "2020-04-30"),
        ("2020-07-24", "2020-07-31"),
        ("2020-10-23", "2020-10-30"),
    ]


def test_a_controversy_excludes_only_while_it_is_reported(index):
    stages = [index.selection(day, "stage")["BLUE02"] for day in ("2018-01-24", "2018-04-23", "2019-10-24")]
    assert [stage == "screens" for stage in stages] == [False, True, False]


@pytest.mark.parametrize(("day", "size", "kept"), [("2024-10-24", 212, 64), ("2025-07-24", 208, 62)])
def test_step_1_keeps_the_best_30_percent_to_the_nearest_name(index, day, size, kept):
    pool = by_score(index, day)
    assert len(pool) == size
    assert {name for name, stage in index.selection(day, "stage").items() if stage == "step 1"} == set(pool[kept:])


def test_step_2_takes_the_50_calmest_and_at_most_12_of_a_peer_group(index):
    day = "2024-10-24"
    risks = volatilities(index, day, by_score(index, day)[:64])
    ranking = sorted(risks, key=risks.get)
    surplus = [name for name in ranking if name.startswith("HOME")][12:]
    assert set(surplus) & set(ranking[:50])
    assert index.members(day) == set([name for name in ranking if name not in surplus][:50])


def test_weights_are_inverse_to_volatility_with_25_percent_a_peer_group(index):
    day = "2024-10-24"
    inverse = {name: 1 / risk for name, risk in volatilities(index, day, index.members(day)).items()}
    home = {name: inverse[name] for name in inverse if name.startswith("HOME")}
    rest = {name: inverse[name] for name in inverse if name not in home}
    assert sum(home.values()) > 0.25 * sum(inverse.values())
    expected = {
        name: total * part for total, group in ((0.25, home), (0.75, rest)) for name, part in scaled(group).items()
    }
    assert index.targets(day) == close_to(expected)


def test_the_first_relaxation_drops_the_limit_of_12(index):
    day = "2021-07-23"
    pool = by_score(index, day)
    assert len(pool) == 173  # 52 reach step 2
    assert len(index.members(day)) == 50
    assert index.members(day) < set(pool[:52])
    assert largest_group(index, day) == 16


def test_the_second_relaxation_adds_the_next_best_scores(index):
    day = "2011-07-22"
    pool = by_score(index, day)
    assert len(pool) == 70  # 21 reach step 2
    assert index.members(day) == set(pool[:50])


def test_new_shares_come_from_the_adjustment_days_level_less_the_fee(index):
    # From Friday to Monday, with no action on a member that stays.
    old, new = index.held("2020-10-30"), index.held("2020-11-02")
    worth, targets = sum(index.values("2020-10-30").values()), index.targets("2020-10-23")
    fee = 1 - 0.03 * 3 / 365
    names = [name for name in old if name in new and name.startswith("CORE")]
    assert len(names) > 5
    expected = {name: fee * targets[name] * worth / (old[name].price * old[name].fx_rate) for name in names}
    assert {name: new[name].shares for name in names} == rounds_to(expected, 6)


def test_the_level_has_four_places_and_shares_six(index):
    day = "2025-12-31"
    assert float(index.level(day)) == rounds_to(sum(index.values(day).values()), 4)
    assert places(level for (level,) in index.of_series("level", "levels")) == 4
    assert places(held.shares for held in index.held(day).values()) == 6


def test_a_dividend_is_reinvested_net_at_the_ex_price(index):
    # It goes ex on 4 July, when New York is closed, and waits for the next close.
    before, after = index.held("2012-07-04")["CORE01"], index.held("2012-07-05")["CORE01"]
    net = 0.7 * index.action("CORE01", "special_dividend", "amount")
    assert after.shares == rounds_to(before.shares * DAILY_FEE * (after.price + net) / after.price, 6)


def test_rights_allow_for_the_dividend_disadvantage(index):
    # They go ex during a halt, which ends with the weekend.
    before, after = index.held("2015-03-20")["CORE02"], index.held("2015-03-23")["CORE02"]
    cost = sum(index.action("CORE02", "rights", column) for column in ("amount", "dividend_disadvantage"))
    right = (before.price - cost) / (4 + 1)
    assert after.shares == rounds_to(before.shares * (1 - 0.03 * 3 / 365) * before.price / (before.price - right), 6)


@pytest.mark.parametrize(
    ("name", "day", "after"),
    [
        pytest.param("CORE07", "2017-11-14", "2017-11-15", id="takeover bid"),
        pytest.param("CORE08", "2019-03-12", "2019-03-13", id="merger"),
        pytest.param("CORE09", "2021-06-08", "2021-06-09", id="extraordinary event"),
        pytest.param("CORE10", "2023-03-14", "2023-03-15", id="nationalisation"),
        pytest.param("BLUE01", "2014-06-12", "2014-06-13", id="removal"),
    ],
)
def test_a_leavers_value_is_split_equally(index, name, day, after):
    old, new = index.held(day), index.held(after)
    part = index.values(day)[name] / 49
    payers = {
        name for (name,) in index.rows("select security_id from input.corporate_actions where ex_date = ?", after)
    }
    expected = {
        other: DAILY_FEE * (held.shares + part / (held.price * held.fx_rate))
        for other, held in old.items()
        if other != name and other not in payers
    }
    assert set(old) - set(new) == {name}
    assert {other: new[other].shares for other in expected} == rounds_to(expected, 6)


def test_an_insolvent_member_stays_at_zero_until_the_adjustment_day(index):
    # Insolvent on 12 September, last traded on the 16th.
    assert index.held("2016-09-16")["CORE06"].price > 0
    assert [index.held(day)["CORE06"].price for day in ("2016-09-19", "2016-10-31")] == [0, 0]
    assert "CORE06" not in index.held("2016-11-01")


def test_a_disruption_moves_the_adjustment_day(index):
    assert index.closed_weekdays(2012) == ["10-29", "10-30", "10-31"]
    assert index.schedule("2012-10-01", "2012-11-30") == [("rebalance", "2012-10-24", "2012-11-01", "2012-11-01")]


def test_levels_resume_after_eight_disrupted_days(index):
    # The disruption lasts until the 24th.
    assert index.days("2020-03-06", "2020-03-20") == ["2020-03-06", "2020-03-19", "2020-03-20"]
