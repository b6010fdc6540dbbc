"""Paper examples of the limit on the names above a weight."""

import pytest

from capping.cases import cap, capped, labels, weights

RULE = cap("concentration", 0.5, label="rule", above=0.1)


def test_the_name_that_crosses_gets_the_room_left():
    result = capped([35, 20, 15, 5, 5, 5, 5, 5, 5], RULE)
    assert weights(result) == [0.35, 0.15, 0.1] + [1 / 15] * 6
    assert labels(result) == ["rule"] * 3 + [None] * 6


def test_the_name_that_crosses_gets_no_less_than_the_weight():
    assert weights(capped([45, 25, 5, 5, 5, 5, 5, 5], RULE)) == [0.45, 0.1] + [0.075] * 6


def test_excess_lifts_no_small_name_past_the_weight():
    assert weights(capped([30, 20, 20, 9, 7, 7, 3.5, 3.5], RULE)) == [0.3, 0.2, 0.1, 0.1, 0.1, 0.1, 0.05, 0.05]


def test_a_held_name_does_not_fall_either():
    # Both groups are full at 45%, 5%, 25%. Capping the third name frees the second, which would crowd out the first.
    result = capped([90, 20, 50] + [5] * 5, cap("total", 0.5, [0, 1]), cap("total", 0.3, [1, 2]), RULE)
    assert weights(result) == [0.45, 0.05, 0.1] + [0.08] * 5


def test_ties_go_to_the_larger_uncapped_weight_and_then_the_lower_id():
    result = capped([30, 30, 40] + [1] * 8, cap("max", 0.25), RULE)
    assert weights(result) == [0.25, 0.1, 0.25] + [0.05] * 8
    assert labels(result)[:3] == ["max", "rule", "max"]


def test_a_name_at_the_weight_but_for_rounding_is_not_above_it():
    result = capped([0.5, 0.10000000000000002] + [0.08] * 5, RULE)
    assert weights(result)[1] == 0.1
    assert labels(result) == [None] * 7


def test_when_the_walk_fails_the_top_names_share_the_total():
    # The walk gives 42% + 5 × 10%. Five names are needed outside, so only the top one can be inside, and it grows.
    assert weights(capped([42, 18, 10, 10, 10, 10], RULE)) == [0.5] + [0.1] * 5


def test_the_largest_count_wins():
    # The walk holds three names at 15%, and then 45% + 5 × 10% falls short. Three can share 50%, as could two or one.
    assert weights(capped([15, 15, 15, 14, 11, 10, 10, 10], RULE)) == [1 / 6] * 3 + [0.1] * 5


def test_the_large_name_need_not_be_the_largest():
    result = capped([9, 8, 7, 6, 5, 1], cap("max", 0.2, range(5)), RULE)
    assert weights(result) == [0.1] * 5 + [0.5]


def test_a_min_above_the_weight_makes_a_name_large():
    assert weights(capped([9, 8, 7, 6, 5, 1], cap("min", 0.15, [5]), RULE)) == [0.1] * 5 + [0.5]


def test_a_total_of_zero_caps_every_name_at_the_weight():
    assert weights(capped([8, 2, 1, 1], cap("concentration", 0, above=0.3))) == [0.3, 0.3, 0.2, 0.2]


OTHERS = {**RULE, "others_max": 0.08}


def test_with_others_max_the_name_that_crosses_keeps_room_that_is_more_than_the_weight():
    result = capped([35, 20, 15] + [5] * 6, OTHERS)
    assert weights(result) == [0.35, 0.15, 0.08] + [0.07] * 6
    assert labels(result) == ["rule"] * 3 + [None] * 6


@pytest.mark.parametrize(("first", "rest"), [(40, 0.065), (41, 0.06375)])
def test_with_no_more_room_than_the_weight_it_is_one_of_the_others(first, rest):
    assert weights(capped([first, 60 - first] + [5] * 8, OTHERS)) == [first / 100, 0.08] + [rest] * 8


def test_others_max_acts_though_the_total_is_not_passed():
    # The second name's 2 points go to 90 points of others, which grow by 92 / 90.
    result = capped([45, 10] + [4.5] * 10, OTHERS)
    assert weights(result) == [0.46, 0.08] + [0.046] * 10
    assert labels(result) == [None, "rule"] + [None] * 10


def test_the_large_names_then_receive_only_up_to_the_total():
    assert weights(capped([30, 20, 10] + [5] * 8, OTHERS)) == [0.3, 0.2, 0.08] + [0.0525] * 8


def test_names_at_others_max_but_for_rounding_are_left_alone():
    result = capped([0.44, 0.08000000000000002] + [0.06] * 8, OTHERS)
    assert weights(result)[1] == 0.08
    assert labels(result) == [None] * 10


def test_when_the_others_have_no_room_the_top_names_share_the_total():
    # 12 × 8% falls short. Seven are needed outside to reach 50%. They take 56%, and the five inside share 44%.
    assert weights(capped([1] * 12, OTHERS)) == [0.088] * 5 + [0.08] * 7


def test_others_max_can_make_the_rule_impossible():
    # One name at 50% and six at 8% make 98%.
    assert capped([1] * 7, OTHERS)["error"] == "with 7 members, this limit cannot hold: rule"


def thematic(core):
    others = range(core, core + 4)
    relax = {"relax_step": 0.01, "relax_up_to": 0.18, "relax_if_others_fewer_than": 15}
    return capped(
        [100] * 4 + list(range(5, core + 1)) + [20] * 4,
        cap("max", 0.12, label="12%"),
        cap("concentration", 0.48, label="48%", above=0.045),
        cap("total", 0.15, others, "15%", **relax),
        cap("max", 0.04, others, "4%"),
        cap("min", 0.003),
    )


def test_all_limits_at_once_with_no_slack():
    result = thematic(12)
    assert weights(result) == [0.12] * 4 + [0.045] * 8 + [0.04] * 4
    assert labels(result) == ["12%"] * 4 + ["48%"] * 8 + ["4%"] * 4
    assert result["relaxed_to"] == 0.16


def test_one_name_fewer_is_impossible():
    assert thematic(11)["error"] == "with 15 members, these limits cannot hold together: 12%; 48%"
