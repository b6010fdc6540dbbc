"""Workbooks: typed cells, sheets, and the limits on what one may expand to."""

import io
import zipfile

import pytest

from indexsmith.inputs.grids import workbook_scan
from inputs.folders import jan, workbook

ROWS = [["date", "A"], ["2024-01-15", 10]]


def test_a_number_cell_is_never_read_by_the_conventions_of_text(db):
    rows = [["Datum", 7203, "B"], [jan(2), 1.234, "1.234"], [jan(3), 2, "1,5"]]
    db.load({"prices.xlsx": workbook({"Kurse": rows})}, securities="security_id,currency\n7203,JPY\nB,EUR\n")
    assert db.rows("prices", "date, security_id, close")[:2] == [(jan(2), "7203", 1.234), (jan(2), "B", 1234)]


def test_a_cell_shown_as_a_percentage_means_what_it_shows(db):
    def percent(book, sheet):
        sheet.write(1, 2, 0.03147, book.add_format({"num_format": "0.000%"}))

    db.load(
        {
            "rates.xlsx": workbook({"x": [["date", "rate_id", "rate"], [jan(2), "ESTR"]]}, percent),
            "attributes.xlsx": workbook(
                {"x": [["date", "ticker", "coal", "vegan"], [jan(2), "A", None, True]]}, percent
            ),
        }
    )
    assert db.rows("rates", "rate") == [(3.147,)]
    assert db.rows("attributes", "value, number") == [("3.147%", 0.03147), ("true", 1)]


def test_an_error_cell_is_not_taken_for_a_gap(db):
    content = workbook({"x": ROWS}, lambda book, sheet: sheet.write_formula(1, 1, "=1/0", None, "#DIV/0!"))
    assert "prices.xlsx, row 2: close '#DIV/0!' is not a number" in db.refusal({"prices.xlsx": content})


def test_the_sheet_that_fits_is_read_and_two_that_fit_need_a_choice(db):
    db.load({"prices.xlsx": workbook({"Notes": [["Ask Anna"]], "Data": ROWS})})
    two = {"prices.xlsx": workbook({"Old": ROWS, "New": [ROWS[0], ["2024-01-15", 11]]})}
    assert "sheet: Old" in db.refusal(two)
    db.load(two, settings="prices: {sheet: New}")
    assert db.rows("prices", "close") == [(11,)]


def test_one_far_cell_is_refused_before_the_sheet_is_built(db):
    content = workbook({"x": ROWS}, lambda book, sheet: sheet.write("XFD1048576", 1))
    assert "limit of 10,000,000 cells" in db.refusal({"prices.xlsx": content})


def test_a_long_text_used_in_many_cells_is_refused(db):
    content = workbook({"x": [["x" * 32_000] * 100] * 100})
    assert "text expands beyond the limit" in db.refusal({"prices.xlsx": content})


@pytest.mark.parametrize(
    ("part", "cause"),
    [(" " * 200_000, "expands beyond the limit"), ('<!DOCTYPE a [<!ENTITY b "c">]><a/>', "entities")],
    ids=["size", "entities"],
)
def test_parts_that_would_swell_are_refused(db, monkeypatch, part, cause):
    monkeypatch.setattr(workbook_scan, "MAX_EXPANDED_BYTES", 100_000)
    content = io.BytesIO(workbook({"x": ROWS}))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", part)
    assert cause in db.refusal({"prices.xlsx": content.getvalue()})
