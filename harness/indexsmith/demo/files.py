"""Writes simulated tables in the plainest form that the input layer reads."""

from pathlib import Path

import duckdb
from pandas import DataFrame


def write_csv(table: DataFrame, path: Path) -> None:
    table.to_csv(path, index=False, lineterminator="\n", float_format="%.12g")


def write_parquet(prices: DataFrame, path: Path) -> None:
    # One thread, so that the file's bytes, and with them its recorded hash, never vary.
    with duckdb.connect(config={"threads": 1}) as con:
        columns = "date::date as date, security_id::varchar as security_id, close, volume::bigint as volume"
        con.from_df(prices).project(columns).write_parquet(str(path))
