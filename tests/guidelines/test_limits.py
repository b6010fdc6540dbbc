"""Each limit that the demo does not reach, from both sides. One run serves all."""

from decimal import Decimal

import duckdb
import pytest

from running import backtest

from . import limits, small_market
from .index import Index
from .limits import agtech, from_july, organic
from .small_market import Stock

MAY, AUGUST, NOVEMBER = "2023-05-03", "2023-08-03", "2023-11-02"
FUNDS = ("LU0985320059", "LU0384405600", "LU0306805531", "LU1165135440")


def sides(prefix, cases):
    return {
        f"{prefix}.{name}.{side}": stock
        for name, pair in cases.items()
        for side, stock in zip(("inside", "outside"), pair, strict=True)
    }


def farming(rank, score=1):
    return agtech({"theme_class": "pure_play", "agriculture_score": score, "agriculture_rank": rank})


def food(share, score=1, primary=None):
    return agtech({"theme_revenue_share": share, "food_score": score, "theme_is_primary_business": primary})


def vetted(negative=0, positive=2, revenue=100_000_001):
    return Stock({"negative_criteria": negative, "positive_criteria": positive, "revenue_usd": revenue})


SCREENED = sides("ag", limits.AGTECH_NEWCOMERS | limits.AGTECH_MEMBERS) | limits.AGTECH_REVIEWED
LIQUIDITY = sides("ag", limits.SIX_MONTHS) | {"steady": agtech()}
IPOS = sides("ipo", limits.IPOS) | limits.IPO_PEERS
POOL = sides("pool", limits.POOL)
ORGANIC = sides("bio", limits.BIO_CRITERIA)
THEMED = {
    **{f"rank_{rank}": farming(rank) for rank in (*range(1, 10), *range(12, 24))},
    **{f"rank_{rank}": farming({"2023-10-02": rank}, {"2023-10-02": 1}) for rank in (10, 11)},
    "half": food("50%"),
    "under_half": food("49.99%"),
    "a_little": food("0.01%"),
    "none_yet": food("0%", primary="true"),
    "unrelated": food("0%", primary="false"),
    "loses_score": food("50%", score=from_july(1, None)),
    "loses_business": food("0%", primary=from_july("true", "false")),
    "loses_revenue": food(from_july("10%", "0%")),
}
TAXED = {"american": agtech(), "german": agtech(country="DE")}

# In thousandths: all three review triggers are met exactly. Each variant moves one more to the name given.
AT_TRIGGERS = {
    **{f"diversified_{n}": 40 for n in range(5)},
    **{f"russian_{n}": 30 for n in range(5)},
    "largest": 160,
    **{f"other_{n}": 35 for n in range(14)},
}
TRIGGERED = {
    name: agtech(
        {"theme_class": "diversified" if name.startswith("diversified") else "pure_play"},
        listing_country="RU" if name.startswith("russian") else "US",
    )
    for name in AT_TRIGGERS
}

LISTS = {
    "sound": {"small": vetted(revenue=100_000_000), "a": vetted(), "b": vetted(), "c": vetted()},
    "revenue_usd": {"small": vetted(revenue=100_000_000), "a": vetted(), "b": vetted()},
    "negative_criteria": {"negative": vetted(negative=1), "a": vetted()},
    "positive_criteria": {"one_positive": vetted(positive=1), "a": vetted()},
}
FOUR = {f"organic_{n}": organic() for n in range(4)}
ASSETS = dict(zip(FUNDS, (400_000_000, 399_999_999, 10**9, 10**9), strict=True))


def variant(base, start, universe, **selection):
    return {"extends": base, "start": {"date": start}, "selection": {"universe": list(universe), **selection}}


def uncapped(universe, **selection):
    """agtech's screens and dates, for any number of members."""
    definition = variant("agtech", "2023-05-31", universe, **selection)
    return definition | {"weighting": {"scheme": "equal", "caps": []}, "review": {"triggers": []}}


