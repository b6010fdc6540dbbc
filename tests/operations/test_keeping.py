"""Kept histories, worked out by hand. Each index has A and B, half each, from 1000 on Wednesday 6 March.

So it holds 10 shares of each. Every close is 50 unless a case says otherwise. Three deliveries go up to the 11th, 12th
and 14th, each with the whole history, and the histories are kept after the second and the third.
"""

import shutil
from dataclasses import dataclass, field
from datetime import date
from types import SimpleNamespace

import pytest

import indexsmith
from running import rows
from writing import write_tables

DAYS, LAST_DAYS = (6, 7, 8, 11, 12, 13, 14), (11, 12, 14)
DIVISOR = {"calculation": {"formula": "divisor", "rounding": {"level": 2}}}


@dataclass
class Case:
    """Each delivery's closes of A from the 6th on, and its actions as (day, type, amount, ratio, other, action_id).

    The last of either stands for the later deliveries too, and the last close for the later days.
    """

    closes: list
    actions: list = field(default_factory=lambda: [[]])
    rules: dict = field(default_factory=dict)
    currencies: tuple = ("USD",)
    # The first day of all closes, from the second delivery on.
    history_from: int = 6
    # The same for the third delivery alone.
    later_history_from: int = 6
    # Whether a wrong close of B on the 7th is what holds it.
    is_held_for_b: bool = False


def rebalance(day, **more):
    return {"schedule": {"rebalance": {"months": [3], "day": day}, **more}}


def split(day, ratio=2):
    return (day, "split", None, ratio)


def dividend(day, action_id=None):
    return (day, "cash_dividend", 2, None, None, action_id)


LATE, FLAT = [50, 50, 50, None], [50]
# With the levels of the 12th, 13th and 14th.
GOING_ON = {
    # 20 x 25.5 + 10 x 50
    "late_split": (Case([LATE, [50, 50, 50, 25.5]], [[split(11)]]), [1010] * 3),
    # The rebalance of the 11th is made again, with A's 20 shares.
    "late_split_rebalanced": (Case([LATE, [50, 50, 50, 25.5, 51]], [[split(11)]], rebalance(11)), [1515] * 3),
    # 10 x 50 / 48 x 50.4 + 500
    "late_dividend": (Case([LATE, [50, 50, 50, 50.4]], [[dividend(11)]]), [1025] * 3),
    # 10 x (50.4 + 2) + 500
    "late_dividend_divisor": (
        Case([LATE, [50, 50, 50, 50.4]], [[dividend(11)]], DIVISOR, is_held_for_b=True),
        [1024] * 3,
    ),
    # 10 x 41 + 2 x 50 + 500
    "late_spin_off": (Case([LATE, [50, 50, 50, 41]], [[(11, "spin_off", None, 0.2, "N")]]), [1010] * 3),
    # The divisor takes the split, and A's rise to 51 then counts at 10 / 75 of the level a point.
    "late_split_by_price": (
        Case([LATE, [50, 50, 50, 25, 28]], [[split(11)]], {"weighting": {"scheme": "price"}}, is_held_for_b=True),
        [1040] * 3,
    ),
    "missed_split": (Case([[50, 50, 25]], [[], [split(8)]]), [1000] * 3),
    "missed_split_then_set": (Case([[50, 25]], [[], [split(7)]], rebalance(8)), [750] * 3),
    "missed_dividend": (Case([[50, 50, 48]], [[], [dividend(8)]]), [980] * 3),
    "moved_dividend": (Case([FLAT, [50] * 4 + [48]], [[dividend(11, "D1")], [dividend(12, "D1")]]), [1000] * 3),
    "moved_dividend_divisor": (Case([FLAT, [50] * 5 + [48]], [[dividend(11)], [dividend(13)]], DIVISOR), [1000] * 3),
    "moved_split": (Case([FLAT, [50] * 6 + [25]], [[split(11)], [split(14)]]), [1000] * 3),
    "other_ratio": (Case([[50, 50, 12.5]], [[split(8)], [split(8, 4)]]), [1000] * 3),
    # The closes were adjusted for the split, and the shares were bought in that unit.
    "closes_unadjusted": (Case([[25], [50, 50, 25]], [[], [split(8)]], is_held_for_b=True), [1000] * 3),
    # 500 x 0.7401 / 0.74 + 500
    "other_currency": (Case([FLAT], currencies=("USD", "CAD")), [1000.07] * 3),
    "other_unit": (Case([[5000], FLAT], is_held_for_b=True), [1000] * 3),
    "one_wrong_close": (Case([[50, 50, 50, 55], FLAT]), [1000] * 3),
    # The first anchor has made up the split, so the second does not. It converts the new unit of the third delivery.
    "kept_twice": (
        Case([[50, 50, 25], [50, 50, 25], [5000, 5000, 2500, 2500, 2600]], [[], [split(8)]]),
        [1000, 1020, 1020],
    ),
    "split_lost_with_history": (Case([[50, 25]], [[split(7)], []], history_from=8), [1000] * 3),
    "id_change_lost_with_history": (
        Case([FLAT], [[(7, "id_change", None, None, "N")], []], history_from=8),
        [1000] * 3,
    ),
    **{
        f"{name}_then_history_lost": (Case(*data, later_history_from=11, is_held_for_b=True), [1000] * 3)
        for name, data in {
            "missed_split": ([[50, 50, 25]], [[], [split(8)]]),
            "moved_split": ([FLAT, [50] * 6 + [25]], [[split(8)], [split(14)]]),
            "late_dividend": ([[50, 50, None], [50, 50, 48]], [[dividend(8)]], DIVISOR),
            "other_unit": ([[5000], FLAT],),
        }.items()
    },
    "other_unit_and_moved_dividend": (
        Case(
            [[5000, 5000, 5000, 4800], [50] * 5 + [48]],
            [[(11, "cash_dividend", 200, None)], [dividend(13)]],
            DIVISOR,
            is_held_for_b=True,
        ),
        [1000] * 3,
    ),
    # N bought A on the 7th, for a share that has since become two of 50. So A's 10 shares are worth 1000.
    "missed_merger": (Case([FLAT], [[], [(7, "merger", None, 1, "N")]], is_held_for_b=True), [1500] * 3),
    "earlier_id": (Case([FLAT, [50] * 5 + [55]], is_held_for_b=True), [1000, 1050, 1050]),
    "leveraged": (
        Case([LATE, [50, 50, 50, 25.5]], [[split(11)]], {"leverage": {"exposure": 2}}),
        [1020] * 3,
    ),
}
# With the rule, and what its message says.
STOPPED = {
    "halted": (
        Case([[50, 50, None]], history_from=8),
        "bad_anchor",
        "still needs the last close of halted.A up to 2024-03-11 in prices",
    ),
    "fixed": (
        Case([FLAT], rules=rebalance(12, fixing={"days_before": 3}), history_from=8),
        "bad_anchor",
        "still needs the last close of fixed.A up to 2024-03-07 in prices",
    ),
    # The split is cancelled, and its close too. Recalculated, the level is as it was.
    "cancelled_split": (
        Case([[50, 50, 25], FLAT], [[split(8)], []], is_held_for_b=True),
        "anchor_gap",
        "its shares give 1500 for 1000 (GTR USD), and the hold reported a difference of at most 1. Most of it is "
        "cancelled_split.A",
    ),
    # Without its older closes it cannot be recalculated, so no hold has said what the split is worth.
    "missed_split_and_history_lost": (
        Case([[50, 25]], [[], [split(7)]], history_from=8),
        "anchor_gap",
        "its shares give 1000 for 750",
    ),
    "tenfold": (
        Case([FLAT, [50, 50, 50, 500]], rules={"controls": {"max_level_move": "none"}}),
        "max_move",
        "makes a share worth 500, where the kept history has 50",
    ),
}
CASES = {name: case for name, (case, *_) in (GOING_ON | STOPPED).items()}


