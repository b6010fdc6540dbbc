"""Fixtures that cost a dbt run. Each is built once, however many processes run the tests."""

import shutil
from pathlib import Path

import duckdb
import pytest
from filelock import FileLock

from commands import stacked
from indexsmith.demo import write_market
from running import indexsmith


def pytest_addoption(parser):
    parser.addoption("--demo-db", type=Path, help="Use this result of `indexsmith demo` and do not build one.")


@pytest.fixture(scope="session")
def build_once(tmp_path_factory, worker_id):
    root = tmp_path_factory.getbasetemp() if worker_id == "master" else tmp_path_factory.getbasetemp().parent

    def once(name, build):
        """Calls build(folder) unless some process already has, and returns the folder."""
        folder, done = root / name, root / f"{name}.done"
        with FileLock(root / f"{name}.lock"):
            if not done.exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                build(folder)
                done.touch()
        return folder

    return once


@pytest.fixture(scope="session")
def demo_data(build_once):
    """The demo's data folder."""
    return build_once("demo_data", write_market)


@pytest.fixture(scope="session")
def demo_db(build_once, request):
    """The database of `indexsmith demo`. Do not write to it."""

    def build(folder):
        indexsmith("demo", "--db", folder / "demo.duckdb", expect=0)

    return request.config.getoption("--demo-db") or build_once("demo", build) / "demo.duckdb"


@pytest.fixture(scope="module")
def demo(demo_db):
    """A read-only connection to the demo's database, one a file: opening it costs more than most tests."""
    with duckdb.connect(demo_db, read_only=True) as con:
        yield con


@pytest.fixture(scope="session")
def stacked_db(build_once):
    """A backtest of the indices on indices of commands/stacked.py."""
    return build_once("stacked", stacked.build) / "stacked.duckdb"


def pytest_collection_modifyitems(items):
    """The slowest folders go first, so that no process is left with a long file at the end."""
    first = ["operations", "engine", "guidelines"]
    items.sort(key=lambda item: [*first, item.path.parent.name].index(item.path.parent.name))
