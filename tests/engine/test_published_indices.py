"""Well-known indices, from a definition and the inputs alone, against the levels that their providers published."""

import csv
from datetime import date, timedelta
from itertools import pairwise

import duckdb
import pytest

from running import MARKET, backtest, needs_market, rows, write_files

pytestmark = needs_market

PUBLISHED = MARKET / "published"
THIRTY = """AAPL, AXP, BA, CAT, CSCO, CVX, DD, DIS, GE, GS, HD, IBM, INTC, JNJ, JPM, KO, MCD, MMM, MRK, MSFT, NKE, PFE,
  PG, TRV, UNH, RTX, V, VZ, WMT, XOM"""
DEFINITIONS = {
    "djia": f"""
start: {{date: 2015-12-28, level: 17528.27}}
end: 2020-04-03
selection: {{universe: [{THIRTY}]}}
weighting: {{scheme: price}}
""",
    "nyse_fang_plus": """
start: {date: 2014-09-19, level: 1000}
schedule:
  rebalance: {months: [3, 6, 9, 12], day: third friday}
  moved: {2020-03-20: 2020-04-17}
selection: {universe: [FB, AAPL, AMZN, NFLX, GOOGL, NVDA, TSLA, TWTR, BABA, BIDU]}
weighting: {scheme: equal}
""",
}
# The vendor lacks DuPont's merger, which took its close from 83.93 to 66.65, and books two spin-offs as a split.
CORRECTED_ACTIONS = """
    ex_date,security_id,type,amount,ratio,other_security_id
    2017-09-01,DD,special_dividend,17.28,,
    2020-04-03,RTX,spin_off,,1,CARR
    2020-04-03,RTX,spin_off,,0.5,OTIS
"""
MEMBER_CHANGES = """
    index_id,date,action,security_id,other_security_id
    djia,2018-06-25,replace,GE,WBA
    djia,2019-04-01,replace,DD,DOW
"""


def series(file, column="value"):
    with (PUBLISHED / file).open() as stream:
        return {date.fromisoformat(row["date"]): float(row[column]) for row in csv.DictReader(stream)}


def gaps(db, index_id, file=None):
    """Our level and the published one, on each of its days."""
    ours = dict(rows(db, "select date, level from index_levels where index_id = ?", index_id))
    return [(float(ours[day]), level) for day, level in series(file or f"{index_id}/published.csv").items()]


@pytest.fixture(scope="module")
def stocks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    data = write_files(folder / "data", instructions=MEMBER_CHANGES)
    write_files(data / "corporate_actions", corrected=CORRECTED_ACTIONS)
    write_files(data / "securities", more="security_id,currency,exchange\nBABA,USD,XNYS\nBIDU,USD,XNYS")
    with duckdb.connect() as con:
        prices = con.read_parquet(str(MARKET / "us" / "prices.parquet")).filter("date >= '2014-09-01'")
        prices.write_parquet(str(write_files(data / "prices") / "us.parquet"))
        for name in ("BABA", "BIDU"):
            closes = con.read_csv(str(PUBLISHED / "nyse_fang_plus" / f"{name}.csv")).select("date, value as close")
            closes.write_csv(str(data / "prices" / f"{name}.csv"))
        con.read_csv(str(MARKET / "us" / "securities.csv")).write_csv(str(data / "securities" / "us.csv"))
        actions = con.read_csv(str(MARKET / "us" / "corporate_actions.csv"), all_varchar=True)
        actions = actions.filter("ex_date > '2014-09-19' and (security_id, type) != ('RTX', 'split')")
        actions.write_csv(str(data / "corporate_actions" / "us.csv"))
    for name, rules in DEFINITIONS.items():
        (folder / f"{name}.yml").write_text("currencies: [USD]\nreturn_types: [PR]\ncalendar: {open: [XNYS]}" + rules)
    return backtest(data, folder, folder / "stocks.duckdb")


def test_a_price_weighted_index_is_the_dow(stocks):
    is_close = [abs(ours - theirs) <= 0.02 for ours, theirs in gaps(stocks, "djia")]
    assert len(is_close) > 1070
    assert sum(is_close) >= 0.97 * len(is_close)
    assert is_close[-1], "the day of the two spin-offs"


def test_equal_weights_with_a_moved_rebalance_are_fang_plus(stocks):
    is_far = [abs(ours / theirs - 1) > 1e-4 for ours, theirs in gaps(stocks, "nyse_fang_plus")]
    assert len(is_far) == 1657
    assert sum(is_far) <= 2


def trading_days(file):
    """A calendar that is open on just the days of a file."""
    days = series(file)
    span = (min(days) + timedelta(number) for number in range((max(days) - min(days)).days))
    return {
        "closed_on": [str(day) for day in span if day.weekday() < 5 and day not in days],
        "open_on": [str(day) for day in days if day.weekday() > 4],
    }


