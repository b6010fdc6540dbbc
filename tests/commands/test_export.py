import csv
import errno
from datetime import datetime
from decimal import Decimal
from io import StringIO

import duckdb
import openpyxl
import pytest

from indexsmith.errors import IndexsmithError
from indexsmith.results.export import formats
from running import indexsmith

from .paper import A_NAME, B_NAME, C_NAME, HOSTILE, INDEX_NAME, A, B, C

NAMES = ["closing_composition", "coming_actions", "levels", "opening_composition", "pro_forma_composition"]


def read(path, *columns):
    with path.open(newline="", encoding="utf-8") as stream:
        return [tuple(row[column] for column in columns) for row in csv.DictReader(stream)]


def numbers(path, *columns):
    return [float(cell) for row in read(path, *columns) for cell in row]


def test_by_default_each_index_gives_its_last_day_as_csv(paper_db, tmp_path):
    result = indexsmith("export", tmp_path / "a" / "b", "--db", paper_db, expect=0)
    assert sorted(path for path in tmp_path.rglob("*") if path.parent != tmp_path) == [
        tmp_path / "a" / "b",
        *(tmp_path / "a" / "b" / f"{name}.csv" for name in NAMES),
    ]
    assert read(tmp_path / "a" / "b" / "levels.csv", "index_id", "date", "level", "divisor", "is_simulated") == [
        (f"'{HOSTILE}", "2024-02-01", "120.00", "", "false"),
        ("paused", "2024-01-31", "100", "1000000", "false"),
        ("stops", "2024-01-31", "110.00", "", "false"),
        ("untaxed", "2024-02-01", "110.00", "", "false"),
    ]
    assert "Left out, with no level: never." in result.stdout
    assert "no opening composition, since the next day failed or is not calculated: stops, untaxed." in result.stdout
    assert "at their last good day: stops (failed, 2024-01-31)." in result.stdout
    assert "simulated" not in result.stdout


def test_the_open_follows_the_rebalance_and_the_split(paper_db, cli, tmp_path):
    cli("export", tmp_path, "--index", HOSTILE, "--db", paper_db)
    closing, opening = tmp_path / "closing_composition.csv", tmp_path / "opening_composition.csv"
    assert read(closing, "security_id", "security_name") == [(f"'{A}", f"'{A_NAME}"), (B, B_NAME)]
    assert numbers(closing, "shares", "price", "weight") == pytest.approx(
        [1, 65.004, 65.004 / 120.004, 1, 22, 55 / 120.004]
    )
    assert read(opening, "date") == [("2024-02-02",)] * 2
    assert numbers(opening, "shares", "price", "weight") == pytest.approx(
        [0.6 * 120.004 / 32.502, 32.502, 0.6, 0.4 * 120.004 / 55, 22, 0.4]
    )
    assert read(tmp_path / "coming_actions.csv", "ex_date", "type", "ratio") == [("2024-02-02", "split", "2.0")]
    [headings] = (tmp_path / "pro_forma_composition.csv").read_text().splitlines()
    assert "target_weight" in headings.split(",")


def test_a_selection_day_has_a_pro_forma_composition(paper_db, cli, tmp_path):
    cli("export", tmp_path, "--date", "2024-01-31", "--index", HOSTILE, "--db", paper_db)
    pro_forma = tmp_path / "pro_forma_composition.csv"
    assert read(pro_forma, "effective_date") == [("2024-02-01",)] * 2
    assert numbers(pro_forma, "target_weight", "shares") == pytest.approx([0.6, 0.6 * 121 / 66, 0.4, 0.4 * 121 / 55])
    assert read(tmp_path / "coming_actions.csv", "type", "amount") == [("cash_dividend", "3.0"), ("split", "")]


def test_a_date_leaves_out_the_indices_without_a_level(paper_db, cli, tmp_path):
    result = cli("export", tmp_path, "--date", "2024-01-30", "--db", paper_db)
    assert read(tmp_path / "levels.csv", "index_id") == [("paused",), ("stops",), ("untaxed",)]
    assert f"Left out, with no level on 2024-01-30: {HOSTILE}, never." in result.lines


