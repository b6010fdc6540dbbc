"""Attributes that change, tie and go missing."""

from datetime import date

from reference.dates import DAY

from .dice import FIRST
from .money import COUNTRIES, DOLLARS

PEER_GROUPS = ["Banks", "Food", "Health Care", "Machinery", "Software", "Utilities"]
CLASSES = ["pure_play", "pure_play", "Pure-Play", "pre revenue", "diversified"]
RANKING_DAYS = [FIRST, date(2022, 1, 14), date(2022, 7, 1), date(2023, 1, 20)]


def _rows_for(dice, security):
    size = 10 ** dice.uniform(8.6, 10.2) * (1 if security.listed == FIRST else 3)

    def shares(day):
        return int(size * dice.uniform(0.9, 1.1) / security.price_near(day + DAY) / DOLLARS[security.currency])

    # attribute: (its value on a day, how often it changes, the chance that a row withdraws it)
    recipes = {
        "shares_outstanding": (shares, 3, 0),
        "peer_group": (lambda _: dice.choice(PEER_GROUPS), dice.one(0, 0, 1), 0),
        "theme_class": (lambda _: dice.choice(CLASSES), dice.one(0, 1), 0.05),
        "free_float": (lambda _: dice.one("0.08", "35%", "0.5", "0.85", "1"), 1, 0.05),
        "esg_score": (lambda _: dice.randrange(40, 95, 2), 3, 0.07),
        "controversy_level": (lambda _: dice.one(0, 0, 1, 1, 2, 2, 3, 4), 3, 0.07),
        "weapons": (lambda _: dice.one(*["no", "false", "0"] * 5, "yes", "true"), 2, 0.05),
        "coal_share": (lambda _: dice.one("0", "0%", "0.02", "5%", "0.05", "12%"), 2, 0.2),
        "revenue_usd": (lambda _: dice.randint(80, 900) * 1_000_000, 1, 0.1),
        "water_score": (lambda _: dice.randint(1, 60), 4, 0.2),
        "isin": (lambda _: f"{dice.choice(COUNTRIES)}{dice.randrange(10**10):010}", 1, 0.5),
    }
    rare = {
        "company_market_cap": (lambda _: int(size * 2), 1, 0.2),
        "volatility": (lambda _: f"{dice.randint(10, 40)}%", 2, 0.4),
        "region": (lambda _: "asia_pacific", 1, 0.3),
        "market_class": (lambda _: "frontier", 1, 0.3),
    }
    for name, (value, changes, withdrawal) in (recipes | dice.maybe(0.08, **rare)).items():
        for day in sorted({FIRST, *(dice.awkward_day() for _ in range(changes))}):
            if not dice.chance(withdrawal):
                yield day, security.id, name, value(day)
            elif day > FIRST:
                yield day, security.id, name, None


def attribute_rows(dice, securities):
    rows = [row for security in securities for row in _rows_for(dice, security)]
    # The soil theme's provider ranks all that it scores, against a wider field than ours.
    for day in RANKING_DAYS:
        for security, rank in zip(securities, dice.sample(range(1, 61), len(securities)), strict=True):
            rows.append((day, security.id, "soil_rank", rank if rank <= 40 else None))
            rows.append((day, security.id, "soil_score", 100 - rank if rank <= 40 else None))
    return rows