def reviewed(name):
    weights = {key: (part + (key == name) - (key == "other_0")) / 1000 for key, part in AT_TRIGGERS.items()}
    return {
        "extends": "agtech",
        "start": {"date": "2023-05-31"},
        "selection": {"themes": None, "universe": None},
        "weighting": {"scheme": "fixed", "weights": weights, "caps": []},
    }


def biene_bio(universe):
    return variant("biene_bio", "2023-08-23", universe) | {"start": {"date": "2023-08-23", "weights": None}}


DEFINITIONS = {
    "screens": uncapped(SCREENED, themes=None),
    "three_months": uncapped(LIQUIDITY, themes=None),
    "six_months": uncapped(LIQUIDITY, themes=None)
    | {"amendments": [{"from": NOVEMBER, "selection": {"value_traded_months": 6}}]},
    "ipos": uncapped(IPOS, themes=None, if_unpriced="skip"),
    "themes": uncapped(THEMED),
    "tax": uncapped(TAXED, themes=None),
    **{f"review_{name}": reviewed(name) for name in ("other_0", "diversified_0", "russian_0", "largest")},
    "pool": variant("ethical_low_vol", "2023-10-31", POOL) | {"weighting": {"caps": []}},
    "criteria": biene_bio(ORGANIC),
    "four": biene_bio(FOUR),
    "three": biene_bio(list(FOUR)[:3]),
    "advised": biene_bio(FOUR),
    **{
        f"list_{name}": {"extends": "nai", "start": {"date": "2023-06-01"}, "selection": {"launch_universe": [*stocks]}}
        for name, stocks in LISTS.items()
    },
    "funds": {"extends": "green_funds", "start": {"date": "2023-06-01"}, "volatility_target": None},
}


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    stocks = SCREENED | LIQUIDITY | IPOS | THEMED | TAXED | TRIGGERED | POOL | ORGANIC | FOUR
    stocks |= {name: stock for members in LISTS.values() for name, stock in members.items()}
    stocks |= {name: Stock({"fund_assets_eur": assets, "fund_event": "none"}) for name, assets in ASSETS.items()}
    data = small_market.write(
        folder,
        stocks,
        DEFINITIONS,
        market_classes="valid_from,country,market_class\n2023-05-03,IS,emerging\n2023-05-04,RO,emerging",
        withholding_tax="valid_from,country,rate\n2000-01-01,US,30%\n2000-01-01,DE,25%",
        corporate_actions="""
            ex_date,security_id,type,amount
            2023-09-14,american,cash_dividend,1
            2023-09-15,american,cash_dividend,1
            2023-09-18,german,cash_dividend,1
        """,
        instructions="index_id,date,action,security_id,weight\nadvised,2023-10-02,weight,bio.military.outside,5%",
    )
    # Some of the indices are meant to stop.
    backtest(data, folder, folder / "limits.duckdb", ok=False)
    with duckdb.connect(folder / "limits.duckdb", read_only=True) as con:
        yield lambda index_id, return_type=None: Index(con, index_id, return_type)


def misjudged(index, day, prefix, cases):
    """The securities that the screens put on the wrong side."""
    stages = index.selection(day, "stage")
    return [name for name in sides(prefix, cases) if (stages[name] == "screens") != name.endswith("outside")]


def test_agtech_universe_and_esg_limits(index):
    assert misjudged(index("screens"), MAY, "ag", limits.AGTECH_NEWCOMERS) == []


def test_agtech_limits_for_members(index):
    assert index("screens").members(MAY) >= sides("ag", limits.AGTECH_MEMBERS).keys()
    assert misjudged(index("screens"), NOVEMBER, "ag", limits.AGTECH_MEMBERS) == []


def test_agtech_review_applies_every_esg_exclusion_and_no_other_screen(index):
    removals = index("screens").review(AUGUST, "removal")
    assert "ag.members_market_cap.outside" in removals
    assert {name for name, removal in removals.items() if removal} == limits.AGTECH_REVIEWED.keys()


def test_agtech_six_month_liquidity_option(index):
    assert index("three_months").members(NOVEMBER) == {"steady"}
    assert index("six_months").members(NOVEMBER) == {"steady", "ag.six_months.inside"}


