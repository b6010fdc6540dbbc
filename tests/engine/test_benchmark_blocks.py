"""Formula fields, buffers, successors, schemes and schedules, with every expected number worked out on paper.

Each index starts at 100 on Friday 1 March 2024. A close is carried until the next.
"""

from datetime import date
from math import log, sqrt

import pytest
import yaml

from running import asking, indexsmith
from small_indices import Folder

FOLDER = Folder()
MARCH_15 = "schedule: {rebalance: {months: [3], day: 15}}\n"


def index(name, rules, closes, *, attributes=(), actions=(), instructions=()):
    """`closes` gives each security its first close, or closes by day; `attributes` values by name, day and id."""
    base = {"start": {"date": "2024-03-01", "level": 100}, "currencies": ["EUR"], "return_types": ["GTR"]}
    definition = base | {"weighting": {"scheme": "equal"}} | yaml.safe_load(rules)
    definition["selection"] = {"universe": list(closes)} | definition.get("selection", {})
    FOLDER.define(name, definition, name)

    def dated(day):
        return day if len(day) == 10 else f"2024-{day}"

    for security, given in closes.items():
        FOLDER.add("securities", f"{security},EUR", market=name)
        for day, close in (given if isinstance(given, dict) else {"03-01": given}).items():
            FOLDER.add("prices", f"{dated(day)},{security},{close}", market=name)
    for attribute, day, values in attributes:
        FOLDER.add("attributes", *(f"{dated(day)},{id_},{attribute},{v}" for id_, v in values.items()), market=name)
    FOLDER.add("corporate_actions", *(f"{dated(day)},{line}" for day, line in actions), market=name)
    FOLDER.add("instructions", *(f"{name},{dated(day)},{line}" for day, line in instructions), market=name)


def by_id(*values):
    return dict(zip("ABCDEF", values, strict=False))


