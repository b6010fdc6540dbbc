"""Random rules for selection, weighting and reviews."""

from . import fields
from .dice import FIRST


def _class(name):
    return {"field": "theme_class", "in": [name], "if_missing": "exclude"}


SUBSETS = {
    "pure_play": _class("Pure_Play"),
    "pre_revenue": _class("pre_revenue"),
    "diversified": _class("diversified"),
    "asia_pacific": {"field": "region", "in": ["asia_pacific", "australia_new_zealand"]},
    "american": {"field": "listing_country", "in": ["US"]},
    "laggards": {
        "any_of": [
            {"field": "esg_score", "below": 52, "if_missing": "include"},
            {"all_of": [{"field": "coal_share", "missing": True}, {"field": "currency", "in": ["EUR"]}]},
        ]
    },
}
MONITORS = [{"name": "revenue", "field": "revenue_usd", "min": "100_000_000"}, {"field": "weapons", "is": False}]


def screens(dice, has_review):
    def missing():
        return dice.maybe(0.7, if_missing=dice.one("include", "exclude"))

    ethical = [
        {"field": "controversy_level", "max": 3, "members": {"max": 4}} | missing(),
        {"field": "controversy_level", "below": 4} | missing(),
        {"field": "weapons", "is": False} | missing(),
        {"field": "quality", "min": 25, "if_missing": "include"},
        {"name": "coal", "field": "coal_share", "max": "5%", "if_missing": "include"},
    ]
    others = [
        {"field": "esg_score"},
        {"field": "esg_score", "above": 44, "members": "exempt"} | missing(),
        {"field": "peer_group", "not_in": ["utilities"], "if_missing": "error"},
        {"field": "country", "not_in": ["NO", "KR"]},
        {"field": "market_class", "in": dice.one(["developed"], ["developed", "emerging"])},
        {"field": "close", "min": 5},
        {"field": "market_cap", "min": "600_000_000", "members": {"min": "400_000_000"}},
        {"field": "value_traded", "min": "1_000_000"} | dice.maybe(0.5, months=dice.one(1, 6)) | missing(),
        {"field": "days_traded", "min": "90%"} | dice.maybe(0.5, months=2),
        {"field": "volatility", "max": "36%", "days": 40} | missing(),
        {"field": "days_listed", "min": 45},
        {"field": "momentum", "above": "-0.3"} | missing(),
        {"field": "growth", "min": "-15%", "members": {"min": "-25%"}} | missing(),
        {"any_of": [{"field": "free_float", "min": "10%"}, {"field": "free_float_market_cap", "min": "300_000_000"}]},
        {"all_of": [{"field": "revenue_usd", "min": 0}, {"field": "coal_share", "below": "12%"} | missing()]},
    ]
    chosen = [screen | dice.maybe(0.8 * has_review, at_review=True) for screen in dice.some(ethical, has_review, 2)]
    return chosen + dice.some(others, 0, 2)


def _buffer(dice, keep):
    if isinstance(keep, int):
        return {"stay": keep + dice.randint(1, 6)} | dice.maybe(0.8, enter=max(1, keep - dice.randint(1, 4)))
    share = int(keep[:-1])
    return {"stay": f"{min(100, share + dice.one(10, 25))}%"} | dice.maybe(0.8, enter=f"{share - 15}%")


def _covering(dice):
    cover = {"field": dice.one("market_cap", "free_float_market_cap", "revenue_usd", "income")}
    cover |= {"share": dice.one("60%", "70%", "85%")} | dice.maybe(0.5, per=dice.one("listing_country", "theme_class"))
    step = {"rank_by": dice.one("market_cap", fields.ranking_field(dice)), "order": "descending", "cover": cover}
    return step | dice.maybe(0.55, buffer=_buffer(dice, cover["share"])) | dice.maybe(0.25, keep=14, if_missing="last")


def steps(dice):
    if dice.chance(0.3):
        return [_covering(dice)]
    chosen = _counting(dice)
    for step in chosen:
        step |= dice.maybe(0.5, rank_by=fields.ranking_field(dice))
        if "keep" in step:
            step |= dice.maybe(0.5, buffer=_buffer(dice, step["keep"]))
    return chosen


