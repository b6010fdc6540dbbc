import gc
import sys
from types import SimpleNamespace

import pytest

from indexsmith.cli import main
from running import indexsmith

from . import paper


@pytest.fixture(scope="session")
def paper_db(build_once):
    """The market of paper.py. Two of its indices fail on purpose."""

    def build(folder):
        paper.write_market(folder / "data", folder / "indices")
        indexsmith("run", folder / "data", "--index", folder / "indices", "--db", folder / "paper.duckdb", expect=1)

    return build_once("paper", build) / "paper.duckdb"


@pytest.fixture
def cli(monkeypatch, capsys):
    """The command line's entry point in this process, which spares each case a second of imports."""

    def call(*arguments, expect=0):
        monkeypatch.setattr(sys, "argv", ["indexsmith", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        gc.enable()
        out, err = capsys.readouterr()
        assert stop.value.code == expect, out + err
        return SimpleNamespace(stdout=out, stderr=err, lines=[" ".join(line.split()) for line in out.splitlines()])

    return call
