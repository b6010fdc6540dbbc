"""The guidelines' limits, restated, as securities just inside and just outside each."""

from .small_market import FIRST_DAY, Stock, sessions

# The last value that passes and the first that fails.
FLAG = ("false", "true")
ANY = ("0%", "0.01%")


def above(percent):
    return f"{percent}%", f"{percent + 0.01}%"


def at_least(percent):
    return f"{percent - 0.01}%", f"{percent}%"


# agtech, section 2.2.
ESG_EXCLUSIONS = {
    "ungc_violation": FLAG,
    "controversial_weapons": FLAG,
    "controversial_weapons_components": FLAG,
    "controversial_weapons_stake": at_least(20),
    "controversial_weapons_owner": above(50),
    "conventional_weapons": FLAG,
    "conventional_weapons_stake": at_least(20),
    "conventional_weapons_owner": at_least(50),
    "small_arms_revenue": above(5),
    "thermal_coal_revenue": above(1),
    "thermal_coal_operations": at_least(30),
    "thermal_coal_tonnes": (20_000_000, 20_000_001),
    "oil_revenue": above(5),
    "oil_pipelines": FLAG,
    "gas_revenue": above(5),
    "gas_pipelines": FLAG,
    "high_carbon_power_revenue": above(5),
    "unsustainable_palm_oil": FLAG,
    "private_prisons": FLAG,
    "adult_production_revenue": ANY,
    "adult_distribution_revenue": above(5),
    "cannabis_revenue": above(5),
    "tobacco_production_revenue": ANY,
    "tobacco_distribution_revenue": above(5),
    "alcohol_production_revenue": ANY,
    "alcohol_distribution_revenue": above(5),
    "gambling_operations_revenue": ANY,
    "gambling_support_revenue": above(5),
    "gambling_equipment_revenue": above(5),
}


def agtech(attributes=None, **listing):
    """Worth USD 100 million, and at the very limit of every ESG exclusion."""
    sound = {name: inside for name, (inside, _) in ESG_EXCLUSIONS.items()}
    sound |= {"thermal_coal_expanding": "true", "shares_outstanding": 10_000_000, "free_float": "50%"}
    return Stock(sound | (attributes or {}), **listing)


def from_july(before, after):
    return {FIRST_DAY: before, "2023-07-03": after}


def from_may(before, after):
    return {FIRST_DAY: before, "2023-05-04": after}


# Each is (inside, outside). These are read on 3 May 2023, when the index has no members.
# New York has 122 full sessions in the six months to then and 61 in the three: 90% are 110 and 55.
AGTECH_NEWCOMERS = {
    "emerging_market": (agtech(listing_country="BR"), agtech(listing_country="VN")),
    "dated_market_class": (agtech(listing_country="IS"), agtech(listing_country="RO")),
    "india": (agtech(country="IN"), agtech(listing_country="IN")),
    "stock_connect": tuple(
        agtech({"stock_connect": flag, "shares_outstanding": 80_000_000}, listing_country="CN", currency="CNY")
        for flag in ("true", "false")
    ),
    "stock_connect_unknown": tuple(
        agtech({"shares_outstanding": 80_000_000}, listing_country="CN", currency=code) for code in ("USD", "CNY")
    ),
    "market_cap": tuple(agtech({"shares_outstanding": count}) for count in (5_000_000, 4_999_999)),
    "market_cap_in_yuan": tuple(
        agtech({"shares_outstanding": count}, currency="CNY") for count in (40_000_000, 39_999_999)
    ),
    "value_traded": (agtech(volume=50_000), agtech(volume=49_999)),
    "free_float": (agtech({"free_float": "10%"}), agtech({"free_float": "9.99%"})),
    "free_float_market_cap": tuple(
        agtech({"free_float": "6.25%", "shares_outstanding": count}) for count in (1_600_000_000, 1_599_999_999)
    ),
    "days_traded": tuple(agtech(idle=sessions("2022-12-01", count)) for count in (12, 13)),
    "days_traded_on_a_half_day": tuple(
        agtech(idle=(day, *sessions("2022-12-01", 12))) for day in ("2022-11-25", "2022-11-28")
    ),
    "days_traded_by_an_ipo": tuple(agtech(listed="2023-01-03", idle=sessions("2023-03-01", count)) for count in (6, 7)),
    "ipo_for_six_months": tuple(
        agtech(listed=day, idle=sessions("2022-12-01", 20)) for day in ("2022-11-04", "2022-11-03")
    ),
    "ipo_seasoning": (agtech(listed="2023-02-03"), agtech(listed="2023-02-04")),
    "coal_expansion": tuple(
        agtech({"thermal_coal_tonnes": 30_000_000, "thermal_coal_expanding": flag}) for flag in FLAG
    ),
    **{name: (agtech(), agtech({name: outside})) for name, (_, outside) in ESG_EXCLUSIONS.items()},
    **{f"{name}_unknown": (agtech(), agtech({name: None})) for name in ESG_EXCLUSIONS},
}

