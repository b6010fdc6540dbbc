"""Paper examples of each review trigger, and properties of seeded reviews."""

import math
import random

import pytest

from capping.cases import labels, weights
from indexsmith.capping import review_weights


def subset(names, above, reset_to, label="subset"):
    return {"label": label, "per_name": False, "above": above, "reset_to": reset_to, "names": names}


def any_name(above, reset_to):
    return {"label": "name", "per_name": True, "above": above, "reset_to": reset_to, "names": []}


def inputs(values, *triggers, concentrated=(), **rules):
    members = [
        {
            "security_id": f"S{name:02}",
            "weight": value,
            "triggers": [no for no, trigger in enumerate(triggers) if name in trigger["names"]] or None,
            "is_concentrated": name in concentrated,
        }
        for name, value in enumerate(values)
    ]
    rows = [{"trigger_no": no, **trigger} for no, trigger in enumerate(triggers)]
    return members, {"triggers": rows, "floor": 0, "receiver_max": 1, "concentration_above": None, **rules}


def reviewed(*args, **rules):
    return review_weights(*inputs(*args, **rules))


def test_a_weight_at_a_trigger_does_not_fire_it():
    result = reviewed([1, 2, 3, 4, 0], subset([0, 1], 0.3, 0.2), any_name(0.4, 0.3))
    assert weights(result) == [0.1, 0.2, 0.3, 0.4, 0]
    assert result["fired"] == []


def test_rounding_in_the_live_values_fires_nothing():
    assert reviewed([0.1 + 0.2, 0.7], subset([0], 0.3, 0.2))["fired"] == []
    assert reviewed([0.30000000000001, 0.7], subset([0], 0.3, 0.2))["fired"] == ["subset"]


def test_a_subset_is_scaled_down_and_the_others_receive_pro_rata():
    result = reviewed([30, 10, 45, 15, 0], subset([0, 1], 0.25, 0.2))
    assert weights(result) == [0.15, 0.05, 0.6, 0.2, 0]
    assert labels(result) == ["subset", "subset", None, None, None]
    assert result["fired"] == ["subset"]


def test_the_floor_stops_a_name_and_lifts_none():
    result = reviewed([33, 6, 1, 60], subset([0, 1, 2], 0.25, 0.2), floor=0.05)
    assert weights(result) == [0.14, 0.05, 0.01, 0.8]
    assert labels(result) == ["subset", "floor", "floor", None]


def test_receivers_stop_at_their_max_and_one_past_it_keeps_its_weight():
    result = reviewed([30, 35, 25, 10], subset([0], 0.25, 0.2), receiver_max=0.3)
    assert weights(result) == [0.2, 0.35, 0.3, 0.15]
    assert labels(result) == ["subset", "receiver_max", "receiver_max", None]


@pytest.mark.parametrize(
    ("total", "expected"),
    [
        (0.6, [0.2, 0.3, 0.18, 0.12, *[0.04] * 5]),  # 30% + 18% + 12% is within the total.
        (0.44, [0.2, 0.275, 0.165, 0.1, *[0.052] * 5]),  # The large two receive 4 points.
        (0.35, [0.2, 0.25, 0.15, 0.1, *[0.06] * 5]),  # They are past the total already.
    ],
)
def test_concentration_limits_who_receives(total, expected):
    # Live weights are 1/3, 25%, 15%, 10% and five of 1/30, so a plain spread adds a fifth.
    rules = {"concentration_above": 0.1, "concentration_total": total}
    result = reviewed([20, 15, 9, 6, *[2] * 5], subset([0], 0.25, 0.2), concentrated=[1, 2, 3], **rules)
    assert weights(result) == expected
    assert labels(result)[1:] == [None if total == 0.6 else "concentration"] * 3 + [None] * 5


def test_where_concentration_binds_it_limits_receivers_outside_its_subset_too():
    rules = {"concentration_above": 0.1, "concentration_total": 0.5}
    result = reviewed([30, 50, 9, 6, 5], subset([0], 0.25, 0.21), concentrated=[1], **rules)
    assert weights(result) == [0.21, 0.5, 0.1, 0.1, 0.09]


def test_the_largest_small_name_becomes_large_if_the_others_have_no_room():
    rules = {"concentration_above": 0.25, "concentration_total": 0.5}
    result = reviewed([30, 22, 25, 23], subset([0], 0.2, 0.1), concentrated=range(4), **rules)
    assert weights(result) == [0.1, 0.25, 0.4, 0.25]


