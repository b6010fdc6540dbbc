"""What must be true of every result, on seeded random selections."""

import math
import random
from collections import Counter
from fractions import Fraction
from functools import cache

import pytest

from capping.cases import cap, capped, groups_of, inputs, labels, limits_of, random_selection, weights
from capping.programmes import can_limit_the_largest, distance_from_pro_rata, is_possible
from indexsmith.capping import cap_weights, largest

# Each weight is rounded to a double once, so a sum of at most one is off by no more than this.
ROUNDING = 2**-52


@cache
def outcomes():
    return [(members, rows, cap_weights(members, rows)) for members, rows in map(random_selection, range(600))]


@cache
def rich_outcomes():
    selections = (random_selection(seed, rich=True) for seed in range(2000, 2700))
    return [(members, rows, cap_weights(members, rows)) for members, rows in selections]


def solved(outcomes):
    found = [outcome for outcome in outcomes if outcome[2]["error"] is None]
    assert len(found) > 200
    return found


def is_in_force(row, result):
    return "when_above" not in row or row["label"] in result["fired"]


def assert_meets_limits(members, rows, result):
    found = weights(result)
    assert abs(math.fsum(found) - 1) <= ROUNDING
    assert min(found) > 0
    for row in rows:
        in_force = is_in_force(row, result)
        limit = row["limit"] if in_force else row["when_above"]
        for names in groups_of(members, row):
            covered = sorted((found[name] for name in names), reverse=True)
            if row["kind"] == "max":
                own_limits = limits_of(members, row).items()
                assert all(found[name] <= (own if in_force else limit) for name, own in own_limits)
            elif row["kind"] == "min":
                assert min(covered) >= limit
            elif row["kind"] == "largest":
                assert math.fsum(covered[: row["largest"]]) <= limit + ROUNDING
                if row["others_max"] and row["label"] in labels(result):
                    assert covered[row["largest"]] <= row["others_max"]
            else:
                above = row["others_max"] if in_force and "others_max" in row else row.get("above", 0)
                assert math.fsum(w for w in covered if w > above) <= limit + ROUNDING


def test_results_meet_every_limit_and_add_up_to_one():
    for outcome in solved(outcomes()) + solved(rich_outcomes()):
        assert_meets_limits(*outcome)


def test_a_result_is_that_of_the_fired_caps_made_unconditional():
    seen = Counter()
    for members, rows, result in solved(rich_outcomes()):
        seen.update((row["kind"], is_in_force(row, result)) for row in rows if "when_above" in row)
        plain = [{**row, "when_above": None} for row in rows if is_in_force(row, result)]
        assert cap_weights(members, plain) == {**result, "fired": []}
    assert len(seen) == 8
    assert min(seen.values()) >= 5


def test_a_limit_on_the_largest_is_named_exactly_when_it_acts():
    acted = []
    for members, rows, result in solved(rich_outcomes()):
        rows = [{**row, "when_above": None} for row in rows if is_in_force(row, result)]
        for row in (row for row in rows if row["kind"] == "largest"):
            without = sorted(weights(cap_weights(members, [other for other in rows if other is not row])))
            acted.append(math.fsum(without[-row["largest"] :]) > row["limit"] + ROUNDING)
            assert (row["label"] in labels(result)) == acted[-1]
    assert min(acted.count(True), acted.count(False)) > 10


def test_row_order_changes_no_bit():
    rng = random.Random(1)

    def shuffled(rows):
        return rng.sample(rows, len(rows))

    for members, rows, result in outcomes()[:250] + rich_outcomes()[:250]:
        members = [{**member, "groups": shuffled(member["groups"] or [])} for member in shuffled(members)]
        assert cap_weights(members, shuffled(rows)) == result


def test_weights_that_comply_are_left_alone():
    rng = random.Random(2)
    for _ in range(200):
        cuts = [0, *sorted(rng.sample(range(1, 1000), 11)), 1000]
        sizes = [high - low for low, high in zip(cuts, cuts[1:], strict=False)]
        first, second, above = rng.sample(range(12), 5), rng.sample(range(12), 5), sorted(sizes)[8]
        # Every limit is met with no slack.
        result = capped(
            sizes,
            cap("max", max(sizes) / 1000),
            cap("min", min(sizes) / 1000),
            cap("total", sum(sizes[name] for name in first) / 1000, first),
            cap("total", sum(sizes[name] for name in second) / 1000, second),
            cap("concentration", sum(size for size in sizes if size > above) / 1000, above=above / 1000),
        )
        assert weights(result) == [size / 1000 for size in sizes]
        assert labels(result) == [None] * 12


