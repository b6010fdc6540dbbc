"""Formulas and benchmark rules that cannot be used are refused as the definition is read."""

import pytest
import yaml

from indexsmith import DefinitionError
from indexsmith.definitions.reader import read_indices
from indexsmith.errors import nearest

BASE = {
    "start": {"date": "2024-01-02", "level": 100},
    "currencies": ["USD"],
    "return_types": ["PR"],
    "weighting": {"scheme": "equal"},
}


def refusal(**keys):
    with pytest.raises(DefinitionError) as caught:
        read_indices([BASE | keys])
    return str(caught.value)


@pytest.mark.parametrize(
    ("formula", "marked", "cause"),
    [
        ("close ^ 2", "^ 2", "a power is **"),
        ("2 * (close + 1", "(close + 1", "this bracket is never closed"),
        ("close + * 2", "* 2", "it cannot be read from here"),
        ("close +", "", "it cannot be read from here"),
        ("1 + zcore(close)", "zcore(close)", "the nearest valid choice is 'zscore'"),
        ("1 + sqrt(close)", "sqrt(close)", "the functions are abs, log"),
        ("price_return(month=12)", "month=12)", "the nearest valid choice is 'months'"),
        ("2 * price_return()", "price_return()", "price_return needs months"),
        ("price_return(3, 3)", "price_return(3, 3)", "skip must be less than months"),
        ("volatility(days=1.5)", "1.5)", "a whole number from 2 to 5000"),
        ("volatility(20, returns=daily)", "daily)", "log or simple"),
        ("rank(close, sector)", "rank(close, sector)", "rank takes one value, and by=FIELD"),
        ("min(close)", "min(close)", "two values or more"),
        ("close.real", "close.real", "only numbers, fields"),
        ("close // 2", "close // 2", "only numbers, fields"),
        ("2 * 1e999", "1e999", "too large"),
        ("1'); drop table x; --", "'); drop table x; --", "has no meaning here"),
        ("1 + {{ var('x') }}", "{{ var('x') }}", "has no meaning here"),
    ],
)
def test_a_bad_formula_points_at_the_place(formula, marked, cause):
    first, shown, pointer = refusal(fields={"mine": formula}).splitlines()
    assert "fields.mine: at character" in first
    assert cause in first
    assert shown[pointer.index("^") :] == marked


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"a": "b + 1", "b": "rank(close, by=c)", "c": "a"}, "a cycle, a > b > c > a"),
        ({"esg": "if_missing(esg, 0)"}, "give the field a name of its own"),
        ({"market_cap": "2 * close"}, "is a built-in field"),
        ({"My field": "1"}, "small letters"),
        ({"a": "1 + " * 300 + "1"}, "limit of 1,000 characters"),
        ({"a": "abs(" * 31 + "1" + ")" * 31}, "limit of 30 levels"),
        ({"a": "(" * 400 + "1" + ")" * 400}, "cannot be read"),
        ({"a": "rank(" * 6 + "close" + ")" * 6}, "past the limit of 5"),
        ({f"a{n}": f"a{n + 1} * a{n + 1}" for n in range(49)}, "limit of 500 terms"),
        ({f"a{n}": "1" for n in range(51)}, "at most 50"),
    ],
)
def test_a_cycle_and_what_is_past_the_limits_are_refused(fields, words):
    assert words in refusal(fields=fields)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("{fields: {a: rank(x), b: -a}, selection: {screens: [{any_of: [{field: b}]}]}}", "screens[1]: b uses zscore"),
        ("{fields: {a: 2 * x}, monitors: [{field: a, max: 1}]}", "cannot test a named field"),
        ("weighting: {scheme: field}", "goes with field: NAME"),
        ("{weighting: {scheme: price}, calculation: {formula: standard}}", "cannot have calculation.formula"),
        ("weighting: {scheme: price, caps: [{max: 10%}]}", "there can be no caps"),
        ("amendments: [{from: 2025-01-01, weighting: {scheme: price}}]", "cannot change to or from price"),
        ("weighting: {scheme: equal, caps: [{max: 20%, when_above: 15%}]}", "when_above must be no lower"),
        ("weighting: {scheme: equal, caps: [{max: 20%, others_max: 15%}]}", "others_max goes with"),
        ("weighting: {scheme: equal, caps: [{max: {feild: x}}]}", "the nearest valid choice is 'field'"),
        ("calculation: {exits: {successor: next_ranked}}", "needs a ranking"),
        ("selection: {steps: [{rank_by: x, order: ascending, keep: 5, buffer: {stay: 4}}]}", "keep must lie between"),
        ("selection: {steps: [{rank_by: x, order: ascending, keep: 5, buffer: {stay: 9%}}]}", "must be given in ranks"),
        ("schedule: {fixing: {months_before: 1}}", "months_before needs a day"),
    ],
)
def test_rules_that_do_not_fit_together_are_refused(rules, words):
    assert words in refusal(**yaml.safe_load(rules))


def test_a_choice_is_offered_only_when_it_is_near():
    assert nearest("hedge", ["schedule", "selection"]) == nearest("price", ["fixed", "equal"]) == ""
    assert "'schedule'" in nearest("shedule", ["schedule", "selection"])
    assert "unknown key; the keys are id, name, start" in refusal(hedge="1")