def test_agtech_significant_ipo_limits(index):
    assert misjudged(index("ipos"), NOVEMBER, "ipo", limits.IPOS) == []


def test_agtech_classes_follow_the_revenue_share(index):
    reasons = index("themes").selection(MAY, "reason")
    classes = {"half": "pure_play", "under_half": "diversified", "a_little": "diversified", "none_yet": "pre_revenue"}
    assert {name: reasons[name].split()[0] for name in classes} == classes


def test_agtech_short_theme_takes_all_that_have_a_class(index):
    chosen = {name for name in index("themes").members(MAY) if not name.startswith("rank")}
    assert chosen == {"half", "under_half", "a_little", "none_yet", "loses_score", "loses_business", "loses_revenue"}


def test_agtech_member_leaves_with_its_score_or_its_class(index):
    joined, left = index("themes").changes(MAY, NOVEMBER)
    assert {name for name in joined | left if "rank" not in name} == {"loses_score", "loses_business", "loses_revenue"}


def test_agtech_tenth_rank_enters_a_full_theme_and_eleventh_does_not(index):
    before, after = ({name for name in index("themes").members(day) if "rank" in name} for day in (MAY, NOVEMBER))
    assert before == {f"rank_{rank}" for rank in (*range(1, 10), *range(12, 23))}
    assert after == before - {"rank_22"} | {"rank_10"}


def test_agtech_weights_at_the_triggers_change_nothing(index):
    assert set(index("review_other_0").review(AUGUST, "is_active").values()) == {False}


@pytest.mark.parametrize(("name", "reset"), [("diversified_0", 0.18), ("russian_0", 0.15), ("largest", 0.15)])
def test_agtech_weights_just_past_a_trigger_are_reset(index, name, reset):
    weights = index(f"review_{name}").review(AUGUST, "target_weight")
    assert sum(weight for key, weight in weights.items() if key[:3] == name[:3]) == pytest.approx(reset, abs=1e-12)


@pytest.mark.parametrize(
    ("return_type", "divisors"),
    [
        ("PR", ("1000000", "1000000", "1000000")),
        # Each dividend is 5% of the index. The tax is 30%, then 15%, then Germany's 25%.
        ("NTR", ("965000", "923987.5", "889337.96875")),
        ("GTR", ("950000", "902500", "857375")),
    ],
)
def test_agtech_us_tax_is_15_percent_from_15_september_2023(index, return_type, divisors):
    found = [index("tax", return_type).divisor(day) for day in ("2023-09-14", "2023-09-15", "2023-09-18")]
    assert found == [Decimal(divisor) for divisor in divisors]


def test_ethical_low_vol_pool_and_appendix_limits(index):
    assert misjudged(index("pool"), "2023-10-24", "pool", limits.POOL) == []


def test_biene_bio_criteria_limits(index):
    assert misjudged(index("criteria"), "2023-08-18", "bio", limits.BIO_CRITERIA) == []


def test_biene_bio_needs_four_members(index):
    assert index("four").days()[-1] == small_market.LAST_DAY
    assert index("three").days() == []
    assert [finding.rule for finding in index("three").findings("error")] == ["member_count"]


def test_biene_bio_advice_to_add_an_ineligible_security_stops_the_index(index):
    (finding,) = index("advised").findings("error")
    assert "military_share" in finding.message
    assert index("advised").days()[-1] == "2023-10-04"  # it is due on the 5th, as the 3rd is a holiday


@pytest.mark.parametrize("field", ["revenue_usd", "negative_criteria", "positive_criteria"])
def test_nai_list_that_breaks_a_requirement_stops_the_index(index, field):
    assert index("list_sound").days()[-1] == small_market.LAST_DAY
    assert index(f"list_{field}").days() == []
    assert {(found.rule, field in found.message) for found in index(f"list_{field}").findings("error")} == {
        ("requirement", True)
    }


def test_green_funds_assets_limit(index):
    assert {found.security_id for found in index("funds").findings("warning") if found.rule == "monitor"} == {FUNDS[1]}