FORMULAS = {
    # 66 / 100 after a split in two. A month earlier it stood at 60.
    "price_return(months=12)": 0.32,
    "price_return(12, skip=1)": 0.2,
    # The dividends took the price from 100 to 90 and from 45 to 40.
    "total_return(months=12)": 1.32 * 100 / 90 * 45 / 40 - 1,
    "price_return(months=13)": None,
    # The dividend of 10 came before the split.
    "dividend_yield()": (5 + 5) / 66,
    "dividend_yield(months=3)": 0,
    # The last two returns are 50% and 10%. Its five returns span 366 days.
    "volatility(days=2, returns=simple)": 0.4 / sqrt(2) * sqrt(5 * 365.25 / 366),
    "volatility(days=2)": log(1.5 / 1.1) / sqrt(2) * sqrt(5 * 365.25 / 366),
    # x is 1, 2, 2 and 7, and E fails the screen.
    "zscore(x)": -2 / sqrt(5.5),
    "rank(x)": 4,
    "rank(-x) + rank(x, by=sector)": 1 + 2,
    "share(x, by=sector)": 1 / 3,
    "rank(share(x, by=sector))": 3,
    "-2 ** 2 + 10 / 4 * (3 - x) + 50%": 1.5,
    "max(x, 3, 2) - min(x, 0.5) + abs(-x) + log(x)": 3.5,
    "share(x / 10 - 0.3)": None,
    "share(1 / 3 - x / 9)": None,
    "if_missing(1 / (x - 1), 9)": 9,
    "min(log(x - 1), 5)": None,
    "(-x) ** 0.5": None,
}
index(
    "fields",
    yaml.safe_dump({"fields": {f"f{number}": formula for number, formula in enumerate(FORMULAS)}})
    + "selection: {screens: [{field: x, max: 50}]}",
    {"A": {"2023-03-01": 100, "2023-05-02": 90, "2023-06-01": 45, "2023-09-01": 40, "02-01": 60, "03-01": 66}}
    | dict.fromkeys("BCDE", 10),
    attributes=[("x", "03-01", by_id(1, 2, 2, 7, 100)), ("sector", "03-01", by_id(*"ppqqp"))],
    actions=[("2023-05-02", "A,cash_dividend,10"), ("2023-06-01", "A,split,,2"), ("2023-09-01", "A,cash_dividend,5")],
)
TENS = dict.fromkeys("ABCDEF", 10)
RANKED = "selection: {steps: [{rank_by: x, order: descending, %s}]}\n"
FIRST_SIX = ("x", "03-01", by_id(6, 5, 4, 3, 2, 1))
# On the 15th the order is D, E, F, A, B, C.
REORDERED = [FIRST_SIX, ("x", "03-15", by_id(3, 2, 1, 6, 5, 4))]
index("buffer", MARCH_15 + RANKED % "keep: 3, buffer: {enter: 2, stay: 5}", TENS, attributes=REORDERED)
index("narrow_buffer", MARCH_15 + RANKED % "keep: 3, buffer: {stay: 4}", TENS, attributes=REORDERED)
SIZES = ("size", "03-01", by_id(50, 30, 10, 5, 3, 2))
index("cover", RANKED % "cover: {field: size, share: 80%}", TENS, attributes=[FIRST_SIX, SIZES])
index(
    "cover_per_group",
    RANKED % "cover: {field: size, share: 85%, per: sector}",
    TENS,
    attributes=[FIRST_SIX, SIZES, ("sector", "03-01", by_id(*"pqpqpq"))],
)
index(
    "cover_of_nothing",
    RANKED % "cover: {field: size, share: 85%, per: sector}",
    TENS,
    attributes=[FIRST_SIX, ("size", "03-01", by_id(0, 30, 0, 5, 0, 2)), ("sector", "03-01", by_id(*"pqpqpq"))],
)
# Then A, C and B cover 50%, 70% and 85%. B is within 90%, and so takes the place that C would have had.
index(
    "cover_with_buffer",
    MARCH_15 + RANKED % "cover: {field: size, share: 65%}, buffer: {enter: 50%, stay: 90%}",
    TENS,
    attributes=[FIRST_SIX, SIZES, ("x", "03-15", {"B": 4, "C": 5}), ("size", "03-15", {"B": 15, "C": 20, "D": 10})],
)
index(
    "compared_subset",
    "fields: {place: rank(size)}\nsubsets: {top: {field: place, max: 2}}\n"
    "weighting: {scheme: field, field: size, caps: [{subset: top, total: 60%}]}",
    TENS,
    attributes=[SIZES],
)
index(
    "own_limit",
    "fields: {limit: 4 * share(size)}\nweighting: {scheme: equal, caps: [{max: {field: limit}}]}",
    TENS,
    attributes=[SIZES],
)
index("share_limit", "weighting: {scheme: equal, caps: [{max: {share_of: size, times: 4}}]}", TENS, attributes=[SIZES])
index("limit_in_percent", "weighting: {scheme: equal, caps: [{max: {field: size}}]}", TENS, attributes=[SIZES])
# At 0.5% and 1% of each size the limits add up to 50% and 100%.
index(
    "eased_limit",
    "weighting: {scheme: equal, caps: [{max: {field: size, times: 0.5%}, relax: {step: 0.5%, up_to: 2%}}]}",
    TENS,
    attributes=[SIZES],
)
for name, scale in (("huge", "1e25"), ("tiny", "1e-25")):
    index(name, f"fields: {{y: size * {scale}}}\nweighting: {{scheme: field, field: y}}", TENS, attributes=[SIZES])

SHARES = ("shares_outstanding", "03-01", by_id(100, 300, 200))
SUCCESSOR = RANKED % "keep: 2" + "calculation: {exits: {successor: next_ranked}}\n"
# A has doubled when it leaves. C is delisted the same day, so D is next in rank.
LEAVING = {
    "closes": by_id({"03-01": 10, "03-04": 20}, 10, 10, 10, 10),
    "actions": [("03-05", "A,delisting"), ("03-05", "C,delisting")],
    "attributes": [("shares_outstanding", "03-01", by_id(100, 300, 1, 200)), ("x", "03-01", by_id(4, 3, 2, 1))],
}
index("successor", SUCCESSOR, **LEAVING)
index("sized_successor", SUCCESSOR + "weighting: {scheme: market_cap}", **LEAVING)

