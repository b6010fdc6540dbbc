"""Reads one series from the output tables. Dates go in and come out as ISO text."""

from collections import namedtuple
from datetime import date, timedelta
from decimal import Decimal

import pytest

Holding = namedtuple("Holding", "shares price fx_rate weight status")
Finding = namedtuple("Finding", "date security_id rule message")


class Index:
    def __init__(self, con, index_id, return_type=None, currency=None):
        self.con, self.id = con, index_id
        lead = self.rows("select lead_return_type, lead_currency from index_status where index_id = ?", index_id)[0]
        self.series = (index_id, return_type or lead[0], currency or lead[1])

    def rows(self, query, *parameters):
        found = self.con.execute(query, parameters).fetchall()
        return [tuple(str(cell) if isinstance(cell, date) else cell for cell in row) for row in found]

    def of_series(self, columns, table, condition="true", *parameters):
        series = "index_id = ? and return_type = ? and currency = ?"
        query = f"select {columns} from index_{table} where {series} and {condition} order by 1"
        return self.rows(query, *self.series, *parameters)

    def days(self, first="1900-01-01", last="2100-01-01"):
        return [day for (day,) in self.of_series("date", "levels", "date between ? and ?", first, last)]

    def closed_weekdays(self, year):
        """As MM-DD."""
        days = (date(year, 1, 1) + timedelta(n) for n in range(366))
        weekdays = {str(day) for day in days if day.year == year and day.weekday() < 5}
        return sorted(day[5:] for day in weekdays - set(self.days()))

    def level(self, day):
        return self.of_series("level", "levels", "date = ?", day)[0][0]

    def divisor(self, day):
        return self.of_series("divisor", "levels", "date = ?", day)[0][0]

    def held(self, day):
        rows = self.of_series(f"security_id, {', '.join(Holding._fields)}", "compositions", "date = ?", day)
        return {name: Holding(*holding) for name, *holding in rows}

    def values(self, day):
        return {name: held.shares * held.price * held.fx_rate for name, held in self.held(day).items()}

    def opening_weights(self, after):
        """The weights of the next day's shares at this day's prices."""
        return dict(self.of_series("security_id, weight", "opening_compositions", "previous_date = ?", after))

    def schedule(self, first, last):
        """(kind, selection or review day, fixing day, effective day)"""
        query = """
            select kind, selection_date, fixing_date, effective_date from index_schedule
            where index_id = ? and effective_date between ? and ? order by effective_date
        """
        return self.rows(query, self.id, first, last)

    def selection(self, day, column):
        query = f"select security_id, {column} from index_selections where index_id = ? and selection_date = ?"
        return dict(self.rows(query, self.id, day))

    def targets(self, day):
        return {name: weight for name, weight in self.selection(day, "target_weight").items() if weight is not None}

    def members(self, day):
        return set(self.targets(day))

    def changes(self, before, after):
        """Who joined and who left between two selection days."""
        old, new = self.members(before), self.members(after)
        return new - old, old - new

    def review(self, day, column):
        return dict(self.of_series(f"security_id, {column}", "reviews", "review_date = ?", day))

    def findings(self, severity):
        query = f"select {', '.join(Finding._fields)} from index_findings where index_id = ? and severity = ?"
        return [Finding(*row) for row in self.rows(f"{query} order by all", self.id, severity)]

    def action(self, security_id, kind, column):
        """A figure of the security's one action of that type, as it was loaded."""
        query = f"select {column}::double from input.corporate_actions where security_id = ? and type = ?"
        ((figure,),) = self.rows(query, security_id, kind)
        return figure

    def attribute(self, name, day):
        """Each security's value on a day, as it was loaded."""
        query = """
            select security_id, arg_max_null(value, date) from input.attributes
            where attribute = ? and date <= ? group by security_id
        """
        return dict(self.rows(query, name, day))


def close_to(expected):
    """For figures that nothing has rounded."""
    return pytest.approx(expected, rel=1e-12, abs=1e-12)


def rounds_to(expected, places):
    """For a figure rounded to so many places: half a unit of the last, and the error of a double."""
    return pytest.approx(expected, rel=0, abs=0.5 * 10**-places + 1e-11)


def places(figures):
    """The most decimal places that any of the figures has."""
    return max(-Decimal(str(figure)).normalize().as_tuple().exponent for figure in figures)


def scaled(values):
    total = sum(values.values())
    return {name: value / total for name, value in values.items()}
