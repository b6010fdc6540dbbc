"""agtech on the demo. Ids give the theme (AG, FD) and the class: P Pure-Play, R Pre-Revenue, D Diversified."""

import pytest

from .index import Index, close_to, places, rounds_to, scaled

START = "2021-09-24"
SELECTIONS = (
    *(START, "2021-11-02", "2022-05-03", "2022-11-02", "2023-05-03"),
    *("2023-11-02", "2024-05-03", "2024-10-29", "2025-05-02", "2025-10-28"),
)
RUSSIAN = {"AGP05", "AGP06", "AGP09", "FDP06"}


@pytest.fixture
def index(demo):
    return Index(demo, "agtech", "NTR")


def named(prefix, *numbers):
    return {f"{prefix}{number:02}" for number in numbers}


def theme(index, day, prefix):
    return {name for name in index.members(day) if name.startswith(prefix)}


def changes(index, day, prefix):
    old, new = theme(index, SELECTIONS[SELECTIONS.index(day) - 1], prefix), theme(index, day, prefix)
    return new - old, old - new


def other_classes(weights):
    return {name: weight for name, weight in weights.items() if name[2] != "P"}


def russian(weights):
    return {name: weight for name, weight in weights.items() if name in RUSSIAN}


def large(weights):
    return {name: weight for name, weight in weights.items() if weight > 0.045 + 1e-12}


def total(weights):
    return sum(weights.values())


def test_holidays_and_half_days_of_new_york_and_london_have_no_level(index):
    new_york = {"01-01", "01-15", "02-19", "03-29", "05-27", "06-19", "07-04", "09-02", "11-28", "12-25"}
    london = {"04-01", "05-06", "08-26", "12-26"}
    half_days = {"07-03", "11-29", "12-24", "12-31"}
    assert index.closed_weekdays(2024) == sorted(new_york | london | half_days)


def test_selection_review_and_fixing_days(index):
    assert index.schedule("2024-01-01", "2026-09-30") == [
        ("review", "2024-02-01", "2024-02-15", "2024-02-29"),
        ("rebalance", "2024-05-03", "2024-05-17", "2024-05-31"),
        ("review", "2024-08-02", "2024-08-16", "2024-08-30"),
        # The last weekday is a half day, and the one before it Thanksgiving. So too in 2025.
        ("rebalance", "2024-10-29", "2024-11-12", "2024-11-26"),
        ("review", "2025-01-31", "2025-02-14", "2025-02-28"),
        ("rebalance", "2025-05-02", "2025-05-16", "2025-05-30"),
        ("review", "2025-08-01", "2025-08-15", "2025-08-29"),
        ("rebalance", "2025-10-28", "2025-11-11", "2025-11-25"),
        ("review", "2026-01-30", "2026-02-13", "2026-02-27"),
        ("rebalance", "2026-05-01", "2026-05-15", "2026-05-29"),
        # The 31st is a bank holiday in London.
        ("review", "2026-07-30", "2026-08-13", "2026-08-27"),
    ]


def test_a_member_stays_on_liquidity_too_low_for_a_newcomer(index):
    readings = index.rows("""
        select security_id, reading from index_screenings
        where index_id = 'agtech' and selection_date = '2024-05-03' and screen = 'value_traded'
            and security_id in ('FDP05', 'FDP10')
    """)
    assert [250_000 < float(text.split()[1].replace(",", "")) < 500_000 for _, text in readings] == [True, True]
    stages = index.selection("2024-05-03", "stage")
    assert (stages["FDP05"], stages["FDP10"]) == ("selected", "screens")


def test_a_significant_ipo_joins_a_selection_before_a_small_one(index):
    # Both were listed on 20 September 2023.
    assert changes(index, "2023-11-02", "FDP")[0] == {"FDP08"}
    assert changes(index, "2024-05-03", "FDP")[0] == {"FDP09"}


def test_themes_fill_up_to_15_by_class_and_then_rank(index):
    assert theme(index, START, "AG") == named("AGP", *range(1, 7)) | named("AGR", *range(1, 6)) | named(
        "AGD", 1, 2, 3, 4
    )
    assert theme(index, START, "FD") == named("FDP", *range(1, 7)) | named("FDR", *range(1, 7)) | named("FDD", 1, 2, 3)