def test_parquet_keeps_text_exact(paper_db, cli, tmp_path):
    folder = tmp_path / "it's"
    cli("export", folder, "--format", "parquet", "--db", paper_db)
    with duckdb.connect() as con:
        levels = con.read_parquet(str(folder / "levels.parquet")).select("index_id, index_name, level").fetchall()[0]
        members = con.read_parquet(str(folder / "closing_composition.parquet")).select("security_id, security_name")
        assert levels == (HOSTILE, INDEX_NAME, Decimal("120.00"))
        assert members.fetchall() == [(A, A_NAME), (B, B_NAME), (C, C_NAME), (A, A_NAME), (C, C_NAME), ("D", None)]
        assert con.read_parquet(str(folder / "pro_forma_composition.parquet")).select("weight").fetchall() == []


def test_a_workbook_has_no_formulas(paper_db, cli, tmp_path):
    cli("export", tmp_path, "--format", "xlsx", "--db", paper_db)
    sheets = {name: openpyxl.load_workbook(tmp_path / f"{name}.xlsx").active for name in NAMES}
    assert {cell.data_type for sheet in sheets.values() for row in sheet for cell in row} == {"s", "n", "d", "b"}
    assert [cell.value for cell in sheets["levels"][2]] == [
        *(HOSTILE, INDEX_NAME, "PR", "USD", datetime(2024, 2, 1), 120, None, False)
    ]
    assert sheets["levels"]["F2"].number_format == "0.00"
    members = [row[4:6] for row in sheets["closing_composition"].iter_rows(min_row=2, values_only=True)]
    assert members[:2] == [(A, A_NAME), (B, B_NAME)]
    assert members[2][0] == C and members[2][1].startswith("<r>")
    assert sheets["pro_forma_composition"].max_row == 1


def test_csv_guards_text_and_leaves_numbers_alone():
    dangerous = ["=1", "+1", "-1", "@A1", "\t1", "\r1", "  =1", "\uff1d1"]
    stream = StringIO(newline="")
    formats.print_csv(stream, ["x"], [[value] for value in [*dangerous, "a\r=1", "a-b", -1.5, Decimal("-2E-7")]])
    stream.seek(0)
    assert [cell for [cell] in csv.reader(stream)] == [
        *("x", *(f"'{text}" for text in dangerous), "a\r=1", "a-b", "-1.5", "-0.0000002")
    ]


def test_text_too_long_for_a_cell_is_refused_and_not_cut(tmp_path):
    with duckdb.connect() as con, pytest.raises(IndexsmithError, match="row 2 does not fit"):
        con.execute("create table names as select repeat('x', 40000) as name")
        formats.WRITERS["xlsx"](con, "names", tmp_path / "names.xlsx", {})


def test_a_full_disk_leaves_the_earlier_files_as_they_were(paper_db, cli, tmp_path, monkeypatch):
    cli("export", tmp_path, "--date", "2024-01-29", "--db", paper_db)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    write = formats.WRITERS["csv"]

    def run_out_of_space(con, table, path, places):
        write(con, table, path, places)
        if table == "coming_actions":
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setitem(formats.WRITERS, "csv", run_out_of_space)
    assert "No space left" in cli("export", tmp_path, "--db", paper_db, expect=2).stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_folder_in_a_files_place_stops_all_of_them(paper_db, cli, tmp_path):
    (tmp_path / "coming_actions.csv").mkdir()
    assert "is a folder" in cli("export", tmp_path, "--db", paper_db, expect=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["coming_actions.csv"]


def test_the_demos_files_are_marked_and_have_each_definitions_places(demo_db, cli, tmp_path):
    assert "simulated" in cli("export", tmp_path, "--date", "2025-11-14", "--db", demo_db).stdout
    assert [set(read(tmp_path / f"{name}.csv", "is_simulated")) for name in NAMES] == [{("true",)}] * 5
    places = {(key, len(level.partition(".")[2])) for key, level in read(tmp_path / "levels.csv", "index_id", "level")}
    assert places == {("agtech", 2), ("biene_bio", 2), ("ethical_low_vol", 4), ("green_funds", 2), ("nai", 2)}
