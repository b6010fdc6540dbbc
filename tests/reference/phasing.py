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

    def hand_over(self, successors, standing, day):
        """Call before the values change hands at that day's prices. `successors` has (leaver, successor) pairs."""
        heirs = set()
        for series, paths in self._paths.items():
            for leaver, heir in successors:
                is_target = leaver in paths and leaver not in self.standing and paths[leaver][1] > 0
                is_free = heir not in series.shares or (heir in paths and heir not in self.standing)
                if not (is_target and is_free and series.shares[leaver] * series.price(leaver, day)):
                    continue
                own, value = (ZERO, ZERO), ZERO
                if heir in series.shares:
                    value = series.shares[heir] * series.price(heir, day)
                    own = self._grown(series, heir, day)
                if (series, heir) in heirs:
                    own, value = paths[heir], self._values[series][heir]
                paths[heir] = tuple(map(sum, zip(own, self._grown(series, leaver, day), strict=True)))
                self._values[series][heir] = value + series.shares[leaver] * series.price(leaver, day)
                series.received.pop(heir, None)
                series.inherited[heir] = self._values[series][heir] / series.price(heir, day)
                heirs.add((series, heir))
        names = {heir for _, heir in heirs}
        self.standing = (self.standing | set(standing)) - names

    def step(self, day):
        done = self.days.index(day) + 1
        for series, paths in self._paths.items():
            kept = []
            if done > 1:
                free = {name for name in series.shares if not series.quotes.is_suspended(name)} - self.standing
                paths = self._paths[series] = {name: self._grown(series, name, day) for name in paths if name in free}
                kept = [name for name in series.shares if name not in paths]
            weights = {name: w0 * (len(self.days) - done) + target * done for name, (w0, target) in paths.items()}
            series.received = {}
            if any(weights.values()):
                self._trade(series, normalised({name: part for name, part in weights.items() if part}), kept, day)
            else:
                # Nothing is bought, but the published level is invested as at any rebalance.
                rest = sum(value for name, value in series.values(day).items() if name in kept)
                shares = {name: series.shares[name] * series.value(day) / rest for name in kept}
                series.trade(shares, {name: series.price(name, day) for name in kept}, day)
            # A frozen member that is a target again is back at its market price.
            self._values[series] = {
                name: series.shares.get(name, ZERO) * series.market_price(name, day)
                for name in weights
                if weights[name]
            }

    def _grown(self, series, name, day):
        path, before = self._paths[series][name], self._values[series].get(name)
        if not (self.is_in_shares and before):
            return path
        growth = series.shares[name] * series.price(name, day) / before / series.received.get(name, 1)
        return tuple(weight * growth for weight in path)

    def _trade(self, series, weights, kept, day):
        rest = sum(value for name, value in series.values(day).items() if name not in kept)
        prices = {name: series.market_price(name, day) for name in weights}
        series.trade({name: weight * rest / prices[name] for name, weight in weights.items()}, prices, day, kept)
