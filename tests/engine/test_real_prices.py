"""Each guideline's mechanisms on 504 real US stocks, against the reference and the expected results."""

import csv
from datetime import date
from decimal import Decimal

import duckdb
import pytest

from comparing import differences
from outputs import fingerprints
from reference import Market, calculate
from running import MARKET, backtest, indexsmith, needs_market, write_files

pytestmark = needs_market

DEFINITIONS = {
    "capped_divisor": """
start: {date: 2018-05-30, level: 1000}
currencies: [USD]
return_types: [PR, NTR, GTR]
calendar: {open: [XNYS, XLON], half_days: closed}
schedule:
  rebalance: {months: [5, 11], day: last weekday, roll: preceding, roll_days: 2}
  selection: {days_before: 20, unit: weekdays}
  fixing: {days_before: 10, unit: weekdays}
  review: {months: [2, 8], day: last weekday, roll: preceding, roll_days: 2, days_before: 20, unit: weekdays}
selection:
  screens: [{field: market_cap, min: 150_000_000_000, members: {min: 120_000_000_000}}]
  steps: [{rank_by: market_cap, order: descending, keep: 25}]
weighting: {scheme: market_cap, caps: [{max: 10%}, {above: 4.5%, total: 40%}, {min: 2%}]}
review: {triggers: [{above: 10.5%, reset_to: 10%}]}
calculation: {formula: divisor, rounding: {level: 2, divisor: 6, price: 6, fx: 6}}
""",
    "advised": """
extends: biene_bio
start: {date: 2017-08-17, weights: null}
selection:
  screens:
    - {field: peer_group, in: [Consumer Staples]}
    - {field: market_cap, min: 100_000_000}
    - {field: value_traded, min: 3_000_000}
""",
    "committee": """
extends: nai
start: {date: 2000-04-03}
selection: {launch_universe: [ECL, SBUX, AAPL, ABT, MO, COST, GOOGL]}
""",
    "targeted": """
extends: green_funds
weighting:
  weights: {LU0985320059: null, LU0384405600: null, LU0306805531: null, LU1165135440: null,
            AAPL: 25%, JNJ: 25%, XYL: 25%, BAC: 25%}
""",
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("us")
    data = write_files(
        folder / "data",
        members="index_id,date,security_id\n"
        + "\n".join(f"committee,2009-12-10,{n}" for n in ("ECL", "ABT", "COST", "XYL")),
        instructions="""
            index_id,date,action,security_id,weight,other_security_id
            advised,2018-03-07,weight,KO,8%,
            advised,2019-06-12,remove,PEP,,
            committee,2014-03-03,replace,ECL,,NKE
            targeted,2016-07-12,replace,BAC,,JPM
        """,
        disruptions="index_id,date\ncommittee,2001-09-11\ncommittee,2001-09-12",
        level_adjustments="index_id,date,amount\nadvised,2020-01-06,0.25",
    )
    for file in (MARKET / "us").iterdir():
        (data / file.name).symlink_to(file)
    for name, text in DEFINITIONS.items():
        (folder / f"{name}.yml").write_text(text)
    indexsmith("run", data, "--index", folder, "--index", "ethical_low_vol", "--db", folder / "us.duckdb", expect=0)
    with duckdb.connect(folder / "us.duckdb", read_only=True) as con:
        yield con, Market(data), folder


@pytest.mark.parametrize("name", ["ethical_low_vol", *DEFINITIONS])
def test_every_figure_equals_the_reference(built, name):
    con, market, folder = built
    definition = folder / f"{name}.yml" if name in DEFINITIONS else name
    assert con.execute("select last_date from index_status where index_id = ?", [name]).fetchone() == (
        date(2021, 4, 21),
    )
    assert differences(con, name, definition, calculate(market, definition)) == []


def expected(name):
    with (MARKET / "expected" / name).open() as stream:
        return list(csv.reader(stream))[1:]


def test_ethical_low_vol_has_the_expected_levels(built):
    query = "select date::varchar, level from index_levels where index_id = 'ethical_low_vol' and year(date) <= 2013"
    assert dict(built[0].execute(query).fetchall()) == {
        d: Decimal(v) for d, v in expected("ethical_low_vol_levels.csv")
    }


def test_ethical_low_vol_has_the_expected_weights(built):
    found = (
        built[0]
        .execute("""
        select selection_date::varchar || security_id, target_weight from index_selections
        where index_id = 'ethical_low_vol' and is_selected and year(selection_date) <= 2013
    """)
        .fetchall()
    )
    weights = {day + name: float(weight) for day, name, weight in expected("ethical_low_vol_weights.csv")}
    assert dict(found) == pytest.approx(weights, abs=5.1e-13)


@pytest.mark.parametrize(("name", "day"), [("JCI", "2007-07-02"), ("LDOS", "2013-09-30"), ("TMUS", "2013-05-01")])
def test_the_vendors_unexplained_jumps_are_found(built, name, day):
    query = "select rule from index_findings where security_id = ? and date = ?"
    assert ("unexplained_jump",) in built[0].execute(query, [name, day]).fetchall()


@pytest.mark.long
def test_a_backtest_gives_every_table_of_the_run(built):
    *_, folder = built
    db = backtest(folder / "data", [folder, "ethical_low_vol"], folder / "backtest.duckdb")
    assert fingerprints(db) == fingerprints(folder / "us.duckdb")
