"""Under plain dbt: the tests pass on a sound build, and each fails when its limit is broken behind its back, be it
in a working table before publishing or in an output view afterwards."""

import json
import re
import shutil

import duckdb
import pytest

from indexsmith.demo.starter import write_starter
from running import dbt, indexsmith, rows

DEFINITION = """
start: {date: START, level: 100}
currencies: [USD]
return_types: [PR]
schedule:
  rebalance: {months: [3, 9], day: last}
  review: {months: [6, 12], day: last, days_before: 5}
fields: {limit: 20%}
subsets: {first_two: {field: security_id, in: [ID0, ID1]}}
selection:
  screens: [{field: security_id, not_in: [ID7]}]
  steps: [{rank_by: days_listed, order: descending, keep: 6, max_per: {currency: 6}, max_share: {first_two: 35%}}]
  count: {min: 6}
  requirements: [{field: security_id, not_in: [ID6]}]
weighting:
  scheme: equal
  caps: [{max: 25%}, {min: 5%}, {subset: first_two, total: 40%}, {above: 20%, total: 45%}, {per: security_id, max: 30%}]
review: {triggers: [{above: 40%, reset_to: 30%}]}
volatility_target: {target: 10%, window: 5, lag: 1, cash_rates: [{rate_id: CASH}]}
"""
# Indices with one cap in place of those above: the cap, words of its finding, and weights that break it.
OTHER_CAPS = {
    "largest": ("{largest: 2, total: 40%}", "in the 2 largest names", (0.145, 0.21, 0.145, 0.21, 0.145, 0.145)),
    "own_limit": ("{max: {field: limit}}", "max limit a name", (0.21, 0.15, 0.16, 0.16, 0.16, 0.16)),
    "when_above": ("{max: 18%, when_above: 22%}", "once above 22%", (0.23, 0.13, 0.16, 0.16, 0.16, 0.16)),
    "others_max": ("{above: 22%, total: 45%, others_max: 18%}", "others max", (0.19, 0.19, 0.19, 0.14, 0.14, 0.15)),
}
STACKED = ["also_on_sound", "on_sound"]
EVENT = "(select max(event_id) from rebalances where index_id = $index and is_in_window and kind = 'rebalance')"
SERIES = "(select series_no from definition.series where index_id = $index)"
RULEBOOK = "(select rulebook_id from definition.versions where index_id = $index)"
TARGET = f"update target_weights set {{}} where event_id = {EVENT} and security_id = 'ID{{}}'"
HOLDING = "update holdings_lane_1 set {} where {} and security_id = 'ID{}'"


def reweighted(*weights):
    return [TARGET.format(f"weight = {weight}", number) for number, weight in enumerate(weights)]


def step(kind):
    latest = f"(select max(step_no) from steps where series_no = {SERIES} and kind = '{kind}')"
    return f"series_no = {SERIES} and step_no = {latest}"


# The dbt test that must fail, words of its finding, and the statements that plant the breach.
BREACHES = {
    **{name: ("caps_hold", words, reweighted(*weights)) for name, (_, words, weights) in OTHER_CAPS.items()},
    "total": ("weights_add_up", "add up to", reweighted(0.17)),
    "name_cap": ("caps_hold", "max 25% a name", reweighted(0.1, 0.1, 0.26, 0.18, 0.18, 0.18)),
    "floor": ("caps_hold", "min 5% a name", reweighted(0.04, 0.2, 0.19, 0.19, 0.19, 0.19)),
    "subset_cap": ("caps_hold", "max 40% in total", reweighted(0.21, 0.21, 0.145, 0.145, 0.145, 0.145)),
    "concentration": ("caps_hold", "in names above 20%", reweighted(0.13, 0.13, 0.24, 0.24, 0.13, 0.13)),
    "group_cap": ("caps_hold", "max 30% per", reweighted(0.1, 0.1, 0.32, 0.16, 0.16, 0.16)),
    "too_few": (
        "member_counts_hold",
        "min 6 members",
        [f"delete from target_weights where event_id = {EVENT} and security_id = 'ID5'"],
    ),
    "too_many": (
        "member_counts_hold",
        "max 6 members",
        [f"insert into target_weights by name select {EVENT} as event_id, 'ID7' as security_id, 0 as weight"],
    ),
    "count_share": ("group_counts_hold", "35% of members", [TARGET.format("security_id = 'ID0'", 5)]),
    "count_per_group": (
        "group_counts_hold",
        "per currency",
        [f"update definition.step_limits set max_count = 1 where rulebook_id = {RULEBOOK} and max_count = 6"],
    ),
    "screen": (
        "members_pass_the_screens",
        "ID7 is selected",
        [f"update selections set is_selected = true where event_id = {EVENT} and security_id = 'ID7'"],
    ),
    "requirement": ("members_meet_the_requirements", "do not: ID6", [TARGET.format("security_id = 'ID6'", 5)]),
    "advice": (
        "instructions_follow_the_rules",
        "not a member",
        [HOLDING.format("shares_before = null", step("instruction"), 2)],
    ),
    "review": (
        "reviews_reset_their_triggers",
        "still holds",
        [
            "update step_results set review = "
            "struct_update(review, weights := [{security_id: 'ID0', weight: 1, bound_by: ''}])"
            f" where {step('review')}"
        ],
    ),
    "exposure": (
        "exposure_is_within_bounds",
        "exposure of 150%",
        ["update overlay_levels set exposure = 1.5 where index_id = $index and day(date) = 15"],
    ),
    "gap": (
        "every_calculation_day_has_a_level",
        "no level",
        [f"delete from market_values where series_no = {SERIES} and day_no % 100 = 0"],
    ),
    "jump": (
        "no_jump_at_a_rebalance",
        "moves the level",
        [HOLDING.format("shares_after = shares_after * 1.001", step("rebalance"), 0)],
    ),
    "rate": (
        "no_data_is_lacking",
        "no CASH rate",
        ["update overlay_levels set cash_rate = null where index_id = $index"],
    ),
    "changed": (
        "published_levels_stand",
        "would change",
        ["update overlay_levels set level = level + 1 where index_id = $index"],
    ),
}


