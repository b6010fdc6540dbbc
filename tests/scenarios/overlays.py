"""Indices on the scenarios' baskets, on their securities, and on each other."""

from datetime import date

from reference import Market
from reference.calendars import calculation_days
from reference.dates import DAY, add_months
from reference.definition import Definition

from . import timetables
from .dice import FIRST, LAST, Dice
from .files import write_definition, write_tables
from .generator import DOOMED_EVERY
from .money import FORWARD_GAPS

RATES = [{"rate_id": "EURIBOR3M", "spread": "-0.1%"}, {"rate_id": "ESTR", "from": "2022-09-15", "spread": "0.085%"}]
HEDGE = {"forwards": "forward_1m"}
PUBLISHED = {"carry_level": "published", "rounding": {"level": 2, "fx": 4}}
MONTHLY = {"rebalance": {"months": "all", "day": "last"}}


def write_overlays(folder, seed, baskets):
    """Adds to what `write_scenarios` has written, and returns the files, each after those that it is built on."""
    stack = Stack(folder, Dice(f"{seed} overlays"), baskets)
    for draw in (_daily, _mixes, _hedges, _stopped):
        draw(stack, stack.dice)
    stack.disrupt()
    stack.move("on_rate", "on_decay", "on_securities", "on_mix_hedge")
    return stack.paths


def _daily(stack, dice):
    short = {"exposure": dice.one(-1, "-1.5"), "cash_rates": RATES, "fee": "0.5%", "day_count": "ACT/365"}
    stack.add("short", stack.basket(is_disrupted=True), leverage=short, calculation=PUBLISHED)
    funded = {"exposure": 2, "cash_weight": "-0.5", "cash_rates": RATES[:1]}
    stack.add("funded", stack.basket(is_disrupted=True), leverage=funded, calculation={"max_disrupted_days": 1})
    stack.add("cash", leverage={"exposure": 0, "cash_rates": RATES})
    excess = {"exposure": 1, "excess_return": True, "cash_rates": RATES}
    stack.add("excess", *stack.securities(1), leverage=excess)

    target = {"target": "8%", "max_exposure": "150%", "lag": dice.randint(1, 3), "cash_rates": RATES}
    windows = target | {"window": [8, 15], "returns": "log", "mean": "zero", "threshold": "5%"}
    first = stack.add("windows", stack.basket(), volatility_target=windows, wait=30)
    second = stack.add("geometric", first, decrement={"rate": "5%", "geometric": True})
    stack.add("points", second, decrement={"points": dice.one(5, "12.5"), "day_count": "ACT/365"})
    decay = target | {"decay": ["0.9", "0.97"], "seed_returns": 10, "excess_return": True, "threshold": "3%"}
    decay |= dice.one({}, {"return_days": 2, "periods_per_year": 126})
    stack.add("decay", stack.basket(), stack.basket(), volatility_target=decay, schedule=MONTHLY, wait=60)


def _mixes(stack, dice):
    parts = [stack.basket(is_disrupted=True), stack.basket(), *stack.securities(2), *stack.securities(1, exits=True)]
    stack.add("mix", *parts, schedule=MONTHLY, calculation=PUBLISHED, return_types=["NTR", "PR"])
    quarterly = {"rebalance": {"months": [2, 5, 8, 11], "day": "third friday"}}
    stack.add("rate", stack.basket(), {"index": "on_cash"}, decrement={"rate": "3.5%"}, schedule=quarterly)
    price = {"index": "on_mix", "return_type": "PR"}
    stack.add("follower", price, return_types=["NTR"])
    stack.add("securities", *stack.securities(3), schedule=quarterly)


def _hedges(stack, dice):
    for name, ratio in (("own_hedge", {}), ("own_half_hedge", {"ratio": "50%"})):
        stack.on_own_basket(name, currency_hedge=HEDGE | ratio)
    stack.add("index_hedge", stack.basket(is_disrupted=True), currency_hedge=HEDGE, calculation=PUBLISHED)
    stack.add("chain_hedge", {"index": "on_geometric"}, currency_hedge=HEDGE | {"ratio": "80%"})
    hedged = [{"index": f"on_{name}"} for name in ("mix", "own_half_hedge", "short")]
    stack.add("mix_hedge", *hedged, *stack.securities(1), currency_hedge=HEDGE, schedule=MONTHLY)


def _stopped(stack, dice):
    """Each fails late, and in its own way."""
    stack.add("no_forward", stack.basket(), currency_hedge={"forwards": "forward_ended"})
    spent = stack.add("spent", {"index": "on_cash"}, decrement={"points": 100}, level=100)
    stack.add("stopped", spent, leverage={"exposure": "0.5"})
    ended = stack.add("ended", stack.basket(), end=date(2023, 3, 15))
    stack.add("outlived", ended, decrement={"rate": "1%"})


