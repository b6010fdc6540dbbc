import pytest

from inputs.folders import Database


@pytest.fixture
def db(tmp_path):
    database = Database(tmp_path)
    yield database
    database.con.close()
