"""A user's mistake gives one clear message and exit status 2, and writes nothing."""

import pytest

from running import write_files

from .paper import HOSTILE

AROUND = "no level on 2024-01-30; the nearest days with one are 2024-01-29 and 2024-01-31"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("explain", "stop", "2024-01-31"), "no index 'stop'; the nearest valid choice is 'stops'"),
        (("export", "out", "--index", "pause"), "the nearest valid choice is 'paused'"),
        (("intraday", "quotes.csv", "--index", "' or true --"), "no index '' or true --'"),
        (("reconcile", "Stops", "levels.csv"), "the nearest valid choice is 'stops'"),
        (("explain", "stops", "2024-01-31", "d"), "no security 'd'; the nearest valid choice is 'D'"),
        (("explain", "stops", "2024-02-30"), "'2024-02-30' is not a date"),
        (("export", "out", "--date", ""), "'' is not a date"),
        (("explain", HOSTILE, "2024-01-30"), AROUND),
        (("export", "out", "--date", "2024-01-30", "--index", "stops", "--index", HOSTILE), AROUND),
        (("explain", "stops", "0001-01-01"), "the nearest day with one is 2024-01-29"),
        (("export", "out", "--date", "9999-12-31"), "no index has a level on 9999-12-31; the nearest day with one"),
        (("explain", "stops", "2024-01-31", "--return-type", "GTR"), "no series GTR; it has NTR USD"),
        (("explain", "never", "2024-01-31"), "never has no published level"),
        (("export", "out", "--index", "never"), "never has no published level"),
        (("reconcile", "never", "levels.csv"), "never has no published level"),
        (("export", "quotes.csv"), "quotes.csv is a file"),
        (("export", "out", "--format", "pdf"), "pdf"),
        (("intraday", "absent.csv"), "absent.csv: there is no such file"),
        (("intraday", "negative.csv"), "negative.csv, row 2"),
        (("reconcile", "stops", "quotes.csv"), "quotes.csv"),
        (("reconcile", "stops", "huge.csv"), "too large"),
        (("reconcile", "stops", "levels.csv", "--tolerance", "nan"), "'nan' is not a tolerance"),
        (("reconcile", "stops", "levels.csv", "--tolerance", "-1"), "'-1' is not a tolerance"),
    ],
)
def test_a_mistake_is_named(paper_db, cli, tmp_path, monkeypatch, arguments, message):
    write_files(
        tmp_path,
        quotes="security_id,price\nD,12",
        negative="security_id,price\nD,-12",
        levels="date,level\n2024-01-29,100",
        huge=f"date,level\n2024-01-29,{10**17}",
    )
    monkeypatch.chdir(tmp_path)
    result = cli(*arguments, "--db", paper_db, expect=2)
    assert message in result.stderr
    assert not result.stdout and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "arguments", [("explain", "x", "2024-01-31"), ("export", "out"), ("intraday", "q.csv"), ("reconcile", "x", "l.csv")]
)
def test_a_missing_database_is_not_created(cli, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    assert "there is no such database" in cli(*arguments, expect=2).stderr
    assert not list(tmp_path.iterdir())
