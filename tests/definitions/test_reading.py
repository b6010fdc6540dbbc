"""Definitions as users write and save them, and the mistakes they make."""

import json
import re

import duckdb
import jsonschema
import pytest
import yaml

from indexsmith import DefinitionError
from indexsmith.definitions.reader import read_indices, shipped_ids
from indexsmith.definitions.store import store_definitions
from running import ROOT, indexsmith

BASE = """name: Öko
start: {date: 2024-01-02, level: 100}
currencies: [USD]
return_types: [PR]
weighting: {scheme: equal}
"""


def read(folder, text, encoding="utf-8", name="mine"):
    (folder / f"{name}.yml").write_bytes(text.encode(encoding))
    return read_indices([folder / f"{name}.yml"])[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BASE + "calender: {}", "calender: unknown key; the nearest valid choice is 'calendar'"),
        (BASE.replace("scheme", "schema"), "weighting.schema: unknown key; the nearest valid choice is 'scheme'"),
        (BASE.replace("equal", "equally"), "the nearest valid choice is 'equal'"),
        (
            BASE.replace("USD", "USDD"),
            "currencies[1]: 'USDD' is not an ISO currency code; the nearest valid choice is 'USD'",
        ),
        (
            BASE + "selection: {screens: [{field: a, maxx: 1}]}",
            "screens[1].maxx: unknown key; the nearest valid choice is 'max'",
        ),
        (
            BASE + "selection: {screens: [{field: a, members: {minn: 1}}]}",
            "members.minn: unknown key; the nearest valid choice is 'min'",
        ),
        (BASE + "selection: {screens: [{field: a, min: lots}]}", "min: 'lots' is not a number"),
        (BASE + "selection: {universe: member}", "the nearest valid choice is 'members'"),
        (BASE + "selection: {universe: [A, A]}", "'A' is listed twice"),
        (BASE + "calendar: {open: [XNYSE]}", "the nearest valid choice is 'XNYS'"),
        (
            BASE + "schedule: {rebalance: {months: all, day: third fryday}}",
            "the nearest valid choice is 'third friday'",
        ),
        (
            BASE + "schedule: {rebalance: {months: [13], day: 1}}",
            "schedule.rebalance.months[1]: must be less than or equal to 12",
        ),
        (
            BASE + "schedule: {selection: {days_before: 1}, fixing: {days_before: 2}}",
            "the fixing day comes before the selection day",
        ),
        (BASE.replace("equal", "fixed, weights: {A: 50%, B: 49.99%}"), "add up to 99.99%, not 100%"),
        (BASE.replace("equal", "fixed, weights: {A: 120%, B: -20%}"), "weights.A: 120% is above 100%"),
        (BASE.replace("equal", "by_rank, weights: [60%, 60%, -20%]"), "weights[3]: -20% is below zero"),
        (BASE.replace("equal", "equal, caps: [{max: 12}]"), "caps[1].max: must be less than or equal to 1"),
        (BASE.replace("equal", "equal, caps: [{subset: asia, max: 5%}]"), "'asia' is not one of the subsets"),
        (BASE.replace("2024-01-02", "01/02/2024"), "start.date: '01/02/2024' is not a date"),
        (BASE.replace("currencies: [USD]\n", ""), "currencies: this key is required"),
        (BASE + "weighting: {scheme: fixed}", "line 6: the key 'weighting' appears twice"),
        (BASE + "selection: {universe: [A", "line 7"),
        (
            BASE + "amendments: [{from: 2025-01-01, weighting: {schem: equal}}]",
            "as amended from 2025-01-01: weighting.schem",
        ),
        *(
            (BASE + f"amendments: [{{from: 2024-03-12, schedule: {{moved: {{{move}}}}}}}]", "03-08 is before the amend")
            for move in ("2024-03-08: null", "2024-03-08: 2024-03-15", "2024-03-15: 2024-03-08")
        ),
        ("extends: agtek", "the nearest valid choice is 'agtech'"),
        ("# nothing yet", "the file is empty"),
        (BASE + "selection:\n\tuniverse: all", "indent with spaces"),
        ("extends: mine.yml", "extends: a cycle"),
        ("a: " + "[" * 50 + "]" * 50, "nested deeper than the limit"),
        ("a: " + "[" * 50_000 + "]" * 50_000, "nest"),
        ("a: &a [*a]", "nested deeper than the limit"),
        (
            "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12)),
            "with aliases expanded",
        ),
        ("#" * 1_000_001, "larger than the limit"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_mistake_names_the_file_the_key_and_the_cause(tmp_path, text, message):
    with pytest.raises(DefinitionError, match=rf"mine\.yml.*{re.escape(message)}"):
        read(tmp_path, text)


def test_every_faulty_file_of_a_folder_is_named_at_once(tmp_path):
    for name, text in {"a": BASE + "calender: {}", "b": BASE, "c": "a: [", "d": BASE + "id: b"}.items():
        (tmp_path / f"{name}.yml").write_text(text, encoding="utf-8")
    with pytest.raises(DefinitionError, match=r"3 faulty files:\n.*a\.yml: calender.*\n.*c\.yml.*\n.*d\.yml: id"):
        read_indices([tmp_path])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_saved_by_windows_editors_load(tmp_path, encoding):
    assert read(tmp_path, BASE.replace("\n", "\r\n"), encoding).definition.name == "Öko"


@pytest.mark.parametrize(("name", "encoding"), [("Индекс", "cp1251"), ("指数基金", "gbk")])
def test_another_code_page_is_refused_and_not_garbled(tmp_path, name, encoding):
    with pytest.raises(DefinitionError, match="line 1: neither UTF-8 nor Windows-1252"):
        read(tmp_path, BASE.replace("Öko", name), encoding)


def test_with_only_a_fixing_day_members_are_selected_on_it(tmp_path):
    selection = read(
        tmp_path, BASE + "schedule: {fixing: {days_before: 2, unit: weekdays}}"
    ).definition.schedule.selection
    assert (selection.days_before, selection.unit) == (2, "weekdays")


def test_ids_stay_as_written(tmp_path):
    index = read(tmp_path, BASE + "selection: {universe: [NO, 0700, 1e3, ON, 1.10, 2024-01-02, NULL]}")
    assert index.definition.selection.universe == ["NO", "0700", "1e3", "ON", "1.10", "2024-01-02", "NULL"]


def test_extends_merges_mappings_and_replaces_lists(tmp_path):
    text = "extends: ethical_low_vol\ncurrencies: [USD]\ncalculation: {rounding: {level: 2, price: null}}"
    definition = read(tmp_path, text).definition
    rounding = definition.calculation.rounding
    assert (definition.id, definition.name, definition.currencies) == ("mine", None, ["USD"])
    assert (rounding.level, rounding.shares, rounding.price, definition.calculation.annual_fee) == (2, 6, None, 0.03)


def test_a_long_chain_of_extends_is_refused(tmp_path):
    for number in range(11):
        (tmp_path / f"{number}.yml").write_text(f"extends: {number + 1}.yml" if number < 10 else BASE)
    with pytest.raises(DefinitionError, match="longer than the limit of 10"):
        read_indices([tmp_path / "0.yml"])
    assert read_indices([tmp_path / "1.yml"])[0].definition.currencies == ["USD"]


def test_two_files_cannot_share_an_id(tmp_path):
    read(tmp_path, BASE, name="one")
    read(tmp_path, BASE + "id: one", name="two")
    with pytest.raises(DefinitionError, match="'one' is also the id of"):
        read_indices([tmp_path])


def test_the_json_schema_takes_the_shipped_files_and_catches_a_misspelt_key():
    validator = jsonschema.Draft202012Validator(json.loads(indexsmith("schema", expect=0).stdout))
    for file in (ROOT / "indices").rglob("*.yml"):
        validator.validate(json.loads(json.dumps(yaml.safe_load(file.read_text(encoding="utf-8")), default=str)))
    assert validator.is_valid({"extends": "nai", "start": {"level": 1}})
    assert not validator.is_valid({"extends": "nai", "start": {"levle": 1}})
    assert not validator.is_valid({"name": "Nothing else"})


def test_no_model_macro_or_harness_module_names_a_shipped_index():
    names = re.compile(rf"\b({'|'.join(shipped_ids())}|biene|ethical)\b", re.IGNORECASE)
    files = [*ROOT.glob("models/**/*.*"), *ROOT.glob("macros/**/*.sql"), *ROOT.glob("harness/**/*.py")]
    assert len(shipped_ids()) == 5
    assert len(files) > 100
    assert [file for file in files if names.search(file.name + " " + file.read_text(encoding="utf-8"))] == []


def test_a_stored_definition_lets_an_implied_selection_day_follow_an_amended_fixing_day(tmp_path):
    rules = (
        "schedule: {fixing: {days_before: 5}}\namendments: [{from: 2025-01-01, schedule: {fixing: {days_before: 9}}}]"
    )
    with duckdb.connect() as con:
        store_definitions(con, [read(tmp_path, BASE + rules)])
        [(stored,)] = con.execute("select definition from definition.indices").fetchall()
    [index] = read_indices([json.loads(stored)])
    assert [version.schedule.selection.days_before for version in index.versions] == [5, 9]
