"""The report in headless Chromium. `open_report` fails a test on any console error or request."""

import shutil

import duckdb
import pytest
from playwright.sync_api import expect

from indexsmith.results.report import curves, write_report
from report.paper import C_NAME, C_SECTOR, INDEX_ID, INDEX_NAME, MARKUP, C
from report.reading import WIDE_FONT, cells, plotted, published
from running import rows


@pytest.fixture(scope="module")
def demo_report(demo_db, tmp_path_factory):
    file = tmp_path_factory.mktemp("report") / "demo.html"
    write_report(file, db=demo_db)
    return file


@pytest.fixture(scope="module")
def paper_report(paper_db, tmp_path_factory):
    file = tmp_path_factory.mktemp("report") / "paper.html"
    write_report(file, db=paper_db)
    return file


def follow(page, name):
    page.locator("#series a", has_text=name).first.click()
    expect(page.locator("h1")).to_have_text(name)


def test_switching_shows_each_index_with_its_own_levels(open_report, demo_report, demo_db):
    page = open_report(demo_report)
    expect(page.locator("#series tbody tr")).to_have_count(8)
    expect(page.locator("footer")).to_contain_text("not the administrators’ official ones")
    expect(page.locator(".simulated")).to_be_visible()
    indices = rows(demo_db, "select name, index_id, lead_return_type, lead_currency from index_status")
    for name, *series in indices:
        page.select_option("#switcher", label=f"{name} ({series[0]})")
        expect(page.locator("h1")).to_have_text(name)
        expect(page.locator(".simulated")).to_be_visible()
        assert plotted(page, "#levels") == published(demo_db, *series)
        assert page.locator("#exposure").count() == (series[0] == "green_funds")
    page.go_back()
    expect(page.locator("h1")).to_have_text(indices[-2][0])


def test_another_series_and_a_shorter_period_can_be_chosen(open_report, demo_report, demo_db):
    page = open_report(demo_report)
    follow(page, "Natur-Aktien-Index")
    page.get_by_role("button", name="PR EUR").click()
    expect(page.locator(".lede")).to_contain_text("in EUR")
    page.get_by_role("button", name="1 year").click()
    page.get_by_role("button", name="Log").click()
    levels = published(demo_db, "nai", "PR", "EUR")
    assert plotted(page, "#levels") == {day: level for day, level in levels.items() if day >= "2024-12-31"}


@pytest.mark.parametrize("font", ["", WIDE_FONT])
def test_nothing_is_wider_than_a_phone(open_report, demo_report, font):
    page = open_report(demo_report, width=360)
    page.evaluate("font => document.styleSheets[0].insertRule(`* { ${font} }`)", font)
    overflowing = "[...document.querySelectorAll('html, .table')].filter(e => e.scrollWidth > e.clientWidth + 1).length"
    assert page.evaluate(overflowing) == 0
    follow(page, "AgTech and Food Innovation")
    assert page.evaluate(overflowing) == 0
    page.get_by_role("link", name="Compare", exact=True).click()
    expect(page.locator("#relative tbody tr")).to_have_count(3)
    assert page.evaluate(overflowing) == 0


def test_the_overview_is_searched_and_sorted(open_report, paper_report):
    page = open_report(paper_report)
    page.get_by_role("button", name="Level").click()
    assert [row[2].split()[0] for row in cells(page, "#series")] == ["222.00", "131.25", "130.00", "125.00", "–"]
    page.get_by_role("button", name="Level").click()
    assert [row[2].split()[0] for row in cells(page, "#series")] == ["125.00", "130.00", "131.25", "222.00", "–"]
    page.get_by_label("Search").fill("usd INSTRUCT")
    assert [row[0] for row in cells(page, "#series")] == ["instructed instructed · PR USD"]
    page.get_by_label("Search").fill("proto")
    follow(page, "__proto__")


