"""The cast: who lists when, who halts, and what is going to happen to whom."""

from dataclasses import dataclass, field
from datetime import date

from reference.dates import DAY, days_from

from .dice import FIRST, LAST, LAST_START
from .money import COUNTRIES

# (exchange, currency, country of listing)
VENUES = [
    ("XNYS", "USD", "US"),
    ("XLON", "GBp", "GB"),
    ("XETR", "EUR", "DE"),
    ("XTKS", "JPY", "JP"),
    ("XNYS", "USD", "US"),
    ("XSWX", "CHF", "CH"),
    ("XETR", "EUR", "DE"),
    ("XASX", "AUD", "AU"),
    (None, "EUR", "NO"),
]
ODD_IDS = ["NO", "0700", "NA", "BRK.B", "1e3", "a1"]
COMMON = ["cash_dividend"] * 8 + ["special_dividend", "rights", "buyback", "split"] * 2
COMMON += ["stock_dividend", "capital_reduction"]
# (type, terms)
EXITS = [
    ("merger", "cash"),
    ("merger", "stock"),
    ("merger", "cash stock"),
    ("merger", ""),
    ("delisting", "cash"),
    ("delisting", ""),
    ("nationalisation", "cash"),
    ("insolvency", ""),
    ("insolvency", "cash"),
    ("takeover_bid", "cash"),
    ("takeover_bid", ""),
    ("extraordinary_event", ""),
]


@dataclass
class Plan:
    ex_date: date
    type: str
    terms: str = ""
    other: "Security | None" = None


@dataclass
class Security:
    id: str
    exchange: str | None
    currency: str
    listing_country: str
    country: str
    listed: date = FIRST
    halts: set = field(default_factory=set)
    plans: list = field(default_factory=list)
    exit: Plan | None = None
    closes: dict = field(default_factory=dict)

    def price_near(self, day):
        return self.closes[min(self.closes, key=lambda closed: (closed >= day, abs(closed - day)))]


def _security(dice, position):
    exchange, currency, listing_country = VENUES[position % len(VENUES)]
    name = ODD_IDS[position] if position < len(ODD_IDS) else f"S{position:02}"
    country = dice.choice(COUNTRIES) if dice.chance(0.2) else listing_country
    return Security(name, exchange, currency, listing_country, country)


def _plan_actions(dice, security):
    first = security.listed + 30 * DAY
    last = security.exit.ex_date - 7 * DAY if security.exit and security.exit.type == "insolvency" else LAST
    days = [dice.awkward_day(first, last) for _ in range(9)]
    if dice.chance(0.5):
        halted = dice.awkward_day(first, last)
        halt = days_from(halted, min(halted + dice.randint(3, 20) * DAY, last))
        security.halts.update(halt)
        days += dice.some(halt, 1, 2)
    for day in sorted(set(days)):
        types = dice.sample(COMMON, dice.one(1, 1, 1, 2, 4))
        security.plans += [Plan(day, kind) for kind in sorted(set(types))]


def cast(dice):
    """Acquirers and spun-off companies come before those whose terms depend on their prices."""
    securities = [_security(dice, position) for position in range(44)]
    dice.shuffle(securities)
    children, acquirers, late, leavers, plain = (
        securities[first:last] for first, last in ((0, 3), (3, 6), (6, 11), (11, 23), (23, 44))
    )
    for security in late:
        security.listed = dice.day(FIRST + 150 * DAY, LAST - 200 * DAY)

    days = [dice.awkward_day(LAST_START - 60 * DAY, LAST - 20 * DAY) for _ in EXITS]
    # The mergers for stock fall just before busy rebalance days, and so between many a fixing and its rebalance.
    days[1], days[2] = date(2022, 6, dice.one(29, 30)), date(2022, 11, dice.one(29, 30))
    days[5] = days[1]  # two exits on one day
    for security, (kind, terms), day in zip(leavers, EXITS, days, strict=True):
        security.exit = Plan(day, kind, terms, dice.choice(acquirers) if "stock" in terms else None)

    # One child trades at once, two only later, and the fourth has long been listed.
    for parent, child, delay in zip(plain, [*children, acquirers[0]], (0, 6, 25, None), strict=False):
        day = dice.awkward_day(LAST_START, LAST - 100 * DAY)
        if delay is not None:
            child.listed = day + delay * DAY
        parent.plans.append(Plan(day, "spin_off", "" if delay is None else "cash", child))

    penny_stock = plain[-1]
    penny_stock.plans.append(Plan(dice.awkward_day(LAST_START), "split", "deep"))
    for security in securities[:-1]:
        _plan_actions(dice, security)
    return securities


def security_row(dice, security):
    # A listing date may come well before the first close on file.
    listed = dice.one(None, date(2005, 3, 1)) if security.listed == FIRST else dice.one(None, security.listed)
    name = f"Company {security.id}"
    return (security.id, name, security.currency, security.country, security.exchange, security.listing_country, listed)