def overlay(index_id, file, calendar_file, **rules):
    levels = series(file)
    return {
        "id": index_id,
        "start": {"date": min(levels), "level": levels[min(levels)]},
        "end": max(levels),
        "currencies": ["EUR"],
        "return_types": ["PR"],
        "calendar": trading_days(calendar_file),
        **rules,
    }


RISK, WIG = "sp500_avg_risk_control_10", "wig20_leverage_short"
SOFR = MARKET / "official" / "sofr_index"


@pytest.fixture(scope="module")
def overlays(tmp_path_factory):
    offered, bid = series(f"{WIG}/wibor_on.csv"), series(f"{WIG}/wibid_on.csv")
    rates = {
        "SOFR": series(f"{RISK}/sofr.csv"),
        "SOFR_SINCE_2018": series(SOFR / "data" / "rates.csv", "SOFR"),
        "SARON": series("saron/rate.csv"),
        "SONIA": series("sonia/rate.csv"),
        "MID": {day: (offered[day] + bid[day]) / 2 for day in offered.keys() & bid.keys()},
    }
    closes = {"SPX": series(f"{RISK}/underlying.csv"), "WIG20": series(f"{WIG}/underlying.csv")}

    def lines(tables):
        return "".join(f"\n{day},{name},{value}" for name, table in tables.items() for day, value in table.items())

    data = write_files(
        tmp_path_factory.mktemp("overlays") / "data",
        securities="security_id,currency\nSPX,EUR\nWIG20,EUR",
        prices="date,security_id,close" + lines(closes),
        rates="date,rate_id,rate" + lines(rates),
        holidays=(SOFR / "data" / "holidays.csv").read_text(),
    )
    target = {"target": "10%", "window": [20, 40], "returns": "log", "mean": "zero", "lag": 3}
    definitions = [
        overlay(
            RISK,
            f"{RISK}/published.csv",
            f"{RISK}/underlying.csv",
            underlying={"security": "SPX"},
            volatility_target=target | {"cash_rates": [{"rate_id": "SOFR", "spread": "0.13088%"}]},
        ),
        *(
            overlay(
                name,
                f"{WIG}/published_{name}.csv",
                f"{WIG}/underlying.csv",
                underlying={"security": "WIG20"},
                leverage={"exposure": exposure, "cash_rates": [{"rate_id": "MID"}]},
            )
            for name, exposure in (("lev", 2), ("short", -1))
        ),
        *(
            overlay(
                name,
                f"{name}/published.csv",
                f"{name}/published.csv",
                leverage={"exposure": 0, "cash_rates": [{"rate_id": name.upper()}], "day_count": day_count},
                calculation={"rounding": {"level": places}, "carry_level": carried},
            )
            for name, day_count, places, carried in (
                ("saron", "ACT/360", 6, "published"),
                ("sonia", "ACT/365", 8, "unrounded"),
            )
        ),
        {
            "id": "sofr",
            "start": {"date": "2018-04-02", "level": 1},
            "currencies": ["USD"],
            "return_types": ["PR"],
            "calendar": {"open": ["US"]},
            "leverage": {"exposure": 0, "cash_rates": [{"rate_id": "SOFR_SINCE_2018"}]},
            "calculation": {"rounding": {"level": 8}},
        },
    ]
    until = max(*closes["SPX"], *series(SOFR / "published.csv", "level"))
    return backtest(data, definitions, data.with_name("overlays.duckdb"), until=until)


def test_a_volatility_target_is_the_risk_control_index(overlays):
    distances = [abs(ours - theirs) for ours, theirs in gaps(overlays, RISK)]
    assert len(distances) >= 249
    assert max(distances) <= 0.02


@pytest.mark.parametrize("name", ["lev", "short"])
def test_a_fixed_exposure_takes_the_steps_of_the_leveraged_and_short_indices(overlays, name):
    days = gaps(overlays, name, f"{WIG}/published_{name}.csv")
    distances = [abs(today[0] / before[0] - today[1] / before[1]) for before, today in pairwise(days)]
    assert len(distances) >= 1818
    assert max(distances) <= 3e-4


@pytest.mark.parametrize(("name", "days", "misses"), [("saron", 6047, 0), ("sonia", 1289, 1)])
def test_cash_alone_is_the_compounded_index(overlays, name, days, misses):
    differs = [ours != theirs for ours, theirs in gaps(overlays, name)]
    assert len(differs) >= days
    assert sum(differs) <= misses


def test_cash_alone_is_the_sofr_index_to_all_eight_decimals(overlays):
    ours = dict(rows(overlays, "select date, level from index_levels where index_id = 'sofr'"))
    published = series(SOFR / "published.csv", "level")
    assert len(published) == 1526
    assert {day: float(level) for day, level in ours.items() if min(published) <= day <= max(published)} == published