class Stack:
    def __init__(self, folder, dice, baskets):
        self.folder, self.dice, self.market, self.paths = folder, dice, Market(folder / "data"), []
        self.definitions = {path.stem: Definition(path) for path in baskets}
        self.sound = [path.stem for position, path in enumerate(baskets, 1) if position % DOOMED_EVERY]

    def basket(self, is_disrupted=False):
        disrupted = [name for name in self.sound if is_disrupted and self.market.disruptions[name]]
        return {"index": self.dice.choice(disrupted or self.sound)}

    def securities(self, count, exits=False):
        names = [
            name
            for name in sorted(self.market.securities)
            if self.market.history(name).count_by(FIRST + 7 * DAY) and bool(self.market.exits[name]) == exits
        ]
        return [{"security": name} for name in self.dice.sample(names, count)]

    def add(self, name, *parts, wait=0, level=None, **keys):
        """Returns it as a part. It starts at least `wait` calendar days after its underlyings."""
        dice, below = self.dice, [self.definitions[part["index"]] for part in parts if "index" in part]
        shared = below and dice.chance(0.6)
        calendar = below[0].rules.get("calendar", {}) if shared else timetables.calendar(dice)
        earliest = max((each.start for each in below), default=date(2021, 9, 1)) + wait * DAY
        rules = {
            "start": {"date": self._start(calendar, earliest), "level": level or dice.one(1000, "250.5")},
            "currencies": dice.some(["EUR", "USD", "GBP", "CHF"], 1, 2),
            "return_types": dice.some(["PR", "NTR", "GTR"], 1, 1),
            "calculation": {"rounding": {"level": dice.one(2, 4)} | dice.maybe(0.5, fx=4, price=2)},
        } | keys
        parts = [self._with_series(part, rules["return_types"]) for part in parts]
        if len(parts) > 1:
            weights = zip(parts, dice.percentages(len(parts)), strict=True)
            rules["underlying"] = {"weights": [part | {"weight": weight} for part, weight in weights]}
        elif parts:
            rules["underlying"] = parts[0]
        return self._write(name, rules | {"calendar": calendar})

    def _start(self, calendar, earliest):
        """Often a month's last day, and never one that may lack a forward."""
        days = calculation_days(self.market, calendar)
        start = days.following(earliest + self.dice.randint(0, 5) * DAY)
        if self.dice.chance(0.3):
            return days.shift(add_months(start.replace(day=1), 1), -1)
        return days.following(start.replace(day=FORWARD_GAPS.stop)) if start.day in FORWARD_GAPS else start

    def _with_series(self, part, return_types):
        """Names a series wherever the default has none, and at times where it has."""
        if "index" not in part:
            return part
        index = self.definitions[part["index"]]
        kinds = index.rules["return_types"]
        has_default = len(kinds) == 1 or set(return_types) <= set(kinds)
        named = self.dice.maybe(0.3 if has_default else 1, return_type=self.dice.choice(kinds))
        return named | self.dice.maybe(0.4, currency=index.currencies[-1]) | part

    def on_own_basket(self, name, **keys):
        """The rules of a basket that needs no rows under its id, with an overlay."""
        baskets = [self.definitions[each] for each in self.sound if not self.market.members[each]]
        baskets = [each for each in baskets if each.is_plain and each.start.day not in FORWARD_GAPS]
        self._write(name, {"extends": f"{self.dice.choice(baskets).id}.yml"} | keys)

    def _write(self, name, rules):
        path = self.folder / "indices" / f"on_{name}.yml"
        write_definition(path, rules)
        self.definitions[path.stem] = Definition(path)
        self.paths.append(path)
        return {"index": path.stem}

    def move(self, *names):
        for name in names:
            definition = self.definitions[name]
            schedule = definition.rules["schedule"] | {"moved": timetables.moves(self.dice, self.market, definition)}
            write_definition(self.folder / "indices" / f"{name}.yml", definition.rules | {"schedule": schedule})

    def disrupt(self):
        """On days when a mix rebalances and a hedge is renewed, and on others."""
        rows = [(row["index_id"], row["date"]) for own in self.market.disruptions.values() for row in own]
        for name in ("on_mix", "on_windows", "on_own_hedge"):
            start = self.definitions[name].start
            days = {date(2022, 10, 31), date(2022, 11, 1), self.dice.day(start + DAY, LAST - 15 * DAY)}
            rows += [(name, day) for day in sorted(days)]
        write_tables(self.folder / "data", {"disruptions": rows})
