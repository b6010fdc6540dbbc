"""A market of constant prices, in which each security differs from a sound one in a single respect."""

from dataclasses import dataclass, field
from datetime import date, timedelta

import yaml

from running import write_files

FIRST_DAY, LAST_DAY = "2022-11-01", "2023-12-01"
NEW_YORK_HOLIDAYS = {
    *("2022-11-24", "2022-12-26", "2023-01-02", "2023-01-16", "2023-02-20", "2023-04-07"),
    *("2023-05-29", "2023-06-19", "2023-07-04", "2023-09-04", "2023-11-23"),
}
_DATES = (date(2022, 11, 1) + timedelta(days) for days in range(400))
SESSIONS = sorted({str(day) for day in _DATES if day.weekday() < 5 and str(day) <= LAST_DAY} - NEW_YORK_HOLIDAYS)


@dataclass(frozen=True)
class Stock:
    """Closes at 10 on every New York session. A value is constant or {from: value}; None is no data."""

    attributes: dict = field(default_factory=dict)
    volume: int | dict = 2_000_000
    idle: tuple = ()  # sessions without a trade
    currency: str = "USD"
    country: str = "US"
    listing_country: str = "US"
    listed: str = "2020-01-02"


def sessions(first, count):
    return tuple(day for day in SESSIONS if day >= first)[:count]


def _history(value):
    return value if isinstance(value, dict) else {} if value is None else {FIRST_DAY: value}


def _volume(stock, day):
    volumes = _history(stock.volume)
    return 0 if day in stock.idle else volumes[max(start for start in volumes if start <= day)]


def write(folder, stocks, definitions, **other_tables):
    """Writes the definitions to the folder, and returns the data folder inside it."""
    securities = ["security_id,currency,country,exchange,listing_country,listing_date"]
    prices = ["date,security_id,close,volume"]
    attributes = ["date,security_id,attribute,value"]
    for name, stock in stocks.items():
        securities.append(f"{name},{stock.currency},{stock.country},XNYS,{stock.listing_country},{stock.listed}")
        prices += [f"{day},{name},10,{_volume(stock, day)}" for day in SESSIONS if day >= stock.listed]
        attributes += [
            f"{day},{name},{attribute},{'' if value is None else value}"
            for attribute, values in stock.attributes.items()
            for day, value in _history(values).items()
        ]
    for name, definition in definitions.items():
        (folder / f"{name}.yml").write_text(yaml.safe_dump(definition))
    fixes = [f"{day},USD,{quote}" for day in SESSIONS for quote in ("EUR,0.8", "CNY,8")]
    return write_files(
        folder / "data",
        securities="\n".join(securities),
        prices="\n".join(prices),
        attributes="\n".join(attributes),
        fx_rates="\n".join(["date,base,quote,rate", *fixes]),
        **other_tables,
    )