def test_triggers_go_in_another_order_if_a_later_one_makes_the_room():
    # While the second name fills the total, the last two have room for only 14 of the 15 points.
    rules = {"concentration_above": 0.195, "concentration_total": 0.5}
    result = reviewed([25, 50, 12.5, 12.5], subset([0], 0.2, 0.1), any_name(0.45, 0.3), concentrated=[1], **rules)
    assert weights(result) == [0.1, 0.3, 0.3, 0.3]
    assert result["fired"] == ["name", "subset"]


def test_a_name_is_reset_and_receivers_have_no_max():
    result = reviewed([40, 30, 20, 10], any_name(0.36, 0.28), receiver_max=0.1)
    assert weights(result) == [0.28, 0.36, 0.24, 0.12]
    assert labels(result) == ["name", None, None, None]


def test_a_name_lifted_past_the_trigger_is_reset_too():
    result = reviewed([50, 30, 10, 10], any_name(0.32, 0.3))
    assert weights(result) == [0.3, 0.3, 0.2, 0.2]
    assert result["fired"] == ["name"]


def test_a_later_reset_fires_an_earlier_trigger():
    result = reviewed([20, 50, 15, 15], subset([0], 0.2, 0.18), any_name(0.4, 0.3))
    assert weights(result) == [0.18, 0.3, 0.26, 0.26]
    assert result["fired"] == ["name", "subset"]


def test_a_subset_that_was_reset_gives_again_and_receives_only_up_to_its_new_total():
    # The first reset leaves 10%, 10%, 40%, 20%, 20%. The second takes the middle two of those to 22%.
    result = reviewed([20, 20, 30, 15, 15], subset([0, 1], 0.3, 0.2, "first"), subset([1, 2], 0.3, 0.22, "second"))
    assert weights(result) == [0.156, 0.044, 0.176, 0.312, 0.312]
    result = reviewed([30, 20, 30, 20], subset([0], 0.25, 0.2, "first"), subset([1], 0.2, 0.1, "second"))
    assert weights(result) == [0.2, 0.1, 0.42, 0.28]


def test_a_trigger_cured_by_an_earlier_reset_does_not_fire():
    assert reviewed([40, 20, 20, 20], subset([0], 0.3, 0.25), any_name(0.35, 0.3))["fired"] == ["subset"]


@pytest.mark.parametrize(
    ("trigger", "rules", "message"),
    [
        (subset([0, 1], 0.3, 0.2), {"floor": 0.15}, "subset; floor 15%"),
        (subset([0, 1], 0.3, 0.2), {"receiver_max": 0.3}, "subset; receiver_max 30%"),
        (subset([0], 0.2, 0.1), {"concentration_above": 0.25, "concentration_total": 0.3}, "30% above 25%"),
        (any_name(0.2, 0.2), {}, "no member is left to take the excess of name"),
    ],
)
def test_a_reset_that_cannot_hold_is_an_error(trigger, rules, message):
    result = reviewed([1, 1, 1, 1], trigger, concentrated=range(4), **rules)
    assert result["error"].endswith(message)
    assert result["weights"] == []


def test_an_index_without_value_is_an_error():
    assert reviewed([0, 0])["error"] == "no member has any value"


def test_seeded_reviews_leave_no_trigger_firing_and_take_only_from_those_reset():
    fired = []
    for seed in range(300):
        rng = random.Random(seed)
        values = [rng.lognormvariate(0, 1) for _ in range(30)]
        first, second = rng.sample(range(30), 7), rng.sample(range(30), 4)
        triggers = subset(first, 0.2, 0.18, "first"), subset(second, 0.15, 0.15, "second"), any_name(0.16, 0.15)
        limits = {"floor": 0.003, "receiver_max": 0.12, "concentration_above": 0.045, "concentration_total": 0.48}
        members, rules = inputs(values, *triggers, concentrated=set(range(30)) - set(first), **limits)
        result = review_weights(members, rules)
        found = weights(result)
        fired += result["fired"]

        assert review_weights(rng.sample(members, 30), {**rules, "triggers": rules["triggers"][::-1]}) == result
        assert abs(math.fsum(found) - 1) <= 2**-52
        assert math.fsum(found[name] for name in first) <= 0.2
        assert math.fsum(found[name] for name in second) <= 0.15 + 2**-52
        assert max(found) <= 0.16
        givers = [name for each in triggers if each["label"] in result["fired"] for name in each["names"]]
        for name, value in enumerate(values):
            live = value / math.fsum(values)
            assert found[name] >= min(live, 0.003 if name in givers else 0.15) - 2**-52
    assert min(map(fired.count, ["first", "second", "name"])) > 50