def test_the_page_shows_the_figures_on_paper_and_markup_as_text(open_report, paper_report):
    page = open_report(paper_report)
    follow(page, INDEX_NAME)
    assert page.title().startswith(INDEX_NAME)
    assert page.inner_text(".lede").startswith(INDEX_ID)
    assert list(plotted(page, "#levels", 1).values()) == [0, 0, -0.13636, 0, 0]
    assert [(row[1], row[3]) for row in cells(page, "#years")] == [("+19.3%", "50.0%"), ("+10.0%", "0.0%")]
    assert cells(page, "#members") == [[f"{C_NAME} {C}", "", "52.38%"], ["Alpha A", "", "47.62%"]]
    assert cells(page, "#countries") == [["France", "", "52.38%"], ["United States", "", "47.62%"]]
    assert cells(page, "#groups") == [[C_SECTOR, "", "52.38%"], ["Food", "", "47.62%"]]
    joiner, leaver, _ = cells(page, "#rebalance")
    assert joiner[:4] == [f"{C_NAME} {C}", "joined", "–", "50.00%"]
    assert leaver[:4] == ["Beta B", "left", "40.00%", "–"]
    assert MARKUP in leaver[4]
    assert [row[3] for row in cells(page, "#funnel")] == ["5", "3", "2", "2"]
    assert cells(page, "#limits")[0][1:] == ["52.00%", "50.00% Food", f"52.38%, above 52.00% {C_SECTOR}"]
    assert C_SECTOR in page.inner_text("#findings")
    assert page.locator("img, .simulated, .backtest").count() == 0
    assert "official" not in page.inner_text("body")


def test_an_index_with_nothing_published_says_why(open_report, paper_db, tmp_path):
    write_report(tmp_path / "report.html", db=paper_db, indices=["unpublished"])
    page = open_report(tmp_path / "report.html")
    expect(page.locator(".stopped")).to_contain_text("1 index failed or held")
    page.locator("#series a").click()
    expect(page.locator(".stopped")).to_contain_text("Nothing has been published.nothing can be selected")


def test_a_hold_and_a_restatement_are_shown(open_report, paper_db, tmp_path):
    db = shutil.copy(paper_db, tmp_path)
    # The two views are stood in for, to save two more runs.
    with duckdb.connect(db) as con:
        con.execute("create table status as select * replace ('held' as status) from index_status")
        con.execute("create table changes as from index_restatements")
        con.execute(
            """insert into changes values
            (2, 'instructed', 'PR', 'USD', '2024-01-01', 96.5, 95, 'restated', $1),
            (2, 'instructed', 'PR', 'USD', '2024-01-02', 124, 125, 'restated', $1),
            (3, 'instructed', 'PR', 'USD', '2024-01-03', 130, 130.25, 'held', null)""",
            [MARKUP],
        )
        con.execute("create or replace view index_status as from status")
        con.execute("create or replace view index_restatements as from changes")
    write_report(tmp_path / "report.html", db=db, indices=["instructed"])
    page = open_report(tmp_path / "report.html")
    page.locator("#series a").click()
    expect(page.locator(".stopped")).to_contain_text("would change published levels. It stays at 3 Jan 2024.")
    assert cells(page, "#restatements") == [
        ["PR USD run 3", "1 day 3 Jan 2024 to 3 Jan 2024", "0.25", "held"],
        ["PR USD run 2", "2 days 1 Jan 2024 to 2 Jan 2024", "1.50", f"restated {MARKUP}"],
    ]


def test_a_large_report_thins_the_drawdown_but_not_the_levels(open_report, demo_db, tmp_path, monkeypatch):
    monkeypatch.setattr(curves, "MOST_DAYS", 1_000)
    write_report(tmp_path / "report.html", db=demo_db, indices=["nai"])
    page = open_report(tmp_path / "report.html")
    follow(page, "Natur-Aktien-Index")
    assert plotted(page, "#levels") == published(demo_db, "nai", "PR", "USD")
    assert 100 < len(plotted(page, "#levels", 1)) <= 500
    expect(page.locator("#levels")).to_contain_text("The drawdown is thinned")
