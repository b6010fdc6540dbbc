"""Who counts as a member, and how exits and instructions carry into later universes."""

from datetime import date

from .arithmetic import ONE, Failure, number


class Membership:
    def __init__(self, market, definition, exits):
        self.market = market
        self.current = set()
        self._lists = market.committee_lists(definition.id)
        self._successions = []
        self._batches = []  # (day in effect, instructions, whether they name the whole index), in order
        self._exits = exits

    def instruct(self, day, left, joined, batch, is_whole):
        self.current = (self.current - left) | joined
        self._batches.append((day, batch, is_whole))

    def succeed(self, leaver, successor):
        self._successions.append((leaver, successor))

    def places(self, listed):
        """A definition's {id: weight}, with successors in the places they took."""
        places = dict(listed)
        for leaver, successor in self._successions:
            if leaver in places:
                places[successor] = places.pop(leaver) + places.get(successor, 0)
        return places

    def fixed_weights(self, rules):
        return self.places({name: number(weight) for name, weight in rules["weighting"]["weights"].items()})

    def universe(self, rules, day):
        selection = rules.get("selection", {})
        universe = selection.get("universe", "all")
        if rules["weighting"]["scheme"] == "fixed":
            listed = self.fixed_weights(rules)
        elif universe == "members":
            listed = self._committee_list(selection, day)
        elif universe == "all":
            listed = [name for name in self.market.securities if self.market.history(name).count_by(day)]
        else:
            listed = self.places(dict.fromkeys(universe, ONE))
        return self.investable(listed, selection, day)

    def investable(self, listed, selection, day):
        alive = {name for name in listed if not self.market.is_gone(name, day)}
        unpriced = {name for name in alive if not self.market.history(name).count_by(day)}
        if unpriced and selection.get("if_unpriced") != "skip":
            raise Failure(f"{sorted(unpriced)} have no close by {day}")
        return sorted(alive - unpriced)

    def _committee_list(self, selection, day):
        listed_on, names = self._lists.latest(day)
        if names is None:
            if "launch_universe" not in selection:
                raise Failure(f"the committee has given no list by {day}")
            listed_on, names = date.min, set(selection["launch_universe"])
        # One who leaves keeps a place on the list, which a successor can still take.
        names, gone = set(names), set()
        exits = [(event.ex_date, name) for events in self._exits.values() for name, event in events.items()]
        for effective, change, *is_whole in sorted(exits + self._batches, key=lambda change: change[0]):
            if not listed_on < effective <= day:
                continue
            if not is_whole:
                gone |= {change} & names
                continue
            for each in sorted(change, key=lambda each: each.action == "weight"):
                if each.action == "replace" and each.security in names:
                    names = (names - {each.security}) | {each.successor}
                    gone -= {each.security, each.successor}
                elif each.weight:
                    names, gone = names | {each.security}, gone - {each.security}
                elif each.action != "replace":
                    gone |= {each.security} & names
            if is_whole[0]:
                gone |= names - {each.security for each in change if each.weight}
        return names - gone
