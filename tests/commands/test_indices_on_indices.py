"""The reading commands on the indices of stacked.py."""

import csv
import shlex
import shutil

import duckdb
import openpyxl
import pytest

from writing import write_csv

from .stacked import BASE, BASE_NAME, DAYS


@pytest.fixture
def ask(cli, stacked_db):
    return lambda command, *arguments, **options: cli(command, "--db", stacked_db, *arguments, **options)


def records(text):
    return list(csv.DictReader(text.splitlines()))


@pytest.mark.parametrize(
    ("index_id", "day", "lines"),
    [
        (
            "double",
            DAYS[1],
            [
                f"{BASE} {BASE_NAME} 20.0000 20.0000 0.0000 0.0000 0.0000 0.0000 20.0000",
                f"{BASE} PR EUR 1,100 +10.0000% 1 100.00%",
                "Exposure to the underlying on this day: 200.00%.",
                "A loan of 100.00% of the level cost 3.6% a year: CASH with any spread.",
            ],
        ),
        (
            "less",
            DAYS[1],
            [
                "The index as a whole -3.0000 0.0000 0.0000 0.0000 -3.0000 -3.0000",
                "The decrement is 360 points a year.",
            ],
        ),
        (
            "mix",
            DAYS[2],
            [
                f"{BASE} PR EUR 990 -10.0000% 1 57.45%",
                "Its own securities 91.666667 +0.0000% 1 42.55%",
                f"{DAYS[1]} after the close rebalance: the underlying's parts return to their weights",
            ],
        ),
        ("hedged", DAYS[2], ["USD 100.00% 1.1 1.12 1.2 1.224 +8.3450% -0.0734%"]),
        ("cash", DAYS[1], ["Cash of 100.00% of the level earned 3.6% a year: CASH with any spread."]),
    ],
)
def test_a_move_is_explained_by_what_the_index_has(ask, index_id, day, lines):
    result = ask("explain", index_id, day)
    assert [line for line in lines if line not in result.lines] == []
    assert "volatility" not in result.stdout and "Not explained" not in result.stdout
    assert ("Exposure" in result.stdout) == (index_id == "double")


def test_an_underlying_is_explained_with_its_own_move(ask):
    own_move = "X 100.0000 100.0000 0.0000 0.0000 0.0000 100.0000"
    direct = ask("explain", "--", "mix", DAYS[1], BASE)
    assert "with a weight of 64.2857% of the underlying, at a level of 1,100" in direct.stdout
    assert {f"{BASE} {BASE_NAME} 6.0000 6.0000 0.0000 0.0000 0.0000 6.0000", own_move} <= set(direct.lines)
    assert own_move in ask("explain", "--", "less", DAYS[1], BASE).lines
    assert "the nearest valid choice is 'double'" in ask("explain", "less", DAYS[1], "doubel", expect=2).stderr


def test_a_security_leads_to_the_index_that_holds_it(ask):
    program, *command = shlex.split(ask("explain", "less", DAYS[1], "X").lines[-1])
    assert program == "indexsmith"
    assert "X is held with a weight of 100.0000%" in ask(*command).stdout
    own = ask("explain", "mix", DAYS[2], "US").stdout
    assert "which together are 42.55% of the underlying" in own and "indexsmith" not in own


def test_a_gap_comes_with_the_hedge_and_the_underlying(ask, tmp_path):
    file = write_csv(tmp_path / "levels.csv", [("date", "level"), (DAYS[0], "100.00"), (DAYS[1], "100.25")])
    assert {
        f"{DAYS[0]} after the close hedge: USD is sold forward at 1.12, for 100.00% of the level",
        "USD 100.00% 1.1 1.12 1.2 1.225 +8.4184% +8.4184%",
        "A gap may come from what it is built on, so reconcile that too: dollars.",
    } <= set(ask("reconcile", "hedged", file, expect=1).lines)


@pytest.fixture
def closes(tmp_path):
    lines = [("X", 108.9, "", "", ""), ("US", 55, "", "", ""), ("", "", "EUR", "USD", 1)]
    return write_csv(tmp_path / "quotes.csv", [("security_id", "price", "base", "quote", "rate"), *lines])


