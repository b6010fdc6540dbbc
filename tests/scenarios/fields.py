"""Random formula fields. Each has two formulas, so that an amendment can change it."""

import re

# Those that a screen may use too.
OWN = {
    "momentum": ["price_return(months=6, skip=1) / volatility(days=40)", "price_return(3) - price_return(1) / 2"],
    "growth": ["total_return(months=5, skip=2) + total_return(1)", "(1 + total_return(months=6)) ** 2 - 1"],
    "income": ["dividend_yield(months=6)", "min(dividend_yield(drift=45), 2.5%)"],
    "calm": ["-volatility(30, returns=simple) ** 2", "1 / volatility(days=20, returns=simple)"],
    "liquidity": ["log(value_traded(months=2)) * days_traded(1)", "value_traded(1) / market_cap * days_traded(2) ** 9"],
    "quality": ["if_missing(esg_score, 70) - 4.5 * abs(controversy_level - 2)", "esg_score / controversy_level"],
    # It hides the attribute that a theme ranks by.
    "water_score": ["esg_score - 10 * log(controversy_level)", "revenue_usd / 1_000_000"],
}
COMPARING = {
    "blend": ["zscore(momentum) + zscore(quality, by=peer_group) / 2", "zscore(growth) + zscore(rank(income))"],
    "standing": ["-rank(esg_score) - 3 * rank(income, by=listing_country)", "share(close, by=peer_group) + growth"],
}
# Above zero for every security with a close.
SIZES = {
    "tilted": [
        "market_cap * (1 + max(-0.9, min(1.5, if_missing(zscore(momentum), 0))))",
        "market_cap * 2 ** if_missing(zscore(growth, by=listing_country), -1)",
    ],
    "paying": ["market_cap ** 0.5 * (0.5% + income)", "log(market_cap) * (5% + abs(if_missing(growth, 0)))"],
    "balanced": ["share(market_cap, by=peer_group)", "1 / (2 + rank(market_cap))"],
    "steady": ["1 / if_missing(volatility(25, returns=simple), 30%) ** 2", "abs(if_missing(liquidity, 9)) + 1%"],
}
LIMITS = {"room": ["5% + 2 * share(market_cap)", "4% + 15% * if_missing(free_float, 0.5)"]}
FORMULAS = OWN | COMPARING | SIZES | LIMITS


def ranking_field(dice):
    return dice.one(*OWN, *COMPARING, *COMPARING)


def _named_in(rules):
    return {word for word in re.findall(r"\w+", str(rules)) if word in FORMULAS}


def fields_for(dice, rules):
    """Those that the rules name, and all that either formula of each needs."""
    names = _named_in(rules) - ({"water_score"} if "themes" in rules["selection"] and dice.chance(0.6) else set())
    while lacking := _named_in([FORMULAS[name] for name in names]) - names:
        names |= lacking
    return {name: dice.choice(FORMULAS[name]) for name in sorted(names)}


def changed(dice, fields):
    return {name: next(text for text in FORMULAS[name] if text != fields[name]) for name in dice.some(fields, 2, 3)}