def test_a_company_in_both_themes_counts_where_it_ranks_better(index):
    assert index.attribute("food_score", START)["AGP02"] is not None
    assert index.selection(START, "theme")["AGP02"] == "agriculture"


def test_new_pure_plays_displace_the_last_diversifieds(index):
    assert changes(index, "2021-11-02", "AG") == (named("AGP", 7, 8, 9), named("AGD", 2, 3, 4))


def test_new_pure_plays_fill_gaps_and_then_displace_pre_revenues(index):
    # The three Russian listings left in March, so only three of the six newcomers displace anyone.
    gone = named("AGP", 5, 6, 9) | {"AGD01"} | named("AGR", 4, 5)
    assert changes(index, "2022-05-03", "AG") == (named("AGP", *range(10, 16)), gone)


def test_top_ten_newcomers_of_the_other_classes_replace_diversifieds(index):
    assert changes(index, "2022-11-02", "FD") == ({"FDR07", "FDD05"}, named("FDD", 2, 3))
    assert changes(index, "2023-05-03", "FD") == (named("FDR", 8, 9), named("FDD", 1, 5))


def test_members_stay_against_a_better_newcomer_outside_the_top_ten(index):
    ranks = index.selection("2022-11-02", "rank")
    assert 10 < ranks["FDR11"] < ranks["FDR06"] < ranks["FDD01"]
    assert index.members("2022-11-02") & {"FDR11", "FDR06", "FDD01"} == {"FDR06", "FDD01"}


def test_without_diversifieds_a_pre_revenue_replaces_the_last_and_a_diversified_cannot(index):
    assert index.selection("2023-11-02", "rank")["FDD05"] <= 10
    # FDP08 takes the place of FDP04, which left at the August review.
    assert changes(index, "2023-11-02", "FD") == ({"FDP08", "FDR10"}, {"FDP04", "FDR06"})


def test_pure_plays_join_freely_between_15_and_20(index):
    assert changes(index, "2024-05-03", "AG") == (named("AGP", *range(19, 24)), set())
    assert len(theme(index, "2024-05-03", "AG")) == 20


def test_at_20_only_a_top_ten_pure_play_joins(index):
    ranks = index.selection("2024-10-29", "rank")
    assert ranks["AGP24"] <= 10 < ranks["AGP25"] < ranks["AGP22"]
    assert changes(index, "2024-10-29", "AG") == ({"AGP24"}, {"AGP23"})


def test_the_buffers_see_the_live_index(index):
    # FDR03 became insolvent in July, so the theme has room for the best outsider, whatever its rank.
    assert changes(index, "2025-10-28", "FD") == ({"FDR11"}, {"FDR03"})


def test_uncapped_weights_follow_the_free_float_market_cap(index):
    counts, floats = index.attribute("shares_outstanding", START), index.attribute("free_float", START)
    sizes = {n: float(counts[n]) * float(floats[n]) * h.price * h.fx_rate for n, h in index.held(START).items()}
    in_dollars = [name for name, held in index.held(START).items() if held.fx_rate == 1]
    weights = index.selection(START, "uncapped_weight")
    assert len(in_dollars) > 5
    assert scaled({name: weights[name] for name in in_dollars}) == close_to(scaled({n: sizes[n] for n in in_dollars}))


@pytest.mark.parametrize(
    ("measure", "limit"),
    [
        pytest.param(lambda weights: max(weights.values()), 0.12, id="a name"),
        pytest.param(lambda weights: total(russian(weights)), 0.15, id="Russian listings"),
        pytest.param(lambda weights: total(large(weights)), 0.48, id="names above 4.5%"),
        pytest.param(lambda weights: total(other_classes(weights)), 0.15, id="other classes"),
        pytest.param(lambda weights: max(other_classes(weights).values()), 0.04, id="a name of the other classes"),
        pytest.param(lambda weights: -min(weights.values()), -0.003, id="floor"),
    ],
)
def test_each_cap_binds_and_is_never_passed(index, measure, limit):
    assert max(measure(index.targets(day)) for day in SELECTIONS[1:]) == close_to(limit)


