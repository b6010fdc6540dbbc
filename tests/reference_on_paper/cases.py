"""Runs the reference on a market that is small enough to work out by hand."""

from datetime import date

import pytest

from reference import Market, calculate

RULES = {
    "start": "{date: 2024-01-08, level: 1000}",
    "currencies": "[EUR]",
    "return_types": "[GTR]",
    "weighting": "{scheme: equal}",
}
HEADERS = {
    "prices": "date,security_id,close,volume",
    "corporate_actions": "ex_date,security_id,type,amount,ratio,other_security_id",
    "attributes": "date,security_id,attribute,value",
    "instructions": "date,action,security_id,weight,other_security_id",
}


def each(day, attribute=None, **values):
    """Rows of closes, or of an attribute."""
    return "".join(f" {day},{name},{f'{attribute},' if attribute else ''}{value}" for name, value in values.items())


def near(expected):
    return pytest.approx(expected, rel=1e-12)


class Case:
    """Rows are separated by spaces. A date of two digits is in January 2024, whose 8th is a Monday."""

    def __init__(self, folder, prices, actions="", attributes="", instructions="", **rules):
        for (name, header), text in zip(HEADERS.items(), (prices, actions, attributes, instructions), strict=True):
            rows = [f"2024-01-{row}" if row[2] == "," else row for row in text.split()]
            lines = [header, *(row + "," * (header.count(",") - row.count(",")) for row in rows)]
            if name == "instructions":
                lines = [f"index_id,{header}", *(f"index,{line}" for line in lines[1:])]
            (folder / f"{name}.csv").write_text("\n".join(lines))
        names = sorted({row.split(",")[1] for row in prices.split()})
        (folder / "securities.csv").write_text("security_id,currency\n" + "".join(f"{name},EUR\n" for name in names))
        self.market, self.path = Market(folder), folder / "index.yml"
        self.path.write_text("".join(f"{key}: {value}\n" for key, value in (RULES | rules).items()))
        self.result = calculate(self.market, self.path, date(2024, 1, 31))

    def _on(self, table, day):
        assert self.result.failure is None
        (days,) = table.values()
        return days[date(2024, 1, day)]

    def level(self, day):
        return float(self._on(self.result.levels, day))

    def divisor(self, day):
        return float(self._on(self.result.divisors, day))

    def shares(self, day):
        return {name: float(count) for name, count in self._on(self.result.shares, day).items()}

    def targets(self):
        """Those of the last selection."""
        assert self.result.failure is None
        return {name: float(weight) for name, weight in self.result.targets[max(self.result.targets)].items()}
