"""Indices on indices, with every expected number worked out on paper.

X closes at 100 on Friday 31 May 2024, and then at 110, 99 and 99. The plain index `base` follows it from 1000, and
cash earns 3.6%, which is 0.01% a day.
"""

from math import log, sqrt

import pytest
import yaml

from indexsmith import DefinitionError, api
from running import asking, backtest, indexsmith, write_files

DAYS = ["2024-05-31", "2024-06-03", "2024-06-04", "2024-06-05"]
BASE = {"start": {"date": DAYS[0], "level": 100}, "currencies": ["EUR"], "return_types": ["PR"]}
ON_BASE, CASH = "underlying: {index: base}\n", "cash_rates: [{rate_id: CASH}]"
LATE = "start: {date: 2024-06-04, level: 100}\nunderlying: {index: base}\n"
HEDGE = "currency_hedge: {forwards: forward_1m}"
# The month has 28 days to its last calculation day, of which 25, 24 and 23 are left.
MARKED = [1.2 + 0.028 * 25 / 28, 1.2 + 0.028 * 24 / 28, 1.0 + 0.056 * 23 / 28]
HEDGED = [100 * (1.1 / spot + 1.1 * (1 / 1.12 - 1 / mark)) for spot, mark in zip((1.2, 1.2, 1), MARKED, strict=True)]
# Each index's rules, and its levels after the start.
CASES = {
    "base": ("start: {date: 2024-05-31, level: 1000}\nunderlying: {security: X}", [1100, 990, 990]),
    "follower": (ON_BASE, [110, 99, 99]),
    "double": (
        ON_BASE + f"leverage: {{exposure: 2, {CASH}}}",
        [119.97, 119.97 * 0.7999, 119.97 * 0.7999 * 0.9999],
    ),
    "short": (
        "underlying: {security: X}\nleverage: {exposure: -1, fee: 3.6%, cash_rates: [{rate_id: CASH, spread: 1.8%}]}",
        [90.06, 90.06 * 1.1002, 90.06 * 1.1002 * 1.0002],
    ),
    "excess": (
        ON_BASE + f"leverage: {{exposure: 1, excess_return: true, {CASH}}}",
        [109.97, 109.97 * 0.8999, 109.97 * 0.8999 * 0.9999],
    ),
    "cash": (f"leverage: {{exposure: 0, {CASH}}}", [100.03, 100.03 * 1.0001, 100.03 * 1.0001**2]),
    "rate": (ON_BASE + "decrement: {rate: 3.6%}", [109.97, 109.97 * 0.8999, 109.97 * 0.8999 * 0.9999]),
    "geometric": (
        ON_BASE + "decrement: {rate: 5%, geometric: true, day_count: ACT/365}",
        [110 * 0.95 ** (3 / 365), 99 * 0.95 ** (4 / 365), 99 * 0.95 ** (5 / 365)],
    ),
    "points": (
        "weighting: {scheme: fixed, weights: {X: 100%}}\ndecrement: {points: 360}",
        [107, 107 * 0.9 - 1, 107 * 0.9 - 2],
    ),
    # A chain of three, each on the rounded level of the one before: 120, 96, 96; 117, 93, 92; and those in reverse.
    "first": (ON_BASE + "leverage: {exposure: 2}\ncalculation: {rounding: {level: 0}}", [120, 96, 96]),
    "second": (
        "underlying: {index: first}\ndecrement: {points: 360}\ncalculation: {rounding: {level: 0}}",
        [117, 93, 92],
    ),
    "third": (
        "underlying: {index: second}\nleverage: {exposure: -1}",
        [83, 83 * (1 + 24 / 117), 83 * (1 + 24 / 117) * (1 + 1 / 93)],
    ),
    # The dollar stock stands still. After the close of the 3rd, 66 and 36.67 go back to 60% and 40%.
    "mix": (
        "schedule: {rebalance: {months: [6], day: 3}}\n"
        "underlying: {weights: [{index: base, weight: 60%}, {security: US, weight: 40%}]}",
        [308 / 3, 308 / 3 * 0.94, 308 / 3 * (0.54 + 0.4 * 1.2)],
    ),
    "in_dollars": ("currencies: [USD]\n" + ON_BASE, [120, 108, 90]),
    "dollars": ("currencies: [USD]\nunderlying: {security: US}", [100, 100, 100]),
    "hedged": ("underlying: {security: US}\n" + HEDGE, HEDGED),
    "hedged_index": ("underlying: {index: dollars}\n" + HEDGE, HEDGED),
    # Half of the weight is in dollars, and half of that is hedged.
    "half_hedged": (
        "weighting: {scheme: fixed, weights: {X: 50%, US: 50%}}\ncurrency_hedge: {forwards: forward_1m, ratio: 50%}",
        [
            close / 2 + 55 / spot + 27.5 * (1 / 1.12 - 1 / mark)
            for close, spot, mark in zip((110, 99, 99), (1.2, 1.2, 1), MARKED, strict=True)
        ],
    ),
}
TARGET = "volatility_target: {target: 10%%, periods_per_year: 1, lag: 1, max_exposure: 200%%, %s}"
# The returns up to the start are 10% and -10%, and the next is zero. The volatility on those two days.
VOLATILITIES = {
    "sample": ("window: 2", [sqrt(0.02), sqrt(0.005)]),
    "zero_mean": ("window: 2, mean: zero", [0.1, sqrt(0.005)]),
    "logs": ("window: 2, mean: zero, returns: log", [sqrt((log(1.1) ** 2 + log(0.9) ** 2) / 2), -log(0.9) / sqrt(2)]),
    "decaying": ("decay: [0.5, 0.81], seed_returns: 2", [0.1, 0.09]),
    "sticky": ("decay: 0.81, seed_returns: 2, threshold: 12%", [0.1, 0.09]),
}
STOPPED = {
    "crash": (ON_BASE + "leverage: {exposure: -10}", "would fall from 100 to", DAYS[0]),
    "on_crash": ("underlying: {index: crash}", "it is built on crash, which is stopped", DAYS[0]),
    "no_rate": (ON_BASE + "leverage: {exposure: 2, cash_rates: [{rate_id: NONE}]}", "no NONE rate", DAYS[0]),
    "no_forward": ("underlying: {security: US}\ncurrency_hedge: {forwards: other}", "other from EUR to USD", DAYS[0]),
    "points_for_rate": ("underlying: {security: US}\ncurrency_hedge: {forwards: points}", "the outright rate", DAYS[0]),
    "too_short": (LATE + TARGET % "window: 3", "base has no level by 2024-05-30, as it starts on 2024-05-31", None),
    "outlives": ("underlying: {index: retired}", "retired ended on 2024-06-03", DAYS[1]),
}
OTHERS = {
    "retired": "end: 2024-06-03\n" + ON_BASE,
    "disrupted": ON_BASE,
    "basis_points": ON_BASE + "leverage: {exposure: 2, cash_rates: [{rate_id: BP}]}",
    "fraction": ON_BASE + "leverage: {exposure: 2, cash_rates: [{rate_id: FRACTION}]}",
    "two_days": "start: {date: 2024-06-05, level: 100}\n"
    + ON_BASE
    + "volatility_target: {target: 10%, window: 2, return_days: 2, lag: 1}",
    "no_sign": LATE + "volatility_target: {target: 10, window: 2, lag: 1}",
    "on_disrupted": "underlying: {index: disrupted}\nleverage: {exposure: 2}",
}


