"""Files that are read and not stored: a snapshot of quotes, and someone else's index levels."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from indexsmith.errors import InputError
from indexsmith.inputs.checks.duplicates import remove_duplicates
from indexsmith.inputs.checks.row_rules import check_rows, drop_gaps, refuse
from indexsmith.inputs.columns.layout_finder import MissingColumnError
from indexsmith.inputs.files.discovery import DataFile, find_files, query_source
from indexsmith.inputs.files.settings import read_settings
from indexsmith.inputs.staging import stage
from indexsmith.inputs.tables import FX_QUOTES, LEVELS, QUOTES
from indexsmith.inputs.values.currencies import is_currency_or_pair
from indexsmith.inputs.workspace import Workspace, open_workspace

Quote = tuple[str, float]  # security_id, price
FxQuote = tuple[str, str, float]  # base, quote, rate
Level = tuple[date, Decimal, str | None, str | None, str | None]  # date, level, return_type, currency, index_id


def read_quotes(con: DuckDBPyConnection, path: Path) -> tuple[list[Quote], list[FxQuote]]:
    """The latest price of each security and the latest rate of each pair, from a file or a folder."""
    with open_workspace(con) as work:
        _stage_snapshot(work, path)
        for table in (QUOTES, FX_QUOTES):
            check_rows(work, table)
            unread = "time is not null and try_cast(time as time) is null and try_cast(time as timestamptz) is null"
            refuse(work, table, [(unread, "the time {time} is not of the form 14:30:00")])
        prices = _latest(
            work, "from _in_quotes where security_id is not null and quote is null", "security_id", "price"
        )
        rates = _latest(
            work,
            """from (
                from _in_fx_rates
                union all by name
                select * replace (coalesce(rate, price) as rate) from _in_quotes where quote is not null
            ) where source is null""",
            "base, quote",
            "rate",
        )
        if not prices and not rates:
            raise InputError(f"{path}: there are no quotes in it")
        return prices, rates


def read_levels(con: DuckDBPyConnection, path: Path) -> list[Level]:
    """Levels in date order, with every digit that the file gives."""
    with open_workspace(con) as work:
        stage(work, LEVELS, [_single_file(path, LEVELS.name)], lambda text: text.upper() in ("PR", "NTR", "GTR"))
        check_rows(work, LEVELS)
        drop_gaps(work, LEVELS)
        remove_duplicates(work, LEVELS)
        rows = work.rows(f"select {', '.join(LEVELS.columns)} from {LEVELS.staged} order by {', '.join(LEVELS.key)}")
        if not rows:
            raise InputError(f"{path}: there are no levels in it")
        return [(day, Decimal(level), kind, currency, index) for day, level, kind, currency, index in rows]


def _single_file(path: Path, table: str) -> DataFile:
    if not path.is_file():
        raise InputError(f"{path}: {'a folder, not a file' if path.is_dir() else 'there is no such file'}")
    settings = read_settings(path.parent)
    options = settings.usual(table)
    return query_source(table, options, [path], settings) if options.query else DataFile(path, options)


def _stage_snapshot(work: Workspace, path: Path) -> None:
    stored = work.rows("select security_id from input.securities") if "securities" in work.stored else []
    is_security = {security for (security,) in stored}.__contains__
    if path.is_dir():
        settings = read_settings(path)
        quotes = find_files(path, "quotes", settings) or list(map(_as_quotes, find_files(path, "prices", settings)))
        rates = find_files(path, "fx_rates", settings)
        if not quotes and not rates:
            raise InputError(f"{path}: no quotes. Add quotes.csv or prices.csv, and fx_rates.csv if there are rates.")
        stage(work, QUOTES, quotes, is_security)
        stage(work, FX_QUOTES, rates, is_currency_or_pair)
        return
    try:
        stage(work, QUOTES, [_single_file(path, "quotes")], is_security)
    except MissingColumnError as no_prices:
        try:
            stage(work, FX_QUOTES, [_single_file(path, "fx_rates")], is_currency_or_pair)
        except MissingColumnError:
            raise no_prices from None
    else:
        stage(work, FX_QUOTES, [], is_currency_or_pair)


def _as_quotes(file: DataFile) -> DataFile:
    names = {"date": "date", "security_id": "security_id", "close": "price"}
    columns = {names[name]: heading for name, heading in file.options.columns.items() if name in names}
    values = {names[name]: text for name, text in file.options.values.items() if name in names}
    return replace(file, options=replace(file.options, columns=columns, values=values))


def _latest(work: Workspace, rows: str, key: str, value: str) -> list[Any]:
    work.rows(f"""
        create or replace temp table _in_latest as
        select file, place, {key}, concat_ws('/', {key}) as name, {value} as value from ({rows})
        where {value} is not null
        qualify rank() over (
            partition by {key} order by date desc, try_cast(time as timestamptz) desc, try_cast(time as time) desc
        ) = 1""")
    refuse(
        work,
        QUOTES,
        [
            (
                "value <> earlier",
                "{name} is quoted at both {earlier} and {value}, with no date or time to tell the later",
            )
        ],
        "(select *, first(value) over (partition by name order by file, place) as earlier from _in_latest)",
    )
    return work.rows(f"select distinct {key}, value from _in_latest order by all")
