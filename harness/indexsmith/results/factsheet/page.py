"""Puts the page together. The template escapes every value, so users' text stays text."""

from decimal import Decimal
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from indexsmith.common.counting import counted
from indexsmith.results.factsheet import rules, text
from indexsmith.results.factsheet.chart import lay_out
from indexsmith.results.factsheet.contents import MOST_ROWS, Facts
from indexsmith.results.report.source import BACKTEST

# As in the report.
_UNROUNDED_PLACES = 6


def render_page(facts: Facts) -> str:
    places = _UNROUNDED_PLACES if facts.index.level_places is None else facts.index.level_places
    level: Decimal = facts.levels[-1].level
    names = {part.underlying_id: part.name for part in facts.parts if part.name}
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters.update(
        {one.__name__: one for one in (text.day, text.percent, text.country, text.words, text.capital, counted)}
    )
    return environment.from_string(_asset("page.html")).render(
        vars(facts),
        style=_asset("factsheet.css"),
        backtest=BACKTEST,
        most_rows=MOST_ROWS,
        level=f"{level:,.{places}f}",
        return_type=rules.RETURN_TYPES[facts.series.return_type],
        chart=lay_out([row.date for row in facts.levels], [float(row.level) for row in facts.levels]),
        rules=rules.describe(facts.definition, facts.series, facts.whole.last_date, names),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text(encoding="utf-8")
