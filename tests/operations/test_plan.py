"""`run` takes dbt's compiled SQL, and skips the models that must be empty. Plain dbt skips nothing."""

import pytest

import indexsmith
from indexsmith.common.progress import silent
from indexsmith.definitions.reader import shipped_ids
from indexsmith.engine.plan import Plan, Shape
from operations.small_market import DAYS, write_market
from outputs import fingerprints
from running import asking, dbt


def build(db, data, indices):
    indexsmith.load(data, indices, db=db)
    assert dbt(db, "build", "--exclude", "resource_type:test").returncode == 0
    return db


def skipped_models(db):
    """Those that a run would have skipped, each with the number of rows that dbt gave it."""
    models = {model.name: model for model in Plan(silent).models(Shape())}
    with asking(db) as ask:

        def count(name):
            # This was the first build, so it began without a record.
            if name.startswith("ledger."):
                return 0
            table = models[name].relation.partition(".")[2] if name in models else name
            return ask(f"select count(*) from {table}")[0][0]

        return {
            name: count(name)
            for name, model in models.items()
            if model.empty_without and not any(map(count, model.empty_without))
        }


def test_plain_dbt_gives_the_outputs_of_a_run_and_no_skipped_model_has_rows(published, tmp_path):
    db = build(tmp_path / "plain.duckdb", *write_market(tmp_path, DAYS[:-10]))
    assert fingerprints(db) == fingerprints(published[0])
    skipped = skipped_models(db)
    assert len(skipped) > 50
    assert not any(skipped.values()), skipped


@pytest.mark.long
def test_the_same_holds_on_the_demo(demo_data, demo_db, tmp_path):
    db = build(tmp_path / "plain.duckdb", demo_data, shipped_ids())
    assert fingerprints(db) == fingerprints(demo_db)
    assert not any(skipped_models(db).values())
