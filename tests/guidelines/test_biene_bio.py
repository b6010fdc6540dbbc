"""biene_bio on the demo."""

import pytest

from .index import Index, close_to, places, rounds_to

ANNEX_4 = (
    *("US2058871029", "US3703341046", "US4052171000", "US5010441013", "LU0501835309"),
    *("US68389X1054", "US85208M1027", "CA8676EP1086", "US9111631035", "VGG9604C1077"),
)
ASIAN, AUSTRALIAN = ("ASIA", "ANZ", "VGG"), "ANZ"


@pytest.fixture
def index(demo):
    return Index(demo, "biene_bio")


def among(weights, prefixes):
    return [weight for name, weight in weights.items() if name.startswith(prefixes)]


def test_holidays_of_duesseldorf_and_zurich_have_no_level(index):
    both = {"01-01", "03-29", "04-01", "05-01", "05-09", "05-20", "12-25", "12-26"}
    duesseldorf, zurich = {"05-30", "10-03", "11-01"}, {"01-02", "08-01"}
    assert index.closed_weekdays(2024) == sorted(both | duesseldorf | zurich)


def test_the_start_is_annex_4(index):
    assert {name: held.weight for name, held in index.held("2021-08-17").items()} == close_to(
        dict.fromkeys(ANNEX_4, 0.1)
    )


def test_selection_and_rebalance_days(index):
    assert index.schedule("2021-08-18", "2021-08-31") == [("rebalance", "2021-08-18", "2021-08-23", "2021-08-23")]
    assert index.schedule("2023-08-01", "2024-06-30") == [
        # The 19th is a Saturday, a Sunday, a Monday, and the Sunday before Whit Monday.
        ("rebalance", "2023-08-18", "2023-08-23", "2023-08-23"),
        ("reweighting", "2023-11-22", "2023-11-22", "2023-11-22"),
        ("rebalance", "2024-02-16", "2024-02-21", "2024-02-21"),
        ("reweighting", "2024-05-23", "2024-05-23", "2024-05-23"),
    ]


def test_may_and_november_restore_equal_weights_and_select_nothing(index):
    # A place fell vacant in October, and candidates are waiting.
    held = index.held("2024-11-21")
    assert len(held) == 29
    assert index.targets("2024-11-21") == close_to(dict.fromkeys(held, 1 / 29))


def test_a_member_is_not_tested_again(index):
    assert index.rows("""
        select passes from index_screenings
        where index_id = 'biene_bio' and selection_date = '2022-02-18' and security_id = 'VGG9604C1077'
            and screen = 'value_traded'
    """) == [(False,)]
    assert "VGG9604C1077" in index.members("2022-02-18")


def test_under_a_quarter_from_asia_pacific_each_has_10_percent(index):
    weights = index.targets("2022-02-18")
    assert among(weights, ASIAN) == close_to([0.1])
    assert sorted(weights.values()) == close_to([0.1] + [0.9 / 7] * 7)


def test_at_a_quarter_from_asia_pacific_each_has_5_percent(index):
    weights = index.targets("2022-08-18")
    assert among(weights, ASIAN) == close_to([0.05] * 3)
    assert sorted(weights.values()) == close_to([0.05] * 3 + [0.85 / 9] * 9)


def test_an_australian_member_has_5_percent(index):
    weights = index.targets("2023-02-17")
    assert among(weights, AUSTRALIAN) == close_to([0.05])
    assert sorted(weights.values()) == close_to([0.05] + [0.95 / 16] * 16)


def test_the_regional_limits_hold_the_count_down(index):
    # 13 candidates from elsewhere allow 13 from Asia-Pacific, and 10% of 26 allows two Australians.
    stages = index.selection("2023-08-18", "stage")
    eligible = {name: stage for name, stage in stages.items() if stage in ("step 1", "selected")}
    assert (len(eligible), len(among(eligible, ASIAN)), len(among(eligible, AUSTRALIAN))) == (32, 19, 4)
    weights = index.targets("2023-08-18")
    assert (len(weights), len(among(weights, ASIAN)), len(among(weights, AUSTRALIAN))) == (26, 13, 2)


