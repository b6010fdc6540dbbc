"""An open index calculation engine."""

from indexsmith.api import Results, Run, load, run, run_demo
from indexsmith.errors import DefinitionError, IndexsmithError, InputError

__all__ = ["DefinitionError", "IndexsmithError", "InputError", "Results", "Run", "load", "run", "run_demo"]