# Members since May, read on 2 November 2023.
AGTECH_MEMBERS = {
    "members_market_cap": tuple(
        agtech({"shares_outstanding": from_july(10_000_000, count)}) for count in (3_000_000, 2_999_999)
    ),
    "members_value_traded": tuple(agtech(volume=from_july(100_000, volume)) for volume in (25_000, 24_999)),
}

# Members that cross a limit between the May selection and the August review.
AGTECH_REVIEWED = {f"review_{name}": agtech({name: from_july(*values)}) for name, values in ESG_EXCLUSIONS.items()}

# The six months to 2 November have 62 full sessions up to 2 August and 65 after it.
# 62 x 31,500 + 65 x 18,800 = 127 x 25,000, which is a member's USD 250,000 a day.
SIX_MONTHS = {
    "six_months": tuple(
        agtech(volume={FIRST_DAY: 100_000, "2023-05-03": 31_500, "2023-08-03": volume}) for volume in (18_800, 18_799)
    )
}

# Worth USD 100, 200, 300 and 400 million on the selection day in May, and ten times that in November.
IPO_PEERS = {f"peer_{n}": agtech({"shares_outstanding": from_may(n * 10**7, n * 10**8)}) for n in (1, 2, 3, 4)}
LARGE = {"shares_outstanding": 20_000_001}
IPOS = {
    "larger_than_half": tuple(
        agtech({"shares_outstanding": count}, listed="2023-10-02") for count in (20_000_001, 20_000_000)
    ),
    "whole_company": tuple(
        agtech({"company_market_cap": size}, listed="2023-10-02") for size in (200_000_001, 200_000_000)
    ),
    "ten_days": (agtech(LARGE, listed="2023-10-23"), agtech(LARGE, listed="2023-10-24")),
    "no_test_of_days_traded": tuple(
        agtech(LARGE, listed=day, idle=sessions("2023-09-01", 20)) for day in ("2023-05-03", "2023-05-02")
    ),
}

