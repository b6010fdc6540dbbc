"""The HTML report: one file that works offline. Its figures come from SQL, but for those of assets/relative.js."""

from collections.abc import Sequence
from pathlib import Path

from indexsmith.common.progress import Progress, silent
from indexsmith.engine.database import DEFAULT_DB, is_backtest
from indexsmith.results.report.benchmarks import read_benchmarks
from indexsmith.results.report.contents import read_contents
from indexsmith.results.report.files import check_html_name, replace_file
from indexsmith.results.report.page import render_page
from indexsmith.results.report.source import connect_reporting

__all__ = ["write_report"]


def write_report(
    file: str | Path,
    *,
    db: str | Path = DEFAULT_DB,
    indices: Sequence[str] = (),
    benchmarks: Sequence[str] = (),
    progress: Progress = silent,
) -> list[str]:
    """Writes the report on the named indices, or on all, and returns their ids. `benchmarks` are ids in `prices`."""
    file = Path(file)
    check_html_name(file, "report")
    with connect_reporting(Path(db)) as con:
        compared = read_benchmarks(con, benchmarks)
        overview, details = read_contents(con, indices, progress)
        backtest = is_backtest(con)
    progress("Writing the report")
    replace_file(file, render_page(overview | {"benchmarks": compared}, details.values(), is_backtest=backtest))
    return list(details)
