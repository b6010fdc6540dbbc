"""Changes ordered off schedule."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from .arithmetic import Failure, normalised, number
from .breaches import check_caps
from .conditions import check_count
from .dates import as_date
from .exits import split_equally
from .steps import check_group_counts

WHOLE_WITHIN = Decimal("0.0001")


@dataclass(frozen=True)
class Instruction:
    date: date
    action: str
    security: str
    weight: Decimal | None
    successor: str | None

    @property
    def bought(self):
        return self.security if self.weight or self.action == "add" else self.successor


def instructions_by_day(market, definition, schedule):
    lag = int(definition.rules.get("instructions", {}).get("lag", 0))
    due = {}
    for row in market.instructions[definition.id]:
        dated = as_date(row["date"])
        day = as_date(row.get("effective_date")) or schedule.calendar.shift(dated, lag)
        weight = number(row["weight"]) if row["action"] == "weight" else None
        successor = row["other_security_id"] if row["action"] == "replace" else None
        instruction = Instruction(dated, row["action"], row["security_id"], weight, successor)
        due.setdefault(schedule.day_with_level(day), []).append(instruction)
    return due


def named_weights(batch):
    """(weights, whether they make up the whole index)."""
    named = {each.security: each.weight for each in batch if each.action == "weight"}
    total = sum(named.values())
    if total > 1 + WHOLE_WITHIN:
        raise Failure(f"the named weights add up to {total}")
    return (normalised(named), True) if total >= 1 - WHOLE_WITHIN else (named, False)


def check_orders(batch, held, quotes, judge_on, day):
    for each in batch:
        if each.action in ("remove", "replace") and each.security not in held:
            raise Failure(f"{each.security} is not held, so the {each.action} of {each.date} fails")
        if each.successor and any(other.security == each.successor != other.bought for other in batch):
            raise Failure(f"{each.successor} leaves on the day it succeeds {each.security}")
        if each.bought and each.bought not in held:
            if not quotes.market.history(each.bought).count_by(day) or quotes.market.is_gone(each.bought, day):
                raise Failure(f"{each.bought} has no price or has exited, and cannot be added")
            if not judge_on(each.date).is_eligible(each.bought):
                raise Failure(f"{each.bought} fails a screen on {each.date}, and cannot be added")


def check_result(batch, before, weights, added, judge):
    """`before` has the weights of all that was held, and `weights` those of the members afterwards."""
    members, leavers = set(weights), {}
    for each in batch:
        if each.action == "replace" and each.successor in members:
            leavers.setdefault(each.successor, []).append(each.security)
    named = {each.security for each in batch if each.action in ("weight", "add")} & members
    check_caps(leavers | dict.fromkeys(named, ()), before, weights, judge)
    check_group_counts(members, {name: leavers.get(name, ()) for name in added}, judge)
    check_count(judge.rules, len(members))
    judge.check_requirements(members, added)


def carry_out(series, batch, entry, splits_equally, day):
    shares = dict(series.shares)
    prices = {name: series.price(name, day) for name in [*shares, *(each.bought for each in batch if each.bought)]}
    if any(each.bought and not prices[each.bought] for each in batch):
        raise Failure(f"an instruction buys at a price of zero on {day}")
    if series.is_price_weighted:
        if any(each.weight for each in batch):
            raise Failure(f"a weight is given under price weighting on {day}")
        names = (set(shares) - {each.security for each in batch}) | {each.bought for each in batch if each.bought}
        series.trade(series.same_shares(sorted(names)), prices, day)
        return

    replaced = [(each, shares.pop(each.security)) for each in batch if each.action == "replace"]
    for each, count in replaced:
        shares[each.successor] = shares.get(each.successor, 0) + count * prices[each.security] / prices[each.successor]

    added = entry.shares(series, [each.security for each in batch if each.action == "add"])
    shares |= added

    removed = {each.security for each in batch if each.action == "remove"}
    if removed and splits_equally and not added:
        shares = split_equally(shares, removed, prices)
    shares = {name: count for name, count in shares.items() if name not in removed}

    named, is_whole = named_weights(batch)
    if named:
        value = series.value(day)
        others = {} if is_whole else {name: count for name, count in shares.items() if name not in named}
        others_value = sum(count * prices[name] for name, count in others.items())
        if not is_whole and not others_value:
            raise Failure("no other member can take the rest of the weight")
        shares = {name: count * (1 - sum(named.values())) * value / others_value for name, count in others.items()}
        shares |= {name: weight * value / prices[name] for name, weight in named.items() if weight}
    series.trade(shares, prices, day)
