"""Takes one building block out of a scenario, to show that the block made a difference there."""

import re
from copy import copy

from reference import calculate
from reference.dates import as_date
from reference.definition import Definition
from reference.schedule import KINDS

from .files import write_definition
from .timetables import regular_days


def _edited(value, edit):
    """With the edit applied to every mapping in it."""
    if isinstance(value, list):
        return [_edited(each, edit) for each in value]
    return edit({key: _edited(each, edit) for key, each in value.items()}) if isinstance(value, dict) else value


def _where(test, change):
    return lambda rules: _edited(rules, lambda part: change(part) if test(part) else part)


def _without(key, *beside):
    def test(part):
        return all(each in part for each in (key, *beside))

    return _where(test, lambda part: {name: value for name, value in part.items() if name != key})


def _in_formulas(pattern, replacement):
    def change(part):
        return part | {"fields": {name: re.sub(pattern, replacement, text) for name, text in part["fields"].items()}}

    return _where(lambda part: "fields" in part, change)


def _scheme(name):
    return _where(lambda part: part.get("scheme") == name, lambda part: part | {"scheme": "equal"})


def _cap(test):
    return _where(test, lambda _: {"max": "1"})


def _day_rule(key):
    return _where(lambda part: "day" in part.get(key, {}), lambda part: part | {key: {"days_before": "0"}})


def _successor(*schemes):
    return lambda rules: _without("successor")(rules) if rules["weighting"]["scheme"] in schemes else rules


def _larger_steps(cap):
    return cap | {"relax": cap["relax"] | {"step": "1"}}


def _on_the_day_named(schedule):
    return schedule | {
        key: _without("days_before", "day")(schedule[key]) for key in ("selection", "fixing") if key in schedule
    }


def _ex_price(rules):
    return _without("dividend_formula")(rules) if rules.get("calculation", {}).get("formula") == "divisor" else rules


def _only(key, position):
    return _where(lambda part: isinstance(part.get(key), list), lambda part: part | {key: part[key][position]})


def _without_on(key, test):
    return lambda rules: _without(key)(rules) if test(rules) else rules


def _followed(rules):
    return rules.get("underlying", {}).get("index", "")


def _kinds_of_part(rules):
    return {key for part in rules.get("underlying", {}).get("weights", []) for key in part} & {"index", "security"}


def _default_return_type(rules):
    """Only on the mix, which is sure to have the default too."""
    return _without("return_type")(rules) if _followed(rules) == "on_mix" else rules


def _has_named_day(rules):
    return any("day" in rules.get("schedule", {}).get(key, {}) for key in ("selection", "fixing"))


def _is_phased(rules):
    return "over_days" in rules.get("schedule", {}).get("rebalance", {})


def _without_moves(kind, way, regular):
    """`regular` has the kind of each day that can be moved."""

    def is_kept(old, new):
        return (kind, way) != (regular[as_date(old)], "dropped" if not new else "earlier" if new < old else "later")

    def change(part):
        return part | {"moved": {old: new for old, new in part["moved"].items() if is_kept(old, new)}}

    return _where(lambda part: "moved" in part, change)


