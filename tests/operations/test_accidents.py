"""Killed runs, full disks, other processes and bad input lose nothing."""

import os
import resource
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

import indexsmith as api
from indexsmith.cli import app
from indexsmith.demo.starter import write_starter
from operations.small_market import DAYS, write_market, write_prices
from outputs import fingerprints
from running import ROOT, dbt, indexsmith, rows, write_files


@pytest.fixture
def evening(published, tmp_path):
    """The arguments of a run that adds the last ten days."""
    db, indices = published
    return [write_prices(tmp_path / "evening", DAYS[-10:]), "--index", indices, "--db", db]


def last_day(db):
    return rows(db, "select max(date) from index_levels")[0][0]


@contextmanager
def other_process(code, *arguments):
    """Runs until it has printed a line, and is killed at the end."""
    script = f"import duckdb, sys\n{code}\nprint(flush=True)\nsys.stdin.read()"
    with subprocess.Popen([sys.executable, "-c", script, *arguments], stdin=-1, stdout=-1) as process:
        assert process.stdout.readline()
        yield process
        process.kill()


def test_a_killed_run_leaves_the_file_as_it_was_and_the_next_recovers(published, evening):
    db, _ = published
    before = db.read_bytes()
    for step in ("Storing the definitions", "ledger_levels"):
        kill_at = f"lambda step: {step!r} in step and os.kill(os.getpid(), 9)"
        script = f"import indexsmith, os, sys; indexsmith.run(*sys.argv[1:3], db=sys.argv[3], progress={kill_at})"
        assert subprocess.run([sys.executable, "-c", script, *evening[::2]]).returncode == -signal.SIGKILL
        assert db.read_bytes() == before

    # An analyst who has the file open read-only neither stops the run nor sees half of it.
    query = "print(con.execute('select max(date) from index_levels').fetchone()[0], flush=True)"
    with other_process(
        f"con = duckdb.connect(sys.argv[1], read_only=True)\nprint(flush=True)\ninput()\n{query}", db
    ) as analyst:
        indexsmith("run", *evening, expect=0)
        analyst.stdin.write(b"\n")
        analyst.stdin.flush()
        assert analyst.stdout.readline().decode().strip() == str(DAYS[-11])
    assert last_day(db) == DAYS[-1]
    assert not Path(f"{db}.work").exists()


@pytest.mark.long
def test_plain_dbt_that_is_killed_or_locked_out_publishes_nothing_and_the_next_build_recovers(published, evening):
    db, _ = published
    before, scratch = fingerprints(db), str(db.parent / "target")
    indexsmith("load", *evening, expect=0)
    build = [Path(sys.executable).with_name("dbt"), "build", "--target-path", scratch, "--log-path", scratch]
    options = {"cwd": ROOT, "env": os.environ | {"INDEXSMITH_DB": str(db), "PYTHONUNBUFFERED": "1"}}

    with subprocess.Popen(build, stdout=subprocess.PIPE, text=True, **options) as process:
        next(line for line in process.stdout if "OK created" in line and "index_ledger.levels" in line)
        process.kill()
    assert rows(db, "select max(date) from index_ledger.levels")[0][0] > DAYS[-1]
    assert fingerprints(db) == before

    with other_process("con = duckdb.connect(sys.argv[1], read_only=True)", db):
        blocked = dbt(db, "build").stdout
    assert "is in use: another program has it open" in blocked
    assert "Traceback" not in blocked

    assert dbt(db, "build").returncode == 0
    assert rows(db, "select count(*), count(distinct date) from index_levels") == [(2 * len(DAYS), len(DAYS))]


def test_a_full_disk_leaves_the_file_as_it_was(published, evening):
    db, _ = published
    before = db.read_bytes()

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) // 2,) * 2)

    result = indexsmith("run", *evening, expect=2, preexec_fn=fill_disk)
    assert "What was published is unchanged" in result.stderr
    assert db.read_bytes() == before


def test_a_client_that_has_the_file_open_for_writing_is_named_and_keeps_its_work(published, evening):
    db, _ = published
    with other_process("con = duckdb.connect(sys.argv[1]); con.sql('create table notes as select 42')", db):
        assert "another program has it open for writing" in indexsmith("run", *evening, expect=2).stderr

    # It was killed with its table still in the write-ahead log.
    assert Path(f"{db}.wal").exists()
    indexsmith("load", *evening, expect=0)
    assert rows(db, "from notes") == [(42,)]
    assert last_day(db) == DAYS[-11]


def test_a_refused_run_leaves_the_lock_of_a_writer_in_the_same_process(published, evening):
    db, _ = published
    with duckdb.connect(db):
        with pytest.raises(api.IndexsmithError, match="open for writing"):
            api.load(*evening[:3:2], db=db)
        intruder = subprocess.run(
            [sys.executable, "-c", "import duckdb, sys; duckdb.connect(sys.argv[1])", db], stderr=-1
        )
    assert b"lock" in intruder.stderr


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file to another user")
def test_the_swap_keeps_the_owner_group_and_mode(published, evening):
    db, _ = published
    os.chown(db, 1234, 5678)
    db.chmod(0o640)
    api.load(*evening[:3:2], db=db)
    assert (db.stat().st_uid, db.stat().st_gid, db.stat().st_mode & 0o777) == (1234, 5678, 0o640)


