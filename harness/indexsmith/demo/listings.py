"""Each security's closes, volumes and corporate actions."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from indexsmith.action_types import FINAL_EXITS, PRICE_ACTIONS
from indexsmith.demo.actions import Terms, regular_dividends, terms_of, theoretical_price
from indexsmith.demo.chance import Days, Numbers, dice, in_force, positions, walk
from indexsmith.demo.economy import World
from indexsmith.demo.model import Action, Scenario, Security, Venue

_VOLUME_SPREAD = 0.3


@dataclass(frozen=True)
class Listing:
    security: Security
    venue: Venue
    days: Days
    closes: Numbers
    volumes: Numbers
    actions: list[Terms]


class Listings:
    """Simulates a security when it is first asked for, as a merger or spin-off needs the other's prices."""

    def __init__(self, scenario: Scenario, world: World) -> None:
        self._world = world
        self._securities = {security.id: security for security in scenario.securities}
        self._planted: dict[str, list[Action]] = {name: [] for name in self._securities}
        for action in scenario.actions:
            self._planted[action.security].append(action)
        self._done: dict[str, Listing] = {}

    def __getitem__(self, name: str) -> Listing:
        if name not in self._done:
            self._done[name] = self._simulate(self._securities[name])
        return self._done[name]

    def _simulate(self, security: Security) -> Listing:
        venue = self._world.economy.venues[security.venue]
        days = self._trading_days(security, venue)
        per_euro = self._world.per_euro(venue.currency, days)
        actions = self._planted[security.id] + regular_dividends(
            security, days, venue.dividends_a_year, self._world.seed
        )
        closes, terms = self._take_actions(
            security.price * per_euro[0] * self._performance(security, days), days, actions, venue.currency
        )
        noise = dice(self._world.seed, security.id, "volume").lognormal(0, _VOLUME_SPREAD, len(days))
        volumes = np.ceil(in_force(security.value_traded, days) * per_euro * noise / closes)
        return Listing(security, venue, days, closes, volumes, terms)

    def _trading_days(self, security: Security, venue: Venue) -> Days:
        ends = [action.date - timedelta(1) for action in self._planted[security.id] if action.type in FINAL_EXITS]
        last = security.last_close or min(ends, default=self._world.economy.last_day)
        days = self._world.sessions(venue.exchange)
        trades = (days >= np.datetime64(security.first_close)) & (days <= np.datetime64(last))
        for start, end in security.halts.items():
            trades &= (days < np.datetime64(start)) | (days > np.datetime64(end))
        return days[trades]

    def _performance(self, security: Security, days: Days) -> Numbers:
        """The total return since the first close, as a multiple."""
        world, through = self._world, {security.first_close: 1.0} | security.relative
        own = walk(dice(world.seed, security.id), world.days, security.volatility * world.unrest, through)
        path = (security.beta * world.market + world.sector(security.sector) + own)[positions(world.days, days)]
        return np.asarray(np.exp(path - path[0]))

    def _take_actions(
        self, path: Numbers, days: Days, actions: list[Action], currency: str
    ) -> tuple[Numbers, list[Terms]]:
        """The first close on or after an ex-date is the theoretical price. The market's move shows a day later."""
        by_close = defaultdict(list)
        for action in sorted(actions, key=_compounding_order):
            by_close[int(np.searchsorted(days, np.datetime64(action.date)))].append(action)
        rows = []
        for place, due in by_close.items():
            price = cum_price = float(_to_ticks(path[place - 1 : place])[0])
            for action in due:
                day = days[place] if action.type in PRICE_ACTIONS else np.datetime64(action.date)
                terms, price = self._settle(action, price, currency, day)
                rows.append(terms)
            if price != cum_price:
                path[place] = price
                path[place + 1 :] *= price / cum_price
        return _to_ticks(path), rows

    def _settle(self, action: Action, price: float, currency: str, day: np.datetime64) -> tuple[Terms, float]:
        cash_rate = self._world.rate_before(currency, action.currency or currency, day)
        other_price = stand_in = None
        if action.other:
            other, is_spin_off = self[action.other], action.type == "spin_off"
            close = float(other.closes[positions(other.days, np.array([day if is_spin_off else day - 1]))[0]])
            other_price = close * self._world.rate_before(other.venue.currency, currency, day)
            stand_in = close if other.days[0] > day else None
        terms = terms_of(action, price, cash_rate, other_price)
        if stand_in:
            terms = replace(terms, amount=stand_in)
        return terms, theoretical_price(terms, price, cash_rate, other_price)


def _compounding_order(action: Action) -> tuple[int, int]:
    return action.date.toordinal(), (*PRICE_ACTIONS, action.type).index(action.type)


def _to_ticks(prices: Numbers) -> Numbers:
    return np.where(prices < 10, prices.round(4), prices.round(2))
