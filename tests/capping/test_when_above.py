"""Paper examples of caps that wait for a higher figure to be passed."""

import pytest

from capping.cases import cap, capped, labels, weights

SINGLE = cap("max", 0.2, label="single", when_above=0.24)
LARGE = cap("concentration", 0.4, label="large", above=0.045, when_above=0.48)


def test_weights_at_both_figures_are_left_alone():
    result = capped([24, 24] + [2] * 26, SINGLE, LARGE)
    assert weights(result) == [0.24, 0.24] + [0.02] * 26
    assert labels(result) == [None] * 28
    assert result["fired"] == []


def test_rounding_in_the_sizes_fires_nothing():
    result = capped([0.24000000000000005, 0.045000000000000005, 0.24] + [0.025] * 19, SINGLE, LARGE)
    assert weights(result)[:2] == [0.24, 0.045]
    assert result["fired"] == []


def test_a_max_that_fires_limits_every_name():
    result = capped([25, 21] + [2] * 27, SINGLE, LARGE)
    assert weights(result) == [0.2, 0.2] + [1 / 45] * 27
    assert labels(result) == ["single"] * 2 + [None] * 27
    assert result["fired"] == ["single"]


def test_two_stages():
    # The max leaves 20%, 16%, 14% and 25 of 2%. That is 50%, so the third name gets 4.5%, and the rest share 59.5%.
    result = capped([60, 8, 7] + [1] * 25, SINGLE, LARGE)
    assert weights(result) == [0.2, 0.16, 0.045] + [0.0238] * 25
    assert labels(result) == ["single", "large", "large"] + [None] * 25
    assert result["fired"] == ["single", "large"]


def test_the_first_stage_can_cure_the_second():
    # The large names have 65% at first, and 20% + 10% after the max.
    result = capped([60, 5] + [1] * 35, SINGLE, LARGE)
    assert weights(result) == [0.2, 0.1] + [0.02] * 35
    assert result["fired"] == ["single"]


def test_a_later_cap_can_fire_an_earlier_one():
    # Capping the first two lifts the third from 20% to 30%.
    result = capped([24, 24, 20] + [8] * 4, SINGLE, cap("total", 0.22, [0, 1], when_above=0.4))
    assert weights(result) == [0.11, 0.11, 0.2] + [0.145] * 4
    assert result["fired"] == ["total", "single"]


def test_a_max_on_a_subset_looks_only_at_its_names():
    assert capped([76, 24], {**SINGLE, "covers": [1]})["fired"] == []


@pytest.mark.parametrize(("figure", "expected"), [(0.45, [0.3, 0.15, 0.42, 0.13]), (0.44, [4 / 15, 2 / 15, 0.4, 0.2])])
def test_one_group_past_the_figure_limits_every_group(figure, expected):
    assert weights(capped([30, 15, 42, 13], cap("total", 0.4, dict(enumerate("AABC")), when_above=figure))) == expected


@pytest.mark.parametrize(("figure", "expected"), [(0.6, [0.36, 0.24] + [0.1] * 4), (0.59, [0.3, 0.2] + [0.125] * 4)])
def test_the_largest_names(figure, expected):
    assert weights(capped([36, 24] + [10] * 4, cap("largest", 0.5, largest=2, when_above=figure))) == expected


def test_others_max_does_not_fire_a_cap():
    result = capped([48] + [4] * 13, {**LARGE, "others_max": 0.03})
    assert weights(result) == [0.48] + [0.04] * 13


def test_a_cap_that_fires_can_make_another_relax():
    # The total of 10% lifts the first name to 27%. Four names at 20% then leave 20%.
    relax = {"relax_step": 0.05, "relax_up_to": 0.3}
    result = capped([24, 20, 20, 16, 20], SINGLE, cap("total", 0.1, [4], **relax))
    assert weights(result) == [0.2] * 5
    assert (result["fired"], result["relaxed_to"]) == (["single"], 0.2)


def test_a_cap_that_fires_and_cannot_hold_is_an_error():
    result = capped([1] * 4, SINGLE)
    assert (result["error"], result["fired"]) == ("with 4 members, this limit cannot hold: single", [])
