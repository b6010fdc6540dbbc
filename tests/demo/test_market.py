import duckdb

from indexsmith.definitions.reader import shipped_ids
from indexsmith.demo import write_market
from indexsmith.inputs import load_folder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_market_is_the_same_each_time(demo_data, tmp_path):
    write_market(tmp_path)
    first, second = contents(demo_data), contents(tmp_path)
    assert [name for name in first | second if first.get(name) != second.get(name)] == []


def test_every_file_loads_and_is_marked_simulated(demo_data):
    with duckdb.connect() as con:
        report = load_folder(con, demo_data, load_id=1, index_ids=shipped_ids())
        assert len(report.files) == len(contents(demo_data).keys() - {"settings.yml"})
        assert report.notes == []
        assert report.is_simulated
        assert con.sql("select distinct split_part(name, ' ', 1) from input.securities").fetchall() == [("Simulated",)]
