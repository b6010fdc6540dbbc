"""The commands that only read a database. Each imports its own module, so that none pays for the others."""

import sys
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from indexsmith.cli.terminal import Db, printable, say, show_table
from indexsmith.engine.database import DEFAULT_DB, connect_published
from indexsmith.results.lookup import parse_day
from indexsmith.results.wording import Block

IndexId = Annotated[str, typer.Argument(metavar="INDEX", help="The id of an index in the database.")]
IndexIds = Annotated[
    list[str] | None, typer.Option("--index", metavar="ID", help="Only this index. Repeatable. Default: all.")
]
ReturnType = Annotated[str | None, typer.Option(metavar="TYPE", help="The series' return type: PR, NTR or GTR.")]
Currency = Annotated[str | None, typer.Option(metavar="CODE", help="The series' currency.")]


class Format(StrEnum):
    CSV = "csv"
    PARQUET = "parquet"
    XLSX = "xlsx"


def export(
    folder: Annotated[Path, typer.Argument(help="The folder to write to.")],
    day: Annotated[str | None, typer.Option("--date", metavar="DATE", help="Default: each index's last day.")] = None,
    file_format: Annotated[Format, typer.Option("--format", case_sensitive=False, help="The file type.")] = Format.CSV,
    indices: IndexIds = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Write a day's levels, compositions and coming corporate actions."""
    from indexsmith.results.export import daily_files

    with connect_published(db) as con:
        _show(daily_files.export(con, folder, None if day is None else parse_day(day), file_format, indices or []))


def explain(
    index: IndexId,
    day: Annotated[str, typer.Argument(metavar="DATE", help="A day with a level, such as 2024-12-31.")],
    security: Annotated[str | None, typer.Argument(help="The id of a security, or of an underlying index.")] = None,
    return_type: ReturnType = None,
    currency: Currency = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Say why the level moved, or why a security is in, out or at its weight."""
    from indexsmith.results.explain import answer

    with connect_published(db) as con:
        _show(answer.explain(con, index, parse_day(day), security, return_type, currency))


def intraday(
    quotes: Annotated[Path, typer.Argument(help="A file or folder of prices and FX rates.")],
    indices: IndexIds = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, with any notes on standard error.")] = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Give indicative levels from a snapshot of quotes. Nothing is stored."""
    from indexsmith.results.intraday import indicative_levels

    with connect_published(db) as con:
        snapshot = indicative_levels(con, quotes, indices or [])
    if as_csv:
        snapshot.print_csv(sys.stdout)
        for note in snapshot.notes:
            print(printable(note), file=sys.stderr)
    else:
        _show([snapshot.table(), *snapshot.notes])
    raise typer.Exit(0 if snapshot.is_complete else 1)


def reconcile(
    index: IndexId,
    file: Annotated[Path, typer.Argument(help="A file of dates and levels.")],
    return_type: ReturnType = None,
    currency: Currency = None,
    tolerance: Annotated[
        str, typer.Option(metavar="GAP", help="The gap allowed: points, or a share like 0.05%.")
    ] = "0",
    db: Db = DEFAULT_DB,
) -> None:
    """Compare our levels with a file of published ones."""
    from indexsmith.results.reconcile import answer
    from indexsmith.results.reconcile.comparison import Tolerance

    with connect_published(db) as con:
        blocks, agrees = answer.reconcile(con, index, file, Tolerance.parse(tolerance), return_type, currency)
    _show(blocks)
    raise typer.Exit(0 if agrees else 1)


def _show(blocks: Iterable[Block]) -> None:
    for block in blocks:
        if isinstance(block, str):
            say(block)
        else:
            show_table(block.headings, block.rows, block.numeric)