# ethical_low_vol, appendix: each line of business, then a stake in a company that is in it.
STAKE = at_least(10)
INVOLVEMENT = {
    "adult_entertainment_production": (ANY, STAKE),
    "adult_entertainment_distribution": (ANY, STAKE),
    "alcohol_production": (ANY, STAKE),
    "alcohol_supplies": (ANY, STAKE),
    "alcohol_retail": (at_least(10), STAKE),
    "animal_testing_pharmaceutical": (FLAG, STAKE),
    "animal_testing_other": (FLAG, STAKE),
    "controversial_weapons_essential": (FLAG, ANY),
    "controversial_weapons_other": (FLAG, ANY),
    "small_arms_civilian": (ANY, STAKE),
    "small_arms_military": (ANY, STAKE),
    "small_arms_components": (ANY, STAKE),
    "small_arms_retail": (ANY, STAKE),
    "gambling_operations": (ANY, STAKE),
    "gambling_equipment": (ANY, STAKE),
    "gambling_support": (ANY, STAKE),
    "gmo_development": (ANY, STAKE),
    "gmo_growing": (ANY, STAKE),
    "military_weapons": (ANY, STAKE),
    "military_weapons_support": (ANY, STAKE),
    "military_other": (ANY, STAKE),
    "nuclear_production": (ANY, STAKE),
    "nuclear_support": (ANY, STAKE),
    "nuclear_distribution": (ANY, STAKE),
    "predatory_lending": (ANY, STAKE),
    "tobacco_production": (ANY, STAKE),
    "tobacco_supplies": (ANY, STAKE),
    "tobacco_retail": (at_least(10), STAKE),
    "thermal_coal_extraction": (ANY, STAKE),
    "thermal_coal_power": (ANY, STAKE),
    "oil_sands": (ANY, STAKE),
}
TOPICS = ("arms_export", "controversial_weapons", "forced_labour", "child_labour", "human_rights")
POOL_LIMITS = {
    **{name: own for name, (own, _) in INVOLVEMENT.items()},
    **{f"{name}_stake": stake for name, (_, stake) in INVOLVEMENT.items()},
    **{f"animal_testing_{kind}_suspected": FLAG for kind in ("pharmaceutical", "other")},
    **{f"controversy_{topic}": FLAG for topic in TOPICS},
    "controversy_level": (2, 3),
}


def rated(attributes=None, **listing):
    """With no data on involvement or controversy topics."""
    sound = {"esg_score": 50, "peer_group": "Banks", "controversy_level": 0, "volatility": "20%"}
    return Stock(sound | (attributes or {}), **listing)


POOL = {
    **{name: tuple(rated({name: value}) for value in values) for name, values in POOL_LIMITS.items()},
    **{f"{name}_unknown": (rated(), rated({name: None})) for name in ("esg_score", "peer_group", "controversy_level")},
    **{
        group.split()[0].lower(): (rated(), rated({"peer_group": group}))
        for group in ("Energy Services", "Oil & Gas Producers", "Refiners & Pipelines", "Utilities")
    },
    # A dollar is 0.8 euros.
    "value_traded": (rated(volume=1_250_000), rated(volume=1_249_999)),
    "three_months": tuple(rated(volume={FIRST_DAY: 1, day: 1_250_000}) for day in ("2023-07-25", "2023-07-26")),
}


def organic(attributes=None, **listing):
    sound = {"organic_theme": "organic_producer", "shares_outstanding": 50_000_000}
    return Stock(sound | (attributes or {}), **listing)


# biene_bio, annexes 1 and 2, read on 18 August 2023. The first session of the six months is 21 February.
BIO_CRITERIA = {
    **{
        name: tuple(organic({attribute: value}) for value in values)
        for name, (attribute, *values) in {
            "stock": ("instrument_type", "stock", "bond"),
            "substitute": ("instrument_type", "substitute", "fund"),
            "regular_price": ("price_is_regular", "true", "false"),
            "public_price": ("price_is_public", "true", "false"),
            "market_cap": ("shares_outstanding", 12_500_000, 12_499_999),
            "market_cap_unknown": ("shares_outstanding", 12_500_000, None),
            "producer": ("organic_theme", "organic_producer", None),
            "distributor": ("organic_theme", "organic_distributor", "distributor"),
            "inputs": ("organic_theme", "insect_friendly_inputs", "pesticides"),
            "bees": ("organic_theme", "bee_protection", "none"),
            "military": ("military_share", *above(50)),
            "unethical": ("unethical_conduct", *FLAG),
            "veto": ("allocator_veto", *FLAG),
        }.items()
    },
    "value_traded": (organic(volume=375_000), organic(volume=374_999)),
    "six_months": tuple(organic(volume={FIRST_DAY: 1, day: 375_000}) for day in ("2023-02-21", "2023-02-22")),
}
