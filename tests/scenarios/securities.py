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
ODD_IDS = ["NO", "0700", "NA", "BRK.B", "1e3", "a1", "KR7005930003"]
COMMON = ["cash_dividend"] * 8 + ["special_dividend", "rights", "buyback", "split"] * 2
COMMON += ["stock_dividend", "capital_reduction"]
# (type, terms)
EXITS = [
    ("merger", "cash"),
    ("merger", "stock"),
    ("merger", "cash stock"),
    ("merger", "stock"),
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
    worth: dict = field(default_factory=dict)  # on every session, halted or not

    def price_near(self, day):
        return self.closes[min(self.closes, key=lambda closed: (closed >= day, abs(closed - day)))]

    def worth_on(self, day):
        """After the actions dated up to that day."""
        return self.worth[min(self.worth, key=lambda session: (session < day, abs(session - day)))]

    def plan(self, day, types):
        taken = {plan.type for plan in self.plans if plan.ex_date == day}
        self.plans += [Plan(day, kind) for kind in sorted(set(types) - taken)]

    def halt(self, first, last):
        self.halts.update(days_from(first, last))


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
        security.plan(day, dice.sample(COMMON, dice.one(1, 1, 1, 2, 4)))


def _act_on(dice, security, day):
    """Cash and a change of shares together, so that their order shows."""
    cash, shares = dice.one("cash_dividend", "special_dividend"), dice.one("split", "stock_dividend")
    security.plan(day, [cash, shares, *dice.some(["rights", "buyback"], 0, 1)])


def _plan_exits(dice, leavers, acquirers, child):
    days = [dice.awkward_day(LAST_START - 60 * DAY, LAST - 20 * DAY) for _ in EXITS]
    # The mergers for stock fall just before busy rebalance days, and so between many a fixing and its rebalance.
    days[1:4] = date(2022, 6, dice.one(29, 30)), date(2022, 11, dice.one(29, 30)), date(2023, 3, dice.one(26, 30))
    days[6] = days[1]  # two exits on one day
    buyers = iter(acquirers)
    for security, (kind, terms), day in zip(leavers, EXITS, days, strict=True):
        security.exit = Plan(day, kind, terms, next(buyers) if "stock" in terms else None)
        # A last halt hides actions, which count only where there are terms.
        if kind != "insolvency" and dice.chance(0.9 if terms else 0.4):
            security.halt(day - 9 * DAY, day - dice.one(0, 0, 1) * DAY)
            _act_on(dice, security, day - dice.randint(0, 8) * DAY)

    # Each acquirer acts around its merger: one in plain view, one in a halt, and one with a spin-off in turn.
    _act_on(dice, acquirers[0], days[1])
    acquirers[1].halt(days[2] - 6 * DAY, days[2] + dice.one(-1, 2, 2) * DAY)
    _act_on(dice, acquirers[1], days[2] - dice.randint(0, 5) * DAY)
    acquirers[2].plans.append(Plan(days[3], "spin_off", "", acquirers[0]))
    acquirers[2].plan(days[3] + dice.one(0, 1) * DAY, ["special_dividend"])

    # Two leavers hand out shares that no close of theirs will show: a new company, and one that acts in the meantime.
    child.listed = days[0] + dice.one(0, 0, 8) * DAY
    _act_on(dice, acquirers[1], days[5] - dice.one(0, 2, 5) * DAY)
    for parent, terms, other in ((leavers[0], "cash", child), (leavers[5], "", acquirers[1])):
        parent.halt(parent.exit.ex_date - 9 * DAY, parent.exit.ex_date)
        parent.plans.append(Plan(parent.exit.ex_date - dice.one(0, 4, 4) * DAY, "spin_off", terms, other))


def _plan_spin_offs(dice, parents, children, seasoned):
    # One child trades at once, and two only later.
    for parent, child, delay in zip(parents[:3], children, (0, 6, 25), strict=True):
        day = dice.awkward_day(LAST_START, LAST - 100 * DAY)
        child.listed = day + delay * DAY
        parent.plans.append(Plan(day, "spin_off", "cash", child))

    # Those that have long been listed act on the day: in plain view, in a halt, or while the parent is halted.
    days = [dice.awkward_day(LAST_START, LAST - 100 * DAY) for _ in seasoned]
    for parent, child, day in zip(parents[3:], seasoned, days, strict=True):
        parent.plans.append(Plan(day, "spin_off", "", child))
        _act_on(dice, child, day)
    seasoned[1].halt(days[1], days[1] + 5 * DAY)
    parents[5].halt(days[2], days[2] + 6 * DAY)
    for delay in (1, 7):
        _act_on(dice, seasoned[2], days[2] + delay * DAY)


def cast(dice):
    """Acquirers and spun-off companies come before those whose terms depend on their prices."""
    securities = [_security(dice, position) for position in range(44)]
    dice.shuffle(securities)
    children, acquirers, late, leavers, plain = (
        securities[first:last] for first, last in ((0, 4), (4, 7), (7, 12), (12, 25), (25, 44))
    )
    for security in late:
        security.listed = dice.day(FIRST + 150 * DAY, LAST - 200 * DAY)
    _plan_exits(dice, leavers, acquirers, children[3])
    _plan_spin_offs(dice, plain[:6], children[:3], acquirers)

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