def _counting(dice):
    first = {"rank_by": dice.one("esg_score", "value_traded", "revenue_usd"), "order": "descending"}
    first |= dice.maybe(0.9, keep=dice.one("50%", "30%", "75%", "95%", 20))
    first |= dice.maybe(0.5, if_missing=dice.one("last", "last", "exclude"))
    field, order = dice.one(("volatility", "ascending"), ("market_cap", "descending"), ("close", "descending"))
    last = {"rank_by": field, "order": order, "keep": dice.randint(8, 16)}
    chosen = [first, last] if dice.chance(0.65) else [last]
    last |= dice.maybe(0.3, if_missing="last")
    if dice.chance(0.3):
        last["max_share"] = {"asia_pacific": dice.one("10%", "25%")} | dice.maybe(0.5, american="20%")
    elif dice.chance(0.6):
        last["max_per"] = {"peer_group": dice.randint(2, 3)} | dice.maybe(0.3, listing_country=3)
        remedies = ["drop_max_per", "previous_step"][: len(chosen)]
        last |= dice.maybe(0.7, if_short=dice.one(remedies, remedies[:1]))
    elif len(chosen) > 1:
        last["if_short"] = ["previous_step"]
    return chosen


def themes(dice):
    target = dice.randint(4, 8)
    return {
        "ranked_by": {"water": {"score": "water_score"}, "soil": {"score": "soil_score", "rank": "soil_rank"}},
        "classes": ["pure_play", "pre_revenue", "diversified"],
        "target": target,
        "max": target + dice.randint(0, 2),
        "entry_rank": dice.one(3, 12, 25),
    }


def _cap_on_large_names(dice):
    if dice.chance(0.5):
        count, total = dice.one((2, 18), (2, 24), (3, 27), (3, 33), (5, 45))
        cap = {"largest": count, "total": f"{total}%"} | dice.maybe(
            0.7, others_max=f"{total / count * dice.one(0.55, 0.7):.1f}%"
        )
    else:
        above, total = dice.one(6, 8, 9), dice.one(40, 48)
        cap = {"above": f"{above}%", "total": f"{total}%"} | dice.maybe(0.6, others_max=f"{above - 0.75}%")
    return cap | dice.maybe(0.4, when_above=f"{total + dice.one(8, 20)}%")


def caps(dice):
    relax = {"step": "2%", "up_to": "40%"} | dice.maybe(0.5, if_others_fewer_than=30)
    groups = [
        {"per": "peer_group", "max": dice.one("25%", "30%", "40%")} | dice.maybe(0.3, when_above="42%"),
        {"per": "listing_country", "max": "20%", "subset": "pure_play"},
        {"name": "Asia-Pacific", "subset": "asia_pacific", "total": dice.one("10%", "20%")}
        | dice.maybe(0.5, when_above="30%"),
        {"subset": "laggards", "max": "5%"} | dice.maybe(0.6, from_count_share="25%"),
        {"min": dice.one("0.3%", "2%")},
        {"max": {"field": "room"} | dice.maybe(0.5, times=dice.one("0.9", "1.25"))},
        dice.one(
            {"max": {"share_of": "market_cap", "times": 3}},
            {"max": {"share_of": "close", "times": "0.9"}, "relax": {"step": "0.35", "up_to": 5}},
        ),
    ]
    chosen = [_cap_on_large_names(dice), *dice.some(groups, 0, 2)] if dice.chance(0.6) else dice.some(groups, 1, 3)
    if dice.chance(0.25):
        chosen = [cap for cap in chosen if "relax" not in cap]  # only one cap may relax
        # Tight enough that the total often has to give.
        return [*chosen, {"max": "9%"}, {"subset": ["pre_revenue", "diversified"], "total": "10%", "relax": relax}]
    most = dice.one(10, 12, 20)
    return chosen + dice.some([{"max": f"{most}%"} | dice.maybe(0.6, when_above=f"{most + 8}%")], 0, 1)


