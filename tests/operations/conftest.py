import shutil

import pytest

from operations.small_market import DAYS, write_market
from running import indexsmith


@pytest.fixture
def published(build_once, tmp_path):
    """A database of the test's own, published up to ten days before the small market's end, and its definitions."""

    def build(folder):
        data, indices = write_market(folder, DAYS[:-10])
        indexsmith("run", data, "--index", indices, "--db", folder / "p.duckdb", expect=0)

    shutil.copytree(build_once("small_market", build), tmp_path, dirs_exist_ok=True)
    return tmp_path / "p.duckdb", tmp_path / "indices"
