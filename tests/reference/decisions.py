"""Exits and instructions, reduced to what they decide about the members."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from .instructions import named_weights


@dataclass(frozen=True)
class Decision:
    """A name leaves, a name joins, or both: then the entrant is the leaver's successor."""

    day: date
    leaver: str | None = None
    entrant: str | None = None
    instructed_on: date | None = None
    advised: Decimal | None = None
    by_size: bool = False  # the entrant comes by `add`, or by rank after an exit
    # Of an exit that calls for a successor by rank: the day on which each name last left, and who succeeds a member.
    left_on: dict | None = None
    heir: str | None = None

    def applied_to(self, names):
        return (names - {self.leaver}) | ({self.entrant} - {None})


@dataclass(frozen=True)
class Ranking:
    """The last step of a selection."""

    day: date
    names: list

    def next_after(self, decision, taken):
        free = (name for name in self.names if name not in taken)
        return next((name for name in free if decision.left_on.get(name, date.min) <= self.day), None)


def of_instructions(market, batch, members, day):
    """In the order in which they count."""
    batch = sorted(batch, key=lambda each: each.security)
    decisions = [Decision(day, each.security, None, each.date) for each in batch if each.action == "remove"]
    for each in batch:
        if each.action == "replace":
            successor = None if market.is_gone(each.successor, day) else each.successor
            decisions.append(Decision(day, each.security, successor, each.date))
    for decision in decisions:
        members = decision.applied_to(members)
    for each in batch:
        if each.action == "add" and each.security not in members and not market.is_gone(each.security, day):
            decisions.append(Decision(day, None, each.security, each.date, by_size=True))
            members = members | {each.security}

    named, is_whole = named_weights(batch)
    left_out = members - set(named) if is_whole else set()
    decisions += [Decision(day, name) for name in sorted(left_out | {name for name in named if not named[name]})]
    return decisions + [
        Decision(day, None, each.security, each.date, named[each.security])
        for each in batch
        if each.weight and each.security not in members and not market.is_gone(each.security, day)
    ]
