"""Reads the files of a clean data folder."""

import csv
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import duckdb

from .arithmetic import number
from .dates import as_date


def read_table(folder, name):
    """The rows of a CSV file without their empty cells; none if there is no such file."""
    path = folder / f"{name}.csv"
    if not path.exists():
        return []
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [{column: cell for column, cell in row.items() if cell} for row in csv.DictReader(file)]


class History:
    """One security's closes. They stay doubles until asked for, as most are never needed."""

    def __init__(self, dates=(), closes=(), volumes=()):
        self.dates, self._closes, self._volumes = dates, closes, volumes

    def count_by(self, day):
        return bisect_right(self.dates, day)

    def close(self, position):
        return Decimal(repr(self._closes[position]))

    def volume(self, position):
        volume = self._volumes[position]
        return None if volume is None else Decimal(repr(volume))

    def latest(self, day):
        count = self.count_by(day)
        return (self.dates[count - 1], self.close(count - 1)) if count else (None, None)

    def first_date_from(self, day):
        position = bisect_left(self.dates, day)
        return self.dates[position] if position < len(self.dates) else None


def read_prices(folder):
    with duckdb.connect() as connection:
        if (folder / "prices.parquet").exists():
            prices = connection.read_parquet(str(folder / "prices.parquet"))
        else:
            prices = connection.read_csv(str(folder / "prices.csv"), header=True, all_varchar=True)
        volume = "volume" if "volume" in prices.columns else "null"
        columns = ("date::date", "close::double", f"{volume}::double")
        lists = ", ".join(f"list({column} order by date)" for column in columns)
        rows = prices.aggregate(f"security_id, {lists}", "security_id").fetchall()
    return {security: History(*history) for security, *history in rows}


@dataclass(frozen=True)
class Action:
    ex_date: date
    security: str
    type: str
    amount: Decimal | None
    currency: str | None
    ratio: Decimal | None
    other: str | None
    disadvantage: Decimal


def read_actions(folder):
    return [
        Action(
            ex_date=as_date(row["ex_date"]),
            security=row["security_id"],
            type=row["type"],
            amount=number(row["amount"]) if "amount" in row else None,
            currency=row.get("currency"),
            ratio=number(row["ratio"]) if "ratio" in row else None,
            other=row.get("other_security_id"),
            disadvantage=number(row.get("dividend_disadvantage", 0)),
        )
        for row in read_table(folder, "corporate_actions")
    ]
