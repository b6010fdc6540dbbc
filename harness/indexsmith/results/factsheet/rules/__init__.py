"""A definition in plain words. Each block has one function that yields its sentences, and a line in `describe`."""

from collections.abc import Iterable, Mapping
from datetime import date

from indexsmith.definitions.model import Definition
from indexsmith.results.factsheet.rules import dates, fields, levels, members, overlays, weights
from indexsmith.results.factsheet.rules.levels import RETURN_TYPES
from indexsmith.results.lookup import Series

__all__ = ["RETURN_TYPES", "describe"]


def describe(
    definition: Definition, series: Series, on: date, names: Mapping[str, str] | None = None
) -> dict[str, list[str]]:
    """The sentences under each heading. A block that the index does not use is left out.

    `names` has the names of underlying indices, by id.
    """
    selects = definition.has_basket and not definition.underlying
    has_weights = selects or (definition.underlying and len(definition.underlying.parts) > 1)
    blocks: dict[str, Iterable[str]] = {
        "Underlying": overlays.describe_underlying(definition, names or {}),
        "Universe": members.describe_universe(definition) if selects else (),
        "Measures": fields.describe_fields(definition),
        "Screens": members.describe_screens(definition),
        "Ranking": members.describe_ranking(definition),
        "Themes": members.describe_themes(definition),
        "Requirements": members.describe_requirements(definition),
        "Weighting": weights.describe_weighting(definition) if selects else (),
        "Caps": weights.describe_caps(definition),
        "Schedule": dates.describe_schedule(definition) if has_weights else (),
        "Reviews": dates.describe_reviews(definition),
        "Moved days": dates.describe_moved_days(definition),
        "Successors": members.describe_successors(definition),
        "Exposure": overlays.describe_leverage(definition),
        "Decrement": overlays.describe_decrement(definition),
        "Volatility target": overlays.describe_volatility_target(definition),
        "Currency hedge": overlays.describe_currency_hedge(definition),
        "Return type": levels.describe_return_type(definition, series),
        "Fees": levels.describe_fees(definition),
        "Amendments": dates.describe_amendments(definition, on),
        "End": dates.describe_end(definition, on),
    }
    return {heading: sentences for heading, block in blocks.items() if (sentences := list(block))}
