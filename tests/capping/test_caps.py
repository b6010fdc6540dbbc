"""Examples to check on paper. A quotient of whole numbers is the nearest double, so most comparisons are exact."""

import math

import pytest

from capping.cases import cap, capped, inputs, labels, weights
from indexsmith.capping import cap_weights


def test_without_caps_weights_are_scaled_to_one():
    assert weights(capped([2, 6])) == [0.25, 0.75]


def test_excess_that_lifts_another_name_past_the_max_moves_again():
    result = capped([50, 30, 15, 5], cap("max", 0.35))
    assert weights(result) == [0.35, 0.35, 0.225, 0.075]
    assert labels(result) == ["max", "max", None, None]


def test_a_min_is_paid_for_pro_rata():
    result = capped([66, 33, 1], cap("min", 0.1))
    assert weights(result) == [0.6, 0.3, 0.1]
    assert labels(result) == [None, None, "min"]


def test_a_name_lifted_past_the_min_by_excess_is_not_bound_by_it():
    result = capped([80, 12, 8], cap("max", 0.5), cap("min", 0.1))
    assert weights(result) == [0.5, 0.3, 0.2]
    assert labels(result) == ["max", None, None]


def test_the_lowest_max_binds():
    result = capped([4, 4, 1, 1], cap("max", 0.3, label="all"), cap("max", 0.2, [0], "subset"))
    assert weights(result) == [0.2, 0.3, 0.25, 0.25]
    assert labels(result) == ["subset", "all", None, None]


def test_a_field_gives_each_name_its_own_max():
    # The first name's excess lifts the second to 40%, past its own limit. The last two share 45% as 3 to 1.
    result = capped([60, 20, 15, 5], cap("max", [0.2, 0.35, 2.5, 0.4], label="field"))
    assert weights(result) == [0.2, 0.35, 0.3375, 0.1125]
    assert labels(result) == ["field", "field", None, None]


def test_a_field_limits_only_its_subset_and_the_lower_max_binds():
    result = capped([4, 4, 1, 1], cap("max", 0.3), cap("max", [0.2, 0.35, None, None], [0, 1], "field"))
    assert weights(result) == [0.2, 0.3, 0.25, 0.25]
    assert labels(result) == ["field", "max", None, None]


def test_limits_from_a_field_that_fall_short_are_a_conflict():
    error = capped([1, 1], cap("max", [0.6, 0.3], label="field"))["error"]
    assert error.endswith("this limit cannot hold: field. The names' limits add up to 90.00%")


@pytest.mark.parametrize("limit", [None, 0, -0.1, math.nan])
def test_a_bad_limit_from_a_field_is_an_error_that_names_the_member_and_the_cap(limit):
    assert capped([1, 1], cap("max", [1, limit], label="field"))["error"] == "S0001 has no limit above zero for field"


def test_a_per_cap_limits_each_group_and_names_it():
    result = capped([45, 15, 30, 10], cap("total", 0.4, dict(enumerate("AABC")), "sector"))
    assert weights(result) == [0.3, 0.1, 0.4, 0.2]
    assert labels(result) == ["sector: A", "sector: A", "sector: B", None]


def test_a_max_and_a_min_inside_a_full_group():
    result = capped([60, 9, 1, 10, 10, 10], cap("total", 0.4, [0, 1, 2]), cap("max", 0.25), cap("min", 0.05))
    assert weights(result) == [0.25, 0.1, 0.05, 0.2, 0.2, 0.2]
    assert labels(result) == ["max", "total", "min", None, None, None]


def test_a_group_inside_a_group():
    result = capped([4, 2, 1, 1, 2], cap("total", 0.5, range(4), "outer"), cap("total", 0.3, [0, 1], "inner"))
    assert weights(result) == [0.2, 0.1, 0.1, 0.1, 0.5]
    assert labels(result) == ["inner", "inner", "outer", "outer", None]


def test_a_name_in_two_full_groups_takes_both_factors():
    # Factors of 1/2 and 1/4 make 8, 4, 4, 4 into 1, 2, 1, 4.
    result = capped([8, 4, 4, 4], cap("total", 0.375, [0, 1]), cap("total", 0.25, [0, 2]))
    assert weights(result) == [0.125, 0.25, 0.125, 0.5]


def test_overlapping_groups_with_irrational_factors():
    # With x in both, the cross ratio x (0.2 + x) / (0.4 - x)^2 stays 3, so 2 x^2 - 2.6 x + 0.48 = 0.
    x = 0.96 / (2.6 + math.sqrt(2.92))
    result = capped([3, 1, 1, 1], cap("total", 0.4, [0, 1]), cap("total", 0.4, [0, 2]))
    assert weights(result) == pytest.approx([x, 0.4 - x, 0.4 - x, 0.2 + x], rel=0, abs=2e-16)


