"""The report's comparison, against paper and numpy."""

import shutil
from urllib.parse import urlencode

import duckdb
import numpy as np
import pytest
from playwright.sync_api import expect

from indexsmith.errors import IndexsmithError
from indexsmith.results.report import curves, write_report
from report.paper import C_NAME, INDEX_ID, C
from report.reading import cells, plotted, published
from running import indexsmith, rows


def address(*picks):
    return "#" + urlencode([("page", "compare"), *(("pick", pick) for pick in picks)])


def figures(page, row):
    """Return, excess return, tracking error, beta and overlap."""
    return cells(page, "#relative")[row][1:6]


def expected(levels, base, days, per_year=252):
    """Tracking error and beta, as the page writes them."""
    own, other = (np.array([one[day] for day in days]) for one in (levels, base))
    own, other = own[1:] / own[:-1] - 1, other[1:] / other[:-1] - 1
    beta = f"{np.polyfit(other, own, 1)[0]:.2f}".replace("-", "−")
    return [f"{np.std(own - other, ddof=1) * per_year**0.5:.2%}", beta]


@pytest.fixture(scope="module")
def paper_report(paper_db, tmp_path_factory):
    """A backtest with three more benchmarks. SPLIT is A's closes, as traded through three changes of its shares."""
    folder = tmp_path_factory.mktemp("comparing")
    db = shutil.copy(paper_db, folder)
    with duckdb.connect(db) as con:
        con.execute("""
            create table index_work.backtest as select 1 as one;
            insert into input.securities (security_id, currency)
                values ('SPLIT', 'GBp'), ('EARLY', 'USD'), ('LATE', 'USD');
            insert into input.prices (date, security_id, close) values
                ('2023-12-28', 'SPLIT', 100), ('2023-12-29', 'SPLIT', 120), ('2024-01-01', 'SPLIT', 45),
                ('2024-01-02', 'SPLIT', 120), ('2024-01-03', 'SPLIT', 120),
                ('2020-01-02', 'EARLY', 1), ('2020-01-03', 'EARLY', 2), ('2024-01-03', 'LATE', 1);
            insert into input.corporate_actions (ex_date, security_id, type, ratio, amount) values
                ('2023-12-30', 'SPLIT', 'split', 2, null), ('2024-01-02', 'SPLIT', 'stock_dividend', 0.25, null),
                ('2024-01-02', 'SPLIT', 'capital_reduction', 0.5, null),
                ('2024-01-03', 'SPLIT', 'cash_dividend', null, 5);
        """)
    flags = [part for name in ("SPLIT", "EARLY", "LATE", C) for part in ("--benchmark", name)]
    indexsmith("report", folder / "report.html", "--db", db, *flags, expect=0)
    return folder / "report.html"


def test_a_benchmark_is_adjusted_for_its_splits_and_labelled(open_report, paper_report):
    page = open_report(paper_report, address=address("benchmark SPLIT", f"PR USD {INDEX_ID}"))
    base, levels = plotted(page, "#rebased"), plotted(page, "#rebased", 1)
    assert list(base.values()) == [100, 120, 90, 150, 150]
    assert list(levels.values()) == [100, 110, 95, 125, 131.25]
    assert figures(page, 1) == ["+31.25%", "−18.75 pp", *expected(levels, base, list(base)), "–"]
    expect(page.locator("#relative")).to_contain_text("benchmark in GBp, price only")
    expect(page.locator("main")).to_contain_text("Currencies differ. The series are in GBP and USD.")
    expect(page.locator(".backtest")).to_contain_text("Backtest.")
    assert "official" not in page.inner_text("body")


def test_a_reader_picks_series_and_the_base_and_the_address_keeps_them(open_report, paper_report):
    page = open_report(paper_report, address="#" + urlencode({"index": INDEX_ID}))
    page.get_by_role("link", name="Compare this series").click()
    for search in ("one_a_country", "company"):
        page.get_by_label("Find a series to add").fill(search)
        page.keyboard.press("Enter")
        expect(page.locator("#relative")).to_contain_text(search)
    page.get_by_label("Remove: SPLIT").click()
    page.get_by_label("Base: one_a_country").click()
    page.reload()
    expect(page.locator("#relative tbody tr")).to_have_count(3)
    # The base holds 60% A and 40% B, and gained 25%. The other has 62.5 of its 131.25 points in A, and no B.
    assert [figures(page, 0)[n] for n in (1, 4)] == ["+6.25 pp", "47.62%"]
    assert C_NAME in page.inner_text("#relative")
    assert page.locator("img").count() == 0
    assert "Currencies differ" not in page.inner_text("main")
    page.get_by_label("Remove:").evaluate_all("buttons => buttons.forEach(button => button.click())")
    expect(page.locator("#rebased")).to_contain_text("Add a series")


