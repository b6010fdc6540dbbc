"""The reference's moved and dropped rebalances and reviews."""

import pytest

from reference_on_paper.cases import Case, each, near

QUARTERLY = "rebalance: {months: [3, 9], day: third friday}"
REVIEWED = f"{QUARTERLY}, review: {{months: [6], day: third friday, days_before: 5}}"
NAMED = f"{QUARTERLY}, selection: {{day: first friday}}, fixing: {{day: second friday}}"
PRICES = each("08", A=10, B=10) + " 10,A,30 12,A,10 16,A,20"


def days(folder, rules, moved):
    """The kind and the three days of all that is due in 2024 after the start."""
    result = Case(folder, "08,A,1", schedule=f"{{{rules}, moved: {{{moved}}}}}").result
    assert result.failure is None
    events = [event for event in result.schedule[1:] if event.effective_date.year == 2024]
    return [" ".join([kind, *(f"{day:%m-%d}" for day in three)]) for kind, *three in events]


@pytest.mark.parametrize(
    ("rules", "new", "first"),
    [
        ("selection: {days_before: 5}, fixing: {days_before: 2}", "04-17", "rebalance 04-10 04-15 04-17"),
        ("selection: {days_before: 2, unit: calendar_days}", "03-04", "rebalance 03-01 03-04 03-04"),
        ("selection: {day: first friday}, fixing: {day: second friday}", "04-17", "rebalance 04-05 04-12 04-17"),
        ("selection: {day: first friday}, fixing: {day: second friday}", "04-03", "rebalance 03-01 03-08 04-03"),
        ("selection: {day: last, months_before: 1}", "04-17", "rebalance 03-29 04-17 04-17"),
        ("selection: {days_before: 5, months: [3]}", "04-17", "rebalance 04-10 04-17 04-17"),
        ("selection: {days_before: 5, months: [9]}", "04-17", "reweighting 04-17 04-17 04-17"),
    ],
)
def test_the_days_of_a_rebalance_that_is_moved_from_15_march(tmp_path, rules, new, first):
    found = days(tmp_path, f"{QUARTERLY}, {rules}", f"2024-03-15: 2024-{new}")

    assert (found[0], found[1][-5:], len(found)) == (first, "09-20", 2)


def test_a_review_is_moved_and_a_rebalance_dropped(tmp_path):
    found = days(tmp_path, f"{REVIEWED}, fixing: {{days_before: 1}}", "2024-03-15: null, 2024-06-21: 2024-07-02")

    assert found == ["review 06-25 07-01 07-02", "rebalance 09-19 09-19 09-20"]


def test_a_rebalance_is_brought_forward_by_more_than_a_year(tmp_path):
    assert days(tmp_path, QUARTERLY, "2025-03-21: 2024-01-22")[0] == "rebalance 01-22 01-22 01-22"


def test_a_review_is_dropped(tmp_path):
    assert days(tmp_path, REVIEWED, "2024-06-21: null") == [
        "rebalance 03-15 03-15 03-15",
        "rebalance 09-20 09-20 09-20",
    ]


@pytest.mark.parametrize(
    ("rules", "moved", "words"),
    [
        (QUARTERLY, "2024-03-14: null", "no rebalance or review"),
        (QUARTERLY, "2024-03-15: 2024-03-16", "no calculation day"),
        (QUARTERLY, "2024-03-15: 2024-09-20", "taken"),
        (NAMED, "2024-03-15: 2024-04-09", "fixed on 2024-03-08, before it is decided on 2024-04-05"),
        ("rebalance: {months: [1, 2], day: 10, over_days: 4}", "2024-02-12: 2024-01-15", "still being phased"),
    ],
)
def test_a_wrong_day_stops_the_index(tmp_path, rules, moved, words):
    assert words in Case(tmp_path, "08,A,1", schedule=f"{{{rules}, moved: {{{moved}}}}}").result.failure[1]


def due_on_the_10th(folder, moved="", more="", **rules):
    """50 shares each of A and B, at 10. A costs 30 from the 10th, 10 from the 12th, and 20 from the 16th."""
    return Case(folder, PRICES, schedule=f"{{rebalance: {{months: [1], day: 10{more}}}, moved: {{{moved}}}}}", **rules)


@pytest.mark.parametrize(
    ("moved", "shares"),
    [
        ("", {"A": 100 / 3, "B": 100}),
        ("2024-01-10: 2024-01-16", {"A": 37.5, "B": 75}),
        ("2024-01-10: 2024-01-09", {"A": 50, "B": 50}),
        ("2024-01-10: null", {"A": 50, "B": 50}),
    ],
)
def test_shares_are_set_at_the_prices_of_the_new_day(tmp_path, moved, shares):
    assert due_on_the_10th(tmp_path, moved).shares(17) == near(shares)


def test_a_phase_begins_on_the_new_day(tmp_path):
    """Of 1500, A has two thirds on the 16th, then 7/12, then half."""
    case = due_on_the_10th(tmp_path, "2024-01-10: 2024-01-16", ", over_days: 2")

    assert [case.shares(day)["A"] for day in (16, 17, 18)] == near([50, 43.75, 37.5])


@pytest.mark.parametrize(
    ("since", "moved", "due"),
    [
        ("01-10", "{2024-01-10: 2024-01-16}", [16]),
        ("01-10", "{2024-01-10: null}", []),
        ("01-15", "{2024-01-10: null}", [12]),
        ("01-09", "null", [10]),
        ("01-09", "{2025-01-10: null}", [12]),
    ],
)
def test_an_amendment_moves_what_takes_effect_from_its_date(tmp_path, since, moved, due):
    amendments = f"[{{from: 2024-{since}, schedule: {{moved: {moved}}}}}]"
    schedule = due_on_the_10th(tmp_path, "2024-01-10: 2024-01-12", amendments=amendments).result.schedule

    assert [event.effective_date.day for event in schedule[1:] if event.effective_date.year == 2024] == due
