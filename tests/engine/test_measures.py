"""Fields, ties, calendars and reported figures at their edges, with every expected number worked out by hand."""

from datetime import date, timedelta
from itertools import cycle
from math import exp, sqrt

import pytest
import yaml

from indexsmith.errors import IndexsmithError
from indexsmith.results.report import write_report
from running import asking
from small_indices import Folder

FOLDER = Folder()
LAST_DAY = "2024-03-28"


def index(name, rules, closes, *, start="2024-01-02", end="2024-01-05", securities=(), **tables):
    """`closes` gives each security its closes by day. One that is not in `securities` is in dollars."""
    base = {"start": {"date": start, "level": 100}, "currencies": ["USD"], "return_types": ["PR"]}
    definition = base | {"weighting": {"scheme": "equal"}} | ({"end": end} if end else {}) | yaml.safe_load(rules)
    definition["selection"] = {"universe": list(closes)} | definition.get("selection", {})
    FOLDER.define(name, definition, name)
    described = {line.partition(",")[0] for line in securities}
    FOLDER.add("securities", *securities, *(f"{each},USD" for each in closes if each not in described), market=name)
    for security, by_day in closes.items():
        FOLDER.add("prices", *(f"{day},{security},{close}" for day, close in by_day.items()), market=name)
    for table, lines in tables.items():
        FOLDER.add(table, *lines, market=name)


def days(first, last, weekdays=range(5)):
    first, last = date.fromisoformat(first), date.fromisoformat(last)
    every = (first + timedelta(number) for number in range((last - first).days + 1))
    return [day for day in every if day.weekday() in weekdays]


def swinging(dates, move):
    return dict(zip(dates, cycle([100, 100 * exp(move)])))


TEN = {"2024-01-02": 10}
SEASONED = {"2023-06-01": 10, "2024-01-02": 10}
index(
    "listing",
    "fields: {x: months_listed}",
    dict.fromkeys("ABCDEF", SEASONED),
    securities=[
        # A is going to move, B has moved, and C has a listing date that is yet to come.
        *("A,USD,,,,XNAS", "A,USD,,,2024-06-03,XNYS,2024-06-03", "B,USD,,,,XNAS", "B,USD,,,2023-12-01,XNYS,2023-12-01"),
        *("C,USD,,,,,2024-06-03", "D,USD,,,,,2023-11-01", "E,USD", "E,USD,,,2024-02-01,,2020-01-02"),
        "G,USD,,,,,2024-02-01",
    ],
    corporate_actions=["2024-02-01,F,id_change,,,G"],
)
TRADED = dict.fromkeys(days("2023-12-01", "2024-01-03"), "10,1000")
for name, sessions in (("traded", "since_listing"), ("traded_in_all", "all")):
    index(
        name,
        f"fields: {{x: value_traded(months=1)}}\nselection: {{value_traded_sessions: {sessions}}}",
        dict.fromkeys("AB", TRADED),
        securities=["A,USD,,,,,2023-12-29"],
    )

# Each has 1,000 shares at 100 and pays 2. A's rights are all but B's bonus issue, and nobody takes up C's.
for name, formula in (("recounted", "market_cap"), ("diluted", "dividend_yield(months=12)")):
    index(
        name,
        f"fields: {{x: {formula}}}",
        {
            security: {"2023-10-31": 100, "2023-11-01": 98, "2023-12-01": close}
            for security, close in {"A": 49, "B": 49, "C": 98, "D": 95}.items()
        },
        attributes=[f"2023-10-31,{security},shares_outstanding,1000" for security in "ABCD"],
        corporate_actions=[
            *(f"2023-11-01,{security},cash_dividend,2" for security in "ABCD"),
            *("2023-12-01,A,rights,0.01,1", "2023-12-01,B,stock_dividend,,1"),
            *("2023-12-01,C,rights,120,1", "2023-12-01,D,buyback,110,0.2"),
        ],
    )

# All pay 4 a year on a close of 100, up to 15 May 2023. A is late and B early; C's quarter and D's month are early too.
EX_DATES = {
    "A": (4, ["2022-05-10", "2023-05-19"]),
    "B": (4, ["2022-05-19", "2023-05-10"]),
    "C": (1, ["2022-05-19", "2022-08-15", "2022-11-15", "2023-02-15", "2023-05-10"]),
    "D": (4 / 12, [f"{2022 + month // 12}-{month % 12 + 1:02}-{17 if month < 16 else 12}" for month in range(2, 17)]),
    "E": (4, ["2022-02-10"]),
    "F": (4, ["2022-04-10", "2023-04-12"]),
}
for name, formula in (("plain_yield", "dividend_yield(months=12)"), ("drifting_yield", "dividend_yield(drift=60)")):
    index(
        name,
        f"fields: {{x: {formula}}}",
        dict.fromkeys(EX_DATES, {"2022-01-03": 100, "2023-05-15": 100}),
        start="2023-05-15",
        end="2023-05-16",
        corporate_actions=[
            f"{day},{security},cash_dividend,{amount}"
            for security, (amount, dates) in EX_DATES.items()
            for day in dates
        ],
    )