@pytest.mark.parametrize(
    ("sizes", "caps", "expected"),
    [
        (range(1, 11), [cap("max", 0.1)], [0.1] * 10),
        (range(1, 11), [cap("min", 0.1)], [0.1] * 10),
        ([9, 1, 3, 2, 1], [cap("total", 0.25, dict(enumerate("AABCD")))], [0.225, 0.025, 0.25, 0.25, 0.25]),
        # Two fields, every group full: the cross ratio 8 × 2 / (1 × 1) = (0.4 / 0.1)^2 is kept.
        (
            [8, 1, 1, 2],
            [cap("total", 0.5, dict(enumerate("AABB"))), cap("total", 0.5, dict(enumerate("XYXY")))],
            [0.4, 0.1, 0.1, 0.4],
        ),
    ],
)
def test_limits_with_no_slack_hold(sizes, caps, expected):
    assert weights(capped(sizes, *caps)) == expected


def test_limits_that_miss_by_a_hair_do_not_hold():
    assert (
        capped([1, 2, 3, 4], cap("max", 0.2499999999999999))["error"] == "with 4 members, this limit cannot hold: max"
    )


def test_a_total_of_zero_shuts_names_out():
    result = capped([5, 3, 1], cap("total", 0, [0]))
    assert weights(result) == [0, 0.75, 0.25]
    assert labels(result) == ["total", None, None]


@pytest.mark.parametrize(
    "caps",
    [
        [cap("total", 0.5, [0, 1]), cap("total", 0.5, [1, 2])],
        [cap("min", 0.5, [0, 1])],
        [cap("min", 0.2, [0]), cap("total", 0.2, [0, 1])],
    ],
)
def test_no_other_limit_may_squeeze_a_name_to_zero(caps):
    assert "cannot hold" in capped([1, 1, 1], *caps)["error"]


def test_an_error_leaves_out_the_caps_that_are_not_to_blame():
    result = capped([1] * 4, cap("min", 0.01), cap("max", 0.3), cap("total", 0.2, [0, 1]))
    assert result == {
        "weights": [],
        "relaxed_to": None,
        "fired": [],
        "error": "with 4 members, these limits cannot hold together: max; total",
    }


@pytest.mark.parametrize(
    ("covered", "count", "share", "applies"),
    [(3, 12, 0.25, True), (3, 13, 0.25, False), (7, 25, 0.28, True)],  # As doubles, 0.28 × 25 > 7.
)
def test_from_count_share(covered, count, share, applies):
    result = capped([1] * count, cap("max", 0.01, range(covered), from_count_share=share))
    assert weights(result)[0] == (0.01 if applies else 1 / count)


def relaxing(most, up_to=0.18, fewer_than=None):
    relax = {"relax_step": 0.01, "relax_up_to": up_to, "relax_if_others_fewer_than": fewer_than}
    return capped([1] * 6, cap("max", most), cap("total", 0.15, [0, 1], **relax))


@pytest.mark.parametrize(
    ("most", "up_to", "relaxed_to", "total"),
    [(0.2125, 0.18, None, 0.15), (0.21, 0.18, 0.16, 0.16), (0.209, 0.18, 0.17, 0.17), (0.205, 0.18, 0.18, 0.18)]
    + [(0.207, 0.175, 0.175, 0.175)],
)
def test_relax_takes_the_first_total_that_can_hold(most, up_to, relaxed_to, total):
    result = relaxing(most, up_to)
    assert result["relaxed_to"] == relaxed_to
    assert weights(result)[:2] == [total / 2] * 2


def test_relax_stops_at_its_limit():
    assert relaxing(0.2)["error"].endswith("max; total (relaxed to 18%)")


def test_relax_needs_few_enough_others():
    assert relaxing(0.21, fewer_than=5)["relaxed_to"] == 0.16
    assert relaxing(0.21, fewer_than=4)["error"].endswith("max; total")


def test_a_cap_listed_twice_counts_a_member_once():
    members, rows = inputs([3, 1], cap("total", 0.5, [0]))
    members[0]["groups"] *= 2
    assert weights(cap_weights(members, rows)) == [0.5, 0.5]


@pytest.mark.parametrize("size", [None, 0, -1, math.nan, math.inf])
def test_a_bad_weight_is_an_error_that_names_the_member(size):
    assert capped([1, size])["error"].startswith("S0001 has")


def test_no_members_or_one_twice_is_an_error():
    assert capped([])["error"] == "there are no members to weight"
    assert cap_weights(inputs([1])[0] * 2, [])["error"] == "S0000 is a member twice"
