"""Runs the command line and dbt as a user does, each in a process of its own, and reads what they leave."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from indexsmith import api

ROOT = Path(__file__).resolve().parents[1]
MARKET = ROOT.parent / "shared" / "market"

needs_market = pytest.mark.skipif(not MARKET.is_dir(), reason="the real market data in ../shared/market is absent")

# The rules behind the published levels in MARKET / "solactive_exercise".
TOP_THREE = """
id: top_three
name: Three highest-priced stocks, monthly
start: {date: 2020-01-01, level: 100}
currencies: [USD]
return_types: [PR]
schedule:
  rebalance: {months: all, day: first}
  selection: {days_before: 1}
selection:
  universe: all
  steps:
    - {rank_by: close, order: descending, keep: 3}
weighting: {scheme: by_rank, weights: [50%, 25%, 25%]}
calculation:
  formula: standard
  rounding: {level: 2}
"""


def command(*arguments):
    return [sys.executable, "-m", "indexsmith", *map(str, arguments)]


def indexsmith(*arguments, expect=None, **options):
    result = subprocess.run(command(*arguments), capture_output=True, text=True, **options)
    assert "Traceback" not in result.stderr, result.stderr
    assert expect in (None, result.returncode), result.stdout + result.stderr
    return result


def backtest(data, indices, db, *, ok=True, **options):
    """For tests whose subject is not publishing: it is much quicker than a run."""
    result, _ = api.backtest(data, indices, db=db, **options)
    assert ok in (None, result.ok), rows(db, "from index_findings where severity = 'error'")
    return db


def dbt(db, *arguments, project=ROOT, **environment):
    """Plain dbt in a project's root. Its own files go beside the database."""
    scratch = str(Path(db).parent / "target")
    settings = {
        "INDEXSMITH_DB": str(db),
        "DBT_USE_COLORS": "false",
        "DBT_TARGET_PATH": scratch,
        "DBT_LOG_PATH": scratch,
    }
    return subprocess.run(
        [Path(sys.executable).with_name("dbt"), *map(str, arguments)],
        cwd=project,
        env=os.environ | settings | environment,
        capture_output=True,
        text=True,
    )


def rows(db, query, *parameters):
    with duckdb.connect(db, read_only=True) as con:
        return con.execute(query, parameters).fetchall()


@contextmanager
def asking(db):
    """`rows` on one connection, for a module with many questions."""
    with duckdb.connect(db, read_only=True) as con:
        yield lambda query, *parameters: con.execute(query, parameters).fetchall()


def copy_project(folder, *more):
    """The dbt project, and any more of the repository's folders, for a test to edit."""
    for name in ("macros", "models", "seeds", "tests/dbt", *more):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("dbt_project.yml", "profiles.yml"):
        shutil.copy(ROOT / name, folder)
    return folder


def write_files(folder, **texts):
    """Writes each text, less its indentation, to NAME.csv in the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text("".join(f"{line.strip()}\n" for line in text.strip().splitlines()))
    return folder
