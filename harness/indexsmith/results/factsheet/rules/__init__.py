"""A definition in plain words. Each block has one function that yields its sentences, and a line in `describe`."""

from datetime import date

from indexsmith.definitions.model import Definition
from indexsmith.results.factsheet.rules import dates, fields, levels, members, weights
from indexsmith.results.factsheet.rules.levels import RETURN_TYPES
from indexsmith.results.lookup import Series

__all__ = ["RETURN_TYPES", "describe"]


def describe(definition: Definition, series: Series, on: date) -> dict[str, list[str]]:
    """The sentences under each heading. A block that the index does not use is left out."""
    blocks = {
        "Universe": members.describe_universe(definition),
        "Measures": fields.describe_fields(definition),
        "Screens": members.describe_screens(definition),
        "Ranking": members.describe_ranking(definition),
        "Themes": members.describe_themes(definition),
        "Requirements": members.describe_requirements(definition),
        "Weighting": weights.describe_weighting(definition),
        "Caps": weights.describe_caps(definition),
        "Schedule": dates.describe_schedule(definition),
        "Reviews": dates.describe_reviews(definition),
        "Moved days": dates.describe_moved_days(definition),
        "Successors": members.describe_successors(definition),
        "Volatility target": levels.describe_volatility_target(definition),
        "Return type": levels.describe_return_type(definition, series),
        "Fees": levels.describe_fees(definition),
        "Amendments": dates.describe_amendments(definition, on),
        "End": dates.describe_end(definition, on),
    }
    return {heading: sentences for heading, block in blocks.items() if (sentences := list(block))}
