"""Paper examples of the limit on the largest names."""

import pytest

from capping.cases import cap, capped, inputs, labels, weights
from indexsmith.capping import cap_weights

TOP = cap("largest", 0.5, label="top", largest=2)


def test_the_largest_are_scaled_down_and_the_others_stop_at_the_smallest_of_them():
    # 60% becomes 50%. Pro rata, the third name would have 22.5%.
    result = capped([36, 24, 18, 11, 11], TOP)
    assert weights(result) == [0.3, 0.2, 0.2, 0.15, 0.15]
    assert labels(result) == ["top"] * 3 + [None] * 2


def test_the_others_stop_at_others_max():
    assert weights(capped([36, 24, 18, 11, 11], {**TOP, "others_max": 0.18})) == [0.3, 0.2, 0.18, 0.16, 0.16]


def test_others_max_waits_for_the_total_to_be_passed():
    result = capped([30, 20, 20, 15, 15], {**TOP, "others_max": 0.18})
    assert weights(result) == [0.3, 0.2, 0.2, 0.15, 0.15]
    assert labels(result) == [None] * 5


def test_the_weights_that_are_scaled_are_those_after_the_other_caps():
    # The max leaves 36%, 24% and four of 10%.
    assert weights(capped([100, 24, 10, 10, 10, 10], cap("max", 0.36), TOP)) == [0.3, 0.2] + [0.125] * 4


def test_none_is_scaled_below_its_min():
    assert weights(capped([36, 24, 10, 10, 10, 10], cap("min", 0.22, [1]), TOP)) == [0.28, 0.22] + [0.125] * 4


def test_ties_go_to_the_larger_uncapped_weight_and_then_the_lower_id():
    result = capped([30, 30, 40, 1, 1, 1, 1], cap("max", 0.3), {**TOP, "others_max": 0.2})
    assert weights(result) == [0.25, 0.2, 0.25] + [0.075] * 4


def test_none_is_scaled_below_the_average_of_the_others():
    # Scaling gives 43.75% and 6.25%, but four others need 12.5% each.
    assert weights(capped([70, 10, 8, 6, 4, 2], TOP)) == [0.375] + [0.125] * 5


def test_that_average_can_lift_a_large_name():
    assert weights(capped([90, 4, 3, 1, 1, 1], TOP)) == [0.375] + [0.125] * 5


@pytest.mark.parametrize(
    ("others_max", "expected"), [(None, [0.25, 0.25, 0.25, 0.2, 0.05]), (0.23, [0.25, 0.25, 0.23, 0.22, 0.05])]
)
def test_the_last_resort_caps_every_name_at_an_equal_part_of_the_total(others_max, expected):
    # With the last name at 5%, two others need 22.5% each. The second has only 1/6 after either scaling.
    result = capped([60, 20, 10, 5, 5], cap("max", 0.05, [4]), {**TOP, "others_max": others_max})
    assert weights(result) == expected


def test_where_the_remedies_fail_the_weights_are_the_nearest_that_hold():
    # Each country must have 50%. The third place is shared, at c: the top three are then 50% - e, 50% - 2c and c, so
    # c + e is 30%. Pro rata, c is 15.4% and e 14.3%. The least change has e / a = 10x / 25 and c / b = 20√x / 25.
    countries = dict(enumerate(["US", "CA", "CA", "CA", "US"]))
    result = capped([25, 25, 20, 20, 10], cap("total", 0.5, countries), cap("largest", 0.7, largest=3))
    a, b, c, d, e = weights(result)
    assert [a + e, b + c + d, a + b + c, c] == pytest.approx([0.5, 0.5, 0.7, d], rel=1e-15)
    assert e / a * 25 / 10 == pytest.approx((c / b * 25 / 20) ** 2, rel=1e-14)


def test_a_tie_goes_by_the_id_of_the_day():
    members, rows = inputs([30, 30, 40, 1, 1, 1, 1], cap("max", 0.3), {**TOP, "others_max": 0.2})
    members[0]["ticker"] = "Z"
    found = {row["security_id"]: row["weight"] for row in cap_weights(members, rows)["weights"]}
    assert (found["S0000"], found["S0001"]) == (0.2, 0.25)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_too_few_members_cannot_hold(count):
    assert capped(range(1, count + 1), cap("min", 0.01), TOP)["error"].endswith("this limit cannot hold: top")


def test_a_total_of_one_holds_with_any_count():
    assert weights(capped([3, 1], {**TOP, "limit": 1})) == [0.75, 0.25]


def test_names_that_are_shut_out_do_not_count_as_members():
    assert capped([1] * 5, cap("total", 0, range(4)), TOP)["error"].endswith("together: total; top")


def test_minimums_that_pass_the_total_are_a_conflict():
    assert capped([1] * 8, cap("min", 0.26, [0, 1]), cap("max", 0.4), TOP)["error"].endswith("together: min; top")


def test_relax_makes_room_for_the_others():
    # The first three can have 75% at most, so the last two need 25%.
    relax = {"relax_step": 0.05, "relax_up_to": 0.4}
    result = capped([1] * 5, cap("total", 0.15, [3, 4], **relax), TOP)
    assert weights(result) == [0.25] * 3 + [0.125] * 2
    assert result["relaxed_to"] == 0.25
