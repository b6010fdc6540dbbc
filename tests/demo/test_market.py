import duckdb
import pytest

from indexsmith.demo import write_market
from indexsmith.inputs import load_folder
from indexsmith.project import SHIPPED_DIR


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    folder = tmp_path_factory.mktemp("market")
    write_market(folder)
    return folder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_market_is_the_same_each_time(market, tmp_path):
    write_market(tmp_path)
    first, second = contents(market), contents(tmp_path)
    assert [name for name in first | second if first.get(name) != second.get(name)] == []


def test_every_file_loads_and_is_marked_simulated(market):
    with duckdb.connect() as con:
        report = load_folder(con, market, load_id=1, index_ids=[path.stem for path in SHIPPED_DIR.glob("*.yml")])
        assert len(report.files) == len(contents(market).keys() - {"settings.yml"})
        assert report.notes == []
        assert report.is_simulated
        assert con.sql("select distinct split_part(name, ' ', 1) from input.securities").fetchall() == [("Simulated",)]
