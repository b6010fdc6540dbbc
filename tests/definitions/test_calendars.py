"""A calendar claims only the years that its library knows."""

from datetime import date

import pytest

from indexsmith.definitions.calendar_names import check_calendar_name, doubt_about
from indexsmith.engine.calendars import _read

FIRST, LAST = date(1988, 1, 1), date(2028, 12, 31)


@pytest.mark.parametrize(
    ("name", "unknown", "known"),
    [("DE-NW", 1990, 1991), ("TARGET", 1998, 1999), ("XIDX", 2027, 2026), ("XIDX", 2000, 2005), ("IN", 2000, 2010)],
)
def test_a_year_without_listed_holidays_is_not_known(name, unknown, known):
    (first, last), _ = _read(name, FIRST, LAST)
    assert first.year <= known <= last.year
    assert not first.year <= unknown <= last.year


def test_an_exchange_whose_holidays_follow_rules_is_known_throughout():
    assert _read("XNYS", FIRST, LAST)[0] == (FIRST, LAST)


def test_a_country_that_needs_its_subdivision_is_doubted():
    assert "GB-ENG" in doubt_about("GB")
    assert [doubt_about(name) for name in ("GB-ENG", "LU", "DE", "XLON")] == [None] * 4


def test_a_place_may_have_a_space_in_its_name():
    _, days = _read(check_calendar_name("NZ-SOUTH CANTERBURY"), date(2024, 1, 1), date(2024, 12, 31))
    assert (date(2024, 9, 23), "closed") in days  # its anniversary, the fourth Monday of September


def test_a_year_whose_holidays_are_estimated_is_not_known():
    (_, last), _ = _read("SG", date(2015, 1, 1), date(2060, 12, 31))
    assert 2024 <= last.year < 2060


def test_a_weekend_is_that_of_its_time():
    """Saudi Arabia's went from Thursday and Friday to Friday and Saturday in June 2013."""
    days = dict(_read("SA", date(2013, 1, 1), date(2013, 12, 31))[1])
    assert [days.get(date(2013, 3, day)) for day in (7, 8, 9, 10)] == ["closed", "closed", "open", "open"]
    assert [days.get(date(2013, 11, day)) for day in (7, 8, 9, 10)] == [None, "closed", None, "open"]
