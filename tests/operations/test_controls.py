"""No wrong input reaches a live level or a share count unseen, beyond the bounds of docs/operations.md.

All indices start on 7 March, are published to the 8th, and then get their bad evening. The last run has the remedies.
INDEXSMITH_SEED draws another market for the corrupted copies.
"""

import os
import shutil
from collections import defaultdict
from itertools import product
from types import SimpleNamespace

import pandas
import pytest

import indexsmith
from operations import corruptions
from operations.corruptions import DAYS, FAULTS, VALUES
from running import asking, rows
from writing import write_definitions

SEED = int(os.environ.get("INDEXSMITH_SEED", "1"))
THU, FRI, MON, TUE, WED, NEXT_THU = WEEK = DAYS[:6]

# A buyback of every share, and a tax or weight above 100%.
REFUSED = {(kind, fault) for kind in ("buyback_ratio", "tax", "advised_weight") for fault in ("times_100", "inverted")}
CORRUPTED = {
    f"{kind}-{fault}": (kind, fault) for kind, fault in product(VALUES, FAULTS) if (kind, fault) not in REFUSED
}
# What moves value between members is taken as given, so an error in it can be as large as a member.
DECISIONS = {"advised_weight": FAULTS, "merger_cash": ("missing", "late"), "merger_ratio": ("missing", "late")}
BOUND, LARGEST_WEIGHT = 0.04, 0.2


def action(kind, day=MON, security_id="A", **cells):
    return {"corporate_actions": [{"ex_date": day, "security_id": security_id, "type": kind} | cells]}


def fixes(currency, wrong_on):
    return {
        "fx_rates": [{"date": d, "base": currency, "quote": "USD", "rate": 10 if d == wrong_on else 0.1} for d in WEEK]
    }


def attributes(name, value, **more):
    first = {"shares_outstanding": 1e6, "free_float": 0.5, "score": 1}
    cells = [(THU, each, *pair) for each in "ABC" for pair in first.items()] + [(MON, "A", name, value)]
    cells += [(day, "A", name, later) for day, later in more.items()]
    return {"attributes": [dict(zip(("date", "security_id", "attribute", "value"), row, strict=True)) for row in cells]}


def joins(day, fixed_days_before=0):
    """C takes the place of A."""
    lists = [(THU, "A"), (THU, "B"), (FRI, "B"), (FRI, "C")]
    return {
        "members": [{"index_id": "", "date": listed, "security_id": name} for listed, name in lists],
        "rules": {
            "selection": {"universe": "members"},
            "schedule": {"rebalance": {"months": [3], "day": day}, "fixing": {"days_before": fixed_days_before}},
        },
    }


def weighted(day=11, **weighting):
    return {"schedule": {"rebalance": {"months": [3], "day": day}}, "weighting": weighting}


def since(day, **closes):
    return {(later, name): close for later in WEEK if later >= day for name, close in closes.items()}