index("successor_replaced", SUCCESSOR, **LEAVING, instructions=[("03-05", "replace,D,,E")])
# D's size is a share of all candidates, also after a reweighting of the two members and an amendment.
index(
    "compared_successor",
    SUCCESSOR + "fields: {y: share(shares_outstanding)}\nweighting: {scheme: field, field: y}\n"
    "schedule: {rebalance: {months: [3, 4], day: 4}, selection: {months: [4]}}\n"
    "amendments: [{from: '2024-03-05', monitors: [{field: x, min: 0}]}]",
    **LEAVING | {"actions": [("03-07", "A,delisting"), ("03-07", "C,delisting")]},
)

THREE = by_id({"03-01": 10, "03-13": 30}, 10, 10)
FLOAT = {"attributes": [SHARES], "closes": THREE}
EARLY = "schedule: {rebalance: {months: [3], day: 15}, selection: {days_before: 4}, fixing: {days_before: 1}}\n"
index("selection_day", EARLY + "weighting: {scheme: market_cap}", **FLOAT)
index("fixing_day", EARLY + "weighting: {scheme: market_cap, read_on: fixing_day}", **FLOAT)
for formula in ("standard", "divisor"):
    index(
        f"add_{formula}",
        f"selection: {{universe: [A, B]}}\nweighting: {{scheme: market_cap}}\ncalculation: {{formula: {formula}}}",
        **FLOAT,
        instructions=[("03-13", "add,C")],
    )
index(
    "add_after_fixing",
    EARLY + "selection: {universe: [A, B]}\nweighting: {scheme: market_cap, read_on: fixing_day}",
    **FLOAT,
    instructions=[("03-15", "add,C")],
)
# D's share count has doubled since the index took it, which does not change C's multiple.
index(
    "add_to_benchmark",
    "selection: {universe: [A, B, D]}\nweighting: {scheme: market_cap, read_on: fixing_day}",
    by_id(10, 10, 10, 10),
    attributes=[("shares_outstanding", "03-01", by_id(1, 2, 3, 4)), ("shares_outstanding", "03-04", {"D": 8})],
    instructions=[("03-13", "add,C")],
)
index("add_at_selection", MARCH_15 + "selection: {universe: [A, B]}", **FLOAT, instructions=[("03-15", "add,C")])
index(
    "price",
    "selection: {universe: [A, B]}\nweighting: {scheme: price}\nreturn_types: [PR]",
    by_id({"03-01": 60, "03-04": 30, "03-06": 41}, {"03-01": 40, "03-05": 30}, 50, {"03-04": 20, "03-05": 22}),
    actions=[("03-04", "A,split,,2"), ("03-05", "B,spin_off,,0.5,D")],
    instructions=[("03-05", "add,C")],
)
index(
    "ex_price",
    "calculation: {formula: divisor, dividend_formula: ex_price}",
    by_id({"03-01": 100, "03-04": 120, "03-05": 60}, 50),
    actions=[("03-04", "A,cash_dividend,20")],
)
PHASED = "schedule: {rebalance: {months: [3], day: 15, over_days: 4}}\n" + RANKED % "keep: 2"
IN_SHARES = PHASED.replace("over_days: 4", "over_days: 4, steps_in: shares")
SWAPPED = [("x", "03-01", by_id(3, 2, 1)), ("x", "03-15", {"A": 0})]
index("phased", PHASED, by_id({"03-01": 10, "03-18": 20}, 10, 10), attributes=SWAPPED)
index(
    "phased_shares",
    IN_SHARES,
    by_id({"03-01": 10, "03-18": 20}, 10, {"03-01": 10, "03-19": 5}),
    attributes=SWAPPED,
    actions=[("03-19", "C,split,,2")],
)
index("phased_exit", PHASED, by_id(10, 10, 10), attributes=SWAPPED, actions=[("03-18", "A,delisting")])
index("phased_add", PHASED, by_id(10, 10, 10, 10), attributes=SWAPPED, instructions=[("03-18", "add,D")])
SUCCEEDED = PHASED + "calculation: {exits: {successor: next_ranked}}"
FIVE = {"closes": by_id(10, 10, 10, 10, 10), "attributes": [("x", "03-01", by_id(9, 8, 7, 6, 1)), SWAPPED[1]]}
index("phased_successor", SUCCEEDED, **FIVE, actions=[("03-18", "C,delisting")])
index("phased_replace", PHASED, **FIVE, instructions=[("03-18", "replace,C,,E")])
index("phased_comeback", SUCCEEDED, by_id(10, 10, 10), attributes=SWAPPED, actions=[("03-19", "B,delisting")])
index(
    "phased_shares_replace",
    IN_SHARES,
    by_id({"03-01": 10, "03-18": 20}, 10, 10),
    attributes=SWAPPED,
    instructions=[("03-18", "replace,B,,A")],
)
# In each, C receives value on day 2, and its target stays 50%.
RECEIVING = {
    "merger": {"actions": [("03-18", "A,merger,,1,C")]},
    "spin_off": {"actions": [("03-18", "A,spin_off,,0.5,C")]},
    "replace": {"instructions": [("03-18", "replace,A,,C")]},
    "equal_split": {"actions": [("03-18", "A,delisting")]},
}
for name, events in RECEIVING.items():
    exits = "calculation: {exits: {treatment: equal_split}}" * (name == "equal_split")
    index(f"shares_{name}", IN_SHARES + exits, by_id(10, 10, 10), attributes=SWAPPED, **events)
