"""Daily runs across the demo's fixing days, rebalances and exits of November 2025, against one full calculation."""

import shutil
from datetime import date, timedelta

import duckdb
import pytest

import indexsmith
from indexsmith.definitions.reader import shipped_ids
from outputs import fingerprints
from running import rows

FIRST, LAST = date(2025, 11, 11), date(2025, 11, 26)
DATED_BY = {"prices": "date", "fx_rates": "date", "rates": "date", "attributes": "date"}


def write_days(data, folder, first, last):
    """Only these days' market data. Actions and decisions are known ahead, so they come with the first load."""
    folder.mkdir()
    for table, column in DATED_BY.items():
        [file] = data.glob(f"{table}.*")
        source = f"'{file}'" if file.suffix == ".parquet" else f"read_csv('{file}', all_varchar = true)"
        duckdb.sql(
            f"copy (from {source} where {column}::date between '{first}' and '{last}') to '{folder / file.name}'"
        )
    return folder


@pytest.mark.parametrize("days_of_november", [[20], pytest.param([11, 20, 25], marks=pytest.mark.long)], ids=str)
def test_stepping_gives_what_a_full_calculation_gives(demo_data, demo_db, tmp_path, days_of_november):
    db, history = (
        tmp_path / "stepped.duckdb",
        write_days(demo_data, tmp_path / "history", date.min, FIRST - timedelta(1)),
    )
    for file in demo_data.iterdir():
        if file.stem not in DATED_BY:
            shutil.copy(file, history)
    assert indexsmith.run(history, shipped_ids(), db=db).ok

    previous = FIRST - timedelta(1)
    for day in (*(date(2025, 11, number) for number in days_of_november), date(2025, 12, 31)):
        evening = write_days(demo_data, tmp_path / str(day), previous + timedelta(1), day)
        assert indexsmith.run(evening, shipped_ids(), db=db).ok, day
        previous = day

    assert fingerprints(db) == fingerprints(demo_db)
    crossed = rows(db, "select distinct cause from index_adjustments where date between ? and ?", FIRST, LAST)
    assert {("rebalance",), ("reweighting",), ("merger",), ("delisting",), ("replace",)} <= set(crossed)
    assert rows(db, "select kind from index_schedule where fixing_date = ?", FIRST) == [("rebalance",)]
    assert rows(db, "select count(distinct index_id) from index_runs where resumed_from is not null") == [(5,)]
