"""The HTML report: one file that works offline. Its figures are read from the output views, never calculated here."""

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from indexsmith.engine.database import DEFAULT_DB, connect_published, has_table
from indexsmith.errors import IndexsmithError
from indexsmith.results.report.contents import read_contents
from indexsmith.results.report.page import render_page

__all__ = ["write_report"]


def write_report(
    file: str | Path,
    *,
    db: str | Path = DEFAULT_DB,
    indices: Sequence[str] = (),
    progress: Callable[[str], None] = lambda step: None,
) -> list[str]:
    """Writes the report on the named indices, or on all, and returns their ids."""
    file, db = Path(file), Path(db)
    # The suffix also keeps a slip of the arguments from overwriting a database or a definition.
    if file.suffix.lower() not in (".html", ".htm") or file.is_dir():
        raise IndexsmithError(f"{file}: the report is one HTML file; give a name such as report.html")
    with connect_published(db) as con:
        if not has_table(con, "index_performance"):
            raise IndexsmithError(f"{db} lacks the reporting views; `indexsmith run` or `dbt build` adds them")
        overview, details = read_contents(con, indices, progress)
    progress("Writing the report")
    _replace(file, render_page(overview, details.values()))
    return list(details)


def _replace(file: Path, text: str) -> None:
    """Whoever serves or opens the file sees the old report or the new one, never half of one."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=file.parent) as scratch:
        draft = Path(scratch) / file.name
        draft.write_bytes(text.encode())
        draft.replace(file)