def test_the_30_largest_are_chosen(index):
    day = "2024-08-16"
    counts = index.attribute("shares_outstanding", day)
    prices = index.rows(
        """
        select security_id, close::double / if(currency = 'GBp', 100, 1) / coalesce(rate::double, 1)
        from input.prices inner join input.securities using (security_id)
        left join input.fx_rates as fx
            on fx.date = prices.date and quote = upper(currency) and coalesce(source, '') = ''
        where prices.date = ?
        """,
        day,
    )
    stages = index.selection(day, "stage")
    sizes = {name: price * float(counts[name]) for name, price in prices if stages.get(name) in ("step 1", "selected")}
    ranking = sorted(sizes, key=sizes.get, reverse=True)
    ranking.remove([name for name in ranking if name.startswith(AUSTRALIAN)][3])  # 10% of 30 is three
    assert len(ranking) > 30
    assert index.members(day) == set(ranking[:30])


def test_the_fee_is_a_tenth_of_a_percent_of_the_value_traded(index):
    before, values = index.held("2023-11-22"), index.values("2023-11-22")
    worth = sum(values.values())
    fee = 0.001 * sum(abs(worth / 26 - value) for value in values.values())
    expected = {name: (worth - fee) / 26 / (held.price * held.fx_rate) for name, held in before.items()}
    assert {name: held.shares for name, held in index.held("2023-11-23").items()} == rounds_to(expected, 8)


@pytest.mark.parametrize(("day", "amount"), [("2022-12-30", 0), ("2023-01-03", 0.25), ("2024-01-03", 0.4)])
def test_the_level_is_the_market_value_less_the_adjustment(index, day, amount):
    assert float(index.level(day)) == rounds_to(sum(index.values(day).values()) - amount, 2)


def test_levels_have_two_places_and_units_eight(index):
    assert places(level for (level,) in index.of_series("level", "levels")) == 2
    assert places(held.shares for held in index.held("2025-12-31").values()) == 8


def test_a_dividend_is_reinvested_net_in_the_payer(index):
    ((day, amount),) = index.rows("""
        select ex_date, amount::double from input.corporate_actions
        where security_id = 'US2058871029' and ex_date > '2022-03-01' order by ex_date limit 1
    """)
    before = index.held(index.days(last=day)[-2])["US2058871029"]
    expected = before.shares * before.price / (before.price - 0.7 * amount)
    assert index.held(day)["US2058871029"].shares == rounds_to(expected, 8)


def test_a_rights_issue_follows_the_value_of_the_right(index):
    before = index.held("2023-05-23")["ORG01"]
    right = (before.price - index.action("ORG01", "rights", "amount")) / (5 + 1)
    ((shares, found),) = index.of_series("shares_before, shares_after", "adjustments", "cause = 'rights'")
    assert found == rounds_to(shares * before.price / (before.price - right), 8)


@pytest.mark.parametrize(
    ("due", "after", "joins", "leaves"),
    [
        # Received on the Monday before.
        ("2021-12-08", "2021-12-09", set(), {"US68389X1054"}),
        ("2024-03-13", "2024-03-14", {"ORG07"}, set()),
        ("2024-06-12", "2024-06-13", {"ORG08"}, {"ORG02"}),
    ],
)
def test_advice_takes_effect_on_the_second_business_day(index, due, after, joins, leaves):
    old, new = set(index.held(due)), set(index.held(after))
    assert (new - old, old - new) == (joins, leaves)


def test_advice_on_a_rebalance_day_comes_after_the_rebalance(index):
    assert index.opening_weights("2025-05-21")["ORG01"] == rounds_to(0.06, 6)