def definition(name, rules):
    return BASE | {"id": name} | yaml.safe_load(rules)


DEFINITIONS = [
    *(definition(name, rules) for name, (rules, *_) in (CASES | STOPPED).items()),
    *(definition(name, LATE + TARGET % rules) for name, (rules, _) in VOLATILITIES.items()),
    *(definition(name, rules) for name, rules in OTHERS.items()),
]


def by_day(line, values):
    return "".join(f"\n{day},{line},{value}" for day, value in zip(DAYS, values, strict=True))


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return write_files(
        tmp_path_factory.mktemp("overlays") / "data",
        securities="security_id,currency\nX,EUR\nUS,USD",
        prices="date,security_id,close" + by_day("X", (100, 110, 99, 99)) + by_day("US", (50,) * 4),
        rates="date,rate_id,rate"
        + by_day("CASH", (3.6,) * 4)
        + by_day("BP", (3.6, 360, 360, 360))
        + by_day("FRACTION", (3.6, 0.036, 0.036, 0.036)),
        fx_rates="date,base,quote,source,rate"
        + by_day("EUR,USD,", (1.1, 1.2, 1.2, 1))
        + by_day("EUR,USD,forward_1m", (1.12, 1.228, 1.228, 1.056))
        + by_day("EUR,USD,points", (20, 28, 28, 56)),
        disruptions="index_id,date\ndisrupted,2024-06-03",
    )


