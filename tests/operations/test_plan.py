"""`run` takes dbt's compiled SQL, and skips the models that must be empty. Plain dbt skips nothing."""

import json

import pytest

import indexsmith
from indexsmith.common.progress import silent
from indexsmith.definitions.reader import shipped_ids
from indexsmith.engine.plan import Plan, Shape
from operations.small_market import DAYS, write_market
from outputs import fingerprints
from running import ROOT, asking, dbt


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


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    return build(folder / "plain.duckdb", *write_market(folder, DAYS[:-10]))


def test_any_stage_of_a_step_can_be_looked_at(db):
    query = "select security_id, given * unit_value as value from ({{ indexsmith.show_stage(%s) }}) order by all"
    stage = "'moved', 'first', '2024-01-31', 'rebalance'"
    shown = json.loads(dbt(db, "show", "--quiet", "--output", "json", "--inline", query % stage).stdout)["show"]
    # 0.5 x 121 + 1 x 44.75 is split equally at the closes of the 29th, and valued at those of the 31st.
    half = (0.5 * 121 + 44.75) / 2
    assert {row["security_id"]: row["value"] for row in shown} == pytest.approx(
        {"A": half / 119 * 121, "B": half / 45.25 * 44.75}
    )


def test_the_plan_knows_every_query_that_shapes_a_model():
    """Any other would be answered once, on no data, and then be wrong for every run."""
    asking_files = {
        path.relative_to(ROOT).as_posix()
        for folder in ("models", "macros", "tests/dbt")
        for path in (ROOT / folder).rglob("*.sql")
        if "run_query(" in path.read_text() and path.parent.name != "project"
    }
    assert asking_files == {
        "macros/selection/select_members.sql",  # Shape.steps and has_themes
        "macros/selection/formulas.sql",  # Shape.stages
        "macros/calculation/overlays.sql",  # Shape.layers
        "macros/holdings/follow_series.sql",  # Shape.is_large
        "macros/audit.sql",  # a variable in the plan
    }


def test_plain_dbt_gives_the_outputs_of_a_run_and_no_skipped_model_has_rows(db, published):
    assert fingerprints(db) == fingerprints(published[0])
    skipped = skipped_models(db)
    assert len(skipped) > 50
    assert not any(skipped.values()), skipped


@pytest.mark.long
def test_the_same_holds_on_the_demo(demo_data, demo_db, tmp_path):
    db = build(tmp_path / "plain.duckdb", demo_data, shipped_ids())
    assert fingerprints(db) == fingerprints(demo_db)
    assert not any(skipped_models(db).values())
