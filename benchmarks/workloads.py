"""The data and definitions that the benchmark runs, all made from one folder of real US prices."""

import random
from pathlib import Path

import duckdb

BASKET_SIZE = 50
START = "2000-03-31"
TABLES = ("securities", "fx_rates", "corporate_actions", "withholding_tax", "attributes", "rates")


def baskets(market: Path, count: int) -> list[list[str]]:
    """Seeded draws among the stocks that have prices from the start."""
    query = "select security_id from read_parquet(?) group by all having min(date) < ?::date order by all"
    stocks = [name for (name,) in duckdb.execute(query, [str(market / "prices.parquet"), START]).fetchall()]
    draws = random.Random(1)
    return [sorted(draws.sample(stocks, BASKET_SIZE)) for _ in range(count)]


def write_baskets(folder: Path, members: list[list[str]], *, start: str = START, is_plain: bool = False) -> Path:
    """Quarterly equal-weight baskets: with dividends and rounding, or plain, as the peers calculate them."""
    folder.mkdir(parents=True)
    for number, names in enumerate(members):
        (folder / f"basket_{number:04}.yml").write_text(f"""
start: {{date: {start}, level: 100}}
currencies: [USD]
return_types: [{"PR" if is_plain else "GTR"}]
calendar: {{open: [XNYS]}}
schedule: {{rebalance: {{months: [3, 6, 9, 12], day: last}}}}
selection: {{universe: {names}}}
weighting: {{scheme: equal}}
calculation: {{rounding: {"{}" if is_plain else "{level: 2, shares: 6, price: 4}"}}}
""")
    return folder


def write_low_volatility_variants(folder: Path, count: int) -> Path:
    folder.mkdir(parents=True)
    for number in range(count):
        (folder / f"variant_{number:03}.yml").write_text(f"""
extends: ethical_low_vol
selection:
  volatility_days: {(130, 65, 260, 195)[number % 4]}
  steps:
    - {{rank_by: esg_score, order: descending, keep: {30 + 2 * (number // 4 % 10)}%}}
    - {{rank_by: volatility, order: ascending, keep: {50 - 2 * (number // 40)}, max_per: {{peer_group: 12}},
       if_short: [drop_max_per, previous_step]}}
calculation: {{annual_fee: {3 - number % 3}%}}
""")
    return folder


def write_thematic_variants(folder: Path, count: int) -> Path:
    folder.mkdir(parents=True)
    for number in range(count):
        (folder / f"variant_{number:03}.yml").write_text(f"""
extends: agtech
selection: {{themes: {{max: {20 + number % 5}, entry_rank: {10 + number // 5 % 4}}}}}
review: {{receiver_max: {12 + number // 20}%}}
""")
    return folder


def write_slice(market: Path, folder: Path, prices: str, *, tables: tuple[str, ...] = TABLES, copies: int = 1) -> Path:
    """The market with only the prices that meet a condition, and each security `copies` times over."""
    folder.mkdir(parents=True)
    renamed = (
        f"replace (security_id || if(copy = 0, '', '.' || copy) as security_id) from source, range({copies}) t(copy)"
    )
    with duckdb.connect() as con:
        for table in ("prices", *tables):
            file = market / f"{table}.{'parquet' if table == 'prices' else 'csv'}"
            source = con.read_parquet(str(file)) if table == "prices" else con.read_csv(str(file), all_varchar=True)
            source = source.filter(prices) if table == "prices" else source
            if "security_id" in source.columns:
                source = source.query("source", f"select source.* {renamed}")
            source.write_parquet(str(folder / f"{table}.parquet"))
    return folder


def write_file_for_each(market: Path, folder: Path) -> Path:
    """The market with its prices as one CSV file a security."""
    write_slice(market, folder, "true")
    (folder / "prices").mkdir()
    with duckdb.connect() as con:
        con.read_parquet(str(folder / "prices.parquet")).create("prices")
        for (name,) in con.execute("select distinct security_id from prices").fetchall():
            rows = con.sql("select date, close, volume from prices where security_id = ?", params=[name])
            rows.write_csv(str(folder / "prices" / f"{name}.csv"))
    (folder / "prices.parquet").unlink()
    return folder
