"""The same baskets in the two backtesters: price only, without corporate actions or rounding.

Usage: python peers.py bt|vectorbt PRICES.parquet BASKETS.json START LEVELS.csv
With bt, it prints the seconds that each basket took.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

# vectorbt holds several arrays of days x columns, so a large family goes through it in batches.
BATCH = 100


def with_bt(closes: pd.DataFrame, baskets: list[list[str]], days: pd.DatetimeIndex) -> pd.DataFrame:
    import bt

    levels = {}
    for number, names in enumerate(baskets):
        started = time.perf_counter()
        steps = [bt.algos.RunOnDate(*days), bt.algos.SelectAll(), bt.algos.WeighEqually(), bt.algos.Rebalance()]
        test = bt.Backtest(bt.Strategy("basket", steps), closes[names], integer_positions=False, progress_bar=False)
        test.run()
        levels[number] = test.strategy.prices.loc[days[0] :]
        print(time.perf_counter() - started)
    return pd.DataFrame(levels)


def with_vectorbt(closes: pd.DataFrame, baskets: list[list[str]], days: pd.DatetimeIndex) -> pd.DataFrame:
    import vectorbt

    levels = []
    for first in range(0, len(baskets), BATCH):
        batch = dict(enumerate(baskets[first : first + BATCH], first))
        prices = pd.concat({number: closes[names] for number, names in batch.items()}, axis=1, names=["basket", "id"])
        weights = np.where(prices.index.isin(days), 1 / len(baskets[0]), np.nan)[:, None]
        portfolio = vectorbt.Portfolio.from_orders(
            prices,
            weights,
            size_type="targetpercent",
            group_by="basket",
            cash_sharing=True,
            call_seq="auto",
            init_cash=100,
        )
        levels.append(pd.DataFrame(portfolio.value()))
    return pd.concat(levels, axis=1)


def main(peer: str, prices: str, baskets: str, start: str, output: str) -> None:
    closes = pd.read_parquet(prices).pivot(index="date", columns="security_id", values="close")
    closes.index = pd.to_datetime(closes.index)
    closes = closes.ffill().loc[start:]
    quarter_ends = closes.index.to_series().groupby(closes.index.to_period("Q")).max()
    days = pd.DatetimeIndex(quarter_ends[quarter_ends.dt.month % 3 == 0])
    calculate = {"bt": with_bt, "vectorbt": with_vectorbt}[peer]
    calculate(closes, json.loads(Path(baskets).read_text()), days).iloc[:, 0].to_csv(output, header=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
