"""The reference's buffers, covers, successors and the instruction `add`."""

import pytest

from reference_on_paper.cases import Case, each, near

CLOSES = each("08", A=40, B=25, C=20, D=10, E=5)
BY_CLOSE = "rank_by: close, order: descending"
TOP_TWO = f"{{steps: [{{{BY_CLOSE}, keep: 2}}]}}"
BY_SIZE = "{scheme: field, field: size}"
SIZES = each("08", "size", A=3, B=1, C=4, D=2, E=2)


@pytest.mark.parametrize(
    ("step", "members", "chosen"),
    [
        ("keep: 3, buffer: {enter: 1, stay: 4}", "DE", "ABD"),
        ("keep: 3, buffer: {enter: 2, stay: 5}", "DE", "ABD"),
        ("keep: 2, buffer: {stay: 5}", "DE", "DE"),
        ("keep: 40%, buffer: {enter: 10%, stay: 70%}", "DE", "AD"),
        ("cover: {field: close, share: 65%}", "DE", "AB"),
        ("cover: {field: close, share: 66%}", "DE", "ABC"),
        ("cover: {field: close, share: 66%}, keep: 2", "DE", "AB"),
        ("cover: {field: close, share: 70%, per: land}", "DE", "ABC"),
        ("cover: {field: close, share: 60%, per: land}", "DE", "AB"),
        # A enters with 40, C stays with 20, and E lies outside the 90%.
        ("cover: {field: close, share: 60%}, buffer: {enter: 30%, stay: 90%}", "CE", "AC"),
    ],
)
def test_a_step(tmp_path, step, members, chosen):
    case = Case(
        tmp_path,
        CLOSES,
        attributes=each("08", "land", A="x", B="y", C="x", D="y"),
        start=f"{{date: 2024-01-08, level: 1000, weights: {{{members[0]}: 50%, {members[1]}: 50%}}}}",
        schedule="{rebalance: {months: [1], day: 15}}",
        selection=f"{{steps: [{{{BY_CLOSE}, {step}}}]}}",
    )

    assert set(case.targets()) == set(chosen)


def with_successors(folder, actions, treatment="pro_rata", **keys):
    calculation = f"{{exits: {{successor: next_ranked, treatment: {treatment}}}}}"
    return Case(folder, CLOSES, actions, SIZES, **{"selection": TOP_TWO, "calculation": calculation} | keys)


@pytest.mark.parametrize("treatment", ["pro_rata", "equal_split"])
@pytest.mark.parametrize(
    ("actions", "weighting", "shares"),
    [
        ("10,B,delisting", "{scheme: equal}", {"A": 12.5, "C": 25}),
        ("09,C,delisting 10,B,delisting", "{scheme: equal}", {"A": 12.5, "D": 50}),
        ("10,A,delisting 10,B,delisting", "{scheme: by_rank, weights: [80%, 20%]}", {"C": 40, "D": 20}),
        # On Saturday C succeeds B, and on Sunday D succeeds C.
        ("13,B,delisting 14,C,delisting", "{scheme: equal}", {"A": 12.5, "D": 50}),
        # A has 750 for a size of 3, so C gets 1000, and both are scaled by 4/7.
        ("10,B,delisting", BY_SIZE, {"A": 75 / 7, "C": 200 / 7}),
    ],
)
def test_the_next_ranked_succeeds_a_leaver(tmp_path, treatment, actions, weighting, shares):
    assert with_successors(tmp_path, actions, treatment, weighting=weighting).shares(16) == near(shares)


def test_a_premium_is_spread_over_the_successor_too(tmp_path):
    assert with_successors(tmp_path, "10,B,merger,35").shares(10) == near({"A": 15, "C": 30})


