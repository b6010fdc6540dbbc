"""A data folder, loaded once and shared between calculations."""

import re
from collections import defaultdict
from pathlib import Path

from .arithmetic import number
from .calendars import is_exchange, named_calendar
from .dates import DAY, NEVER, Timeline, as_date, timelines
from .definition import ROOT
from .fx import Rates
from .tables import History, read_actions, read_prices, read_table

# The order in which the actions of one date compound.
ACTION_ORDER = ["cash_dividend", "special_dividend", "spin_off", "rights", "buyback"]
ACTION_ORDER += ["split", "capital_reduction", "stock_dividend"]
FINAL_EXITS = ("merger", "delisting", "nationalisation", "insolvency")
ISIN = re.compile("[A-Z]{2}[A-Z0-9]{9}[0-9]")


def dated_column(rows, key, dated, column, parse=str):
    return timelines((row[key], row[dated], parse(row[column])) for row in rows)


def grouped(rows, key):
    groups = defaultdict(list)
    for row in rows:
        groups[row.get(key)].append(row)
    return groups


class Market:
    def __init__(self, folder):
        folder, seeds = Path(folder), ROOT / "seeds"
        self.securities = {row["security_id"]: row for row in read_table(folder, "securities")}
        self._histories = read_prices(folder)
        self.first_date = min(history.dates[0] for history in self._histories.values())
        self.last_date = max(history.dates[-1] for history in self._histories.values())

        self._units = units = {
            row["currency"]: (row["major_currency"], number(row["units_per_major"]))
            for row in read_table(seeds, "currency_units")
        }
        sources = grouped(read_table(folder, "fx_rates"), "source")
        self.fx = Rates(sources.pop(None, []), units)
        self.fx_sources = {source: Rates(rows, units) for source, rows in sources.items()}
        self.rates = dated_column(read_table(folder, "rates"), "rate_id", "date", "rate", number)
        self.tax = dated_column(read_table(folder, "withholding_tax"), "country", "valid_from", "rate", number)

        self._attributes = timelines(
            ((row["security_id"], row["attribute"]), row["date"], row.get("value"))
            for row in read_table(folder, "attributes")
        )
        self.regions = {row["country"]: row["region"] for row in read_table(seeds, "regions")}
        self._market_classes = [
            dated_column(read_table(source, "market_classes"), "country", "valid_from", "market_class")
            for source in (folder, seeds)
        ]
        self._holidays = grouped(read_table(folder, "holidays"), "calendar")
        self._calendars = {}
        # What one calculation has worked out, for the next.
        self.daily_returns, self.rounded_closes, self.rounded_rates = {}, defaultdict(dict), defaultdict(dict)
        self._sort_actions(read_actions(folder))
        self.read_index_tables(folder)

    def _sort_actions(self, actions):
        self.actions, self.exits = defaultdict(list), defaultdict(list)
        for action in sorted(actions, key=lambda action: action.ex_date):
            (self.actions if action.type in ACTION_ORDER else self.exits)[action.security].append(action)
        # Of several spin-offs of one share, the first gives it its price.
        latest_first = sorted(actions, key=lambda action: (action.ex_date, action.amount is None), reverse=True)
        self.spin_offs = {action.other: action for action in latest_first if action.type == "spin_off"}
        for own in self.actions.values():
            own.sort(key=lambda action: (action.ex_date, ACTION_ORDER.index(action.type)))

    def actions_in_effect(self, security):
        """All but those that a spun-off share's first price shows already."""
        spin_off, history = self.spin_offs.get(security), self.history(security)
        return [
            action
            for action in self.actions[security]
            if not spin_off or action.ex_date > spin_off.ex_date or history.count_by(action.ex_date - DAY)
        ]

    def read_index_tables(self, folder):
        """The tables keyed by index, each as {index_id: rows}."""
        self.members = grouped(read_table(folder, "members"), "index_id")
        self.instructions = grouped(read_table(folder, "instructions"), "index_id")
        self.disruptions = grouped(read_table(folder, "disruptions"), "index_id")
        self.level_adjustments = grouped(read_table(folder, "level_adjustments"), "index_id")

    def committee_lists(self, index_id):
        lists = grouped(self.members[index_id], "date")
        return Timeline((as_date(day), {row["security_id"] for row in rows}) for day, rows in lists.items())

    def history(self, security):
        return self._histories.get(security) or History()

    def currency(self, security):
        return self.securities[security]["currency"]

    def major_currency(self, security):
        own = self.currency(security)
        return self._units[own][0] if own in self._units else own

    def attribute(self, security, name, day):
        """(date, text) of the row in force. A withdrawn attribute has no text."""
        return self._attributes.get((security, name), NEVER).latest(day)

    def isin_country(self, security, day):
        isin = self.attribute(security, "isin", day)[1] or (security if ISIN.fullmatch(security) else None)
        return isin and isin[:2].upper()

    def market_class(self, country, day):
        supplied, shipped = (table.get(country, NEVER).on(day) for table in self._market_classes)
        return supplied or shipped

    def is_gone(self, security, day):
        return any(event.type in FINAL_EXITS and event.ex_date <= day for event in self.exits[security])

    def calendar(self, name):
        if name not in self._calendars:
            overrides = [(as_date(row["date"]), row["status"]) for row in self._holidays[name]]
            years = (self.first_date.year - 1, self.last_date.year + 2)
            self._calendars[name] = named_calendar(name, years, overrides)
        return self._calendars[name]

    def sessions(self, security):
        exchange = self.securities[security].get("exchange")
        return self.calendar(exchange if is_exchange(exchange) else "WEEKDAYS")
