"""What must hold whatever the docs say. These need no reference, and so cannot share its mistakes."""

import os
import random
from copy import deepcopy
from datetime import date
from itertools import product

import pytest

from engine.theoretical_market import DAYS, EUROS_A_DOLLAR, STEADY, UNIVERSE, write_market
from running import rows
from small_indices import Folder

SEED = int(os.environ.get("INDEXSMITH_SEED", 1))
MARKETS, DECISIONS = 21, 12
START, LAST = str(DAYS[0]), str(DAYS[-1])
BASE = {"start": {"date": START, "level": 100}, "currencies": ["EUR"], "return_types": ["GTR"]}
TREATMENTS = ["pro_rata", "equal_split", "freeze"]
FIELDS = {
    "one": "close / close",
    "standing": "100 * if_missing(is_steady, 0) + rank(close)",
    "size": "close ** 0.5 * (1 + dividend_yield(1)) * (2 + if_missing(total_return(1), 0))",
    "room": "60% + 1 / (10 + log(1 + close))",
}
# Two members can meet each.
CAPS = [
    {"max": "50%", "when_above": "55%"},
    {"max": {"field": "room"}},
    {"max": {"share_of": "one", "times": 0.9}, "relax": {"step": 0.7, "up_to": 3}},
    {"largest": 1, "total": "50%", "others_max": "50%"},
    {"above": "52%", "total": "60%", "others_max": "50%"},
]


def with_blocks(rules, formula, treatment, rng):
    """Rules that change who is held and how much. None of them may make or lose value."""
    rules = deepcopy(rules)
    calculation = rules["calculation"] = {"formula": "divisor" if formula == "price" else formula}
    calculation |= {"dividend_formula": rng.choice(["cum_price", "ex_price"]), "exits": {"treatment": treatment}}
    if rng.random() < 0.6:
        # Four of the seven are in, and the steady two rank first.
        step = {"rank_by": "standing", "order": "descending", "keep": 4, "buffer": {"enter": 3, "stay": 5}}
        covering = {"rank_by": "standing", "order": "descending", "cover": {"field": "one", "share": "55%"}}
        rules["selection"]["steps"] = [rng.choice([step, covering])]
        calculation["exits"] |= {} if treatment == "freeze" else {"successor": "next_ranked"}
    if formula == "price":
        return rules | {"weighting": {"scheme": "price"}}
    if rng.random() < 0.7:
        phased = {"over_days": rng.choice([3, 6]), "steps_in": rng.choice(["weights", "shares"])}
        rules["schedule"]["rebalance"] |= phased
    if rng.random() < 0.6:
        read_on = rng.choice(["selection_day", "fixing_day"])
        rules["weighting"] = {"scheme": "field", "field": "size", "read_on": read_on}
        rules["weighting"] |= rng.choice([{}, {"caps": [rng.choice(CAPS)]}])
    return rules


def with_a_move(rules, rng):
    """March's rebalance is put off, or April's is brought forward. Returns the rules and the new day."""
    schedule, closed = rules["schedule"], rules["calendar"]["closed_on"]
    days = [str(day) for day in (*DAYS, date(2024, 4, 22)) if day.weekday() < 5 and str(day) not in closed]
    # Before 14 April, a named fixing day would be March's, and so before the selection.
    is_later = "day" in schedule["fixing"] or rng.random() < 0.3
    old = next(day for day in days if day >= f"2024-{'03' if is_later else '04'}-{schedule['rebalance']['day']}")
    new = days[days.index(old) + rng.randint(1, 5) * (1 if is_later else -1)]
    return rules | {"schedule": schedule | {"moved": {old: new}}}, new


def add_piled_events(folder, market, rng, is_moved):
    """Returns the day to which a rebalance is moved, if any."""
    write_market(folder, market, rng)
    folder.add("attributes", *(f"{START},{name},is_steady,1" for name in STEADY), market=market)
    before = sorted(rng.choices(range(5), k=2))
    fixing = rng.choice([{"days_before": before[0]}, {"day": 14}])
    selection = {"day": "first thursday"} if "day" in fixing else {"days_before": before[1]}
    rules = BASE | {
        "calendar": {"closed_on": [str(day) for day in rng.sample(DAYS[1:-1], 5)]},
        "schedule": {
            "rebalance": {"months": "all", "day": rng.randint(15, 18)},
            "selection": selection,
            "fixing": fixing,
        },
        "fields": FIELDS,
        "selection": {"universe": UNIVERSE},
        "weighting": {"scheme": "equal"},
    }
    rules, new_day = with_a_move(rules, rng) if is_moved else (rules, None)
    for formula, treatment in [*product(["standard", "divisor"], TREATMENTS), ("price", rng.choice(TREATMENTS))]:
        index_id = f"{market}_{formula}_{treatment}"
        drawn = with_blocks(rules, formula, treatment, rng)
        folder.define(index_id, drawn, market)
        # A name's own size may break a cap, and price weighting takes no weight.
        orders = ["add,A2"] * ("caps" not in drawn["weighting"]) + ["weight,A1,30%"] * (formula != "price")
        # They come on different days, so that `add` has A1 to measure itself by.
        days = rng.sample(DAYS[rng.randint(1, 7) :: 7], 2)
        for day, order in zip(days, orders, strict=False):
            folder.add("instructions", f"{index_id},{day},{order}", market=market)
    return new_day


