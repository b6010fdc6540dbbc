"""A rebalance that is spread over several days."""

from .arithmetic import ZERO, normalised


class Phase:
    def __init__(self, pending, days, is_in_shares):
        self.days, self.is_in_shares = days, is_in_shares
        self._values = {}  # series: each holding's, after the last step
        self.standing = set()  # those that have since joined or been given a size, and keep their shares
        self._paths = {}  # series: {name: (w₀, T)}
        for fixed in pending.fixed:
            series, targets = fixed.series, normalised(fixed.values(pending.names, days[0]))
            first = {
                name: weight
                for name, weight in normalised(series.values(days[0])).items()
                if name in targets or not series.quotes.is_suspended(name)
            }
            self._paths[series] = {name: (first.get(name, ZERO), targets.get(name, ZERO)) for name in first | targets}

    def step(self, day):
        done = self.days.index(day) + 1
        for series, paths in self._paths.items():
            kept = []
            if done > 1:
                free = {name for name in series.shares if not series.quotes.is_suspended(name)} - self.standing
                paths = self._paths[series] = {name: self._grown(series, name, day) for name in paths if name in free}
                kept = [name for name in series.shares if name not in paths]
            weights = {name: w0 * (len(self.days) - done) + target * done for name, (w0, target) in paths.items()}
            if paths:
                self._trade(series, normalised({name: part for name, part in weights.items() if part}), kept, day)
            else:
                # Nothing is traded, but the published level is invested as at any rebalance.
                series.trade(series.shares, {name: series.price(name, day) for name in kept}, day)
            self._values[series] = series.values(day)

    def _grown(self, series, name, day):
        path, before = self._paths[series][name], self._values[series].get(name)
        if not (self.is_in_shares and before):
            return path
        return tuple(weight * series.shares[name] * series.price(name, day) / before for weight in path)

    def _trade(self, series, weights, kept, day):
        rest = sum(value for name, value in series.values(day).items() if name not in kept)
        prices = {name: series.market_price(name, day) for name in weights}
        series.trade({name: weight * rest / prices[name] for name, weight in weights.items()}, prices, day, kept)