@pytest.fixture(scope="module")
def ask(data):
    with asking(backtest(data, DEFINITIONS, data.with_name("o.duckdb"), ok=False)) as ask:
        yield ask


def column(ask, expression, view, name):
    return [value for (value,) in ask(f"select {expression} from {view} where index_id = ? order by date", name)]


@pytest.mark.parametrize("name", CASES)
def test_the_levels(ask, name):
    assert column(ask, "level::double", "index_levels", name)[1:] == pytest.approx(CASES[name][1], rel=1e-12)


# The contributions are those of the unrounded level.
@pytest.mark.parametrize("name", [name for name, (rules, _) in CASES.items() if "rounding" not in rules])
def test_the_contributions_add_up_to_each_move(ask, name):
    levels = column(ask, "level::double", "index_levels", name)
    totals = ask("select sum(total) from index_contributions where index_id = ? group by date order by date", name)
    assert [total for (total,) in totals] == pytest.approx([b - a for a, b in zip(levels, levels[1:], strict=False)])


@pytest.mark.parametrize("name", VOLATILITIES)
def test_the_volatility_and_its_exposure(ask, name):
    volatilities = VOLATILITIES[name][1]
    assert column(ask, "volatility", "index_exposures", name) == pytest.approx(volatilities, rel=1e-12)
    # A change from 100% to 111% is below the threshold.
    exposures = [1, 1] if name == "sticky" else [0.1 / volatility for volatility in volatilities]
    assert column(ask, "exposure", "index_exposures", name) == pytest.approx(exposures, rel=1e-12)


def test_the_parts_and_hedges_are_shown(ask):
    query = "select underlying_id, weight from index_underlyings where index_id = 'mix' and date = ?"
    assert dict(ask(query, DAYS[2])) == pytest.approx({None: 40 / 94, "base": 54 / 94})
    assert column(ask, "forward", "index_hedges", "hedged") == pytest.approx(MARKED)


def test_an_index_on_others_has_no_turnover_figure(ask):
    query = "select index_id, turnover from index_performance where year is null and index_id in ('mix', 'base')"
    assert dict(ask(query)) == {"mix": None, "base": 0}


def test_an_index_is_disrupted_with_its_underlying(ask):
    # Twice the fall from 100 to 99, in one step.
    assert column(ask, "level::double", "index_levels", "on_disrupted") == pytest.approx([100, 98, 98])


def test_a_target_without_its_sign_and_long_returns_counted_as_daily_are_warnings(ask):
    found = ask("select index_id, severity from index_findings where rule = 'exposure' order by all")
    assert found == [("no_sign", "warning"), ("two_days", "warning")]


