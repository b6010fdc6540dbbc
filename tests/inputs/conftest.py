import duckdb
import pytest

from inputs.folders import Database


@pytest.fixture(scope="session")
def engine():
    """One DuckDB for all tests, since starting it costs as much as a small load."""
    with duckdb.connect() as con:
        yield con


@pytest.fixture
def db(engine, tmp_path):
    with engine.cursor() as con:
        con.execute("set threads = 1")
        con.execute("drop schema if exists input cascade; drop schema if exists input_history cascade")
        yield Database(con, tmp_path)