# B and C keep their shares from day 2, and share what is left of A on day 4.
index(
    "only_selling",
    PHASED,
    by_id(10, 10, 10),
    attributes=SWAPPED,
    instructions=[("03-18", "weight,B,60%"), ("03-18", "weight,C,20%")],
)
# Each has gained 0.1.
index(
    "differences",
    "fields: {gain: new - old, sum: -old + new, r: total_return(months=1), z: zscore(x)}\n"
    "selection: {screens: [{field: gain, min: 0.1, max: 0.1}, {field: sum, min: 0.1, max: 0.1}, "
    "{field: r, min: 0, max: 0}]}",
    {name: {"02-01": close, "02-05": round(close - 0.7, 1)} for name, close in by_id(10.1, 65.3, 2.3).items()},
    attributes=[
        ("old", "03-01", by_id(65.2, 10, 1234567.8)),
        ("new", "03-01", by_id(65.3, 10.1, 1234567.9)),
        ("x", "03-01", by_id(0.1, 0.2, 0.3)),
    ],
    actions=[("02-05", f"{name},cash_dividend,0.7") for name in "ABC"],
)
index(
    "day_rules",
    "calendar: {closed_on: [2024-03-08]}\nschedule: {rebalance: {months: [3], day: third friday}, "
    "selection: {day: last, months_before: 1}, fixing: {day: second friday}}",
    {"A": {"02-01": 10, "03-22": 10}},
)
index(
    "counted_back",
    "calendar: {closed_on: [2024-03-08]}\nschedule: {rebalance: {months: [3], day: third friday}, "
    "selection: {day: second friday, days_before: 3, unit: calendar_days}, fixing: {day: 8, days_before: 2}}",
    {"A": 10},
)
index("from_sunday", MARCH_15[:-2] + ", selection: {day: 10, days_before: 2, unit: weekdays}}", {"A": 10})