BY_FLOAT = weighted(scheme="free_float_market_cap")
SPIN_OFF = action("spin_off", ratio=1, amount=10, other_security_id="C")
UNLISTED = {(day, "C"): None for day in (THU, FRI)}
FIVE = {"A": 51.13, "B": 48.77, "C": 50.41, "D": 52.06, "E": 49.58}
# An index holds A and B in halves, and every close is 50, unless its case says otherwise.
CASES = {
    "float_in_percent": attributes("free_float", 50) | {"rules": BY_FLOAT, "closes": since(TUE, A=55)},
    "shares_in_millions": attributes("shares_outstanding", 1) | {"rules": BY_FLOAT},
    "score_rescaled": attributes("score", 100) | {"rules": weighted(scheme="field", field="score")},
    "shares_split": attributes("shares_outstanding", 1e7)
    | action("split", ratio=10)
    | {"rules": BY_FLOAT, "closes": since(MON, A=5)},
    "float_mended": attributes("free_float", 50, **{TUE: 0.5})
    | {"rules": weighted(13, scheme="free_float_market_cap")},
    "float_unread": attributes("free_float", 50) | {"rules": weighted(scheme="market_cap")},
    "dividend_in_cents": action("cash_dividend", amount=25) | {"closes": since(MON, A=49.75)},
    "small_dividend_in_cents": action("cash_dividend", amount=4) | {"closes": since(MON, A=49.96)},
    "dividend_fx": action("cash_dividend", amount=0.1, currency="THB") | fixes("THB", FRI),
    "dividend_fx_unused": action("cash_dividend", amount=0.1, currency="THB") | {"rules": {"return_types": ["PR"]}},
    "joiner_fx": joins(13, 2) | fixes("SEK", MON) | {"currency": "SEK", "closes": since(NEXT_THU, C=55)},
    "joiner_late": joins(11) | {"closes": {(MON, "C"): None} | since(TUE, C=60)},
    "joiner_close": joins(13, 2) | {"closes": {(MON, "C"): 5, (NEXT_THU, "C"): 55}},
    "joiner_pending": joins(29, 14) | {"closes": {(MON, "C"): 5}},
    "joiner_fixed_before": joins(12, 2) | {"closes": since(FRI, C=5)},
    "outsider": {"closes": {(MON, "C"): 5}},
    "candidate_in_cents": attributes("score", 1)
    | {
        "closes": since(THU, C=10) | since(MON, C=1000),
        "rules": weighted(13, scheme="equal")
        | {
            "selection": {
                "universe": list("ABC"),
                "steps": [{"rank_by": "market_cap", "order": "descending", "keep": 2}],
            }
        },
    },
    "adjustment": {"level_adjustments": [{"index_id": "", "date": MON, "amount": 500}]},
    "small_adjustment": {"level_adjustments": [{"index_id": "", "date": MON, "amount": 50}]},
    "base": {},
    "overlay_fx": fixes("NOK", MON) | {"overlay": {"underlying": {"index": "base"}, "currencies": ["NOK"]}},
    "rally": {"closes": since(MON, A=57.5, B=57.5)},
    "doubled": {"overlay": {"underlying": {"index": "rally"}, "leverage": {"exposure": 2}}},
    "halved": {"closes": since(MON, A=62.5, B=62.5), "rules": {"leverage": {"exposure": 0.5}}},
    "resumed": {"closes": since(MON, A=35, B=35), "rules": weighted(8, scheme="equal")},
    "first_close": SPIN_OFF | {"closes": UNLISTED | {(MON, "C"): None} | since(MON, A=40) | since(TUE, C=1000)},
    "parents_fall": action("spin_off", ratio=1, other_security_id="C") | {"closes": UNLISTED | since(MON, A=40, C=0.1)},
    "missing_split": {"closes": since(MON, A=25.5)},
    "repeated": {"closes": since(FRI, **FIVE), "rules": {"selection": {"universe": list(FIVE)}}},
    "four_unchanged": {"rules": {"selection": {"universe": list("ABCD")}}},
    "large_dividend": action("cash_dividend", amount=6) | {"closes": since(MON, A=44)},
    "stop_on": action("cash_dividend", amount=6)
    | {"closes": since(MON, A=44), "rules": {"controls": {"stop_on": ["outsized_dividend"]}}},
    "switched_off": {"closes": since(MON, A=35, B=35), "rules": {"controls": {"max_level_move": "none"}}},
}
# The rule that stops each, the first day that it does not publish, and words of the message.
STOPS = {
    "float_in_percent": ("max_attribute_move", MON, "A: free_float is 50"),
    "shares_in_millions": ("max_attribute_move", MON, "A: shares_outstanding is 1 "),
    "score_rescaled": ("max_attribute_move", MON, "A: score is 100"),
    "dividend_in_cents": ("max_move", MON, "does not fit the cash_dividend worth 25"),
    "small_dividend_in_cents": ("max_move", MON, "does not fit the cash_dividend worth 4"),
    "dividend_fx": ("max_fx_move", MON, "THB to USD is 10 after 0.1"),
    "joiner_fx": ("max_fx_move", MON, "SEK to USD is 10 after 0.1"),
    "joiner_late": ("max_missing", MON, "50.0% of the new weights have no close for the day: joiner_late.C"),
    "joiner_close": ("max_move", MON, "C: close 5 after 50"),
    "joiner_pending": ("max_move", MON, "C: close 5 after 50"),
    "joiner_fixed_before": ("max_move", MON, "C: close 5 after 50"),
    "candidate_in_cents": ("max_move", WED, "C: close 1000 after 10"),
    "adjustment": ("max_level_move", MON, "level_adjustments goes from 0 to 500"),
    "small_adjustment": ("max_level_move", MON, "level_adjustments goes from 0 to 50"),
    "overlay_fx": ("max_fx_move", MON, "USD to NOK is 0.1 after 10"),
    "halved": ("max_level_move", MON, "from 1000 to 1125"),
    "resumed": ("max_level_move", MON, "from 1000 to 700"),
    "first_close": ("max_move", TUE, "first close is 1000, but the amount of its spin-off valued it at 10"),
    "parents_fall": ("max_move", MON, "close 40 after 50 does not fit the spin_off worth 0.1"),
    "missing_split": ("max_move", MON, "a split may be missing"),
    "repeated": ("repeated_file", MON, "an old file may have been sent again"),
    "stop_on": ("stop_on", MON, "stop_on lists outsized_dividend"),
}
ACCEPTED = ["shares_in_millions", "joiner_fixed_before", "small_adjustment", "resumed", "stop_on", "parents_fall"]
CORRECTED = {
    "float_in_percent": attributes("free_float", 0.5),
    "dividend_in_cents": action("cash_dividend", amount=0.25),
    "joiner_fx": fixes("SEK", None),
    "joiner_late": {"closes": since(MON, C=60)},
    "joiner_close": {"closes": {(NEXT_THU, "C"): 55}},
    "adjustment": {"level_adjustments": [{"index_id": "", "date": MON, "amount": 5}]},
    "overlay_fx": fixes("NOK", None),
    "first_close": {"closes": UNLISTED | {(MON, "C"): None} | since(MON, A=40) | since(TUE, C=10)},
    "repeated": {"closes": since(FRI, **FIVE) | since(MON, **{name: 0.97 * close for name, close in FIVE.items()})},
}


