"""The command that writes the HTML report."""

from pathlib import Path
from typing import Annotated

import typer

from indexsmith.cli.reading import IndexIds
from indexsmith.cli.terminal import Db, progress, say
from indexsmith.engine.database import DEFAULT_DB


def report(
    file: Annotated[Path, typer.Argument(help="The HTML file to write.")],
    db: Db = DEFAULT_DB,
    indices: IndexIds = None,
) -> None:
    """Write a report: one HTML file that works offline."""
    from indexsmith.results.report import write_report

    with progress() as step:
        shown = write_report(file, db=db, indices=indices or (), progress=step)
    say(f"Wrote {file}: {len(shown):,} {'index' if len(shown) == 1 else 'indices'}.")
