"""The command, and the thinning of long series."""

import numpy as np
import pytest

from indexsmith.errors import IndexsmithError
from indexsmith.results.report import write_report
from indexsmith.results.report.curves import thin
from running import indexsmith


def test_the_command_writes_the_same_bytes_each_time(paper_db, tmp_path):
    first, second = tmp_path / "new folder" / "first.html", tmp_path / "second.html"
    result = indexsmith("report", first, "--db", paper_db, "--index", "instructed", "--index", "unpublished", expect=0)
    write_report(second, db=paper_db, indices=["unpublished", "instructed", "instructed"])
    assert "2 indices" in result.stdout
    assert first.read_bytes() == second.read_bytes()


def test_an_unknown_index_is_refused_with_the_nearest(paper_db, tmp_path):
    with pytest.raises(IndexsmithError, match="no index 'instruct'; the nearest valid choice is 'instructed'"):
        write_report(tmp_path / "report.html", db=paper_db, indices=["instruct"])
    assert list(tmp_path.iterdir()) == []


def test_a_file_that_is_no_report_is_not_overwritten(paper_db, tmp_path):
    other = tmp_path / "other.duckdb"
    other.write_text("precious")
    with pytest.raises(IndexsmithError, match="report.html"):
        write_report(other, db=paper_db)
    assert other.read_text() == "precious"


@pytest.mark.parametrize(("length", "room"), [(201, 200), (5_401, 200), (5_401, 1_500)])
def test_thinning_keeps_the_ends_and_the_extremes(length, room):
    levels = np.exp(np.random.default_rng(length).normal(0, 0.01, length).cumsum())
    drawdowns = levels / np.maximum.accumulate(levels) - 1
    kept = list(thin([levels, drawdowns], room))
    assert len(kept) <= room
    assert kept == sorted(set(kept))
    assert {0, length - 1, levels.argmin(), levels.argmax(), drawdowns.argmin()} <= set(kept) <= set(range(length))