def test_excess_moves_pro_rata():
    checked = 0
    for seed in range(1000, 1400):
        members, rows = random_selection(seed, concentration=False)
        result = cap_weights(members, rows)
        if result["error"] is None:
            checked += 1
            assert distance_from_pro_rata(members, rows, weights(result)) < 1e-12, seed
    assert checked > 200


def test_verdicts_agree_with_a_mixed_integer_programme():
    verdicts = [result["error"] is None for _, _, result in outcomes()]
    assert verdicts == [is_possible(members, rows) for members, rows, _ in outcomes()]
    assert min(verdicts.count(True), verdicts.count(False)) > 200


def test_verdicts_with_others_max_and_limits_from_a_field_agree_too():
    verdicts = []
    for members, rows, _ in rich_outcomes()[:200]:
        rows = [{**row, "when_above": None} for row in rows if row["kind"] != "largest"]
        verdicts.append(cap_weights(members, rows)["error"] is None)
        assert verdicts[-1] == is_possible(members, rows)
    assert min(verdicts.count(True), verdicts.count(False)) > 50


def test_verdicts_where_only_some_names_can_be_the_large_ones():
    verdicts = []
    for seed in range(120):
        rng = random.Random(seed)
        # The biggest names have the least room to grow, so the top of the ranking is the wrong choice.
        sizes = [2.0**-name for name in range(10)]
        members, rows = inputs(
            sizes,
            cap("max", rng.randint(17, 22) / 200, range(4)),
            cap("max", rng.randint(30, 60) / 200),
            cap("total", rng.randint(36, 60) / 200, rng.sample(range(10), 3)),
            cap("total", rng.randint(36, 60) / 200, rng.sample(range(10), 3)),
            cap("concentration", rng.randint(70, 95) / 200, above=0.08),
        )
        result = cap_weights(members, rows)
        verdicts.append(result["error"] is None)
        assert verdicts[-1] == is_possible(members, rows), seed
        if verdicts[-1]:
            assert_meets_limits(members, rows, result)
    assert min(verdicts.count(True), verdicts.count(False)) > 30


@pytest.mark.parametrize("rounds", [largest._MOST_ROUNDS, 0])
def test_a_limit_on_the_largest_is_refused_only_if_it_cannot_hold(monkeypatch, rounds):
    monkeypatch.setattr(largest, "_MOST_ROUNDS", rounds)
    verdicts = []
    for seed in range(100):
        rng = random.Random(seed)
        members, rows = inputs(
            [rng.lognormvariate(0, 1.5) for _ in range(9)],
            cap("min", rng.randint(1, 14) / 200, rng.sample(range(9), 2)),
            cap("max", [rng.randint(14, 70) / 200 for _ in range(9)]),
            cap("total", rng.randint(67, 80) / 200, {name: f"G{rng.randrange(3)}" for name in range(9)}),
            cap("largest", rng.randint(80, 110) / 200, largest=3, others_max=rng.choice([None, 0.1, 0.12])),
        )
        without = cap_weights(members, rows[:-1])
        if without["error"] or sum(sorted(weights(without))[-3:]) <= rows[-1]["limit"] + ROUNDING:
            continue
        result = cap_weights(members, rows)
        verdicts.append(result["error"] is None)
        assert verdicts[-1] == can_limit_the_largest(members, rows), seed
        if verdicts[-1]:
            assert_meets_limits(members, rows, result)
            assert cap_weights(members[::-1], rows[::-1]) == result
    assert min(verdicts.count(True), verdicts.count(False)) > 10


def test_an_error_names_a_minimal_conflict():
    for members, rows, result in [outcome for outcome in outcomes() if outcome[2]["error"]][:60]:
        assert result["weights"] == []
        named = [row for row in rows if row["label"] in result["error"].split(": ")[1].split("; ")]
        assert not is_possible(members, named)
        for spared in named:
            assert is_possible(members, [row for row in named if row is not spared])


def test_five_thousand_names_equal_the_textbook_loop_in_fractions():
    rng = random.Random(3)
    sizes = [round(rng.lognormvariate(20, 2)) for _ in range(5000)]
    limit, free, share = Fraction(1, 1000), sorted(sizes), Fraction(1)
    whole = sum(free)
    while free[-1] * share / whole > limit:
        whole, share = whole - free.pop(), share - limit
    expected = [float(min(size * share / whole, limit)) for size in sizes]
    assert expected.count(0.001) > 100
    assert weights(capped(sizes, cap("max", 0.001))) == expected