def latest(versions, number):
    return versions[min(number, len(versions) - 1)]


def delivery(number):
    days = [day for day in DAYS if day <= LAST_DAYS[number]]
    securities, prices, actions = [("earlier_id.OLD", "USD")], [], []
    for name, case in CASES.items():
        securities += [(f"{name}.A", latest(case.currencies, number)), (f"{name}.B", "USD"), (f"{name}.N", "USD")]
        for place, day in enumerate(days):
            is_renamed = name == "id_change_lost_with_history" and day > 6
            closes = {
                "N": 100 if name == "missed_merger" and day < 8 else 50,
                "N" if is_renamed else "A": latest(latest(case.closes, number), place),
                "B": 50.1 if case.is_held_for_b and day == 7 and number == 0 else 50,
            }
            if day >= max([6, case.history_from, case.later_history_from][: number + 1]):
                prices += [(date(2024, 3, day), f"{name}.{each}", close) for each, close in closes.items() if close]
        for day, *terms in latest(case.actions, number):
            kind, amount, ratio, other, action_id = [*terms, None, None][:5]
            actions.append(
                (date(2024, 3, day), f"{name}.A", kind, amount, ratio, other and f"{name}.{other}", action_id)
            )
    actions.append(("2024-03-08", "missed_merger.N", "split", None, 2, None, None))
    if number == 2:
        prices.append(("2023-05-31", "earlier_id.OLD", 50))
        actions.append(("2023-06-01", "earlier_id.OLD", "id_change", None, None, "earlier_id.A", None))
    return {
        "securities": [("security_id", "currency"), *securities],
        "prices": [("date", "security_id", "close"), *prices],
        "corporate_actions": [
            ("ex_date", "security_id", "type", "amount", "ratio", "other_security_id", "action_id"),
            *actions,
        ],
        "fx_rates": [
            ("date", "base", "quote", "rate"),
            *((date(2024, 3, day), "CAD", "USD", 0.74 if day < 11 else 0.7401) for day in days),
            ("2024-03-06", "CHF", "USD", 1.1 + number / 100),
        ],
    }


