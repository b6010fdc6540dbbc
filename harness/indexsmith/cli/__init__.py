"""The command line. Exit status: 0 done, 1 an index lacks data or failed a check, 2 a malformed file or bad usage."""

import atexit
import gc
import sys

import typer

from indexsmith.cli import backtesting, calculating, operating, reading, reporting
from indexsmith.cli.terminal import printable
from indexsmith.errors import IndexsmithError

app = typer.Typer(
    help="An open index calculation engine: a definition file and market data in, exact index levels out.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (
    *(calculating.demo, calculating.init, calculating.run, calculating.load, calculating.schema),
    *(backtesting.backtest, operating.accept, operating.withdraw),
    *(reading.explain, reading.export, reading.intraday, reading.reconcile, reporting.report, reporting.factsheet),
):
    app.command()(command)


def main() -> None:
    # What a command makes lives until it ends, and walking dbt's objects would take a second or two.
    gc.disable()
    atexit.register(gc.freeze)
    try:
        app(prog_name="indexsmith")
    except (IndexsmithError, OSError) as error:
        print(f"Error: {printable(error)}", file=sys.stderr)
        sys.exit(2)
    except RuntimeError as error:
        # DuckDB takes Ctrl-C for itself while a query runs.
        if "Query interrupted" not in str(error):
            raise
        sys.exit(130)
