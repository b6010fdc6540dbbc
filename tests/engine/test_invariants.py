"""What must hold whatever the docs say. These need no reference, and so cannot share its mistakes."""

import os
import random
from itertools import product

import pytest

from engine.theoretical_market import DAYS, EUROS_A_DOLLAR, UNIVERSE, write_market
from running import rows
from small_indices import Folder

SEED = int(os.environ.get("INDEXSMITH_SEED", 1))
MARKETS, DECISIONS = 24, 12
START, LAST = str(DAYS[0]), str(DAYS[-1])
BASE = {"start": {"date": START, "level": 100}, "currencies": ["EUR"], "return_types": ["GTR"]}


def add_piled_events(folder, market, rng):
    write_market(folder, market, rng)
    before = sorted(rng.choices(range(5), k=2))
    rules = BASE | {
        "calendar": {"closed_on": [str(day) for day in rng.sample(DAYS[1:-1], 5)]},
        "schedule": {
            "rebalance": {"months": "all", "day": rng.randint(15, 18)},
            "selection": {"days_before": before[1]},
            "fixing": {"days_before": before[0]},
        },
        "selection": {"universe": UNIVERSE},
        "weighting": {"scheme": "equal"},
    }
    for formula, treatment in product(["standard", "divisor"], ["pro_rata", "equal_split", "freeze"]):
        dividends = rng.choice(["cum_price", "ex_price"]) if formula == "standard" else "cum_price"
        calculation = {"formula": formula, "dividend_formula": dividends, "exits": {"treatment": treatment}}
        index_id = f"{market}_{formula}_{treatment}"
        folder.define(index_id, rules | {"calculation": calculation}, market)
        folder.add("instructions", f"{index_id},{rng.choice(DAYS[1:])},weight,A1,30%", market=market)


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
    for number in range(MARKETS):
        add_piled_events(folder, f"piled{number}", rng)
    members = [add_decision(folder, f"decision{number}", rng) for number in range(DECISIONS)]
    return folder.run(tmp_path_factory.mktemp("invariants"), ok=None), members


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
    assert len(found) == 6
    assert [row for row in found if row[1:] != (LAST, None)] == []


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