REFUSED = {
    "tight_limit": ("weighting: {scheme: equal, caps: [{max: {field: y, times: 30%}}]}", [], "add up to 60.00%"),
    "no_size": ("weighting: {scheme: market_cap}", [("03-04", "add,D")], "the weighting scheme has no size for it"),
    "price_and_weight": ("weighting: {scheme: price}", [("03-04", "weight,A,10%")], "all members have the same shares"),
    "short_of_100": (
        "weighting: {scheme: equal}",
        [("03-04", "weight,A,40%"), ("03-04", "weight,B,40%")],
        "weights add up to 80%, and no other member is left to take the rest",
    ),
    "overlap": ("schedule: {rebalance: {months: [3, 4], day: 15, over_days: 30}}", [], "runs into the rebalance"),
    "no_limit": ("weighting: {scheme: equal, caps: [{max: {field: x}}]}", [], "it has no value of that field"),
    "moved_onto": (
        "schedule: {rebalance: {months: [3, 4], day: 15}, moved: {'2024-04-15': '2024-03-15'}}",
        [],
        "2024-03-15 has a rebalance already",
    ),
    "moved_to_before": (MARCH_15[:-2] + ", moved: {'2024-03-15': '2023-03-22'}}", [], "is before the start"),
    "moved_from_before": (MARCH_15[:-2] + ", moved: {'2024-02-15': '2024-03-08'}}", [], "nothing is scheduled"),
    "moved_past_its_days": (
        MARCH_15[:-2] + ", selection: {days_before: 8}, fixing: {day: 8}, moved: {'2024-03-15': '2024-03-28'}}",
        [],
        "counted from the day in schedule.moved",
    ),
    "none_at_fixing": (
        EARLY + "weighting: {scheme: field, field: y, read_on: fixing_day}",
        [],
        "cannot be weighted on the fixing day: none_at_fixing.B has no y above zero (it is 0)",
    ),
}
for name, (rules, instructions, _) in REFUSED.items():
    index(
        name,
        f"selection: {{universe: [A, B]}}\n{rules}",
        by_id(10, 10, 10, 10),
        attributes=[SHARES, ("x", "03-01", {"A": 1}), ("y", "03-01", by_id(1, 1)), ("y", "03-13", {"B": 0})],
        instructions=instructions,
    )


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    return FOLDER.run(tmp_path_factory.mktemp("blocks"), ok=False)


@pytest.fixture(scope="module")
def ask(db):
    with asking(db) as ask:
        yield ask


def held(ask, name, day, column="weight", view="index_compositions"):
    return dict(
        ask(f"select security_id[-1], {column} from {view} where index_id = ? and date = ?", name, f"2024-{day}")
    )


def levels(ask, name, column="level"):
    query = f"select {column}::double from index_levels where index_id = ? and date <= '2024-03-06' order by date"
    return [value for (value,) in ask(query, name)]


def near(expected):
    return pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("formula", FORMULAS)
def test_a_formula(ask, formula):
    [(value,)] = ask("select value from index_fields where security_id = 'fields.A' and formula = ?", formula)
    assert value == (None if FORMULAS[formula] is None else near(FORMULAS[formula]))


def test_explain_shows_a_formula_and_its_parts(db):
    text = indexsmith("explain", "fields", "2024-03-01", "fields.A", "--db", db, expect=0).stdout
    lines = [" ".join(line.split()) for line in text.splitlines()]
    assert {"f10 3 rank(-x) + rank(x, by=sector)", "rank(x, by=sector) 2", "x 1"} <= set(lines)


@pytest.mark.parametrize(
    ("name", "members"),
    [
        ("buffer", "ADE"),
        ("narrow_buffer", "ADE"),
        ("cover", "AB"),
        # 50 of 63 is too little, and so is 30 of 37.
        ("cover_per_group", "ABCD"),
        ("cover_with_buffer", "AB"),
        ("cover_of_nothing", "BD"),
    ],
)
def test_who_is_kept(ask, name, members):
    assert "".join(sorted(held(ask, name, "03-18"))) == members