def test_a_jump_of_the_cash_rate_is_a_control(ask):
    query = "select index_id, date::varchar, message from index_findings where rule = 'max_move' order by all"
    assert ask(query) == [
        ("basis_points", DAYS[2], "BP is at 360 after 3.6. Rates are in percent a year"),
        ("fraction", DAYS[2], "FRACTION is at 0.036 after 3.6. Rates are in percent a year"),
    ]


def test_only_what_cannot_go_on_is_stopped_and_says_why(ask):
    errors = dict(ask("select index_id, string_agg(message) from index_findings where severity = 'error' group by 1"))
    last_days = dict(ask("select index_id, last_date::varchar from index_status where status = 'failed'"))
    assert last_days == {name: last_day for name, (*_, last_day) in STOPPED.items()}
    assert {name: errors[name] for name, (_, words, _) in STOPPED.items() if words not in errors[name]} == {}


def test_variants_share_their_underlying(data, tmp_path):
    for name in ("base", "first"):
        (tmp_path / f"{name}.yml").write_text(yaml.safe_dump(definition(name, CASES[name][0])))
    command = ["backtest", data, "--index", tmp_path, "--db", tmp_path / "v.duckdb", "--until", DAYS[1], "--vary"]
    headings, _, *lines = indexsmith(*command, "leverage.exposure=3,-2", expect=0).stdout.splitlines()[:5]
    end = headings.index("Level") + len("Level")
    levels = {line.split()[0]: float(line[:end].split()[-1]) for line in lines}
    assert levels == {"base": 1100, "first_1": 130, "first_2": 80}
    assert "are not varied: base" in indexsmith(*command, "decrement.rate=1%", expect=2).stderr


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"a": "underlying: {index: b}", "b": "underlying: {index: a}"}, "a cycle, a > b > a"),
        ({"a": "underlying: {index: bass}"}, "'bass' is no index of this run; the nearest valid choice is 'base'"),
        ({"a": "underlying: {index: base, return_type: NTR}"}, "base has no NTR series; give a return_type of PR"),
        ({f"a{n}": f"underlying: {{index: {f'a{n - 1}' if n else 'base'}}}" for n in range(6)}, "limit of 5"),
        ({f"a{n}": f"underlying: {{index: {f'a{n + 1}' if n < 1999 else 'base'}}}" for n in range(2000)}, "limit of 5"),
        ({"a": ON_BASE + "weighting: {scheme: equal}"}, "weighting: this cannot go with"),
        ({"a": ON_BASE + "calculation: {annual_fee: 1%}"}, "For a fee, use decrement"),
        ({"a": ON_BASE + "leverage: {exposure: 2}\ndecrement: {rate: 5%}"}, "leverage and decrement: give one"),
        ({"a": "leverage: {exposure: 2}"}, "leverage: it needs an underlying"),
        (
            {"a": ON_BASE + "subsets: {x: {field: y}}\ncalculation: {formula: divisor}"},
            "subsets, calculation.formula",
        ),
        ({"a": ON_BASE + "calendar: {open: [XNYS]}", "b": "underlying: {index: a}"}, "calendar: it is not inherited"),
        ({"a": ON_BASE + "leverage: {exposure: 2, cash_rates: [{rate_id: X, spread: 0.085}]}"}, "as in 0.085%"),
        ({"a": ON_BASE + "return_types: [PR, GTR]"}, "base has only a PR series"),
        ({"a": ON_BASE + "decrement: {points: 5%}"}, "for a percentage, use rate"),
        ({"a": ON_BASE + "decrement: {rate: 5%, points: 50}"}, "write {rate}"),
        ({"a": "underlying: {weights: [{index: base, weight: 60%}]}"}, "add up to 60%"),
    ],
)
def test_what_cannot_be_stacked_is_refused_before_any_data_is_read(tmp_path, rules, words):
    definitions = [definition(name, text) for name, text in ({"base": CASES["base"][0]} | rules).items()]
    with pytest.raises(DefinitionError) as caught:
        api.backtest(tmp_path / "absent", definitions, db=tmp_path / "b.duckdb")
    assert words in str(caught.value)