def test_a_second_writer_is_turned_away_while_a_run_goes_on(published, evening):
    db, _ = published
    waiting = "lambda step: 'Storing the definitions' in step and (print(flush=True), sys.stdin.read())"
    with other_process(
        f"import indexsmith; indexsmith.load(*sys.argv[1:3], db=sys.argv[3], progress={waiting})", *evening[::2]
    ):
        assert "another run is writing to it" in indexsmith("run", *evening, expect=2).stderr
        with pytest.raises(duckdb.IOException):
            duckdb.connect(db)
        assert last_day(db) == DAYS[-11]


def test_bad_input_leaves_the_file_as_it_was(published, tmp_path):
    db, indices = published
    before = db.read_bytes()
    data = write_files(tmp_path / "bad", prices=f"date,security_id,close\n{DAYS[-1]},A,5\n{DAYS[-1]},B,-1")

    message = indexsmith("run", data, "--index", indices, "--db", db, expect=2).stderr
    assert "prices.csv" in message
    assert "row 3" in message
    assert db.read_bytes() == before


def test_a_run_that_fails_an_audit_is_kept_beside_the_live_file(published, evening):
    """The run resumes from 29 February and audits that day. That `first` is held explains nothing about `second`."""
    db, _ = published
    with duckdb.connect(db) as con:
        con.execute("""
            update index_ledger.levels set market_value = 2 * market_value
            where index_id = 'second' and date = '2024-02-29'
        """)
    with (evening[0] / "prices.csv").open("a") as prices:
        prices.write("2024-03-01,A,150\n")
    before, rejected = db.read_bytes(), db.with_name("p.rejected.duckdb")

    output = indexsmith("run", *evening, expect=1).stdout

    assert "Nothing was published" in output and str(rejected) in output
    assert "weights_add_up: second, 2024-02-29: the GTR USD weights add up to 0.5" in output
    assert "published_levels_stand" not in output
    assert db.read_bytes() == before
    assert rows(rejected, "select status from index_status order by index_id") == [("held",), ("published",)]


@pytest.mark.long
def test_a_second_row_for_one_key_is_never_published(published, evening):
    db, _ = published
    with duckdb.connect(db) as con:
        con.execute(
            "insert into index_ledger.publications select * replace (2 as run_id) from index_ledger.publications"
        )
    before = db.read_bytes()
    assert "the ledger publications would have two rows for 2 " in indexsmith("run", *evening, expect=2).stderr
    assert db.read_bytes() == before


def test_a_newer_format_is_refused(published, evening):
    db, _ = published
    with duckdb.connect(db) as con:
        con.execute("update indexsmith_format set version = 99")
    assert "format version 99, from a newer Indexsmith" in indexsmith("run", *evening, expect=2).stderr


def test_a_file_that_is_no_database_is_refused_and_kept(published, evening):
    db, _ = published
    db.write_text("notes")
    assert "cannot be opened as a DuckDB database" in indexsmith("run", *evening, expect=2).stderr
    assert db.read_text() == "notes"


def overwrite_the_levels(db):
    [(block,)] = rows(db, "select min(block_id) from pragma_storage_info('index_ledger.levels') where block_id >= 0")
    with db.open("r+b") as file:
        file.seek(3 * 4096 + block * 262144 + 100)
        file.write(b"garbage!")


def cut_short(db):
    os.truncate(db, db.stat().st_size // 2)


@pytest.mark.parametrize("damage", [overwrite_the_levels, cut_short])
def test_a_damaged_file_gives_every_command_one_line(published, tmp_path, monkeypatch, damage):
    db, _ = published
    damage(db)
    before = db.read_bytes()
    write_files(tmp_path, quotes="security_id,price\nA,100", theirs=f"date,level\n{DAYS[1]},100")
    monkeypatch.chdir(tmp_path)
    for line in [
        "run data --index indices",
        "load data --index indices",
        "accept --index first --reason Seen",
        f"withdraw first --after {DAYS[1]} --reason Early",
        f"explain first {DAYS[1]}",
        "export files",
        "intraday quotes.csv",
        "reconcile first theirs.csv",
        "report report.html",
        "factsheet first first.html",
    ]:
        with pytest.raises(api.IndexsmithError, match=r"^\S+p.duckdb is damaged, .*\Z"):
            app([*line.split(), "--db", str(db)])
    [line] = indexsmith("export", "files", "--db", db, expect=2).stderr.splitlines()
    assert "is damaged" in line
    assert db.read_bytes() == before


def test_the_outputs_open_under_any_name_and_when_attached(published):
    db, _ = published
    with duckdb.connect() as con:
        con.execute(f"attach '{db.rename(db.with_name('my copy.duckdb'))}' as archive (read_only)")
        assert con.execute("select count(*) from archive.index_compositions").fetchone() == (4 * (len(DAYS) - 10),)


def test_the_demo_refuses_a_database_with_other_data(published):
    assert "give the demo its own" in indexsmith("demo", "--db", published[0], expect=2).stderr


def test_simulated_data_gives_way_to_another_market(demo_db, tmp_path):
    db = Path(shutil.copyfile(demo_db, tmp_path / "d.duckdb"))
    definition = write_starter(tmp_path / "starter")
    data, indices = write_market(tmp_path, DAYS)

    assert "only the simulated demo" in indexsmith("load", definition.parent, "--index", definition, "--db", db).stdout
    assert rows(db, "select count(*) from input.securities") == [(8,)]
    assert "only simulated data" in indexsmith("load", data, "--index", indices, "--db", db).stdout
    assert rows(db, "select list(security_id order by security_id) from input.securities") == [(["A", "B", "C"],)]
    assert rows(db, "select is_simulated from definition.load") == [(False,)]