def test_the_reasons_name_the_buffer_and_the_cover(ask):
    query = "select arg_max(reason, selection_date) from index_selections where security_id = ?"
    assert ask(query, "buffer.A") == [("ranked 4 of 6 by x (3), and stays as a member within the buffer",)]
    assert ask(query, "buffer.F") == [("ranked 3 of 6 by x (4); 3 are kept, members within the buffer first",)]
    assert ask(query, "cover_per_group.E") == [("ranked 5 of 6 by x (2); those kept cover 85% of size per sector (p)",)]


@pytest.mark.parametrize(
    ("name", "day", "weights"),
    [
        ("compared_subset", "03-01", by_id(0.375, 0.225, 0.2, 0.1, 0.06, 0.04)),
        # E and F are held to 12% and 8%, and the others share the rest.
        ("own_limit", "03-01", by_id(0.2, 0.2, 0.2, 0.2, 0.12, 0.08)),
        ("share_limit", "03-01", by_id(0.2, 0.2, 0.2, 0.2, 0.12, 0.08)),
        *((name, "03-01", by_id(0.5, 0.3, 0.1, 0.05, 0.03, 0.02)) for name in ("eased_limit", "huge", "tiny")),
        ("compared_successor", "03-07", {"B": 0.6, "D": 0.4}),
        ("add_to_benchmark", "03-14", by_id(0.1, 0.2, 0.3, 0.4)),
        # After day 3 the shares are as 1.25 to 5 to 3.75, and A's are worth twice as much.
        ("phased_shares", "03-20", by_id(2.5 / 11.25, 5 / 11.25, 3.75 / 11.25)),
        ("successor", "03-05", {"B": 1 / 3, "D": 2 / 3}),
        ("successor_replaced", "03-06", {"B": 1 / 3, "E": 2 / 3}),
        ("add_at_selection", "03-18", by_id(1 / 3, 1 / 3, 1 / 3)),
        ("sized_successor", "03-05", {"B": 0.6, "D": 0.4}),
        # A triples between selection and fixing, and its weight of 1/6 is then turned into too few shares.
        ("selection_day", "03-18", by_id(1 / 6, 3 / 6, 2 / 6)),
        ("fixing_day", "03-18", by_id(3 / 8, 3 / 8, 2 / 8)),
        ("add_standard", "03-14", by_id(3 / 8, 3 / 8, 2 / 8)),
        ("add_divisor", "03-14", by_id(3 / 8, 3 / 8, 2 / 8)),
        ("add_after_fixing", "03-18", by_id(3 / 8, 3 / 8, 2 / 8)),
        # A goes from 50% to nothing, and C from nothing to 50%. On the 18th A doubles from its 37.5%.
        ("phased", "03-18", by_id(0.75 / 1.375, 0.5 / 1.375, 0.125 / 1.375)),
        ("phased", "03-19", by_id(0.25, 0.5, 0.25)),
        ("phased", "03-20", by_id(0.125, 0.5, 0.375)),
        ("phased", "03-21", {"B": 0.5, "C": 0.5}),
        # D gets the mean of B's 50% and C's 12.5%, A being no member, and the others share the rest as on day 2.
        ("phased_add", "03-19", by_id(4 / 21, 8 / 21, 4 / 21, 5 / 21)),
        ("phased_exit", "03-19", {"B": 2 / 3, "C": 1 / 3}),
        ("phased_successor", "03-19", {"A": 0.25, "B": 0.5, "D": 0.25}),
        ("phased_successor", "03-21", {"B": 0.5, "D": 0.5}),
        ("phased_replace", "03-21", {"B": 0.5, "E": 0.5}),
        # A is being sold when it succeeds B, so on day 3 it has its own 12.5% and B's 50%.
        ("phased_comeback", "03-20", {"A": 0.625, "C": 0.375}),
        ("phased_comeback", "03-21", {"A": 0.5, "C": 0.5}),
        # On day 3, A has 1.25 shares of its own and 2.5 for B's 5, at 20; and C has 3.75, at 10.
        ("phased_shares_replace", "03-20", {"A": 2 / 3, "C": 1 / 3}),
        ("phased_shares_replace", "03-21", {"A": 0.5, "C": 0.5}),
        *((f"shares_{name}", "03-21", {"B": 0.5, "C": 0.5}) for name in RECEIVING),
        ("only_selling", "03-21", {"B": 0.75, "C": 0.25}),
        ("differences", "03-01", by_id(1 / 3, 1 / 3, 1 / 3)),
    ],
)
def test_the_weights(ask, name, day, weights):
    assert held(ask, name, day) == near(weights)