# The selection is on 13 March, the fixing on the 18th and the rebalance on the 20th.
SCHEDULE = {
    "rebalance": {"months": [3], "day": 20},
    "selection": {"days_before": 5},
    "fixing": {"days_before": 2},
}
BEFORE, BETWEEN = ["2024-03-08", "2024-03-13"], ["2024-03-14", "2024-03-18", "2024-03-19", "2024-03-20"]
HELD, OUTSIDE = ["A", "B", "C", "D", "E"], ["F", "G", "H"]


def spellings(day, leaver, joiner):
    """Each way to say that a member leaves, or that a name takes its place, as instructions and exits."""
    after = [name for name in (*HELD, joiner) if name and name != leaver]
    joins = [f"{day},weight,{joiner},20%"] if joiner else []
    ways = {
        "remove": ([f"{day},remove,{leaver}", *joins], []),
        "zero": ([f"{day},weight,{leaver},0", *joins], []),
        "exit": (joins, [f"{day},{leaver},delisting"]),
    }
    if day != BETWEEN[-1]:  # On that day they would have to name the new members.
        ways["whole"] = ([f"{day},weight,{name},{1 / len(after)}" for name in after], [])
    if joiner:
        ways["add"] = ([f"{day},remove,{leaver}", f"{day},add,{joiner}"], [])
        ways["replace"] = ([f"{day},replace,{leaver},,{joiner}"], [])
        ways["frozen"] = ([f"{day},replace,{leaver},,{joiner}"], [f"2024-03-07,{leaver},merger"])
    return ways


def add_decision(folder, group, rng):
    """Returns the members due after the rebalance. A ranking selects anew, so only a committee's list looks back."""
    chosen = rng.sample(HELD, 3) + rng.sample(OUTSIDE, 2)
    leaver, joiner, is_committee = rng.choice(HELD), rng.choice([None, *OUTSIDE]), rng.random() < 0.6
    screened = {"universe": HELD + OUTSIDE, "screens": [{"field": "is_chosen", "is": True}]}
    rules = BASE | {
        "schedule": SCHEDULE,
        "selection": {"universe": "members", "launch_universe": HELD} if is_committee else screened,
        "weighting": {"scheme": "equal"},
        "calculation": {"formula": rng.choice(["standard", "divisor"]), "exits": {"treatment": "freeze"}},
    }
    for day in [rng.choice(BEFORE)] * is_committee + rng.sample(BETWEEN, 2):
        for way, (instructions, exits) in spellings(day, leaver, joiner).items():
            market = f"{group}_{way}_{day}"
            folder.define(market, rules, market)
            folder.add("instructions", *(f"{market},{line}" for line in instructions), market=market)
            folder.add("corporate_actions", *exits, market=market)
            folder.add("members", *(f"{market},2024-03-05,{name}" for name in chosen if is_committee), market=market)
            for name in HELD + OUTSIDE:
                folder.add("securities", f"{name},EUR", market=market)
                folder.add("prices", f"{START},{name},{rng.randint(10, 99)}", market=market)
                flags = {START: name in HELD, "2024-03-05": name in chosen, "2024-03-14": True}
                folder.add(
                    "attributes", *(f"{on},{name},is_chosen,{flag}" for on, flag in flags.items()), market=market
                )
    return sorted({*chosen, joiner} - {leaver, None})


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder, rng = Folder(), random.Random(SEED)
    folder.add("fx_rates", f"{START},USD,EUR,{EUROS_A_DOLLAR}")
    new_days = [add_piled_events(folder, f"piled{number}", rng, number % 3 == 0) for number in range(MARKETS)]
    members = [add_decision(folder, f"decision{number}", rng) for number in range(DECISIONS)]
    return folder.run(tmp_path_factory.mktemp("invariants"), ok=None), members, new_days


@pytest.mark.parametrize("number", range(MARKETS))
def test_a_gross_level_stands_still_while_every_price_is_at_its_theoretical_value(built, number):
    found = rows(
        built[0],
        """
        select index_id, max(date)::varchar, min(date) filter (where abs(level - 100) > 1e-8)
        from index_levels
        where starts_with(index_id, ?)
        group by all
        """,
        f"piled{number}_",
    )
    assert len(found) == 7
    assert [row for row in found if row[1:] != (LAST, None)] == []


def test_the_level_that_stands_still_meets_moved_rebalances(built):
    scheduled = "from index_schedule where starts_with(index_id, ?) and effective_date = ?::date"
    found = [len(rows(built[0], scheduled, f"piled{number}_", day)) for number, day in enumerate(built[2]) if day]
    assert found == [7] * (MARKETS // 3)


@pytest.mark.parametrize("number", range(DECISIONS))
def test_a_decision_gives_the_same_members_however_it_is_spelt_or_dated(built, number):
    found = rows(
        built[0],
        """
        select index_id, list(security_id[-1] order by security_id)
        from index_status
        left join (from index_compositions where date = '2024-03-21') using (index_id)
        where starts_with(index_id, ?)
        group by all
        """,
        f"decision{number}_",
    )
    assert len(found) >= 7
    assert [row for row in found if row[1] != built[1][number]] == []
