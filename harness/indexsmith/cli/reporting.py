"""The commands that write HTML pages."""

from pathlib import Path
from typing import Annotated

import typer

from indexsmith.cli.reading import Currency, IndexId, IndexIds, ReturnType
from indexsmith.cli.terminal import Db, progress, say
from indexsmith.engine.database import DEFAULT_DB


def report(
    file: Annotated[Path, typer.Argument(help="The HTML file to write.")],
    db: Db = DEFAULT_DB,
    indices: IndexIds = None,
    benchmarks: Annotated[
        list[str] | None,
        typer.Option("--benchmark", metavar="SECURITY_ID", help="A security in prices to compare with. Repeatable."),
    ] = None,
) -> None:
    """Write a report: one HTML file that works offline."""
    from indexsmith.results.report import write_report

    with progress() as step:
        shown = write_report(file, db=db, indices=indices or (), benchmarks=benchmarks or (), progress=step)
    say(f"Wrote {file}: {len(shown):,} {'index' if len(shown) == 1 else 'indices'}.")


def factsheet(
    index: IndexId,
    file: Annotated[Path, typer.Argument(help="The HTML file to write.")],
    return_type: ReturnType = None,
    currency: Currency = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Write a factsheet of one index: an HTML page that prints on A4."""
    from indexsmith.results.factsheet import write_factsheet

    series = write_factsheet(index, file, db=db, return_type=return_type, currency=currency)
    say(f"Wrote {file}: {series.index_id}, {series}.")
