from decimal import ROUND_HALF_UP, Decimal

import pytest

from running import indexsmith, rows
from writing import write_csv

from .paper import HOSTILE, A

OURS = {"2024-01-29": "100.00", "2024-01-31": "121.00", "2024-02-01": "120.00"}


def levels(folder, by_day):
    return write_csv(folder / "levels.csv", [("date", "level"), *by_day.items()])


def history(db, index_id, return_type):
    query = "select date, level from index_levels where index_id = ? and return_type = ? order by date"
    return dict(rows(db, query, index_id, return_type))


def section(result, heading):
    return result.lines[result.lines.index(heading) + 3]


def test_equal_levels_agree(paper_db, tmp_path):
    result = indexsmith("reconcile", HOSTILE, levels(tmp_path, OURS), "--db", paper_db, expect=0)
    assert "Compared 3 days from 2024-01-29 to 2024-02-01, at 2 decimal places. Days that differ: 0." in result.stdout


def test_a_gap_is_shown_with_what_happened_that_day(paper_db, cli, tmp_path):
    # The other side has reinvested the dividend.
    result = cli("reconcile", HOSTILE, levels(tmp_path, OURS | {"2024-02-01": "123.00"}), "--db", paper_db, expect=1)
    assert section(result, "First day that differs:") == "2024-02-01 120.00 123.00 -3.00 -2.4390% -2.4390%"
    assert f"2024-02-01 open ex-date of {A}: cash_dividend, 3 USD" in result.lines
    assert result.lines[-1] == "The levels do not agree."


@pytest.mark.parametrize(
    ("level", "tolerance", "status"),
    [
        ("120.004", "0", 0),
        ("120.005", "0", 0),
        ("120.006", "0", 1),
        ("120.01", "0", 1),
        ("120.03", "0.03", 0),
        ("120.04", "0.03", 1),
        ("125.00", "4%", 0),
        ("125.00", "3.99%", 1),
    ],
)
def test_levels_are_compared_at_the_shared_precision(paper_db, cli, tmp_path, level, tolerance, status):
    file = levels(tmp_path, OURS | {"2024-02-01": level})
    cli("reconcile", HOSTILE, file, "--tolerance", tolerance, "--db", paper_db, expect=status)


@pytest.mark.parametrize(
    ("theirs", "line", "status"),
    [
        (OURS | {"2024-01-30": "103.00"}, "Only in the file, though within our history: 1 day (2024-01-30).", 1),
        (OURS | {"2024-02-02": "119.00"}, "Only in the file, outside our history: 1 day (2024-02-02).", 0),
        ({"2024-01-29": "100", "2024-02-01": "120"}, "Only ours, within the file's dates: 1 day (2024-01-31).", 0),
        ({"2024-01-29": "100"}, "Only ours, outside the file's dates: 2 days.", 0),
        ({"2023-01-02": "100"}, "The two sides have no day in common.", 1),
    ],
)
def test_days_that_only_one_side_has(paper_db, cli, tmp_path, theirs, line, status):
    assert line in cli("reconcile", HOSTILE, levels(tmp_path, theirs), "--db", paper_db, expect=status).lines


def test_a_file_of_several_indices_gives_the_one_named(paper_db, cli, tmp_path):
    lines = [("index_id", "date", "level"), ("STOPS", "2024-01-31", "110.00"), (HOSTILE, "2024-01-31", "5.00")]
    file = write_csv(tmp_path / "levels.csv", lines)
    cli("reconcile", "stops", file, "--db", paper_db)
    cli("reconcile", HOSTILE, file, "--db", paper_db, expect=1)
    assert "none is 'paused'" in cli("reconcile", "paused", file, "--db", paper_db, expect=2).stderr


def test_a_coarser_file_agrees(demo_db, cli, tmp_path):
    ours = history(demo_db, "ethical_low_vol", "NTR")
    file = levels(tmp_path, {day: level.quantize(Decimal("0.01"), ROUND_HALF_UP) for day, level in ours.items()})
    result = cli("reconcile", "ethical_low_vol", file, "--db", demo_db)
    assert "at 2 decimal places" in result.stdout and "simulated" in result.stdout


def test_without_a_hint_the_closest_series_is_chosen_and_the_step_is_found(demo_db, cli, tmp_path):
    ours = history(demo_db, "agtech", "NTR")
    theirs = {day: f"{level * Decimal('1.002' if str(day) >= '2024-07-09' else 1):.2f}" for day, level in ours.items()}
    result = cli("reconcile", "agtech", levels(tmp_path, theirs), "--db", demo_db, expect=1)
    assert "NTR USD is the closest" in result.stdout
    assert section(result, "First day that differs:").startswith("2024-07-09")
    assert section(result, "Largest changes of the gap:").startswith("2024-07-09")
    assert result.lines[result.lines.index("Largest changes of the gap:") + 4] == ""  # the rest is rounding
    largest = max(Decimal(theirs[day]) - level for day, level in ours.items())
    assert Decimal(section(result, "Largest gaps:").split()[3]) == -largest
    assert any(line.startswith("2024-07-09 open spin_off") for line in result.lines)


def test_each_series_of_a_file_is_compared_unless_a_flag_picks_one(demo_db, cli, tmp_path):
    price, gross = history(demo_db, "agtech", "PR"), history(demo_db, "agtech", "GTR")
    day = max(price)
    file = write_csv(tmp_path / "levels.csv", [("date", "PR", "GTR"), (day, price[day], gross[day] + 1)])
    result = cli("reconcile", "agtech", file, "--db", demo_db, expect=1)
    assert result.stdout.count("Compared 1 day") == 2 and result.stdout.count("First day that differs") == 1
    assert "not compared: GTR" in cli("reconcile", "agtech", file, "--return-type", "PR", "--db", demo_db).stdout
    assert "NTR USD" in cli("reconcile", "agtech", file, "--return-type", "NTR", "--db", demo_db, expect=2).stderr
