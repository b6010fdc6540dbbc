"""A market small enough to work out on paper, whose ids and names would do harm if they were taken for code.

HOSTILE weights A and B by market cap, 75% and 25%, capped to 60% and 40%. That is one share of each.

    date    A (USD)  B (EUR)  EURUSD  level
    Jan 29  60       20       2       100
    Jan 30  63       20       2       disrupted
    Jan 31  66       22       2.5     121      selection day
    Feb 1   65.004   22       2.5     120.004  A goes ex a dividend of 3; back to 60% and 40% after the close
    Feb 2                                      A splits in two
"""

from writing import write_definitions, write_tables

HOSTILE = '=cmd|"x"/../[/red]\'; --'
A, A_NAME = "=1+1", "=cmd|' /C calc'!A0"
B, B_NAME = "[/bold]B'; --\"", '[red]B[/red], "Inc"'
C, C_NAME = "-5", "<r>\x1b[2J</r>"
INDEX_NAME = "@SUM(A1) [blink]"

DAYS = ["2024-01-29", "2024-01-30", "2024-01-31", "2024-02-01"]
CLOSES = {A: [60, 63, 66, 65.004], B: [20, 20, 22, 22], C: [10, 10, 10, 10], "D": [10, 10, 11, 12]}
ATTRIBUTES = {"shares_outstanding": {A: 10e6, B: 5e6, C: 1e6}, "score": {A: 80, B: 70, C: 12}}

TABLES = {
    "securities": [
        ("security_id", "currency", "name", "country"),
        (A, "USD", A_NAME, "US"),
        (B, "EUR", B_NAME, "DE"),
        (C, "USD", C_NAME, "US"),
        ("D", "USD", "", "US"),
        ("UNPRICED", "USD", "", "US"),
    ],
    "prices": [
        ("date", "security_id", "close"),
        *((day, key, close) for key, closes in CLOSES.items() for day, close in zip(DAYS, closes, strict=True)),
    ],
    "fx_rates": [
        ("date", "base", "quote", "rate"),
        *((day, "EUR", "USD", rate) for day, rate in zip(DAYS, [2, 2, 2.5, 2.5], strict=True)),
    ],
    "attributes": [
        ("date", "security_id", "attribute", "value"),
        *((DAYS[0], key, name, value) for name, values in ATTRIBUTES.items() for key, value in values.items()),
    ],
    "corporate_actions": [
        ("ex_date", "security_id", "type", "amount", "ratio"),
        ("2024-02-01", A, "cash_dividend", 3, ""),
        ("2024-02-02", A, "split", "", 2),
        ("2024-02-02", "D", "cash_dividend", 1, ""),
    ],
    "disruptions": [("index_id", "date"), (HOSTILE, "2024-01-30"), ("paused", "2024-02-01")],
}

PLAIN = {
    "start": {"date": DAYS[0], "level": 100},
    "currencies": ["USD"],
    "return_types": ["PR"],
    "weighting": {"scheme": "equal"},
    "calculation": {"formula": "standard", "rounding": {"level": 2}},
}
DEFINITIONS = [
    {
        "id": HOSTILE,
        "name": INDEX_NAME,
        "schedule": {"rebalance": {"months": "all", "day": "first"}, "selection": {"days_before": 1}},
        "selection": {"universe": [A, B, C], "screens": [{"field": "score", "min": 50}]},
        "weighting": {"scheme": "market_cap", "caps": [{"max": "60%"}]},
    },
    # There are no tax rates. So the first fails on February 1, and the second cannot open on February 2.
    {"id": "stops", "return_types": ["NTR"], "selection": {"universe": [A]}},
    {"id": "untaxed", "return_types": ["NTR"], "selection": {"universe": [C, "D"]}},
    {"id": "never", "selection": {"universe": ["UNPRICED"]}},
    # Unrounded, and its last day is disrupted.
    {"id": "paused", "selection": {"universe": [C]}, "calculation": {"formula": "divisor"}},
]


def write_market(data, definitions):
    write_tables(data, TABLES)
    write_definitions(definitions, PLAIN, DEFINITIONS)