WEEKDAYS, EVERY_DAY = days("2024-01-05", "2024-02-02"), days("2024-01-05", "2024-02-02", range(7))
index(
    "swings",
    "fields: {x: volatility(days=4)}",
    {
        "A": swinging(WEEKDAYS, 0.01),
        "B": swinging(WEEKDAYS[::5], 0.022),
        "C": swinging(EVERY_DAY, 0.01),
        # A halt of two weeks, and a week from Sunday to Thursday.
        "D": swinging(WEEKDAYS[:8] + WEEKDAYS[-3:], 0.01),
        "E": swinging(days("2024-01-05", "2024-02-02", [6, 0, 1, 2, 3]), 0.01),
    },
    start="2024-02-02",
    end="2024-02-05",
)
ALWAYS = 'calendar: {open: ["24/7"]}\n'
UP_AND_DOWN = {
    day: 100 * 1.01 ** ((number + 1) // 2) * 0.99 ** (number // 2)
    for number, day in enumerate(days("2023-12-01", "2024-01-29", range(7)))
}
JANUARY = {"start": "2023-12-29", "end": "2024-01-29"}
index("seven_days", ALWAYS, {"A": UP_AND_DOWN}, start="2024-01-01", end="2024-01-29")
index("seven_day_month", ALWAYS, {"A": UP_AND_DOWN}, **JANUARY)
TARGET = "volatility_target: {target: 10%, window: 5, lag: 1}\n"
index("seven_day_target", ALWAYS + TARGET, {"A": UP_AND_DOWN}, **JANUARY)

DRIFTING = {day: 100 + 2 * number for number, day in enumerate(days("2023-12-29", "2024-02-02"))}
index(
    "targeted",
    TARGET + "schedule: {rebalance: {months: all, day: last}}",
    {"A": DRIFTING, "B": dict.fromkeys(DRIFTING, 100)},
    start="2024-01-31",
    end="2024-02-02",
)


def tie(name, rules):
    """A was renamed Z, and is like M in all else."""
    index(
        name,
        rules,
        {"A": {"2023-11-30": 10}, "Z": TEN, "M": TEN, "N": TEN},
        attributes=[f"2023-11-30,{security},x,{value}" for security, value in {"A": 4, "M": 4, "N": 2}.items()],
        corporate_actions=["2023-12-01,A,id_change,,,Z"],
    )


THEME = "subsets: {any: {field: x}}\nselection: {themes: {classes: [any], target: 1, max: 1, entry_rank: 1, %s}}"
tie("tied_step", "selection: {steps: [{rank_by: x, order: descending, keep: 1}]}")
tie("tied_score", THEME % "ranked_by: {one: {score: x}}")
tie("tied_rank", THEME % "ranked_by: {one: {score: x, rank: place}}" + "\nfields: {place: 5 - x}")
tie("tied_cap", "weighting: {scheme: field, field: x, caps: [{above: 35%, total: 45%}]}")

index(
    "riyadh",
    "calendar: {open: [SA]}",
    {"A": dict.fromkeys(days("2024-03-03", "2024-03-11", [6, 0, 1, 2, 3]), 10)},
    start="2024-03-06",
    end="2024-03-11",
)
# Friday 28 April 2023 ends its month, and so does Thursday 28 March 2024 in New York, before Good Friday.
JUMP = {"A": {"2023-02-24": 100, "2023-03-31": 110}}
index("month_end", "{}", JUMP, start="2023-02-24", end="2023-04-28")
index("mid_month", "{}", JUMP, start="2023-02-24", end="2023-04-27")
LEAP = {"A": {"2024-02-26": 100, "2024-02-29": 110, LAST_DAY: 110}}
index("early_month_end", "calendar: {open: [XNYS]}", LEAP, start="2024-02-26", end=None)
index("ended_at_month_end", "calendar: {open: [XNYS]}", LEAP, start="2024-02-26", end=LAST_DAY)
index("before_month_end", "{}", LEAP, start="2024-02-26", end=None)

index(
    "benchmarks",
    "selection: {universe: [K]}\ncurrencies: [EUR]",
    {
        "K": {"2024-01-02": 75.345, "2024-01-03": 75.345, "2024-01-04": 10},
        # A splits, and becomes B. Another company then takes the id A.
        "A": {"2024-01-02": 20, "2024-01-03": 11, "2024-01-09": 500},
        "B": {"2024-01-04": 12},
        "C": {"2024-01-02": 1, "2024-01-04": 1},
    },
    securities=[
        "K,HRK",
        "K,EUR,,,2024-01-04",
        "A,EUR",
        "A,EUR,,,2024-01-09",
        "B,EUR",
        "C,SEK",
        "C,NOK,,,2024-01-04",
    ],
    corporate_actions=["2024-01-03,A,split,,2", "2024-01-04,A,id_change,,,B"],
    fx_rates=["2024-01-02,EUR,HRK,7.5345"],
)


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    return FOLDER.run(tmp_path_factory.mktemp("measures"), ok=True)


@pytest.fixture(scope="module")
def ask(db):
    with asking(db) as ask:
        yield ask


# Four returns of +r and -r in turn deviate by r times this.
SPREAD = sqrt(4 / 3)
FIELDS = {
    "listing": {"A": 7, "B": 7, "C": 7, "D": 2, "E": 7, "F": 7},
    "traded": {"A": 10_000, "B": 10_000},
    "traded_in_all": {"A": 10_000, "B": 10_000},
    "recounted": {"A": 2000 * 49, "B": 2000 * 49, "C": 1000 * 98, "D": 800 * 95},
    # The rights take 98 to 49.005, and the buyback to (98 - 22) / 0.8.
    "diluted": {"A": 2 * 49.005 / 98 / 49, "B": 1 / 49, "C": 2 / 98, "D": 2 * 95 / 98 / 95},
    "plain_yield": {"A": 0, "B": 0.08, "C": 0.05, "D": 0.04 * 13 / 12, "E": 0, "F": 0.04},
    "drifting_yield": dict.fromkeys("ABCDF", 0.04) | {"E": 0},
    "swings": dict.fromkeys("ADE", 0.01 * SPREAD * sqrt(252))
    | {"B": 0.022 * SPREAD * sqrt(365.25 / 7), "C": 0.01 * SPREAD * sqrt(365)},
}


@pytest.mark.parametrize("name", FIELDS)
def test_a_field(ask, name):
    found = ask("select security_id[-1], value from index_fields where index_id = ? and field = 'x'", name)
    assert dict(found) == pytest.approx(FIELDS[name], rel=1e-12)


def test_a_plain_window_that_miscounts_an_annual_payer_is_a_warning(ask):
    query = """
        select security_id, regexp_extract(message, 'hold (.) of', 1) from index_findings
        where rule = 'dividend_window' and severity = 'warning' order by all
    """
    assert ask(query) == [("plain_yield.A", "0"), ("plain_yield.B", "2")]


@pytest.mark.parametrize("name", ["tied_step", "tied_score", "tied_rank"])
def test_a_tie_goes_to_the_lower_id_of_the_day(ask, name):
    assert ask("select distinct security_id[-1] from index_compositions where index_id = ?", name) == [("M",)]


def test_so_does_a_tie_under_a_cap(ask):
    found = ask("select security_id[-1], target_weight from index_selections where index_id = 'tied_cap'")
    assert dict(found) == pytest.approx({"M": 0.4, "Z": 0.35, "N": 0.25}, rel=1e-12)


def test_a_seven_day_index_has_365_returns_a_year(ask):
    [(whole,)] = ask("select volatility from index_performance where index_id = 'seven_days' and year is null")
    assert whole == pytest.approx(0.01 * sqrt(28 / 27) * sqrt(365))
    # Of 31 returns, 16 are up.
    [(month,)] = ask("select volatility from index_periods where index_id = 'seven_day_month'")
    assert month == pytest.approx(0.01 * sqrt((31 - 1 / 31) / 30) * sqrt(365))


def test_a_volatility_target_on_such_a_calendar_is_told_to_say_so(ask):
    [(name, message)] = ask("select index_id, message from index_findings where rule = 'exposure'")
    assert name == "seven_day_target"
    assert "the calendar has 365 days a year. Set periods_per_year" in message


def test_the_start_is_no_turnover_though_the_basket_is_older(ask):
    assert ask("select distinct turnover from index_performance where index_id = 'targeted'") == [(0,)]
    assert ask("select distinct kind, change from index_last_rebalances where index_id = 'targeted'") == [
        ("start", "joined")
    ]


def test_a_place_has_its_own_weekend(ask):
    assert ask("select list(day(date) order by date) from index_levels where index_id = 'riyadh'") == [
        ([6, 7, 10, 11],)
    ]


@pytest.mark.parametrize(
    ("name", "base_date", "change"),
    [
        ("month_end", "2023-03-31", 0),
        ("mid_month", "2023-03-27", 0.1),
        ("early_month_end", "2024-02-29", 0),
        ("ended_at_month_end", "2024-02-29", 0),
        ("before_month_end", "2024-02-28", 0.1),
    ],
)
def test_a_month_runs_from_month_end_to_month_end(ask, name, base_date, change):
    query = "select base_date::varchar, period_return from index_periods where index_id = ?"
    assert ask(query, name) == [(base_date, pytest.approx(change))]


@pytest.mark.parametrize(("name", "levels"), [("K", [10, 10, 10]), ("B", [20, 22, 24]), ("A", [500])])
def test_a_benchmark_follows_its_currency_and_its_id(ask, name, levels):
    found = ask("select level, currency from benchmark_levels(?) order by date", f"benchmarks.{name}")
    assert found == [(pytest.approx(level), "EUR") for level in levels]


def test_a_benchmark_without_the_rate_of_its_changeover_is_refused(db, tmp_path):
    with pytest.raises(IndexsmithError, match="no FX rate from SEK to NOK on 2024-01-04"):
        write_report(tmp_path / "report.html", db=db, benchmarks=["benchmarks.C"])
