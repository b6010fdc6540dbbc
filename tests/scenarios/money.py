"""Exchange rates, cash rates, tax, and the small tables that amend calendars and classes."""

from datetime import date

from reference.dates import DAY, days_from

from .dice import FIRST, LAST

DOLLARS = {"USD": 1, "EUR": 1.15, "GBP": 1.33, "GBp": 0.0133, "JPY": 0.0085, "CHF": 1.07, "AUD": 0.72}
# (base, quote, source, share of days with a fix). The pairs disagree a little, so the route taken shows.
PAIRS = [
    ("EUR", "USD", None, 0.95),
    ("USD", "EUR", None, 0.1),
    ("GBP", "USD", None, 0.93),
    ("USD", "JPY", None, 0.93),
    ("USD", "CHF", None, 0.9),
    ("AUD", "USD", None, 0.9),
    ("CHF", "EUR", None, 0.9),
    ("EUR", "GBP", None, 0.5),
    ("EUR", "JPY", None, 0.2),
    ("EUR", "USD", "eurofx", 0.8),
    ("EUR", "GBP", "eurofx", 0.8),
    ("EUR", "JPY", "eurofx", 0.8),
]
PREMIUMS = {("EUR", "USD"): 0.002, ("GBP", "USD"): 0.001, ("USD", "JPY"): -0.003, ("USD", "CHF"): -0.002}
PREMIUMS |= {("AUD", "USD"): -0.001, ("EUR", "GBP"): 0.001}
FORWARD_GAPS, LAST_FORWARD = range(8, 13), date(2023, 2, 14)
COUNTRIES = ["US", "GB", "DE", "CH", "JP", "AU", "NO", "KR"]
HOLIDAY_ROWS = [
    ("XNYS", "2022-03-31", "closed"),
    ("XNYS", "2022-06-20", "open"),
    ("XLON", "2022-09-30", "half_day"),
    ("XETR", "2022-11-30", "closed"),
    ("DE-NW", "2022-11-01", "open"),
    ("TARGET", "2023-02-01", "closed"),
]
MARKET_CLASS_ROWS = [("2020-01-01", "CH", "frontier"), ("2022-05-01", "CH", "developed")]
MARKET_CLASS_ROWS += [("2020-01-01", "AU", "developed"), ("2022-08-15", "AU", "emerging")]


def _weekdays():
    return [day for day in days_from(FIRST - 7 * DAY, LAST) if day.weekday() < 5]


def fx_rows(dice):
    dollars, rows = dict(DOLLARS), []
    for day in _weekdays():
        dollars = {currency: value * dice.gauss(1, 0.003) for currency, value in dollars.items()}
        for base, quote, source, share in PAIRS:
            if day < FIRST or dice.chance(share):
                rate = dollars[base] / dollars[quote] * dice.gauss(1, 0.0005)
                rows.append((day, base, quote, f"{rate:.6g}", source))
    return rows


def forward_rows(dice, spot_rows):
    """Near each pair's last spot. Some are lacking in a month's second week, when no hedge is sold."""
    fixes = {(day, base, quote): float(rate) for day, base, quote, rate, source in spot_rows if not source}
    spots, rows = {}, []
    for day in _weekdays():
        for (base, quote), premium in PREMIUMS.items():
            spot = spots[base, quote] = fixes.get((day, base, quote)) or spots[base, quote]
            if day.day not in FORWARD_GAPS or dice.chance(0.6):
                rows.append((day, base, quote, f"{spot * dice.gauss(1 + premium, 0.0003):.6g}", "forward_1m"))
    return rows + [(*row[:4], "forward_ended") for row in rows if row[0] <= LAST_FORWARD]


def rate_rows(dice):
    return [
        (day, rate_id, f"{start + position * 0.006 + dice.gauss(0, 0.02):.3f}")
        for rate_id, start in (("ESTR", -0.6), ("EURIBOR3M", -0.4))
        for position, day in enumerate(_weekdays())
        if day < FIRST or dice.chance(0.9)
    ]


def tax_rows(dice):
    rates = ["0", "0.15", "26.375%", "0.3", "35%"]
    return [(day, country, dice.choice(rates)) for country in COUNTRIES for day in ("2020-01-01", dice.day())]
