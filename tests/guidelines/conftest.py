import duckdb
import pytest


@pytest.fixture(scope="module")
def demo(demo_db):
    """One connection a file: opening the database costs more than most of these tests."""
    with duckdb.connect(demo_db, read_only=True) as con:
        yield con
