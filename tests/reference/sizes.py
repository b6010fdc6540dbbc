"""The size that a scheme gives a security, and the shares of those that join between rebalances."""

from statistics import median

from .arithmetic import ONE, ZERO, Failure

LISTED = ("fixed", "by_rank")
BY_FIELD = ("market_cap", "free_float_market_cap", "inverse_volatility", "field")


def scheme_of(measures):
    return measures.rules["weighting"]["scheme"]


def size_of(security, measures):
    """None if it has none."""
    scheme = scheme_of(measures)
    if scheme not in (*BY_FIELD, "price"):
        return ONE if scheme == "equal" else None
    fields = {"price": "close", "inverse_volatility": "volatility", "field": measures.rules["weighting"].get("field")}
    value = measures.number(security, fields.get(scheme, scheme))
    if value is None or value <= 0:
        return None
    return 1 / value if scheme == "inverse_volatility" else value


def sizes_of(names, measures):
    sizes = {name: size_of(name, measures) for name in names}
    if lacking := [name for name, size in sizes.items() if size is None]:
        raise Failure(f"{lacking} have no size under {scheme_of(measures)} on {measures.day}")
    return sizes


class Entry:
    """Sizes newcomers at the close of the measures' day, among the members that the step leaves alone."""

    def __init__(self, measures, others):
        self.measures, self.others, self.day = measures, others, measures.day

    def shares(self, series, names):
        """What each of the names holds once it is added."""
        if not names:
            return {}
        if series.is_price_weighted:
            return series.same_shares(names)
        sizes = {name: size for name in self.others if (size := size_of(name, self.measures))}
        if not sizes:
            raise Failure(f"no other member has a size on {self.day}")
        values = {name: series.shares[name] * series.price(name, self.day) for name in sizes}
        worth = sum(values.values()) / sum(sizes.values())
        if self.measures.rules["weighting"].get("read_on") == "fixing_day" and scheme_of(self.measures) in BY_FIELD:
            worth = median(values[name] / sizes[name] for name in sizes)
        return {
            name: size * worth / series.price(name, self.day) for name, size in sizes_of(names, self.measures).items()
        }

    def purchases(self, series, heirs):
        """The shares that are bought for the successors in {leaver: successor}."""
        if scheme_of(self.measures) in ("equal", *LISTED):
            return {
                heir: series.shares[leaver] * series.price(leaver, self.day) / series.price(heir, self.day)
                for leaver, heir in heirs.items()
            }
        added = self.shares(series, list(heirs.values()))
        return {name: count - series.shares.get(name, ZERO) for name, count in added.items()}
