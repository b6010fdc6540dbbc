"""The factsheet in headless Chromium, against paper and numpy."""

import re
import shutil

import duckdb
import numpy as np
import pytest

from indexsmith.errors import IndexsmithError
from indexsmith.results.factsheet import write_factsheet
from report.paper import C_NAME, C_SECTOR, INDEX_ID, INDEX_NAME
from report.reading import WIDE_FONT, cells, published
from running import indexsmith, rows


@pytest.fixture
def open_factsheet(open_report, tmp_path):
    def open_index(index_id, db, **series):
        write_factsheet(index_id, tmp_path / "factsheet.html", db=db, **series)
        return open_report(tmp_path / "factsheet.html")

    return open_index


def sheets(page):
    return len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))


def test_the_page_shows_the_figures_on_paper_and_markup_as_text(open_report, paper_db, tmp_path):
    indexsmith("factsheet", INDEX_ID, tmp_path / "sheet.html", "--db", paper_db, "--currency", "usd", expect=0)
    page = open_report(tmp_path / "sheet.html")
    assert page.inner_text("h1") == INDEX_NAME
    volatility = np.std([0.1, 95 / 110 - 1, 125 / 95 - 1, 0.05], ddof=1) * 252**0.5
    assert cells(page, "#periods") == [["Since the start", "+31.3%", "–", f"{volatility:.1%}", "−13.6%"]]
    assert [row[:2] for row in cells(page, "#years")] == [["2024 to 3 Jan", "+19.3%"], ["2023 from 28 Dec", "+10.0%"]]
    assert cells(page, "#members") == [[C_NAME, "52.38%"], ["Alpha", "47.62%"]]
    assert cells(page, "#countries") == [["France", "52.38%"], ["United States", "47.62%"]]
    assert cells(page, "#groups") == [[C_SECTOR, "52.38%"], ["Food", "47.62%"]]
    # Six days wide, on an axis from 90 to 140.
    assert page.get_attribute("polyline", "points") == "0.0,80.0 16.67,60.0 66.67,90.0 83.33,30.0 100.0,17.5"
    assert page.locator("img, script, .notice").count() == 0
    assert "official" not in page.content()


def test_periods_and_weights_are_those_of_the_series_chosen(open_factsheet, demo_db):
    page = open_factsheet("nai", demo_db, currency="EUR")
    levels = dict(sorted(published(demo_db, "nai", "PR", "EUR").items()))
    shown = {label: figures for label, *figures in cells(page, "#periods")}
    for label, start, years in [("1 month", "2025-11-30", 0), ("3 years", "2022-12-31", 3)]:
        first = max(day for day in levels if day <= start)
        span = np.array([level for day, level in levels.items() if day >= first])
        growth = span[-1] / span[0]
        assert [figure.replace("−", "-") for figure in shown[label]] == [
            f"{growth - 1:+.1%}",
            f"{growth ** (1 / years) - 1:+.1%}" if years else "–",
            f"{np.std(span[1:] / span[:-1], ddof=1) * 252**0.5:.1%}",
            f"{(span / np.maximum.accumulate(span)).min() - 1:.1%}",
        ]
    query = "select weight from index_compositions where index_id = 'nai' and currency = 'EUR' and date = ?"
    largest = sorted(rows(demo_db, query, max(levels)), reverse=True)[:10]
    assert [row[1] for row in cells(page, "#members")] == [f"{weight:.2%}" for (weight,) in largest]
    assert sum(float(row[1][:-1]) for row in cells(page, "#countries")) == pytest.approx(100, abs=0.05)
    assert "Simulated data." in page.inner_text("main")
    assert "not the official levels" in page.inner_text("header")


def test_the_longest_names_and_rules_fit_two_sheets_and_a_phone(open_factsheet, demo_db):
    page = open_factsheet("agtech", demo_db)
    assert sheets(page) == 2
    page.set_viewport_size({"width": 360, "height": 800})
    page.add_style_tag(content=f"* {{ {WIDE_FONT} }}")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_held_backtest_of_the_first_release_says_both(open_factsheet, first_release_db, tmp_path):
    db = shutil.copy(first_release_db, tmp_path)
    with duckdb.connect(db) as con:
        con.execute("create table index_work.backtest as select 1 as one")
    page = open_factsheet("second", db)
    assert page.locator(".notice b").all_inner_texts() == ["Backtest.", "Held."]
    assert {row[0] for row in cells(page, "#members")} == {"B", "C"}
    assert sheets(page) == 1


@pytest.mark.parametrize(
    ("index_id", "name", "series", "message"),
    [
        ("instruct", "sheet.html", {}, "the nearest valid choice is 'instructed'"),
        ("unpublished", "sheet.html", {}, "has no published level"),
        ("instructed", "sheet.html", {"return_type": "GTR"}, "has no series GTR; it has PR USD"),
        ("instructed", "sheet.pdf", {}, "give a name such as factsheet.html"),
    ],
)
def test_a_mistake_is_refused_and_writes_nothing(paper_db, tmp_path, index_id, name, series, message):
    with pytest.raises(IndexsmithError, match=message):
        write_factsheet(index_id, tmp_path / name, db=paper_db, **series)
    assert list(tmp_path.iterdir()) == []
