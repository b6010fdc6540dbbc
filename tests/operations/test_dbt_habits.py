"""No dbt command publishes something false or damages the outputs, and nothing of the user's is touched."""

import os
import shutil
import subprocess
import sys

import duckdb
import pytest

import indexsmith as api
from operations.small_market import DAYS, write_market, write_prices
from outputs import fingerprints
from running import ROOT, command, copy_project, dbt, rows


def resumed(db):
    return rows(
        db,
        "select distinct resumed_from is not null from index_runs where run_id = (select max(run_id) from index_runs)",
    )


@pytest.fixture
def checkout(tmp_path):
    """A copy of the project that a user can edit."""
    return copy_project(tmp_path / "checkout", "harness", "indices")


@pytest.mark.long
def test_only_tables_of_this_load_and_this_code_are_published(published, checkout, tmp_path):
    db, indices = published
    before, data = fingerprints(db), tmp_path / "data"
    api.load(data, indices, db=db)
    assert dbt(db, "build", "--full-refresh", "--exclude", "resource_type:test", project=checkout).returncode == 0
    assert resumed(db) == [(False,)]
    assert fingerprints(db) == before

    definition = indices / "first.yml"
    definition.write_text(definition.read_text().replace("{scheme: equal}", "{scheme: equal, caps: [{max: 60%}]}"))
    api.load(write_prices(tmp_path / "evening", DAYS[-10:]), indices, db=db)
    for arguments in (["build", "--select", "publishing+"], ["retry"]):
        assert "do not come from this load and this code" in dbt(db, *arguments, project=checkout).stdout
        assert fingerprints(db) == before

    model = checkout / "models" / "calculation" / "levels" / "levels.sql"
    model.write_text(model.read_text() + "-- Edited after the load.\n")
    assert dbt(db, "build", project=checkout).returncode == 0
    assert resumed(db) == [(False,)]
    assert rows(db, "select distinct last_date from index_status") == [(DAYS[-1],)]

    # The windows now start later than those that the other tables were built on.
    before = fingerprints(db)
    result = dbt(db, "run", "--select", "windows", "publishing+", "ledgers", project=checkout)
    assert "do not come from this load and this code" in result.stdout
    assert fingerprints(db) == before


@pytest.mark.long
def test_an_empty_build_and_a_development_schema_are_refused(published, tmp_path):
    db, _ = published
    before = fingerprints(db)
    assert "cannot be built with --empty" in dbt(db, "build", "--empty").stdout
    profile = (ROOT / "profiles.yml").read_text().replace("      threads: 2", "      threads: 2\n      schema: dev")
    (tmp_path / "profiles.yml").write_text(profile)
    assert "This target has the schema dev" in dbt(db, "build", "--profiles-dir", tmp_path).stdout
    assert fingerprints(db) == before
    assert rows(db, "select max(run_id) from index_runs") == [(1,)]


@pytest.mark.long
def test_a_run_repairs_our_views_keeps_the_users_tables_and_says_when_their_test_stops_it(
    published, checkout, tmp_path
):
    db, indices = published
    (checkout / "models" / "last_day.sql").write_text(
        "{{ config(materialized='table') }} select max(date) as date from {{ ref('index_levels') }}"
    )
    (checkout / "tests" / "dbt" / "a_is_below_150.sql").write_text(
        "select * from {{ ref('stg_prices') }} where security_id = 'A' and close >= 150"
    )

    def run(days):
        arguments = ["run", write_prices(tmp_path / str(days[0]), days), "--index", indices, "--db", db]
        environment = os.environ | {"PYTHONPATH": str(checkout / "harness"), "XDG_CACHE_HOME": str(tmp_path)}
        return subprocess.run(command(*arguments), env=environment, capture_output=True, text=True)

    with duckdb.connect(db) as con:
        con.execute("create table index_work.mine as select 1; create table definition.mine as select 2")
    assert run(DAYS[-10:-9]).returncode == 0
    assert run(DAYS[-9:-8]).returncode == 0
    assert rows(db, "from last_day, index_work.mine, definition.mine") == [(DAYS[-9], 1, 2)]

    with duckdb.connect(db) as con:
        con.execute("create or replace view index_findings as select 'gone' as index_id where false")
    stopped = run(DAYS[-8:])
    assert stopped.returncode == 1
    assert "Nothing was published: dbt skipped it, because these tests failed: a_is_below_150" in stopped.stdout
    assert "published  " not in stopped.stdout

    assert api.run(tmp_path / str(DAYS[-8]), indices, db=db).ok
    assert len(rows(db, "describe index_findings")) > 1


