"""Single dates and numbers, read without a folder around them."""

from datetime import date

import duckdb
import pytest

from indexsmith.inputs.tables import Kind
from indexsmith.inputs.values.dates import read_date
from indexsmith.inputs.values.numerals import readings_sql


@pytest.mark.parametrize(
    "text",
    [
        *("2024-03-05", "2024/3/5", "20240305", "5.3.24", "05.03.2024 17:30", "45356", "45356.75", "05MAR2024"),
        *("5-Mar-24", "March 5th, 2024", "Tue, 5 Mar 2024", "5. März 2024", "05. Mrz 24", "Dienstag, 5. März 2024"),
        *("2024-03-05T23:30:00-05:00", "2024-03-05 00:00:00+09:00", "2024-03-05T00:00:00.000Z"),
    ],
)
def test_the_fifth_of_march(text):
    assert [moment.date() for moment in read_date(text)] == [date(2024, 3, 5)] * 2


@pytest.mark.parametrize("text", ["2024", "2024-02-30", "31/31/2024", "24-03-05", "March 2024", "Total", "5 Marx 2024"])
def test_not_dates(text):
    assert read_date(text) == (None, None)


def test_two_digit_years_turn_in_1969():
    assert [read_date(f"1.1.{year}")[0].year for year in ("68", "69")] == [2068, 1969]


def test_numbers_under_a_point_and_under_a_comma():
    expected = {
        "1.234": (1.234, 1234),
        "1,234": (1234, 1.234),
        "0.234": (0.234, None),
        "1234,567": (None, 1234.567),
        "1.234.567": (None, 1234567),
        "1,23,456.5": (123456.5, None),
        "1’234.50": (1234.5, None),
        "1\u202f234,5 €": (None, 1234.5),
        "-$1.5": (-1.5, None),
        "CHF 12.–": (12, 12),
        "1,5E+03": (1500, 1500),
        **dict.fromkeys(["1.2.3", "12,34.5", "12 34", "ca. 12", "1_000", "inf", "5%", "1.2M", "2:1"], (None, None)),
    }
    readings = readings_sql("select unnest(?) as spelling", Kind.MONEY, None)
    rows = duckdb.connect().execute(
        f"select spelling, usual::double, other::double from ({readings})", [list(expected)]
    )
    assert {text: (point, comma) for text, point, comma in rows.fetchall()} == expected
