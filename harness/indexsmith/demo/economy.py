"""What all securities share: sessions, the market and its sectors, exchange rates and interest rates."""

from datetime import date

import numpy as np
import pandas as pd

from indexsmith.demo.chance import Days, Numbers, as_days, dice, in_force, positions, walk
from indexsmith.demo.model import HOME_CURRENCY, Economy, Walk

_CALM_VOLATILITY = 0.15
_SECTOR_VOLATILITY = 0.06
# A second source fixes at another hour.
_SOURCE_GAP = 0.002


def weekdays(first: date, last: date) -> Days:
    days = np.arange(np.datetime64(first), np.datetime64(last) + 1)
    return days[np.is_busday(days)]


class World:
    """Every path has a value for each of `days`."""

    def __init__(self, economy: Economy) -> None:
        self.economy, self.seed = economy, economy.seed
        self.first_day = min(economy.market.through)
        self.days = weekdays(self.first_day, economy.last_day)
        self.market = self._walk("market", economy.market)
        # Single stocks get restless with the market, though less so.
        self.unrest = np.sqrt(in_force(economy.market.volatility, self.days) / _CALM_VOLATILITY)
        self._fixes = {name: np.exp(self._walk(name, path)).round(4) for name, path in economy.currencies.items()}
        self._sectors: dict[str, Numbers] = {}
        self._sessions: dict[str | None, Days] = {None: self.days}

    def _walk(self, name: str, path: Walk) -> Numbers:
        return walk(dice(self.seed, name), self.days, in_force(path.volatility, self.days), path.through)

    def sector(self, name: str) -> Numbers:
        if name not in self._sectors:
            self._sectors[name] = walk(dice(self.seed, "sector", name), self.days, _SECTOR_VOLATILITY * self.unrest, {})
        return self._sectors[name]

    def sessions(self, exchange: str | None) -> Days:
        if exchange not in self._sessions:
            import exchange_calendars

            calendar = exchange_calendars.get_calendar(exchange, start=self.first_day, end=self.economy.last_day)
            closed = [holiday.date for holiday in self.economy.holidays if holiday.calendar == exchange]
            days = calendar.sessions.to_numpy().astype("datetime64[D]")
            self._sessions[exchange] = np.setdiff1d(days, np.array(closed, dtype="datetime64[D]"))
        return self._sessions[exchange]

    def per_euro(self, currency: str, days: Days) -> Numbers:
        if currency in self.economy.minor_units:
            return 100 * self.per_euro(self.economy.minor_units[currency], days)
        return np.ones(len(days)) if currency == HOME_CURRENCY else self._fixes[currency][positions(self.days, days)]

    def rate_before(self, base: str, quote: str, day: np.datetime64) -> float:
        """Units of `quote` for one `base`, at the last fix before the day."""
        if base == quote:
            return 1
        eve = np.array([day - 1])
        return float(self.per_euro(quote, eve)[0] / self.per_euro(base, eve)[0])

    def fx_rates(self) -> pd.DataFrame:
        frames = []
        for currency, path in self.economy.currencies.items():
            fixes = pd.DataFrame({"date": self.days, "base": HOME_CURRENCY, "quote": currency})
            fixes = fixes.assign(rate=self._fixes[currency])[self.days >= np.datetime64(min(path.through))]
            frames.append(fixes)
            for source, months in self.economy.fx_sources.items():
                own = fixes[fixes["date"].dt.month.isin(months)]
                gaps = dice(self.seed, source, currency).normal(1, _SOURCE_GAP, len(own))
                frames.append(own.assign(rate=(own["rate"] * gaps).round(4), source=source))
            for source, premiums in self.economy.forward_premiums.items():
                frames.append(fixes.assign(rate=(fixes["rate"] * (1 + premiums[currency])).round(6), source=source))
        return pd.concat(frames)

    def rates(self) -> pd.DataFrame:
        frames = []
        for name, levels in self.economy.rates.items():
            days = weekdays(min(levels), self.economy.last_day)
            trend = np.interp(days.astype(int), as_days(levels).astype(int), list(levels.values()))
            fixes = trend + dice(self.seed, name).normal(0, 0.004, len(days))
            # Adding zero turns -0.0 into 0.0.
            frames.append(pd.DataFrame({"date": days, "rate_id": name, "rate": fixes.round(3) + 0}))
        return pd.concat(frames) if frames else pd.DataFrame()
