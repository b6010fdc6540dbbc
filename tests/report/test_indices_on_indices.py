"""The report and the factsheet on the indices of commands/stacked.py."""

from playwright.sync_api import expect

from commands.stacked import BASE, BASE_NAME
from indexsmith.results.factsheet import write_factsheet
from indexsmith.results.report import write_report
from report.reading import cells, plotted

# Beside those that every index has.
SECTIONS = {
    "double": ["exposure", "underlyings"],
    "less": ["decrement", "underlyings"],
    "hedged": ["hedges", "underlyings"],
    "cash": ["exposure"],
    "calm": ["exposure", "underlyings"],
    "mix": ["underlyings", "composition"],
}


def test_the_report_shows_what_each_index_has_and_links_to_its_underlying(open_report, stacked_db, tmp_path):
    write_report(tmp_path / "report.html", db=stacked_db, indices=[*SECTIONS, BASE])
    page = open_report(tmp_path / "report.html")

    def show(index_id):
        page.select_option("#switcher", label=index_id)
        expect(page.locator("h1")).to_have_text(index_id)
        sections = page.locator("section").evaluate_all("all => all.map(one => one.id)")
        assert sections == ["levels", "years", *SECTIONS[index_id], "findings", "restatements"]
        assert ("Turnover" in page.inner_text("#view")) == (index_id == "cash")
        return " ".join(page.inner_text(f"#{SECTIONS[index_id][0]}").split())

    assert "is 200.0%, restored each day. On 4 Jun 2024 it paid interest on 100.0% of its level" in show("double")
    assert "360 index points a year are deducted" in show("less")
    assert "USD 100.00% 1.12000 1.20000 1.22400 +8.35%" in show("hedged")
    # Its underlying is not in this report.
    assert page.locator("#underlyings a").count() == 0
    assert "only cash" in show("cash")
    assert "the underlying’s volatility is 10.0%" in show("calm")
    assert plotted(page, "#exposure") == {"2024-06-04": 0.4}
    show("mix")
    assert cells(page, "#underlyings") == [
        [f"{BASE_NAME} {BASE} · PR EUR", "990.00", "57.45%"],
        ["Its own securities listed under Composition", "", "42.55%"],
    ]
    page.locator("#underlyings a").click()
    expect(page.locator("h1")).to_have_text(BASE_NAME)


def test_the_factsheet_weighs_parts_and_securities_in_the_whole(open_report, stacked_db, tmp_path):
    write_factsheet("mix", tmp_path / "mix.html", db=stacked_db)
    page = open_report(tmp_path / "mix.html")
    assert cells(page, "#underlyings") == [[f"{BASE_NAME}, PR EUR", "57.45%"], ["Securities", "42.55%"]]
    assert cells(page, "#members") == [["US", "42.55%"]]
    assert f"60% in the index {BASE_NAME} and 40% in the security US" in page.inner_text("#rules")

    write_factsheet("hedged", tmp_path / "hedged.html", db=stacked_db)
    page = open_report(tmp_path / "hedged.html")
    assert cells(page, "#hedges") == [["USD", "100.00%", "+8.35%"]]
    assert page.locator("#rules dt").all_text_contents() == ["Underlying", "Currency hedge", "Return type", "Fees"]