def review(dice):
    triggers = [
        {"subset": ["pre_revenue", "diversified"], "above": "25%", "reset_to": "20%"},
        {"subset": "asia_pacific", "above": "15%", "reset_to": "15%"},
        dice.one({"above": "16%", "reset_to": "15%"}, {"above": "10%", "reset_to": "9%"}),
    ]
    concentration = {"subset": "pure_play", "above": dice.one("5%", "7%"), "total": dice.one("30%", "48%")}
    extras = dice.maybe(0.6, floor="1%", receiver_max=dice.one("12%", "20%"))
    return {"triggers": dice.some(triggers, 2, 3)} | extras | dice.maybe(0.8, concentration=concentration)


def chosen_by_rules(dice, has_review):
    selection = {"universe": "all", "screens": screens(dice, has_review)}
    if dice.chance(0.3):
        selection["significant_ipo"] = {"months": 6, "larger_than": dice.one("50%", "25%")}
        selection["screens"].append({"field": "months_listed", "min": 5, "significant_ipos": "exempt"})
    if dice.chance(0.3):
        selection["themes"] = themes(dice)
    elif dice.chance(0.9):
        selection["steps"] = steps(dice)
    selection |= dice.maybe(0.2 * (not has_review), retest_members=False)
    return selection | dice.maybe(
        0.3,
        value_traded_months=dice.one(1, 2, 6),
        volatility_days=dice.one(20, 60),
        value_traded_sessions=dice.one("all", "all", "all", "since_listing"),
        half_days="ignored",
        count={"min": 3, "max": 44},
        requirements=[{"field": "revenue_usd", "above": "100_000_000", "share": "75%"}, {"field": "close", "min": 0}],
    )


def listed_names(dice, securities, least, most):
    """(ids, the setting that they need)."""
    listed = dice.some(securities, least, most)
    is_late = any(security.listed > FIRST for security in listed)
    return sorted(security.id for security in listed), {"if_unpriced": "skip"} if is_late else {}


def selection_and_weighting(dice, securities, style, has_review):
    if style == "fixed":
        names, selection = listed_names(dice, securities, 4, 12)
        weights = dict(zip(names, dice.percentages(len(names)), strict=True))
        return selection, {"scheme": "fixed", "weights": weights}
    if style == "by_rank":
        count = dice.randint(3, 8)
        ranking = {"rank_by": dice.one("close", "market_cap", "esg_score"), "order": "descending", "keep": count}
        ranking |= dice.maybe(0.4, rank_by=fields.ranking_field(dice), buffer=_buffer(dice, count))
        selection = {"screens": screens(dice, has_review), "steps": [ranking]}
        return selection, {"scheme": "by_rank", "weights": dice.percentages(count)}

    if style == "members":
        launch = dice.maybe(0.6, launch_universe=listed_names(dice, securities, 10, 16)[0])
        selection = {"universe": "members", "if_unpriced": "skip"} | launch
    elif style == "list":
        names, setting = listed_names(dice, securities, 10, 20)
        selection = {"universe": names, "screens": screens(dice, has_review)[:1]} | setting
    else:
        selection = chosen_by_rules(dice, has_review)
    if style == "price":
        return selection, {"scheme": "price"}
    weighting = {"scheme": dice.one("equal", "market_cap", "free_float_market_cap", "inverse_volatility")}
    if dice.chance(0.4):
        weighting = {"scheme": "field", "field": dice.one(*fields.SIZES, "tilted", "shares_outstanding")}
    weighting |= dice.maybe(0.35, read_on=dice.one("fixing_day", "fixing_day", "fixing_day", "selection_day"))
    needs = {"free_float_market_cap": "free_float", "inverse_volatility": "volatility"}.get(weighting["scheme"])
    if needs:
        selection.setdefault("screens", []).append({"field": needs})
    return selection, weighting | dice.maybe(0.75, caps=caps(dice)) | dice.maybe(0.2, fx_source="eurofx")