def test_the_days_closes_give_the_closing_levels_of_a_chain_a_mix_and_a_hedge(ask, closes):
    result = ask("intraday", closes, "--csv", expect=1)
    levels = {
        "double": 119.97 * 0.7999 * 1.1999,
        "less": (116.97 * 95.96 / 119.97 - 1) * 115.15 / 95.96 - 1,
        "mix": 308 / 3 * (0.6 * 0.99 + 0.4 * 1.1 * 1.2),
        # The premium stays at 0.028, and 23 days are left.
        "hedged": 100 * (1.1 * 1.1 + 1.1 * (1 / 1.12 - 1 / 1.023)),
        "cash": 100.03 * 1.0001**2,
        "calm": 104,
    }
    live = {row["index_id"]: row["level"] for row in records(result.stdout)}
    assert {name: live[name] for name in levels} == {name: f"{level:.2f}" for name, level in levels.items()}
    [note] = result.stderr.splitlines()
    assert note.startswith("Error: crash has no indicative level: it cannot be calculated for the day after 2024-05-31")


def test_an_underlying_that_has_run_further_is_a_warning(cli, stacked_db, closes, tmp_path):
    db = shutil.copy(stacked_db, tmp_path)
    # The view is stood in for, to save two runs.
    with duckdb.connect(db) as con:
        con.execute("create table status as from index_status")
        con.execute("update status set last_date = '2024-06-05' where index_id = ?", [BASE])
        con.execute("create or replace view index_status as from status")
    assert "its quotes do not count in: less." in cli("intraday", closes, "--index", "less", "--db", db).stdout


def test_no_change_of_an_underlying_is_given_across_an_anchor(cli, stacked_db, tmp_path):
    db = shutil.copy(stacked_db, tmp_path)
    assert "-10.0000%" in cli("explain", "double", "2024-06-04", "--db", db).stdout
    with duckdb.connect(db) as con:
        con.execute("update index_ledger.publications set anchor_date = '2024-06-03' where index_id = 'double'")
    assert "-10.0000%" not in cli("explain", "double", "2024-06-04", "--db", db).stdout


def test_no_indicative_level_is_zero_or_less(ask, tmp_path):
    (quotes := tmp_path / "quotes.csv").write_text("security_id,price\nX,40")
    result = ask("intraday", quotes, "--csv", "--index", "double", "--index", "less", "--index", "mix", expect=1)
    assert [row["index_id"] for row in records(result.stdout)] == ["mix"]
    assert "double has no indicative level: it would be zero or less" in result.stderr


def test_the_parts_exposures_and_hedges_are_exported(ask, tmp_path):
    assert "no opening composition" not in ask("export", tmp_path).stdout

    def read(name, index_id, *columns):
        rows = records((tmp_path / f"{name}.csv").read_text())
        return [row[column] for row in rows if row["index_id"] == index_id for column in columns]

    assert read("underlyings", "mix", "underlying_id") == [f"'{BASE}", ""]
    assert list(map(float, read("underlyings", "mix", "level", "weight"))) == pytest.approx(
        [990, 54 / 94, 275 / 3, 40 / 94]
    )
    assert read("exposures", "double", "overlay", "exposure", "cash_weight") == ["leverage", "2.0", "-1.0"]
    assert list(map(float, read("hedges", "hedged", "first_forward", "forward"))) == pytest.approx([1.12, 1.224])
    ask("export", tmp_path, "--format", "xlsx")
    assert "f" not in {
        cell.data_type for row in openpyxl.load_workbook(tmp_path / "underlyings.xlsx").active for cell in row
    }


@pytest.mark.parametrize("suffix", ["csv", "parquet", "xlsx"])
def test_an_earlier_exports_files_go_and_a_users_own_stay(ask, tmp_path, suffix):
    ask("export", tmp_path, "--format", suffix)
    assert len(list(tmp_path.iterdir())) == 8
    (tmp_path / f"exposures.{suffix}").write_text("index_id,desk\ndollars,London\n")
    ask("export", tmp_path, "--format", suffix, "--index", "dollars")
    assert {path.stem for path in tmp_path.iterdir()} & {"underlyings", "exposures", "hedges"} == {"exposures"}
