"""The built wheel, used from outside the checkout: the starter, the examples and the tutorial."""

import csv
import os
import random
import re
import shlex
import subprocess
import sys
from hashlib import sha256
from zipfile import ZipFile

import duckdb
import pytest
from exchange_calendars import get_calendar

from comparing import differences
from reference import Market, calculate
from running import ROOT, indexsmith, rows, write_files

TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
EXAMPLES = [file.stem for file in sorted((ROOT / "indices" / "examples").glob("*.yml"))]
STARTER_LAST_DAY = "2025-12-30"
# Each index's definition and clean data, within the folder that `work` builds.
INDICES = {
    "my_index": ("starter/index.yml", "starter"),
    "calm_four": ("calm_four.yml", "clean_downloads"),
    **{name: (f"site/indexsmith/project/indices/examples/{name}.yml", "starter") for name in EXAMPLES},
}


def tutorial_block(language, start):
    [block] = re.findall(rf"```{language}\n({start}.*?)```", TUTORIAL, re.DOTALL)
    return block


def contents(folder):
    return {path: path.is_file() and sha256(path.read_bytes()).digest() for path in folder.rglob("*")}


def as_user(work):
    """Python's own bytecode is no write of ours, and the user's cache starts empty."""
    settings = {"PYTHONPATH": str(work / "site"), "PYTHONDONTWRITEBYTECODE": "1", "XDG_CACHE_HOME": str(work / "cache")}
    return {"cwd": work, "env": os.environ | settings}


def add_downloads(data, clean):
    """Adds the tutorial's securities to a starter folder, with invented downloads. The reference gets plain tables."""
    securities = tutorial_block("csv", "security_id")
    header = tutorial_block("csv", "Date").splitlines()[0]
    days = get_calendar("XNYS", start="2019-07-01", end=STARTER_LAST_DAY).sessions.date
    dice, closes = random.Random(1), ["date,security_id,close"]
    for security in csv.DictReader(securities.splitlines()):
        name, close, lines = security["security_id"], 100, [header]
        for day in days:
            close = round(close * dice.lognormvariate(0, 0.01), 4)
            # The other columns move differently, so reading the wrong one changes the levels.
            lines.append(f"{day},{close + 1},{close + 2},{close - 1},{close},{close - 2},1000000")
            closes.append(f"{day},{name},{close}")
        write_files(data / "prices", **{name: "\n".join(lines)})
    write_files(data / "securities", tutorial=securities)
    for table in ("prices", "securities"):
        (data / f"{table}.csv").rename(data / table / "starter.csv")
    write_files(clean, securities=securities, prices="\n".join(closes))


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    """A folder with the wheel unpacked in `site`."""
    folder = tmp_path_factory.mktemp("install")
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT], check=True)
    [wheel] = folder.glob("*.whl")
    with ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    imported = subprocess.check_output(
        [sys.executable, "-c", "import indexsmith.project as p; print(p.PROJECT_DIR)"], text=True, **as_user(folder)
    )
    assert imported.strip() == str(folder.resolve() / "site" / "indexsmith" / "project")
    return folder


@pytest.fixture(scope="module")
def installed(work):
    return contents(work / "site")


@pytest.fixture(scope="module")
def db(work, installed):
    for folder in ("starter", "data"):
        indexsmith("init", folder, expect=0, **as_user(work))
    add_downloads(work / "data", work / "clean_downloads")
    (work / "calm_four.yml").write_text(tutorial_block("yaml", "name"))
    indexsmith("run", "data", "--index=data/index.yml", "--index=calm_four.yml", expect=0, **as_user(work))
    gallery = "--index=site/indexsmith/project/indices/examples"
    indexsmith("run", "starter", gallery, "--db=gallery.duckdb", expect=0, **as_user(work))
    return work / "indexsmith.duckdb"


@pytest.mark.parametrize(
    ("source", "target"),
    [
        *((name, f"project/{name}") for name in ("models", "macros", "seeds", "tests/dbt", "indices")),
        *((f"harness/indexsmith/{name}", name) for name in ("demo/scenario", "results/report/assets")),
    ],
)
def test_the_wheel_carries_every_file_of(work, source, target):
    def files(folder):
        return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}

    assert files(work / "site" / "indexsmith" / target) == files(ROOT / source) != set()


def test_every_index_is_published_without_a_finding(db):
    for file, names in ((db, INDICES.keys() - EXAMPLES), (db.with_name("gallery.duckdb"), EXAMPLES)):
        statuses = rows(file, "select index_id, status, last_date::varchar from index_status order by all")
        assert statuses == [(name, "published", STARTER_LAST_DAY) for name in sorted(names)]
        assert rows(file, "from index_findings") == []


@pytest.mark.parametrize("name", INDICES)
def test_every_figure_equals_the_reference(work, db, name):
    definition, data = (work / path for path in INDICES[name])
    with duckdb.connect(db.with_name("gallery.duckdb") if name in EXAMPLES else db, read_only=True) as con:
        assert differences(con, name, definition, calculate(Market(data), definition)) == []


def test_the_tutorials_variants_pages_and_explanations_work(work, db):
    for line in re.findall(r"^indexsmith ((?:backtest|report|factsheet) .*)$", TUTORIAL, re.MULTILINE):
        indexsmith(*shlex.split(line), expect=0, **as_user(work))
    last_level = "select arg_max(level, date) from index_levels where index_id = ?"
    assert rows(work / "backtest.duckdb", last_level, "calm_four_2") == rows(db, last_level, "calm_four")
    assert rows(work / "backtest.duckdb", "select count(*) from index_status") == [(3,)]
    assert "<html" in (work / "variants.html").read_text(encoding="utf-8")
    assert "The four calmest of six" in (work / "factsheet.html").read_text(encoding="utf-8")

    move, security = (
        indexsmith(*line.split()[1:], expect=0, **as_user(work)).stdout
        for line in tutorial_block("sh", "indexsmith explain").splitlines()
    )
    levels = calculate(Market(work / "clean_downloads"), work / "calm_four.yml", "2020-03-16").levels["PR", "USD"]
    assert str(levels[max(levels)]) in move
    assert "Apple" in security


def test_nothing_is_written_into_the_install_folder(work, installed, db):
    assert contents(work / "site") == installed