def test_an_addition_moves_the_divisor_and_leaves_the_others_shares(ask):
    # A and B are worth 150 million, and C a third of that.
    assert held(ask, "add_divisor", "03-14", "shares") == near(by_id(2.5e6, 7.5e6, 5e6))
    assert ask("select divisor::double from index_levels where index_id = 'add_divisor' and date = '2024-03-14'") == [
        (near(4e6 / 3),)
    ]


def test_the_pro_forma_weights_are_provisional_until_the_fixing_day(ask):
    view = "index_pro_forma_compositions"
    assert held(ask, "fixing_day", "03-13", view=view) == near(by_id(1 / 6, 3 / 6, 2 / 6))
    assert held(ask, "fixing_day", "03-14", view=view) == near(by_id(3 / 8, 3 / 8, 2 / 8))
    query = "select target_weight, fixing_weight from index_selections where security_id = ? and kind = 'rebalance'"
    assert ask(query, "fixing_day.A") == [(near(1 / 6), near(3 / 8))]


def test_price_weighting_moves_only_the_divisor(ask):
    # The split takes the sum from 100 to 70, half of a when-issued 20 takes it to 60, and C brings it to 110.
    assert levels(ask, "price", "divisor") == near([1e6, 7e5, 6e5, 11e5])
    assert levels(ask, "price") == near([100, 100, 100, 110])
    assert held(ask, "price", "03-06", "shares") == near(by_id(1e6, 1e6, 1e6))


def test_dividends_are_reinvested_across_the_index_at_the_close(ask):
    # (60 + 50 + 10) / 100, and then 80 / 110. At the open A stands at 80: 90 / (90 + 10).
    assert levels(ask, "ex_price")[:3] == near([100, 120, 120 * 80 / 110])
    assert held(ask, "ex_price", "03-04", "divisor::double", "index_opening_compositions") == near(by_id(9e5, 9e5))


def test_selection_and_fixing_days_follow_their_rules(ask):
    query = (
        "select selection_date, fixing_date from index_schedule where index_id = ? and effective_date = '2024-03-15'"
    )
    assert ask(query, "day_rules") == [(date(2024, 2, 29), date(2024, 3, 7))]
    assert ask(query, "counted_back") == [(date(2024, 3, 5), date(2024, 3, 6))]
    assert ask(query, "from_sunday") == [(date(2024, 3, 7), date(2024, 3, 15))]


def test_a_limit_that_looks_like_a_percentage_is_a_warning(ask):
    assert ask("select index_id from index_findings where contains(message, 'Write 5%')") == [("limit_in_percent",)]


def test_a_joiner_that_a_phase_leaves_behind_is_a_warning(ask):
    assert ask("select security_id from index_findings where rule = 'joins_during_phase'") == [("phased_add.D",)]


def test_the_mean_has_a_z_score_of_zero(ask):
    assert ask("select value from index_fields where security_id = 'differences.B' and field = 'z'") == [(0,)]


def test_only_what_cannot_be_done_is_an_error(ask):
    errors = dict(ask("select index_id, message from index_findings where severity = 'error'"))
    assert errors.keys() == REFUSED.keys()
    assert [name for name, (*_, words) in REFUSED.items() if words not in errors[name]] == []