@pytest.fixture(scope="module")
def dbs(tmp_path_factory):
    folder, seen = tmp_path_factory.mktemp("keeping"), SimpleNamespace()
    definitions = [
        {
            "id": name,
            "start": {"date": "2024-03-06", "level": 1000},
            "currencies": ["USD"],
            "return_types": ["GTR"],
            "controls": "none",
            "selection": {"universe": [f"{name}.A", f"{name}.B"]},
            "weighting": {"scheme": "equal"},
            "calculation": {"rounding": {"level": 2}},
        }
        | case.rules
        for name, case in CASES.items()
    ]
    for step, number, reason in [("first", 0, None), ("held", 1, None), ("kept", 1, "Once"), ("last", 2, "Twice")]:
        write_tables(folder / step, delivery(number))
        run = indexsmith.run(
            folder / step, definitions, db=folder / "p.duckdb", whole_history=True, keep_history=reason
        )
        assert run.is_published and run.unexplained_tests == []
        setattr(seen, step, shutil.copyfile(folder / "p.duckdb", folder / f"{step}.duckdb"))
    return seen


def later_levels(db, name):
    query = "select level::double from index_levels where index_id = ? and date > '2024-03-11' order by date"
    return [level for (level,) in rows(db, query, name)]


def messages(db, name, rule):
    query = "select message from index_findings where index_id = ? and rule = ? order by all"
    return [message for (message,) in rows(db, query, name, rule)]


@pytest.mark.parametrize("name", GOING_ON)
def test_no_action_is_lost_or_counted_twice(dbs, name):
    assert rows(dbs.kept, "select anchor_date from index_status where index_id = ?", name) == [(date(2024, 3, 11),)]
    assert later_levels(dbs.last, name) == GOING_ON[name][1]


@pytest.mark.parametrize("name", STOPPED)
def test_what_cannot_go_on_stops_and_names_the_cause(dbs, name):
    _, rule, cause = STOPPED[name]
    assert later_levels(dbs.kept, name) == []
    assert any(cause in message for message in messages(dbs.kept, name, rule))


def test_a_refused_anchor_leaves_the_history_open_to_a_restatement(dbs):
    assert rows(dbs.last, "select anchor_date from index_status where index_id = 'cancelled_split'") == [(None,)]


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("missed_dividend", "cash_dividend of missed_dividend.A on 2024-03-08 is not in the kept history, and is not"),
        ("missed_split_then_set", "the split of missed_split_then_set.A on 2024-03-07 is not in the kept history, and"),
        ("late_split", "so it takes effect after the close of 2024-03-11"),
        ("moved_split", "taken back after the close of 2024-03-11. It takes effect again on 2024-03-14"),
        ("kept_twice", "so it takes effect after the close of 2024-03-11"),
    ],
)
def test_one_warning_names_the_action(dbs, name, told):
    [message] = messages(dbs.last, name, "anchor_action")
    assert told in message


def test_older_history_changes_nothing_that_was_published(dbs):
    kept_again = "select index_id from index_status where anchor_date > '2024-03-11' and index_id like '%history_lost'"
    assert rows(dbs.last, kept_again) == []
    query = "from index_compositions where date <= '2024-03-11' order by all"
    assert rows(dbs.last, query) == rows(dbs.first, query)
    assert messages(dbs.last, "split_lost_with_history", "anchor_action") == []


def test_the_adjustments_lead_from_the_kept_shares_to_the_new_ones(dbs):
    query = "select date, cause, shares_before, shares_after from index_adjustments where security_id = ? and date > ?"
    assert rows(dbs.last, query, "late_split.A", "2024-03-06") == [(date(2024, 3, 11), "anchor", 10, 20)]


@pytest.mark.parametrize(
    ("name", "restated", "kept"),
    [
        ("late_split", "1010.00", "the next level is 1010.00 (GTR USD, 2024-03-12)"),
        ("missed_dividend", "1000.00", "the next level is 980.00 (GTR USD, 2024-03-12)"),
        ("cancelled_split", "1000.00", "it stops: its history is kept up to 2024-03-11, but at the corrected prices"),
    ],
)
def test_a_hold_shows_the_next_level_either_way(dbs, name, restated, kept):
    [message] = messages(dbs.held, name, "restatement")
    assert f"With --restate, the next level is {restated} (GTR USD, 2024-03-12). With --keep-history, {kept}" in message


def test_a_hold_lists_only_the_changes_that_touch_its_index(dbs):
    [message] = messages(dbs.held, "late_split", "restatement")
    assert "The inputs changed: prices late_split.A 2024-03-11: added close 25.5. To publish" in message