def case_market(index_id, case):
    closes = dict.fromkeys(product(WEEK, "ABCDE"), 50) | case.get("closes", {})
    tables = {table: found for table, found in case.items() if isinstance(found, list)}
    tables["prices"] = [
        {"date": d, "security_id": name, "close": close} for (d, name), close in closes.items() if close
    ]
    currencies = dict.fromkeys("ABCDE", "USD") | {"C": case.get("currency", "USD")}
    tables["securities"] = [{"security_id": name, "currency": code} for name, code in currencies.items()]
    return corruptions.as_copy(tables, index_id, {})


def case_definition(index_id, case):
    rules = {"selection": {"universe": ["A", "B"]}, "weighting": {"scheme": "equal"}} | case.get("rules", {})
    if isinstance(universe := rules["selection"]["universe"], list):
        rules["selection"] = rules["selection"] | {"universe": [f"{index_id}.{name}" for name in universe]}
    return {"id": index_id} | case.get("overlay", rules)


def copies(truth):
    """Each copy's market and definitions. The two clean ones differ in their formula."""
    currencies, countries = iter(corruptions.SPARE_CURRENCIES), iter(corruptions.SPARE_COUNTRIES)
    for formula in ("standard", "divisor"):
        yield corruptions.as_copy(truth, formula, {}), corruptions.definitions(formula, {}, formula)
    for index_id, (kind, fault) in CORRUPTED.items():
        table, cells, _ = VALUES[kind]
        renamed = {cells["base"]: next(currencies)} if table == "fx_rates" else {}
        renamed |= {"US": next(countries)} if kind == "tax" else {}
        definitions = corruptions.definitions(index_id, renamed, twin_of(index_id))
        # An overlay stops with its basket, so only the values that it reads itself need one.
        if kind not in ("overlay_fx", "hedge_spot", "hedge_forward", "cash_rate", "member_close", "member_fx"):
            definitions = {index_id: definitions[index_id]}
        yield corruptions.as_copy(corruptions.corrupt(truth, kind, fault), index_id, renamed), definitions


def twin_of(index_id):
    return ("standard", "divisor")[(list(CORRUPTED).index(index_id) + SEED) % 2]


def frames(markets):
    tables = defaultdict(list)
    for market in markets:
        for table, found in market.items():
            tables[table] += found
    return {table: pandas.DataFrame(found).drop_duplicates() for table, found in tables.items() if found}


@pytest.fixture(scope="module")
def evenings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("controls")
    db, seen = folder / "live.duckdb", SimpleNamespace()
    markets, families = zip(*copies(corruptions.true_market(SEED)), strict=True)
    common = {"start": {"date": THU, "level": 1000}, "currencies": ["USD"], "return_types": ["GTR"]}
    common["calculation"] = {"rounding": {"level": 2}}
    write_definitions(folder / "cases", common, [case_definition(*item) for item in CASES.items()])
    write_definitions(folder / "copies", {}, [{"id": key} | rules for each in families for key, rules in each.items()])
    data = frames([*markets, *(case_market(*item) for item in CASES.items())])
    indices = [folder / "cases", folder / "copies"]

    indexsmith.run(data, indices, db=db, until=FRI)
    assert rows(db, "from index_findings where severity = 'error'") == []
    assert indexsmith.run(data, indices, db=db).unexplained_tests == []
    seen.bad = shutil.copyfile(db, folder / "bad.duckdb")
    indexsmith.accept([], indices=ACCEPTED, reason="It is right", db=db)
    remedies = frames(case_market(index_id, CASES[index_id] | mended) for index_id, mended in CORRECTED.items())
    indexsmith.run(remedies, folder / "cases", db=db, whole_history=False, until=NEXT_THU)
    seen.mended = db
    with asking(seen.bad) as seen.ask:
        yield seen