LATEST = "selection_date = (select max(selection_date) from index_selections)"


def targets(*weights):
    return "index_selections", f"target_weight = {list(weights)}[PLACE] where is_selected and {LATEST}"


# By index: the dbt test that must find it, the output view, and what is done to that view's rows.
# The indices are those of BREACHES, so an id need not describe its damage.
DAMAGE = {
    **{name: ("caps_hold", *targets(*weights)) for name, (*_, weights) in OTHER_CAPS.items()},
    "total": ("weights_add_up", "index_compositions", "weight = 2.94 where day(date) = 15 and security_id = 'ID0'"),
    "name_cap": ("caps_hold", *targets(0.1, 0.1, 0.26, 0.18, 0.18, 0.18)),
    "floor": ("caps_hold", *targets(0.04, 0.2, 0.19, 0.19, 0.19, 0.19)),
    "subset_cap": ("caps_hold", *targets(0.21, 0.21, 0.145, 0.145, 0.145, 0.145)),
    "concentration": ("caps_hold", *targets(0.13, 0.13, 0.24, 0.24, 0.13, 0.13)),
    "group_cap": ("levels_equal_their_compositions", "index_compositions", "shares = 2 * shares where day(date) = 15"),
    "too_few": ("member_counts_hold", "index_compositions", "status = 'spin_off' where security_id = 'ID0'"),
    "too_many": ("member_counts_hold", "index_selections", f"is_selected = true where {LATEST}"),
    "count_share": ("group_counts_hold", "index_selections", f"is_selected = PLACE < 5 where {LATEST}"),
    "count_per_group": ("every_calculation_day_has_a_level", "index_levels", "level = -5 where day(date) = 15"),
    "screen": ("members_pass_the_screens", "index_compositions", "security_id = 'ID7' where security_id = 'ID0'"),
    "requirement": ("members_meet_the_requirements", "index_selections", f"is_selected = PLACE != 6 where {LATEST}"),
    "advice": ("instructions_follow_the_rules", "index_adjustments", "shares_after = 1 where cause = 'remove'"),
    "review": ("reviews_reset_their_triggers", "index_reviews", "live_weight = 0.41 where security_id = 'ID0'"),
    "exposure": ("exposure_is_within_bounds", "index_exposures", "exposure = 1.5 where day(date) = 15"),
    "on_sound": ("exposure_is_within_bounds", "index_exposures", "applied_exposure = 1 where day(date) = 15"),
    "also_on_sound": (
        "levels_equal_their_compositions",
        "index_underlyings",
        "level = 2 * level, units = units / 2 where day(date) = 15",
    ),
    "gap": ("every_calculation_day_has_a_level", "index_levels", "index_id = 'gone' where month(date) = 5"),
    "jump": ("no_jump_at_a_rebalance", "index_levels", "level = level + 1 where month(date) > 9"),
    "rate": ("no_data_is_lacking", "index_compositions", "price = null where day(date) = 15"),
    "changed": ("published_levels_stand", "index_levels", "level = level + 0.01 where day(date) = 15"),
}


