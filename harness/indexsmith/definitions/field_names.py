"""The fields that the engine derives, by the model that makes them."""

_SOURCES = {
    "size": ("close", "market_cap", "free_float_market_cap", "company_market_cap"),
    "liquidity": ("value_traded", "days_traded"),
    "volatility": ("volatility",),
    "listing": (
        *("security_id", "name", "currency", "country", "exchange", "listing_country", "listing_date"),
        *("days_listed", "months_listed", "region", "market_class"),
    ),
}
SOURCE_OF = {name: source for source, names in _SOURCES.items() for name in names}