@pytest.mark.parametrize("index_id", STOPS)
def test_a_wrong_figure_stops_the_index_and_is_named(evenings, index_id):
    rule, day, words = STOPS[index_id]
    query = "select status, last_date::varchar from index_status where index_id = ?"
    assert evenings.ask(query, index_id) == [("failed", WEEK[WEEK.index(day) - 1])]
    query = "select message from index_findings where index_id = ? and rule = ? and date = ? and severity = 'error'"
    assert [message for (message,) in evenings.ask(query, index_id, rule, day) if words in message]


@pytest.mark.parametrize("index_id", [index_id for index_id in CASES if index_id not in STOPS])
def test_a_figure_that_is_right_or_unused_stops_nothing(evenings, index_id):
    query = "select status, last_date::varchar from index_status where index_id = ?"
    assert evenings.ask(query, index_id) == [("published", NEXT_THU)]


def test_the_first_level_of_a_resumed_run_is_compared_with_the_published_one(evenings):
    query = "select resumed_from::varchar from index_runs where index_id = 'resumed' order by run_id"
    assert evenings.ask(query) == [(None,), (FRI,)]


@pytest.mark.parametrize(
    ("index_id", "day", "level"),
    [
        ("float_in_percent", TUE, 1050),
        ("dividend_in_cents", MON, 1000),
        ("joiner_fx", NEXT_THU, 1050),
        ("joiner_late", TUE, 1000),
        ("joiner_close", NEXT_THU, 1050),
        ("adjustment", MON, 995),
        ("overlay_fx", MON, 1000),
        ("first_close", TUE, 1000),
        ("repeated", MON, 977.57),
        ("shares_in_millions", NEXT_THU, 1000),
        ("joiner_fixed_before", NEXT_THU, 1000),
        ("small_adjustment", NEXT_THU, 950),
        ("resumed", NEXT_THU, 700),
        ("stop_on", NEXT_THU, 1000),
        ("parents_fall", NEXT_THU, 901),
    ],
)
def test_a_correction_or_an_acceptance_lets_it_go_on(evenings, index_id, day, level):
    query = "select level::double from index_levels where index_id = ? and date = ?"
    assert rows(evenings.mended, query, index_id, day) == [(level,)]


def test_the_clean_month_has_every_event_and_trips_no_control(evenings):
    for twin in ("standard", "divisor"):
        query = "select status, last_date::varchar from index_status where starts_with(index_id, ?)"
        assert evenings.ask(query, twin) == [("published", DAYS[-1])] * 3
        # The review's trigger fires, and the merger then lifts A above it again.
        assert evenings.ask("select rule from index_findings where starts_with(index_id, ?)", twin) == [("cap",)]
        query = "select count(distinct security_id), max(weight) from index_compositions where index_id = ?"
        [(members, largest)] = evenings.ask(query, twin)
        assert members == 9 and largest < LARGEST_WEIGHT + BOUND


def test_a_corrupted_value_stops_the_index_or_stays_within_the_bound(evenings):
    levels, weights = defaultdict(dict), defaultdict(lambda: defaultdict(float))
    for index_id, day, level in evenings.ask("select index_id, date, level::double from index_levels"):
        levels[index_id][day] = level
    for index_id, *key, weight in evenings.ask(
        "select index_id, date, security_id[-1], weight from index_compositions"
    ):
        weights[index_id][tuple(key)] = weight

    beyond = {}
    for index_id, (kind, fault) in CORRUPTED.items():
        twin = twin_of(index_id)
        assert len(levels[index_id]) >= 2
        level_error = max(
            abs(level / levels[twin + overlay][day] - 1) / exposure
            for overlay, exposure in [("", 1), (".leveraged", 2), (".hedged", 1)]
            for day, level in levels[index_id + overlay].items()
        )
        keys = [key for key in {*weights[index_id], *weights[twin]} if key[0] in levels[index_id]]
        weight_error = max(abs(weights[index_id][key] - weights[twin][key]) for key in keys)
        if level_error >= BOUND or weight_error >= (LARGEST_WEIGHT if fault in DECISIONS.get(kind, ()) else BOUND):
            beyond[index_id] = level_error, weight_error
    assert beyond == {}


@pytest.mark.parametrize(("kind", "fault"), sorted(REFUSED))
def test_an_impossible_value_is_refused(kind, fault):
    market = corruptions.corrupt(corruptions.true_market(SEED), kind, fault)
    with pytest.raises(indexsmith.InputError, match=VALUES[kind][2]):
        indexsmith.Market(frames([corruptions.as_copy(market, "refused", {})]))
