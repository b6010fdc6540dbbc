"""The command that tries definitions out, and its table of results."""

from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from indexsmith import api
from indexsmith.cli.calculating import Indices, Until
from indexsmith.cli.summary import show_findings
from indexsmith.cli.terminal import Db, progress, say, show_table
from indexsmith.engine.database import connect_published
from indexsmith.results.lookup import marks
from indexsmith.results.wording import SIMULATED, level_text, percent

_MOST_INDICES = 20
_FIGURES = ["Level", "Return", "A year", "Volatility", "Drawdown", "Turnover a year"]


def backtest(
    data: Annotated[Path, typer.Argument(help="A folder or DuckDB file of input tables, with the whole history.")],
    indices: Indices,
    db: Db = api.BACKTEST_DB,
    until: Until = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B", help="Try each of these values. Repeatable: every combination is run."),
    ] = None,
) -> None:
    """Calculate into a file of its own, and publish nothing."""
    from indexsmith.definitions.variants import parse_changes

    changes = parse_changes(vary or [])
    with progress() as step:
        result, notes = api.backtest(data, indices, vary=changes, until=until, db=db, progress=step)
    for note in notes:
        say(f"Note: {note}")
    shown = list(result.variants)[: None if changes else _MOST_INDICES]
    with connect_published(db) as con:
        rows = con.execute(
            f"""
            select
                status.index_id, status.status, status.level_places, lead_return_type, lead_currency, status.last_date,
                last_level, period_return, annual_return, volatility, max_drawdown, annual_turnover, is_simulated
            from index_status as status
            left join (from index_performance where index_id in ({marks(shown)}) and year is null) as whole
                on status.index_id = whole.index_id and (return_type, currency) = (lead_return_type, lead_currency)
            """,
            shown,
        ).fetchall()
        figures = {row[0]: row[1:] for row in rows}
        lines = []
        for index_id in shown:
            status, places, return_type, currency, last_date, level, *fractions, _ = figures[index_id]
            series = return_type and f"{return_type} {currency}"
            written = [level and level_text(Decimal(str(level)), places), *map(percent, fractions)]
            last_day = f"{last_date or ''} (failed)".strip() if status == "failed" else last_date
            lines.append([index_id, *map(result.variants[index_id].get, changes), series, last_day, *written])
        show_table(["Index", *changes, "Series", "Last day", *_FIGURES], lines, numeric=_FIGURES)
        if more := len(result.variants) - len(shown):
            say(f"... and {more:,} more, in index_performance.")
        show_findings(con)
    say()
    if any(row[-1] for row in rows):
        say(SIMULATED)
    say(f"This is a backtest, and nothing was published. Database: {db}")
    raise typer.Exit(1 if any(row[1] == "failed" for row in rows) else 0)
