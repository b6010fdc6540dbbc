"""A released database must open in every later version."""

import os
from datetime import date
from pathlib import Path

import pytest

import indexsmith
import running
from indexsmith.engine.database import FORMAT_VERSION
from old_client import CLIENT, ask_old_client
from operations.small_market import DAYS, close, write_market, write_prices
from running import rows
from writing import write_format

PINNED = Path(__file__).with_name(f"format_{FORMAT_VERSION}.txt")


def stored_columns(db):
    query = """
        select schema_name || '.' || table_name, list(column_name || ' ' || lower(data_type) order by column_name)
        from duckdb_columns()
        semi join duckdb_tables() using (table_oid)
        where schema_name in ('input', 'input_history', 'calendar', 'index_ledger')
        group by schema_name, table_name
        order by all
    """
    return [f"{table}: {', '.join(columns)}" for table, columns in rows(db, query)]


@pytest.fixture
def format_1(tmp_path):
    """The small market in format 1: `first` was restated for a close of A, and `second` is held for one of C."""
    return write_format(1, tmp_path / "old.duckdb")


def test_the_stored_tables_are_those_of_this_format(published):
    """If this fails after a release, the change needs a new format version, a migration, and a file of the old one.

    Until the format is released, INDEXSMITH_PIN_FORMAT=1 writes the list anew.
    """
    if os.environ.get("INDEXSMITH_PIN_FORMAT"):
        PINNED.write_text("\n".join(stored_columns(published[0])) + "\n")
    assert rows(published[0], "from indexsmith_format") == [(FORMAT_VERSION,)]
    assert stored_columns(published[0]) == PINNED.read_text().splitlines()


def test_a_file_of_format_1_is_migrated_whole_by_its_first_run(format_1, tmp_path):
    records = ["index_level_history", "input_history.prices", "index_restatements where status = 'restated'"]
    before = [set(rows(format_1, f"from {record}")) for record in records]
    _, indices = write_market(tmp_path, DAYS)

    run = indexsmith.run(write_prices(tmp_path / "evening", DAYS[-10:]), indices, db=format_1)

    assert run.failed_tests == ["published_levels_stand"]
    assert rows(format_1, "select index_id, status, last_date from index_status order by all") == [
        ("first", "published", DAYS[-1]),
        ("second", "held", DAYS[-11]),
    ]
    assert rows(format_1, "from indexsmith_format") == [(FORMAT_VERSION,)]
    assert stored_columns(format_1) == PINNED.read_text().splitlines()
    if CLIENT.is_dir():
        assert ask_old_client(format_1, ["select count(*) from archive.index_levels"]) == [[[2 * len(DAYS) - 10]]]
    for record, old in zip(records, before, strict=True):
        assert old
        assert old <= set(rows(format_1, f"from {record}"))
    [(message,)] = rows(format_1, "select message from index_findings where rule = 'restatement'")
    assert "The engine changed." in message and "--keep-history" in message

    kept = rows(format_1, "from index_levels where index_id = 'second' order by date")
    assert indexsmith.run(tmp_path / "evening", indices, db=format_1, keep_history="An upgrade").ok
    assert rows(format_1, "from index_levels where index_id = 'second' order by date")[:-10] == kept


@pytest.mark.parametrize(
    "arguments", ["explain second 2024-02-01", "export out", "report r.html", "factsheet first f.html"]
)
def test_a_file_of_format_1_is_read_as_it_is(format_1, arguments):
    before = format_1.read_bytes()
    running.indexsmith(*arguments.split(), "--db", format_1, cwd=format_1.parent, expect=0)
    assert format_1.read_bytes() == before


def test_a_withdrawal_migrates_it_too(format_1):
    before = set(rows(format_1, "from index_levels where date <= ? or index_id = 'second'", DAYS[20]))
    assert indexsmith.withdraw("first", after=DAYS[20], reason="Sent early", db=format_1) == (len(DAYS) - 31, DAYS[20])
    assert set(rows(format_1, "from index_levels")) == before
    assert stored_columns(format_1) == PINNED.read_text().splitlines()


def test_a_file_of_format_2_is_repaired_and_goes_on_from_its_anchors(tmp_path):
    """The small market up to 28 February, with the rebalance of the 29th selected and fixed.

    `first` is anchored on the 26th, for a close of A in January, and `second` on the 27th, for one of C. The last run
    was on two workers, which left old rows of both indices in force beside the new ones.
    """
    db, (_, indices) = write_format(2, tmp_path / "old.duckdb"), write_market(tmp_path, DAYS)
    whole_days = "select distinct index_id, date from index_compositions group by index_id, date having count(*) {} 2"
    assert {index_id for index_id, _ in rows(db, whole_days.format(">"))} == {"first", "second"}
    records = ["index_level_history", "input_history.prices", "index_restatements", "index_selections"]
    before = [set(rows(db, f"from {record}")) for record in records]

    assert indexsmith.run(write_prices(tmp_path / "evening", DAYS[-12:]), indices, db=db).ok

    assert stored_columns(db) == PINNED.read_text().splitlines()
    assert rows(db, "select index_id, anchor_date from index_status order by all") == [
        ("first", date(2024, 2, 26)),
        ("second", date(2024, 2, 27)),
    ]
    for record, old in zip(records, before, strict=True):
        assert old
        assert old <= set(rows(db, f"from {record}"))
    assert len(rows(db, whole_days.format("="))) == 2 * len(DAYS)
    # The pending rebalance gave the two members equal values at the closes of its fixing day.
    shares = "select security_id, shares from index_compositions where index_id = ? and date = ?"
    for index_id in ("first", "second"):
        one, other = (count * close(name, date(2024, 2, 27)) for name, count in rows(db, shares, index_id, DAYS[-1]))
        assert one == pytest.approx(other)
