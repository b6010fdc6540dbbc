"""Two indices over a few weeks, small enough to read, for the tests of daily operation."""

from datetime import date, timedelta

from running import write_files

DAYS = [day for number in range(75) if (day := date(2024, 1, 2) + timedelta(number)).weekday() < 5]
DEFINITION = """
start: {{date: 2024-01-02, level: 100}}
currencies: [USD]
return_types: [GTR]
schedule: {{rebalance: {{months: all, day: last}}, selection: {{days_before: 3}}, fixing: {{days_before: 2}}}}
selection: {{universe: {}}}
weighting: {{scheme: equal}}
calculation: {{formula: {}, rounding: {{level: 2}}}}
"""


def close(name, day):
    return {"A": 100, "B": 50, "C": 20}[name] + DAYS.index(day) * {"A": 1, "B": -0.25, "C": 0.125}[name]


def write_prices(folder, days):
    lines = [f"{day},{name},{close(name, day)}" for day in days for name in "ABC"]
    return write_files(folder, prices="\n".join(["date,security_id,close", *lines]))


def write_market(folder, days):
    """Returns the data folder and the definitions' folder. Only `first` holds A."""
    write_files(folder / "data", securities="security_id,currency\nA,USD\nB,USD\nC,USD")
    (folder / "indices").mkdir(exist_ok=True)
    (folder / "indices" / "first.yml").write_text(DEFINITION.format("[A, B]", "standard"))
    (folder / "indices" / "second.yml").write_text(DEFINITION.format("[B, C]", "divisor"))
    return write_prices(folder / "data", days), folder / "indices"


def write_doubled(indices):
    """An index that is built on `first`."""
    rules = DEFINITION.partition("schedule")[0].format() + "underlying: {index: first}\nleverage: {exposure: 2}"
    (indices / "doubled.yml").write_text(rules)
