"""An open index calculation engine."""

from indexsmith.api import Backtest, Market, Results, Run, load, run, run_demo
from indexsmith.errors import DefinitionError, IndexsmithError, InputError

__all__ = [
    "Backtest",
    "DefinitionError",
    "IndexsmithError",
    "InputError",
    "Market",
    "Results",
    "Run",
    "load",
    "run",
    "run_demo",
]