def test_with_12_pure_plays_the_other_classes_get_16_percent(index):
    # Twelve names hold at most 4 x 12% + 8 x 4.5% = 84%.
    weights = index.targets(START)
    assert len(weights) - len(other_classes(weights)) == 12
    assert total(other_classes(weights)) == close_to(0.16)


def test_a_review_resets_russian_listings_to_15_percent(index):
    live, new = index.review("2022-01-31", "live_weight"), index.review("2022-01-31", "target_weight")
    assert total(russian(live)) > 0.15
    assert russian(new) == close_to({name: 0.15 * part for name, part in scaled(russian(live)).items()})
    assert max(new.values()) == close_to(0.12)


def test_a_review_resets_the_other_classes_to_18_percent(index):
    live, new = index.review("2023-01-31", "live_weight"), index.review("2023-01-31", "target_weight")
    assert total(other_classes(live)) > 0.2
    assert total(other_classes(new)) == close_to(0.18)
    assert max(new.values()) == close_to(0.12)
    # Past 4.5%, this Pure-Play would take the large Pure-Plays beyond 48%.
    assert live["AGP03"] < new["AGP03"] == close_to(0.045)
    assert 0.48 - 0.045 < total(large(new)) - total(large(other_classes(new))) <= 0.48


def test_a_review_resets_a_name_to_15_percent(index):
    live = index.review("2024-02-01", "live_weight")
    assert live.pop("AGP01") > 0.16
    expected = {name: 0.85 * part for name, part in scaled(live).items()} | {"AGP01": 0.15}
    assert index.review("2024-02-01", "target_weight") == close_to(expected)


def test_a_review_removes_an_esg_breach_pro_rata(index):
    live, new = index.review("2023-08-03", "live_weight"), index.review("2023-08-03", "target_weight")
    del live["FDP04"]
    assert new.pop("FDP04") is None
    assert new == close_to(scaled(live))
    assert set(index.held("2023-08-31")) - set(index.held("2023-09-01")) == {"FDP04"}


def test_a_review_without_a_finding_changes_no_shares(index):
    before, after = (
        {name: held.shares for name, held in index.held(day).items()} for day in ("2022-08-31", "2022-09-01")
    )
    assert len(before) == 30
    assert after == before


def test_shares_are_fixed_early_and_follow_actions_until_the_rebalance(index):
    fixed, taken = index.held("2025-11-11"), index.held("2025-11-26")
    factors = {"AGP08": 4, "FDP03": 1.25}  # a split, and one new share for four
    # AGP10 merges into AGP01 meanwhile, and a newcomer has no price in the composition of the fixing day.
    names = set(taken) & set(fixed) - {"AGP01"}
    values = {n: taken[n].shares / factors.get(n, 1) * fixed[n].price * fixed[n].fx_rate for n in names}
    targets = index.targets("2025-10-28")
    assert scaled(values) == close_to(scaled({name: targets[name] for name in names}))
    assert names > factors.keys()
    assert set(targets) - set(taken) == {"AGP10"}


def test_the_level_is_the_market_value_over_the_divisor(index):
    day = "2025-12-30"
    assert float(index.level(day)) == rounds_to(total(index.values(day)) / float(index.divisor(day)), 2)
    levels, divisors = zip(*index.of_series("level, divisor", "levels"), strict=True)
    rates = [held.fx_rate for held in index.held(day).values() if held.fx_rate > 0.1]  # pence add two places
    assert (places(levels), places(divisors), places(rates)) == (2, 6, 6)


def test_a_takeover_bid_is_no_exit_and_the_merger_is(index):
    before, after = index.held("2025-01-14"), index.held("2025-01-15")
    assert set(before) - set(after) == {"AGP12"}
    received = before["AGP12"].shares * index.action("AGP12", "merger", "ratio")
    assert after["AGP02"].shares == close_to(before["AGP02"].shares + received)
