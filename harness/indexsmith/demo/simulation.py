"""Turns a scenario into input tables."""

import numpy as np
import pandas as pd

from indexsmith.demo.attributes import attribute_rows
from indexsmith.demo.decisions import decision_tables
from indexsmith.demo.economy import World
from indexsmith.demo.listings import Listing, Listings
from indexsmith.demo.model import Scenario


def simulate(scenario: Scenario) -> dict[str, pd.DataFrame]:
    """The tables that have rows, by name."""
    economy, world = scenario.economy, World(scenario.economy)
    by_id = Listings(scenario, world)
    listings = [by_id[security.id] for security in scenario.securities]
    actions = pd.DataFrame(vars(terms) for listing in listings for terms in listing.actions)
    attributes = [row for listing in listings for row in attribute_rows(listing, economy.seed)]
    tables = {
        "securities": pd.DataFrame(map(_security_row, listings)),
        "prices": _prices(listings),
        "fx_rates": world.fx_rates(),
        "rates": world.rates(),
        "corporate_actions": actions.sort_values("ex_date", kind="stable"),
        "attributes": pd.DataFrame(attributes, columns=["date", "security_id", "attribute", "value"]),
        "withholding_tax": pd.DataFrame(
            {"valid_from": max(day, world.first_day), "country": country, "rate": rate}
            for country, rates in economy.withholding_tax.items()
            for day, rate in rates.items()
        ),
        "holidays": pd.DataFrame(holiday.model_dump() | {"status": "closed"} for holiday in economy.holidays),
        **decision_tables(scenario.decisions),
    }
    return {name: table.dropna(axis="columns", how="all") for name, table in tables.items() if len(table)}


def _security_row(listing: Listing) -> dict[str, str | None]:
    security, venue = listing.security, listing.venue
    return {
        "security_id": security.id,
        "name": f"Simulated {security.name} {security.id}",
        "currency": venue.currency,
        "country": security.country or venue.country,
        "exchange": venue.exchange,
        "listing_country": venue.country,
    }


def _prices(listings: list[Listing]) -> pd.DataFrame:
    owners = np.repeat(np.arange(len(listings)), [len(listing.days) for listing in listings])
    return pd.DataFrame(
        {
            "date": np.concatenate([listing.days for listing in listings]),
            "security_id": pd.Categorical.from_codes(owners, pd.Index([listing.security.id for listing in listings])),
            "close": np.concatenate([listing.closes for listing in listings]),
            "volume": np.concatenate([listing.volumes for listing in listings]),
        }
    )
