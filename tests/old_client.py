"""Reads a database with DuckDB 1.4, which `make test` installs beside the current one."""

import json
import os
import subprocess
import sys

import pytest

from running import ROOT

CLIENT = ROOT / ".venv" / "duckdb-1.4"
needs_old_client = pytest.mark.skipif(not CLIENT.is_dir(), reason="DuckDB 1.4 is absent; `make test` installs it")

_SCRIPT = """
import duckdb, json, sys
assert duckdb.__version__.startswith("1.4."), duckdb.__version__
con = duckdb.connect()
con.execute("set enable_progress_bar = false")
con.execute(f"attach '{sys.argv[1]}' as archive (read_only)")
print(json.dumps([con.execute(query).fetchall() for query in sys.argv[2:]]))
"""


def ask_old_client(db, queries):
    """The rows of each query, with the file attached as `archive`."""
    arguments = [sys.executable, "-c", _SCRIPT, db, *queries]
    return json.loads(subprocess.check_output(arguments, env=os.environ | {"PYTHONPATH": str(CLIENT)}))
