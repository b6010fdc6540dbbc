"""Corporate actions, exits, fees and instructions, with every expected number worked out on paper.

Each case has its own securities. A closes at 100 and B at 50 on Monday, at 50% each of a level of 100: that is 0.5
shares of A and 1 of B. The event is on Tuesday. Tax is 25%, and a euro is 1.25 dollars on Monday and 2 on Tuesday.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import pytest

from running import backtest, rows, write_files

MON, TUE, WED, THU = (date(2024, 1, day) for day in (8, 9, 10, 11))
FORMULAS = ("standard", "divisor")


@dataclass(frozen=True)
class Case:
    actions: tuple[str, ...] = ()  # type,amount,currency,ratio,other,dividend_disadvantage
    closes: tuple = (100, 100, 100)  # of A, from Tuesday; None is no close
    calculation: str = ""
    instructions: tuple[str, ...] = ()  # action,security,weight,other


# The close is the theoretical price. Then: the standard formula's shares of A; the divisor formula's, in millions; D.
AT_THEORETICAL_PRICE = {
    # 0.5 x 100 / 80. D x (100 - 0.5 x 20) / 100.
    "cash_dividend": (("cash_dividend,20,,,,",), 80, 0.625, 0.5, 900_000),
    "special_dividend": (("special_dividend,20,,,,",), 80, 0.625, 0.5, 900_000),
    # 16 euros at Monday's 1.25 are 20 dollars.
    "foreign_cash": (("cash_dividend,16,EUR,,,",), 80, 0.625, 0.5, 900_000),
    "split": (("split,,,4,,",), 25, 2, 2, 1_000_000),
    "capital_reduction": (("capital_reduction,,,0.2,,",), 500, 0.1, 0.1, 1_000_000),
    "stock_dividend": (("stock_dividend,,,0.25,,",), 80, 0.625, 0.625, 1_000_000),
    # rB = (100 - 45 - 5) / (4 + 1) = 10, so 0.5 x 100 / 90. D takes 0.5 x 0.25 x 50 = 6.25.
    "rights": (("rights,45,,0.25,,5",), 90, 0.555556, 0.625, 1_062_500),
    "worthless_rights": (("rights,120,,0.25,,",), 100, 0.5, 0.5, 1_000_000),
    # (100 - 0.2 x 180) / 0.8 = 80. D gives 0.5 x 0.2 x 180 = 18.
    "buyback": (("buyback,180,,0.2,,",), 80, 0.625, 0.4, 820_000),
    "unattractive_buyback": (("buyback,90,,0.2,,",), 100, 0.5, 0.5, 1_000_000),
    # Two new shares at 10 for each one held.
    "spin_off": (("spin_off,10,,2,C,",), 80, 0.5, 0.5, 1_000_000),
    # Cash comes first, for a share before the split: (100 - 20) / 2.
    "dividend_and_split": (("split,,,2,,", "cash_dividend,20,,,,"), 40, 1.25, 1, 900_000),
}
EXITS = ("merger", "delisting", "nationalisation", "insolvency", "takeover_bid", "extraordinary_event")
ALSO = "also_on: [takeover_bid, extraordinary_event]"

CASES = {name: Case(actions, (close,) * 3) for name, (actions, close, *_) in AT_THEORETICAL_PRICE.items()}
CASES |= {name: Case((f"{name},,,,,",), (70, None, None), f"exits: {{{ALSO}}}") for name in EXITS}
CASES |= {
    "exit_price": Case(("delisting,60,,,,",), (None,) * 3),
    "stock_merger": Case(("merger,30,,1.6,B,",), (None,) * 3),
    "ignored_bid": Case(("takeover_bid,,,,,",), (120,) * 3),
    "equal_split": Case(("merger,,,,,",), (120, None, None), "exits: {treatment: equal_split}"),
    "freeze": Case(("delisting,,,,,",), (120, 10, 10), "exits: {treatment: freeze}", ("replace,A,,D",)),
    "held_insolvent": Case(("insolvency,,,,,",), (10, None, 4), "exits: {insolvency: hold}"),
    "halt": Case(("split,,,2,,",), (None, None, 50)),
    "net_special": Case(("special_dividend,20,,,,",), (80,) * 3, "special_dividends: net"),
    "own_tax": Case(("cash_dividend,20,,,,",), (80,) * 3, "withholding_tax: [{country: US, rate: 50%}]"),
    "deep_reverse_split": Case(("split,,,0.0000001,,",), (1e9,) * 3),
    "annual_fee": Case(calculation="annual_fee: 36.5%"),
    "advice": Case(calculation="transaction_fee: 1%", instructions=("weight,A,20%,",)),
    "removal": Case(instructions=("remove,A,,",)),
    "tie": Case(closes=(100.0001,) * 3),
}
STANDARD_ONLY = {
    "ex_price": Case(("cash_dividend,20,,,,",), (60,) * 3, "dividend_formula: ex_price"),
    "ex_price_split": Case(("cash_dividend,20,,,,", "split,,,2,,"), (40,) * 3, "dividend_formula: ex_price"),
}


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    tables = {
        "securities": ["security_id,currency,country"],
        "prices": ["date,security_id,close"],
        "corporate_actions": ["ex_date,security_id,type,amount,currency,ratio,other_security_id,dividend_disadvantage"],
        "instructions": ["index_id,date,action,security_id,weight,other_security_id"],
        "fx_rates": ["date,base,quote,rate", f"{MON},EUR,USD,1.25", f"{TUE},EUR,USD,2"],
        "withholding_tax": ["valid_from,country,rate", "2000-01-01,US,25%"],
    }
    for name, case in (CASES | STANDARD_ONLY).items():

        def own(line, name=name):
            return ",".join(f"{name}.{cell}" if cell in tuple("ABCD") else cell for cell in line.split(","))

        tables["securities"] += [own(f"{letter},USD,US") for letter in "ABCD"]
        for day, close in zip((MON, TUE, WED, THU), (100, *case.closes), strict=True):
            tables["prices"] += [own(f"{day},B,50"), own(f"{day},D,30"), *([own(f"{day},A,{close}")] if close else [])]
        tables["corporate_actions"] += [own(f"{TUE},A,{action}") for action in case.actions]
        for formula in FORMULAS[:1] if name in STANDARD_ONLY else FORMULAS:
            tables["instructions"] += [own(f"{name}_{formula},{WED},{line}") for line in case.instructions]
            (folder / f"{name}_{formula}.yml").write_text(f"""
                start: {{date: {MON}, level: 100}}
                currencies: [USD]
                return_types: [PR, NTR, GTR]
                weighting: {{scheme: fixed, weights: {{{name}.A: 50%, {name}.B: 50%}}}}
                calculation: {{formula: {formula}, rounding: {{level: 4, shares: 6, divisor: 6}}, {case.calculation}}}
            """)
    tables["disruptions"] = ["index_id,date", f"moved_reweighting,{TUE}", f"moved_reweighting,{WED}"]
    (folder / "moved_reweighting.yml").write_text(f"""
        start: {{date: {MON}, level: 100}}
        currencies: [USD]
        return_types: [GTR]
        schedule: {{rebalance: {{months: [1, 7], day: 9}}, selection: {{months: [7]}}}}
        selection: {{universe: [tie.A, tie.B]}}
        weighting: {{scheme: equal}}
    """)
    data = write_files(folder / "data", **{name: "\n".join(lines) for name, lines in tables.items()})
    return backtest(data, folder, folder / "p.duckdb")


def figure(db, column, case, formula, day, return_type="GTR"):
    query = f"select {column} from index_levels where index_id = ? and date = ? and return_type = ?"
    return rows(db, query, f"{case}_{formula}", day, return_type)[0][0]


def shares(db, case, formula, day, return_type="GTR"):
    """By letter; in millions under the divisor formula."""
    query = "select security_id[-1], shares from index_compositions where index_id = ? and date = ? and return_type = ?"
    held = rows(db, query, f"{case}_{formula}", day, return_type)
    return {letter: count / (1e6 if formula == "divisor" else 1) for letter, count in held}


@pytest.mark.parametrize("case", AT_THEORETICAL_PRICE)
def test_a_theoretical_move_leaves_the_gross_level_unchanged(db, case):
    *_, standard_shares, divisor_shares, divisor = AT_THEORETICAL_PRICE[case]
    assert [figure(db, "level", case, formula, TUE) for formula in FORMULAS] == [100, 100]
    assert shares(db, case, "standard", TUE)["A"] == standard_shares
    assert shares(db, case, "divisor", TUE)["A"] == divisor_shares
    assert figure(db, "divisor", case, "divisor", TUE) == divisor


@pytest.mark.parametrize("case", EXITS)
def test_an_exit_leaves_at_the_previous_close(db, case):
    assert [figure(db, "level", case, formula, TUE) for formula in FORMULAS] == [100, 100]
    assert shares(db, case, "standard", TUE) == {"B": 2}
    assert (shares(db, case, "divisor", TUE), figure(db, "divisor", case, "divisor", TUE)) == ({"B": 1}, 500_000)


@pytest.mark.parametrize(
    ("case", "formula", "return_type", "day", "level"),
    [
        ("cash_dividend", "standard", "PR", TUE, "90"),  # 0.5 x 80 + 50
        ("cash_dividend", "standard", "NTR", TUE, "97.0588"),  # 0.5 x 100 / 85 = 0.588235; x 80 + 50
        ("cash_dividend", "divisor", "NTR", TUE, "97.2973"),  # 90 / (1 - 0.5 x 15 / 100)
        ("special_dividend", "standard", "PR", TUE, "100"),
        ("net_special", "standard", "PR", TUE, "97.0588"),
        ("own_tax", "divisor", "NTR", TUE, "94.7368"),  # 90 / 0.95
        ("ex_price", "standard", "GTR", TUE, "90"),  # 0.5 x (60 + 20) / 60 x 60 + 50
        ("ex_price", "standard", "NTR", TUE, "87.5"),  # 0.5 x (60 + 15) + 50
        ("ex_price_split", "standard", "GTR", TUE, "100"),  # 1 x (40 + 20 / 2) + 50
        *(("exit_price", formula, "GTR", TUE, "80") for formula in FORMULAS),  # 0.5 x 60 + 50
        *(("stock_merger", formula, "GTR", TUE, "105") for formula in FORMULAS),  # 0.5 x (30 + 1.6 x 50) + 50
        *(("ignored_bid", formula, "GTR", TUE, "110") for formula in FORMULAS),
        *(("equal_split", formula, "GTR", THU, "110") for formula in FORMULAS),
        *(("freeze", formula, "GTR", WED, "110") for formula in FORMULAS),
        *(("held_insolvent", "standard", "GTR", day, level) for day, level in ((TUE, "55"), (WED, "50"), (THU, "52"))),
        *(("halt", "standard", "GTR", day, "100") for day in (TUE, THU)),
        ("annual_fee", "divisor", "GTR", WED, "99.8001"),  # 100 x 0.999 x 0.999
        ("annual_fee", "standard", "GTR", WED, "99.8002"),  # 0.4990005 rounds up: 0.499001 x 100 + 0.998001 x 50
        *(("advice", formula, "GTR", WED, "100") for formula in FORMULAS),
        *(("advice", formula, "GTR", THU, "99.4") for formula in FORMULAS),  # 1% of 30 sold and 30 bought
        ("deep_reverse_split", "standard", "GTR", TUE, "50"),
        ("tie", "standard", "GTR", TUE, "100.0001"),  # 100.00005 rounds up
    ],
)
def test_level(db, case, formula, return_type, day, level):
    assert figure(db, "level", case, formula, day, return_type) == Decimal(level)


@pytest.mark.parametrize(
    ("case", "formula", "day", "expected"),
    [
        ("spin_off", "standard", TUE, {"A": 0.5, "B": 1, "C": 1}),
        ("stock_merger", "standard", TUE, {"B": 2.1}),  # 1 + 0.8 in stock, and 15 in cash buys 0.3
        ("stock_merger", "divisor", TUE, {"B": 1.8}),
        ("equal_split", "standard", TUE, {"A": 0.5, "B": 1}),
        ("equal_split", "standard", WED, {"B": 2.2}),
        ("freeze", "standard", THU, {"B": 1, "D": 2}),  # the frozen 60 buy D at 30
        ("halt", "standard", WED, {"A": 0.5, "B": 1}),
        ("halt", "standard", THU, {"A": 1, "B": 1}),
        ("advice", "standard", THU, {"A": 0.1988, "B": 1.5904}),  # 20% and 80% of 99.4
        ("removal", "standard", THU, {"B": 2}),
        ("removal", "divisor", THU, {"B": 1}),
    ],
)
def test_shares(db, case, formula, day, expected):
    assert shares(db, case, formula, day) == expected


def test_each_of_a_days_actions_is_a_row(db):
    query = """
        select cause, shares_before, shares_after from index_adjustments
        where index_id = 'dividend_and_split_standard' and return_type = 'GTR' and date = ? order by sequence
    """
    assert rows(db, query, TUE) == [("cash_dividend", 0.5, 0.625), ("split", 0.625, 1.25)]


def test_the_opening_composition_has_the_adjusted_close(db):
    query = """
        select shares, price, weight from index_opening_compositions
        where index_id = ? and return_type = 'GTR' and previous_date = ? and security_id like '%.A'
    """
    assert rows(db, query, "dividend_and_split_standard", MON) == [(1.25, 40, 0.5)]
    # At the open the ex-price is still the theoretical 80, and not the 60 it closes at.
    assert rows(db, query, "ex_price_standard", MON) == [(0.625, 80, 0.5)]


def test_shares_that_round_to_zero_raise_a_warning(db):
    found = rows(db, "select index_id, date, severity from index_findings where rule = 'zero_shares'")
    assert found == [("deep_reverse_split_standard", TUE, "warning")]


def test_a_reweighting_that_a_disruption_moves_is_read_on_its_new_day(db):
    query = "select selection_date, fixing_date, effective_date from index_schedule where kind = 'reweighting'"
    assert min(rows(db, query)) == (THU, THU, THU)
