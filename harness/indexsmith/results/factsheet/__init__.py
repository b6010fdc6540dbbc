"""The factsheet: one series on a page for clients, which needs no script and prints on A4."""

from pathlib import Path

from indexsmith.engine.database import DEFAULT_DB
from indexsmith.results.factsheet.contents import read_facts
from indexsmith.results.factsheet.page import render_page
from indexsmith.results.lookup import Series, find_indices, find_series
from indexsmith.results.report.files import check_html_name, replace_file
from indexsmith.results.report.source import connect_reporting

__all__ = ["write_factsheet"]


def write_factsheet(
    index_id: str,
    file: str | Path,
    *,
    db: str | Path = DEFAULT_DB,
    return_type: str | None = None,
    currency: str | None = None,
) -> Series:
    """Writes the factsheet of the series that fits, by default the lead series, and returns which it is."""
    file = Path(file)
    check_html_name(file, "factsheet")
    with connect_reporting(Path(db)) as con:
        [index] = find_indices(con, [index_id])
        series = find_series(con, index, return_type, currency)[0]
        facts = read_facts(con, index, series)
    replace_file(file, render_page(facts))
    return series
