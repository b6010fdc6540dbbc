"""What the commands share: the --db option, progress, and tables. Users' text is never read as markup."""

import re
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from indexsmith.common.progress import Progress

Db = Annotated[Path, typer.Option("--db", help="The DuckDB database file.")]

_LOG_EVERY_SECONDS = 5


def printable(value: object) -> str:
    """Text without the control characters that could steer a terminal."""
    return "" if value is None else re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", str(value))


def say(text: object = "", style: str = "") -> None:
    Console(soft_wrap=True).print(Text(printable(text), style=style))


def show_table(headings: Sequence[str], rows: Iterable[Sequence[object]], numeric: Sequence[str] = ()) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for heading in headings:
        table.add_column(Text(heading), justify="right" if heading in numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    # A log has no width, so nothing in it needs folding.
    Console(width=None if sys.stdout.isatty() else 1000).print(table)


@contextmanager
def progress() -> Iterator[Progress]:
    """A spinner on a terminal; in a log, a line every few seconds."""
    console = Console(stderr=True)
    if console.is_terminal:
        with console.status("Starting") as status:
            yield lambda step: status.update(Text(printable(step)))
        return
    last = float("-inf")

    def log(step: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _LOG_EVERY_SECONDS:
            last = time.monotonic()
            print(f"{printable(step)} ...", file=sys.stderr, flush=True)

    yield log
