"""The two functions as SQL calls them."""

import gc
import json
import random

import duckdb
import pytest
from dbt.adapters.duckdb.plugins import BasePlugin

from indexsmith.dbt_plugin import register

CAP = """
    select cap_weights(
        to_json(list({security_id: id, weight: size, groups: [{cap_no: 1, "group": ''}]})),
        to_json([{cap_no: 1, label: 'max', kind: 'max', "limit": $limit, above: null, relax_step: null}])
    )
    from (values ('A', 6.0), ('B', 3.0), ('Ç', 1.0)) as members(id, size)
"""


@pytest.fixture
def con():
    with duckdb.connect() as con:
        register(con)
        yield con


def cap_at(con, limit):
    return json.loads(con.execute(CAP, {"limit": limit}).fetchone()[0])


def test_cap_weights(con):
    assert cap_at(con, 0.5) == {
        "weights": [
            {"security_id": "A", "weight": 0.5, "bound_by": "max"},
            {"security_id": "B", "weight": 0.375, "bound_by": None},
            {"security_id": "Ç", "weight": 0.125, "bound_by": None},
        ],
        "relaxed_to": None,
        "fired": [],
        "error": None,
    }


def test_limits_from_a_field_and_a_cap_that_fires(con):
    sql = """
        select cap_weights(
            to_json(list({
                security_id: id,
                weight: size,
                groups: [{cap_no: 1, "group": '', "limit": most}, {cap_no: 2, "group": '', "limit": null}]
            })),
            to_json([
                {cap_no: 1, label: 'own', kind: 'max', "limit": 1, is_from_field: true, largest: null},
                {cap_no: 2, label: 'top', kind: 'largest', "limit": 0.5, largest: 1, when_above: 0.55}
            ])
        )
        from (values ('A', 6, 2.0), ('B', 3, 0.35), ('C', 1, 1.0)) as members(id, size, most)
    """
    result = json.loads(con.execute(sql).fetchone()[0])
    assert [(row["weight"], row["bound_by"]) for row in result["weights"]] == [
        (0.5, "top"),
        (0.35, "own"),
        (0.15, None),
    ]
    assert result["fired"] == ["top"]


def test_impossible_limits_are_a_result_and_not_an_exception(con):
    assert cap_at(con, 0.3)["error"] == "with 3 members, this limit cannot hold: max"


@pytest.mark.parametrize("weight", ["null", "'nan'::double", "'inf'::double"])
def test_a_bad_weight_is_a_result_and_not_an_exception(con, weight):
    sql = f"select cap_weights(to_json([{{security_id: 'A', weight: {weight}, groups: null}}]), '[]') ->> 'error'"
    assert con.execute(sql).fetchone()[0].startswith("A has")


def test_review_weights(con):
    sql = """
        select review_weights(
            to_json(list({security_id: id, weight: value, triggers: null, is_concentrated: false})),
            to_json({
                triggers: [{trigger_no: 1, label: 'large', per_name: true, above: 0.55, reset_to: 0.5}],
                floor: 0, receiver_max: 1, concentration_above: null, concentration_total: null
            })
        )
        from (values ('A', 6.0), ('B', 3.0), ('C', 1.0)) as members(id, value)
    """
    result = json.loads(con.execute(sql).fetchone()[0])
    assert [row["weight"] for row in result["weights"]] == [0.5, 0.375, 0.125]
    assert result["fired"] == ["large"]


def test_doubles_survive_the_round_trip(con):
    rng = random.Random(4)
    limits = [rng.random() * 10 ** -rng.randint(1, 8) for _ in range(500)]
    sql = """
        select cap_weights(
            to_json([
                {security_id: 'A', weight: 1, groups: [{cap_no: 1, "group": ''}]},
                {security_id: 'B', weight: 1, groups: null}
            ]),
            to_json([{cap_no: 1, label: 'max', kind: 'max', "limit": share}])
        ).json_extract('$.weights[0].weight')::double
        from unnest($limits) as limits(share)
    """
    assert [weight for (weight,) in con.execute(sql, {"limits": limits}).fetchall()] == limits


def test_registering_again_is_harmless_and_outlives_the_first_connection(tmp_path):
    first = duckdb.connect(tmp_path / "index.duckdb")
    with duckdb.connect(tmp_path / "index.duckdb") as second:
        register(first)
        register(first)
        register(second)
        first.close()
        del first
        gc.collect()
        assert cap_at(second, 0.5)["weights"][0]["weight"] == 0.5


def test_dbt_finds_the_plugin():
    with duckdb.connect() as con:
        BasePlugin.create("indexsmith.dbt_plugin").configure_connection(con)
        assert cap_at(con.cursor(), 0.5)["weights"][0]["weight"] == 0.5
