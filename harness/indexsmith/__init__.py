"""An open index calculation engine."""

from indexsmith.api import Backtest, Market, Results, Run, accept, load, run, run_demo, withdraw
from indexsmith.errors import DefinitionError, IndexsmithError, InputError

__all__ = [
    "Backtest",
    "DefinitionError",
    "IndexsmithError",
    "InputError",
    "Market",
    "Results",
    "Run",
    "accept",
    "load",
    "run",
    "run_demo",
    "withdraw",
]