def test_a_name_that_failed_a_review_succeeds_nobody(tmp_path):
    selection = f"{{screens: [{{field: size, min: 1, at_review: true}}], steps: [{{{BY_CLOSE}, keep: 2}}]}}"
    calculation, schedule = "{exits: {successor: next_ranked}}", "{review: {months: [1], day: 10}}"
    attributes = f"{SIZES} 09,A,size,0"
    case = Case(
        tmp_path, CLOSES, "12,B,delisting", attributes, selection=selection, calculation=calculation, schedule=schedule
    )

    assert case.shares(12) == near({"C": 50})


@pytest.mark.parametrize("day", [16, 18], ids=["before the fixing", "after it"])
def test_the_targets_fill_the_place_of_an_exit(tmp_path, day):
    """A and C stand as 3 to 4. With B's shares, C would have had a quarter."""
    schedule = "{rebalance: {months: [1], day: 19}, selection: {days_before: 4}, fixing: {days_before: 2}}"
    case = with_successors(tmp_path, f"{day},B,delisting", weighting=BY_SIZE, schedule=schedule)

    assert case.shares(22) == near({"A": 75 / 7, "C": 200 / 7})


@pytest.mark.parametrize(
    ("orders", "weighting", "shares"),
    [
        ("09,add,C", BY_SIZE, {"A": 9.375, "B": 5, "C": 25}),
        ("09,add,C", "{scheme: equal}", {"A": 25 / 3, "B": 40 / 3, "C": 50 / 3}),
        ("09,add,D 09,remove,A", BY_SIZE, {"B": 40 / 3, "D": 200 / 3}),
        ("09,add,C 09,weight,B,30%", BY_SIZE, {"A": 7.5, "B": 12, "C": 20}),
        ("09,weight,B,90% 10,add,B", BY_SIZE, {"A": 18.75, "B": 10}),
    ],
)
def test_add_gives_a_name_its_size(tmp_path, orders, weighting, shares):
    assert Case(tmp_path, CLOSES, "", SIZES, orders, selection=TOP_TWO, weighting=weighting).shares(11) == near(shares)


def test_add_goes_by_the_median_where_sizes_are_read_on_the_fixing_day(tmp_path):
    """A unit of size is worth 125, except in C, whose size halves. So D gets 250, and all are scaled by 0.8."""
    selection, weighting = "{universe: [A, B, C]}", "{scheme: field, field: size, read_on: fixing_day}"
    case = Case(tmp_path, CLOSES, "", f"{SIZES} 09,C,size,2", "09,add,D", selection=selection, weighting=weighting)

    assert case.shares(10) == near({"A": 7.5, "B": 4, "C": 20, "D": 20})


def test_a_successor_that_takes_fixed_shares_leaves_no_stock_part_to_an_acquirer(tmp_path):
    schedule = "{rebalance: {months: [1], day: 19}, selection: {days_before: 4}, fixing: {days_before: 2}}"
    case = with_successors(tmp_path, "18,B,merger,,0.625,A", schedule=schedule)

    assert case.shares(22) == near({"A": 12.5, "C": 25})


def test_the_divisor_takes_an_added_name(tmp_path):
    case = Case(
        tmp_path, CLOSES, "", SIZES, "09,add,C", selection=TOP_TWO, weighting=BY_SIZE, calculation="{formula: divisor}"
    )

    assert (case.divisor(10), case.shares(10)) == (near(2e6), near({"A": 18.75e6, "B": 10e6, "C": 50e6}))


def test_a_name_that_is_added_is_held_to_the_caps(tmp_path):
    """A and B are capped at half each, and a size of 12 beside their 4 is three quarters."""
    weighting = "{scheme: field, field: size, caps: [{max: 50%}]}"
    case = Case(tmp_path, CLOSES, "", f"{SIZES} 09,C,size,12", "09,add,C", selection=TOP_TWO, weighting=weighting)

    assert "the weight of C breaks the cap" in case.result.failure[1]


def test_add_fails_under_listed_weights(tmp_path):
    case = Case(tmp_path, CLOSES, instructions="09,add,C", weighting="{scheme: fixed, weights: {A: 50%, B: 50%}}")

    assert "no other member has a size" in case.result.failure[1]
