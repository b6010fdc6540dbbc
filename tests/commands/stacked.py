"""Indices on indices, small enough to work out on paper. The data ends on 4 June; the last column is for quotes.

                  31 May  3 June  4 June  5 June
    X (EUR)          100     110      99   108.9     BASE is ten times this
    US (USD)          50      50      50      55     `dollars` is twice this
    EURUSD           1.1     1.2     1.2       1
    its forward     1.12   1.228   1.228

Cash earns 3.6%, which is 0.01% a day. The month has 28 days to its last calculation day.
"""

from running import backtest
from writing import write_tables

BASE, BASE_NAME = "-<img src=x> 'base'", "=<b>Base</b>"
DAYS = ["2024-05-31", "2024-06-03", "2024-06-04"]


def _by_day(*series):
    return [(day, *key, value) for *key, values in series for day, value in zip(DAYS, values, strict=True)]


TABLES = {
    "securities": [("security_id", "currency"), ("X", "EUR"), ("US", "USD")],
    "prices": [("date", "security_id", "close"), *_by_day(("X", (100, 110, 99)), ("US", (50, 50, 50)))],
    "rates": [("date", "rate_id", "rate"), *_by_day(("CASH", (3.6, 3.6, 3.6)))],
    "fx_rates": [
        ("date", "base", "quote", "source", "rate"),
        *_by_day(("EUR", "USD", "", (1.1, 1.2, 1.2)), ("EUR", "USD", "forward", (1.12, 1.228, 1.228))),
    ],
}
PLAIN = {
    "start": {"date": DAYS[0], "level": 100},
    "currencies": ["EUR"],
    "return_types": ["PR"],
    "calculation": {"rounding": {"level": 2}},
}
CASH = {"cash_rates": [{"rate_id": "CASH"}]}
INDICES = [
    {"id": BASE, "name": BASE_NAME, "start": {"date": DAYS[0], "level": 1000}, "underlying": {"security": "X"}},
    {"id": "dollars", "currencies": ["USD"], "underlying": {"security": "US"}},
    # 119.97 and 95.96.
    {"id": "double", "underlying": {"index": BASE}, "leverage": {"exposure": 2, **CASH}},
    # A point a day: 116.97 and 92.56.
    {"id": "less", "underlying": {"index": "double"}, "decrement": {"points": 360}},
    # After the close of the 3rd, 66 and 36.67 go back to 60% and 40%.
    {
        "id": "mix",
        "schedule": {"rebalance": {"months": [6], "day": 3}},
        "underlying": {"weights": [{"index": BASE, "weight": 0.6}, {"security": "US", "weight": 0.4}]},
    },
    # The forward is marked at 1.225 and 1.224, and has gained 1.1 x (1 / 1.12 - 1 / mark): 8.4184% and 8.3450%.
    {"id": "hedged", "underlying": {"index": "dollars"}, "currency_hedge": {"forwards": "forward"}},
    {"id": "cash", "leverage": {"exposure": 0, **CASH}},
    # Returns of 10% and -10% have a root mean square of 10%.
    {
        "id": "calm",
        "start": {"date": DAYS[2], "level": 100},
        "underlying": {"index": BASE},
        "volatility_target": {"target": 0.04, "window": 2, "mean": "zero", "periods_per_year": 1, "lag": 1},
    },
    {"id": "crash", "underlying": {"index": BASE}, "leverage": {"exposure": -10}},
]


def build(folder):
    write_tables(folder / "data", TABLES)
    backtest(folder / "data", [PLAIN | index for index in INDICES], folder / "stacked.duckdb", ok=False)
