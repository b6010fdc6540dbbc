"""An index on others, or one in mid-phase, whose definition or data changes at an anchor goes on, or is refused.

The anchor is on 3 June. X goes from 100 to 110 by then, and on to 99 and 99. The dollar stock stands still.
"""

import pytest
import yaml

import indexsmith
from running import asking
from writing import write_tables

DAYS = ["2024-05-31", "2024-06-03", "2024-06-04", "2024-06-05"]
PLAIN = {"start": {"date": DAYS[0], "level": 100}, "currencies": ["EUR"], "return_types": ["PR"], "controls": "none"}
ON_X, ON_US, ON_BASE = (f"underlying: {{{part}}}\n" for part in ("security: X", "security: US", "index: base"))
TWICE, HEDGE = "leverage: {exposure: 2}", "currency_hedge: {forwards: forward, ratio: %s}"
MIX = "underlying: {weights: [{index: base, weight: %s}, {security: US, weight: %s}]}\n"
ON_THE_4TH = "schedule: {rebalance: {months: [6], day: 4}}\n"
PHASED = """
start: {date: '2024-05-30', level: %s}
selection: {universe: [X, US]}
weighting: {scheme: equal}
schedule: {rebalance: {months: [5], day: 31, over_days: %s}}
"""
# All the dollars stay sold at 1.12. The forward is marked at the spot plus 24 and 23 days of the premium.
HEDGED = [100 * (1.1 / spot + 1.1 * (1 / 1.12 - 1 / mark)) for spot, mark in ((1.2, 1.224), (1, 1.046))]
# The rules before and after, and the levels of the 4th and 5th.
GOING_ON = {
    "base": (ON_X, ON_X, [99, 99]),
    "no_more_leverage": (ON_X + TWICE, ON_X + "leverage: {exposure: 1}", [108, 108]),
    "other_security": (ON_X + TWICE, ON_THE_4TH + ON_US + TWICE, [96, 96 * 1.4]),
    "security_to_index": (ON_US + TWICE, ON_BASE + TWICE, [250 / 3 * 0.8] * 2),
    "half_the_ratio": (ON_US + HEDGE % 1, ON_US + HEDGE % 0.5, HEDGED),
    "corrected_forward": (ON_US + HEDGE.replace("forward,", "mended,") % 1,) * 2 + (HEDGED,),
}
REFUSED = {
    "security_never_bought": (ON_X + TWICE, ON_US + TWICE, "need a schedule.rebalance"),
    "weights_never_set": (MIX % (0.9, 0.1), MIX % (0.1, 0.9), "need a schedule.rebalance"),
    "overlay_lost": (ON_X + TWICE, ON_X, "leverage: {exposure: 1}"),
    "hedge_within_a_month": (ON_US + TWICE, ON_US + HEDGE % 1, "starts at a month's end"),
    "first_security": (ON_BASE + TWICE, ON_US + TWICE, "its first security"),
    "first_index": (ON_US + TWICE, ON_THE_4TH + MIX % (0.5, 0.5) + TWICE, "its first index"),
    "shorter_phase": (PHASED % (100, 3), PHASED % (200, 2), "Change them in an amendment"),
    "other_steps": (PHASED % (100, 3), PHASED % (200, "3, steps_in: shares"), "Change them in an amendment"),
    "last_index": (MIX % (0.5, 0.5) + TWICE, ON_THE_4TH + ON_US + TWICE, "lose its last"),
}


def by_day(*series):
    return [(day, *key, value) for *key, values in series for day, value in zip(DAYS, values, strict=True)]


def tables(first_forward):
    later = (1.228, 1.228, 1.056)
    fixes = {"": (1.1, 1.2, 1.2, 1), "forward": (1.12, *later), "mended": (first_forward, *later)}
    return {
        "securities": [("security_id", "currency"), ("X", "EUR"), ("US", "USD")],
        "prices": [
            ("date", "security_id", "close"),
            *by_day(("X", (100, 110, 99, 99)), ("US", (50,) * 4)),
            ("2024-05-30", "X", 100),
            ("2024-05-30", "US", 50),
        ],
        "fx_rates": [
            ("date", "base", "quote", "source", "rate"),
            ("2024-05-30", "EUR", "USD", "", 1.1),
            *by_day(*(("EUR", "USD", *f) for f in fixes.items())),
        ],
    }


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    folder = tmp_path_factory.mktemp("changed")
    for side, (forward, options) in enumerate([(1.12, {"until": DAYS[1]}), (1.15, {"keep_history": "A change"})]):
        write_tables(folder / "data", tables(forward))
        indices = [PLAIN | {"id": name} | yaml.safe_load(case[side]) for name, case in (GOING_ON | REFUSED).items()]
        run = indexsmith.run(folder / "data", indices, db=folder / "live.duckdb", **options)
        assert run.unexplained_tests == []
    with asking(folder / "live.duckdb") as ask:
        yield ask


def later_levels(ask, name):
    query = "select level::double from index_levels where index_id = ? and date > '2024-06-03' order by date"
    return [level for (level,) in ask(query, name)]


@pytest.mark.parametrize("name", GOING_ON)
def test_it_goes_on_from_its_level(ask, name):
    assert later_levels(ask, name) == pytest.approx(GOING_ON[name][2], abs=1e-6)


@pytest.mark.parametrize("name", REFUSED)
def test_a_change_that_would_be_lost_or_back_dated_is_refused(ask, name):
    [(message,)] = ask("select message from index_findings where index_id = ? and rule = 'bad_anchor'", name)
    assert REFUSED[name][2] in message
    assert later_levels(ask, name) == []