def results(db):
    outcomes = json.loads((db.parent / "target" / "run_results.json").read_text())["results"]
    tests = [(item["unique_id"].split("."), item["status"]) for item in outcomes]
    return {parts[-1]: status for parts, status in tests if parts[0] in ("test", "unit_test")}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("planted")
    data, db = folder / "data", folder / "b.duckdb"
    write_starter(data)
    ids = sorted(name for (name,) in duckdb.sql(f"select security_id from '{data}/securities.csv'").fetchall())
    [(start,)] = duckdb.sql(
        f"select min(date) + 100 - isodow(min(date) + 100)::int + 3 from '{data}/prices.csv'"
    ).fetchall()

    def filled(text):
        for number, name in enumerate(ids):
            text = text.replace(f"ID{number}", name)
        return text.replace("START", str(start)).replace("PLACE", f"list_position({ids}, security_id)")

    (data / "rates.csv").write_text("date,rate_id,rate\n2000-01-03,CASH,1\n")
    (data / "instructions.csv").write_text(
        filled(
            "index_id,date,action,security_id,other_security_id\n"
            f"advice,{start.replace(year=start.year + 1)},remove,ID2,\n"
        )
    )
    (data / "securities.csv").write_text(
        "security_id,currency,listing_date\n" + "".join(f"{name},USD,2000-01-03\n" for name in ids)
    )
    for number, name in enumerate(["sound", *BREACHES]):
        # A rulebook of its own, so that a breach planted in it touches no other index.
        text = DEFINITION.replace(
            "count: {min: 6}", f"count: {{min: {5 if name == 'advice' else 6}}}\n  volatility_days: {number + 2}"
        )
        text = re.sub("caps: .*", f"caps: [{OTHER_CAPS[name][0]}]", text) if name in OTHER_CAPS else text
        (folder / f"{name}.yml").write_text(filled(text.replace("35%", "40%") if name == "advice" else text))
    for name in STACKED:
        rules = DEFINITION.partition("schedule")[0] + "underlying: {index: sound}\nleverage: {exposure: 2}"
        (folder / f"{name}.yml").write_text(filled(rules))
    indexsmith("load", data, "--index", folder, "--db", db, expect=0)
    sound_build = dbt(db, "build", "--vars", "{audit: all}")
    sound_results = results(db)
    shutil.copyfile(db, folder / "sound.duckdb")

    with duckdb.connect(db) as con:
        con.execute("use index_work")
        for name, (*_, statements) in BREACHES.items():
            for statement in statements:
                assert con.execute(filled(statement), {"index": name}).fetchone()[0] > 0, statement
    planted_build = dbt(db, "build", "--select", "member_counts+", "limit_readings+", "level_differences+")
    return db, filled, (sound_build, sound_results), (planted_build, results(db))


def test_all_tests_pass_on_a_sound_build(built):
    build, statuses = built[2]
    assert build.returncode == 0, build.stdout
    assert set(statuses.values()) == {"pass"}


def test_every_guard_is_planted_against(built):
    guards = set(built[2][1]) - {"no_warning_in_a_strict_run", "gates_are_open", "controls_pass"}
    assert {test for test, *_ in DAMAGE.values()} == guards
    assert {test for test, *_ in BREACHES.values()} == guards - {"levels_equal_their_compositions"}


@pytest.fixture(scope="module")
def damaged(built):
    sound, filled = built[0].with_name("sound.duckdb"), built[1]
    db = shutil.copyfile(sound, sound.with_name("damaged.duckdb"))
    with duckdb.connect(db) as con:
        for view in {view for _, view, _ in DAMAGE.values()}:
            con.execute(f"create table copy as from {view}; drop view {view}; alter table copy rename to {view}")
        for name, (_, view, change) in DAMAGE.items():
            assert con.execute(filled(f"update {view} set {change} and index_id = ?"), [name]).fetchone()[0] > 0, name
    audit = dbt(db, "test", "--store-failures", "--vars", "{unit_tests: true}")
    assert audit.returncode == 1
    return db, results(db), audit.stdout


@pytest.mark.parametrize("name", DAMAGE)
def test_damage_to_an_output_view_alone_fails_its_test(damaged, name):
    found = {index_id for (index_id,) in rows(damaged[0], f"select index_id from dbt_test__audit.{DAMAGE[name][0]}")}
    assert name in found
    assert "sound" not in found
    assert re.search(rf"{DAMAGE[name][0]} failed for {name} on \d{{4}}-", damaged[2])
    assert rows(damaged[0], "from index_findings where severity = 'error'") == []


def test_the_unit_tests_pass_and_run_only_on_request(built, damaged):
    unit_tests = damaged[1].keys() - built[2][1].keys()
    assert len(unit_tests) >= 6
    assert {damaged[1][name] for name in unit_tests} == {"pass"}


@pytest.mark.parametrize("name", BREACHES)
def test_a_planted_breach_fails_its_test(built, name):
    db, filled, _, (build, statuses) = built
    test, words, _ = BREACHES[name]
    assert (build.returncode, statuses[test]) == (1, "fail")
    messages = rows(db, "select message from index_findings where index_id = ? and severity = 'error'", name)
    assert any(filled(words) in message for (message,) in messages), messages


def test_only_the_sound_indices_publish_and_no_level_moves(built):
    db = built[0]
    published = rows(db, "select index_id from index_status where status = 'published' order by all")
    assert [name for (name,) in published] == [*STACKED, "sound"]
    query = "from index_levels order by all"
    assert rows(db, query) == rows(db.with_name("sound.duckdb"), query)


def test_dbt_docs_describe_every_node_and_output_column(built):
    db = built[0]
    assert dbt(db, "docs", "generate", "--no-compile").returncode == 0
    manifest = json.loads((db.parent / "target" / "manifest.json").read_text())
    nodes = [node for node in manifest["nodes"].values() if node["resource_type"] in ("model", "seed")]
    assert [node["name"] for node in [*nodes, *manifest["sources"].values()] if not node["description"]] == []
    outputs = [node for node in nodes if node["name"].startswith("index_")]
    assert all(node["contract"]["enforced"] for node in outputs)
    assert all(column["description"] for node in outputs for column in node["columns"].values())