def test_the_example_project_builds_on_the_package_with_a_gate_and_hooks(published, tmp_path):
    db, indices = published
    project = shutil.copytree(ROOT / "examples" / "dbt_project", tmp_path / "project")
    with (project / "dbt_project.yml").open("a") as settings:
        settings.write("""
  indexsmith:
    +post-hook: "insert into hooked values ('{{ this.identifier }}')"
    staging:
      +persist_docs: {relation: true}
""")
    with duckdb.connect(db) as con:
        con.execute("create table hooked (name varchar)")
    (indices / "first.yml").write_text((indices / "first.yml").read_text().replace("[A, B]", "[A, B, C]"))
    screened = "{universe: [A, B, C], screens: [{field: near_high, min: 95%}]}"
    (indices / "third.yml").write_text((indices / "second.yml").read_text().replace("{universe: [B, C]}", screened))
    api.load(tmp_path / "data", indices, db=db)
    (project / "models" / "stg_prices.sql").write_text("select * from {{ source('input', 'prices') }} where false")
    options = {"project": project, "INDEXSMITH_PROJECT": str(ROOT)}
    assert dbt(db, "deps", **options).returncode == 0

    build = dbt(db, "build", "--vars", "{restate: C joins}", **options)

    assert "Failure in test gates_are_open" in build.stdout, build.stdout
    assert rows(db, "select index_id, status from index_status order by all") == [
        ("first", "restated"),
        ("second", "failed"),
        ("third", "failed"),
    ]
    # On 26 January B closes at 45.50, after a high of 50.
    assert rows(db, "select security_id, reading from index_screenings where not passes") == [("B", "near_high 0.91")]
    assert rows(db, "select message from index_findings where rule = 'gate' and index_id = 'second'") == [
        ("no_member_above_half: C weighs more than half of the index",)
    ]
    assert rows(db, "select count(*), min(weight) from country_weights where index_id != 'third'") == [
        (2 * len(DAYS) - 20, pytest.approx(1))
    ]
    assert {("holdings",), ("stg_prices",), ("runs",), ("index_levels",)} <= set(rows(db, "from hooked"))
    assert rows(db, "select comment != '' from duckdb_tables() where table_name = 'stg_actions'") == [(True,)]

    without_gate = dbt(db, "build", "--select", "package:indexsmith", **options)
    assert "Publishing needs your model no_member_above_half" in without_gate.stdout
    with pytest.raises(api.IndexsmithError, match="built with your models no_member_above_half"):
        api.run(tmp_path / "data", indices, db=db)

    freshness = dbt(db, "source", "freshness", **options).stdout
    assert "ERROR STALE freshness of input.prices" in freshness
    assert "PASS freshness of input.fx_rates" in freshness


@pytest.mark.long
def test_two_runs_in_threads_both_finish(tmp_path):
    script = """
import sys
from concurrent.futures import ThreadPoolExecutor
import indexsmith
runs = ThreadPoolExecutor().map(lambda db: indexsmith.run(*sys.argv[1:3], db=db), sys.argv[3:])
assert all(run.ok for run in runs)
"""
    files = [tmp_path / "one.duckdb", tmp_path / "other.duckdb"]
    subprocess.run([sys.executable, "-c", script, *write_market(tmp_path, DAYS), *files], check=True)
    assert fingerprints(files[0]) == fingerprints(files[1])