ABLATIONS = {
    "price_return": _in_formulas("price_return", "total_return"),
    "total_return": _in_formulas("total_return", "price_return"),
    "skip": _in_formulas(r", skip=\d", ""),
    "dividend_yield": _in_formulas(r"dividend_yield\(.*?\)", "0"),
    "simple returns": _in_formulas("simple", "log"),
    "value_traded()": _in_formulas(r"value_traded\(.*?\)", "2"),
    "days_traded()": _in_formulas(r"days_traded\(.*?\)", "1"),
    "zscore": _in_formulas(r"zscore\((\w+)\)", r"\1"),
    "rank": _in_formulas(r"rank\((\w+)\)", r"\1"),
    "share": _in_formulas(r"share\((\w+).*?\)", r"\1"),
    "by": _in_formulas(r", by=\w+", ""),
    "min": _in_formulas(r"min\(1.5,", "min(9,"),
    "max": _in_formulas(r"max\(-0.9,", "max(-0.99,"),
    "abs": _in_formulas(r"abs\(", "max(0, "),
    "log": _in_formulas(r"log\(", "("),
    "power": _in_formulas(r" \*\* [\d.]+", ""),
    "if_missing": _in_formulas(r"(if_missing\(.*, )(-?[\d.]+%?\))", r"\g<1>2 + \2"),
    "amended fields": _without("fields", "from"),
    "buffer on a count": _without("buffer", "keep"),
    "buffer on a cover": _without("buffer", "cover"),
    "cover": _where(lambda part: "cover" in part and "buffer" not in part, _without("cover")),
    "cover per group": _without("per", "share"),
    "successor at the leaver's value": _successor("equal", "by_rank"),
    "successor at its size": _successor("market_cap", "free_float_market_cap", "inverse_volatility", "field"),
    "successor at the same shares": _successor("price"),
    "scheme field": _scheme("field"),
    "scheme price": _scheme("price"),
    "read_on": _without("read_on"),
    "when_above on a maximum": _without("when_above", "max"),
    "when_above on a total": _without("when_above", "total"),
    "others_max beside above": _without("others_max", "above"),
    "others_max beside largest": _without("others_max", "largest"),
    "largest": _cap(lambda part: "largest" in part),
    "max by field": _cap(lambda part: isinstance(part.get("max"), dict)),
    "share_of": _cap(lambda part: isinstance(part.get("max"), dict) and "share_of" in part["max"]),
    "times beside a field": _without("times", "field"),
    "relax on times": _where(lambda part: "relax" in part and "max" in part, _larger_steps),
    "days_before beside a day": _where(lambda part: part.keys() & {"selection", "fixing"}, _on_the_day_named),
    "steps_in": _without("steps_in"),
    "selection.day": _day_rule("selection"),
    "fixing.day": _day_rule("fixing"),
    "months_before": _without("months_before"),
    "over_days": _without("over_days"),
    "moved by an amendment": _without("schedule", "from"),
    "moved with a named day": _without_on("moved", _has_named_day),
    "moved with over_days": _without_on("moved", _is_phased),
    "ex_price with a divisor": _ex_price,
}
OVERLAY_ABLATIONS = {
    "leverage": _without("leverage", "underlying"),
    "cash alone": _where(lambda part: part.get("exposure") == "0", _without("cash_rates")),
    "cash_weight": _without("cash_weight"),
    "excess_return of a leverage": _without("excess_return", "exposure"),
    "fee of a leverage": _without("fee", "exposure"),
    "day_count": _without("day_count"),
    "spread": _without("spread"),
    "decrement by a rate": _where(lambda part: part.get("decrement", {}).keys() == {"rate"}, _without("decrement")),
    "geometric": _without("geometric"),
    "points": _where(lambda part: "points" in part, lambda part: part | {"points": "0"}),
    "the shorter window": _only("window", -1),
    "the longer window": _only("window", 0),
    "the faster decay": _only("decay", -1),
    "the slower decay": _only("decay", 0),
    "seed_returns": _where(lambda part: "seed_returns" in part, lambda part: part | {"seed_returns": "5"}),
    "log returns": _without("returns", "target"),
    "mean": _without("mean"),
    "threshold": _without("threshold"),
    "excess_return of a target": _without("excess_return", "target"),
    "return_type of a part": _default_return_type,
    "currency of a part": _without("currency", "index"),
    "carry_level": _without_on("carry_level", lambda rules: "underlying" in rules),
    "rounding.fx": _without_on("fx", lambda rules: "index" in rules.get("underlying", {})),
    "rebalancing indices": _without_on("schedule", lambda rules: _kinds_of_part(rules) == {"index"}),
    "rebalancing securities": _without_on("schedule", lambda rules: _kinds_of_part(rules) == {"security"}),
    "rebalancing both": _without_on("schedule", lambda rules: len(_kinds_of_part(rules)) == 2),
    "moved on indices": _without_on("moved", lambda rules: _kinds_of_part(rules) == {"index"}),
    "ratio": _without("ratio"),
    "hedge of an own basket": _without("currency_hedge", "weighting"),
    "hedge of an index": _without_on("currency_hedge", lambda rules: _followed(rules).startswith("scenario_")),
    "hedge of a chain": _without_on("currency_hedge", lambda rules: _followed(rules).startswith("on_")),
    "hedge of a mix": _without_on("currency_hedge", _kinds_of_part),
}
MOVES = {f"{kind} {way}": (kind, way) for kind in KINDS for way in ("earlier", "later", "dropped")}
BLOCKS = [*ABLATIONS, *MOVES, "add"]


def without_block(block, market, path, scratch, known):
    """The scenario's result without the block; None if it has not drawn it. `known` has its underlyings' results."""
    definition = Definition(path)
    rules = definition.rules
    if block == "add":
        rows = market.instructions[path.stem]
        kept = [row for row in rows if row["action"] != "add"]
        market = copy(market)
        market.instructions = {path.stem: kept}
        return calculate(market, path) if kept != rows else None
    if block in MOVES:
        ablate = _without_moves(*MOVES[block], regular_days(market, definition))
    else:
        ablate = (ABLATIONS | OVERLAY_ABLATIONS)[block]
    if (ablated := ablate(rules)) == rules:
        return None
    write_definition(scratch / path.name, ablated)
    return calculate(market, scratch / path.name, known=known)