def test_too_few_common_days_are_said(open_report, paper_report):
    page = open_report(paper_report, address=address("PR USD one_a_country", "benchmark EARLY", "PR USD instructed"))
    expect(page.locator("main")).to_contain_text("No common days. The base, one_a_country, shares no day with EARLY.")
    assert figures(page, 1) == ["–"] * 5
    assert figures(page, 2)[:2] == ["+30.00%", "+5.00 pp"]
    page.locator(".offers button", has_text="LATE").click()
    expect(page.locator("main")).to_contain_text("These share only 3 Jan 2024")
    assert figures(page, 2)[:4] == ["–"] * 4


def test_figures_are_exact_in_a_thinned_report(open_report, demo_db, tmp_path, monkeypatch):
    monkeypatch.setattr(curves, "MOST_DAYS", 1_000)
    write_report(tmp_path / "report.html", db=demo_db, indices=["agtech", "nai"])
    page = open_report(tmp_path / "report.html", address=address("PR USD agtech", "GTR USD agtech", "PR EUR nai"))
    base, gross, nai = (
        published(demo_db, *series)
        for series in [("agtech", "PR", "USD"), ("agtech", "GTR", "USD"), ("nai", "PR", "EUR")]
    )
    days = sorted(base.keys() & nai.keys())
    assert list(plotted(page, "#rebased")) == days
    assert figures(page, 2)[2:4] == expected(nai, base, days)

    growth = np.array([one[days[-1]] / one[days[0]] for one in (base, gross)])
    years = (np.datetime64(days[-1]) - np.datetime64(days[0])).astype(int) / 365.25
    [whole], [yearly] = 100 * np.diff(growth), 100 * np.diff(growth ** (1 / years))
    query = "select weight from index_compositions where index_id = 'agtech' and return_type = ? and date = ?"
    weights = [rows(demo_db, f"{query} order by security_id", kind, max(base)) for kind in ("PR", "GTR")]
    assert figures(page, 1)[1:] == [
        f"{whole:+.2f} pp {yearly:+.2f} pp a year",
        *expected(gross, base, days),
        f"{np.minimum(*weights).sum():.2%}",
    ]

    page.get_by_role("button", name="1 year").click()
    expect(page.locator("#rebased")).to_contain_text("from 30 Dec 2024")
    assert figures(page, 2)[2:4] == expected(nai, base, [day for day in days if day >= "2024-12-30"])
    expect(page.locator(".masthead")).to_contain_text("not the official levels")


def test_weekly_closes_are_annualised_by_their_number(open_report, first_release_db, tmp_path):
    db = shutil.copy(first_release_db, tmp_path)
    with duckdb.connect(db) as con:
        con.execute("delete from input.prices where security_id = 'C' and isodow(date) != 5")
    write_report(tmp_path / "report.html", db=db, benchmarks=["C"])
    page = open_report(tmp_path / "report.html", address=address("benchmark C", "GTR USD second"))
    closes = dict(rows(db, "select date::varchar, close from input.prices where security_id = 'C'"))
    levels = published(db, "second", "GTR", "USD")
    assert figures(page, 1)[2:4] == expected(levels, closes, sorted(closes.keys() & levels.keys()), 365.25 / 7)


def test_only_a_shipped_guideline_is_called_unofficial(open_report, paper_db, tmp_path, monkeypatch):
    monkeypatch.setattr("indexsmith.results.report.contents.shipped_ids", lambda: ["instructed"])
    write_report(tmp_path / "report.html", db=paper_db, indices=["instructed", "one_a_country"])
    page = open_report(tmp_path / "report.html")
    expect(page.locator("footer")).to_contain_text("The levels of instructed are not the administrators’ official")
    expect(page.locator(".masthead")).not_to_contain_text("official")
    page.select_option("#switcher", label="instructed")
    expect(page.locator(".masthead")).to_contain_text("not the official levels")
    page.select_option("#switcher", label="one_a_country")
    expect(page.locator("body")).not_to_contain_text("official", use_inner_text=True)


def test_an_unknown_benchmark_is_refused_with_the_nearest(paper_db, tmp_path):
    with pytest.raises(IndexsmithError, match="no prices of the benchmark 'a'; the nearest valid choice is 'A'"):
        write_report(tmp_path / "report.html", db=paper_db, benchmarks=["a"])
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("levels", [[100, 100.01, 99.99], [100, 101.123456789012], [1e14, 1 / 3], [0.1 + 0.2, 5]])
def test_a_packed_curve_keeps_every_bit(levels):
    curve = curves.whole_curve(np.arange(len(levels), dtype=float), np.array(levels, dtype=float))
    assert (curve.get("level") or list(np.cumsum(curve["steps"]) / curve["scale"])) == levels
