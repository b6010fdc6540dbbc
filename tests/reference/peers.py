"""The functions that compare a security with others: zscore, rank and share."""

from .arithmetic import ONE, settle
from .formulas import evaluate, formulas_of


def _zscores(values):
    if len(set(values.values())) == 1:
        return {}
    mean = sum(values.values()) / len(values)
    deviation = (sum((value - mean) ** 2 for value in values.values()) / len(values)).sqrt()
    return {name: (value - mean) / deviation for name, value in values.items()}


def _ranks(values):
    return {name: ONE + sum(other > value for other in values.values()) for name, value in values.items()}


def _shares(values):
    total = sum(values.values())
    return {name: value / total for name, value in values.items()} if total else {}


FUNCTIONS = {"zscore": _zscores, "rank": _ranks, "share": _shares}


class Peers:
    """The securities that are compared on one day."""

    def __init__(self, measures, names):
        self.measures, self.names = measures, list(names)
        self._results = {}

    def value(self, security, term):
        if term not in self._results:
            self._results[term] = self._compare(term)
        return self._results[term].get(security)

    def _compare(self, term):
        # What a later amendment adds or changes has not been worked out yet.
        if not any(term in formula.walk() for formula in formulas_of(self.measures.rules).values()):
            return {}
        by, groups = dict(term.options).get("by"), {}
        for name in self.names:
            value = evaluate(term.parts[0], name, self.measures)
            group = self.measures.value(name, by) if by else "all"
            if value is not None and group is not None:
                groups.setdefault(group, {})[name] = settle(value)
        return {name: result for values in groups.values() for name, result in FUNCTIONS[term.kind](values).items()}
