"""Small indices in which two events meet, each with the result worked on paper. All of it is in 2024."""

from dataclasses import dataclass, field

import yaml


@dataclass(frozen=True)
class Case:
    rules: str
    closes: dict  # day: "A 100, B 50". A close is carried until the next.
    level: tuple = ()  # day, level
    actions: tuple = ()
    instructions: tuple = ()
    attributes: tuple = ()
    lists: dict = field(default_factory=dict)
    listings: dict = field(default_factory=dict)  # name: "currency,country"
    findings: tuple = ()  # rules, apart from those about carried closes
    weights: tuple = ()  # day, {name: weight}
    says: str = ""
    rows: dict = field(default_factory=dict)  # table: more lines, with {} for the index's id

    def add_to(self, folder, name):
        base = {"currencies": ["EUR"], "return_types": ["GTR"], "weighting": {"scheme": "equal"}}
        rules = yaml.safe_load(self.rules)
        start = {"start": {"date": f"2024-{min(self.closes)}", "level": 100} | rules.pop("start", {})}
        folder.define(name, ({} if "extends" in rules else base) | rules | start, name)
        closes = [(day, *close.split()) for day, line in self.closes.items() for close in line.split(", ")]
        for security in dict.fromkeys(security for _, security, _ in closes):
            folder.add("securities", f"{security},{self.listings.get(security, 'EUR,DE')}", market=name)
        folder.add(
            "prices", *(f"2024-{day},{security},{close},1000000" for day, security, close in closes), market=name
        )
        folder.add("corporate_actions", *(f"2024-{line}" for line in self.actions), market=name)
        folder.add("instructions", *(f"{name},2024-{line}" for line in self.instructions), market=name)
        folder.add("attributes", *(f"2024-{line}" for line in self.attributes), market=name)
        for table, lines in self.rows.items():
            folder.add(table, *(line.format(name) for line in lines), market=name)
        for day, members in self.lists.items():
            folder.add("members", *(f"{name},2024-{day},{member}" for member in members), market=name)


def at_100(names):
    return ", ".join(f"{name} 100" for name in names)


AB, ABC = "selection: {universe: [A, B]}", "selection: {universe: [A, B, C]}"
HALTED = {"03-04": "A 100, B 100"}
DIVISOR, PR, NTR = "\ncalculation: {formula: divisor}", "\nreturn_types: [PR]", "\nreturn_types: [NTR]"

VALUE = {
    # 0.05 x 1,000 + 50.
    "split_then_merger": Case(AB, HALTED, ("03-06", 100), ("03-05,A,split,,0.1", "03-06,A,merger,1000")),
    # 0.5 x (20 + 80) + 50; at a premium 0.5 x (20 + 90) + 50; net of 25% 0.5 x (15 + 80) + 50.
    **{
        f"dividend_then_merger_{name}": Case(
            AB + rules, HALTED, ("03-06", level), (f"03-05,A,{kind}_dividend,20", f"03-06,A,merger,{cash}")
        )
        for name, rules, kind, cash, level in [
            ("gross", "", "special", 80, 100),
            ("premium", DIVISOR, "special", 90, 105),
            ("net", NTR, "special", 80, 97.5),
            ("price", PR, "cash", 80, 90),
        ]
    },
    # The index holds 0.25 C and 0.5 B, and 40 in cash lifts both by two thirds. Then C gains 12.
    "spin_off_and_merger": Case(
        AB,
        HALTED | {"03-05": "C 40", "03-06": "C 52"},
        ("03-06", 105),
        ("03-05,A,spin_off,,0.5,C", "03-05,A,merger,80"),
    ),
    # 0.5 x 82 + 0.1 x 90 + 50, and then C gains 30.
    **{
        f"new_share_goes_ex_{name}": Case(
            AB + rules,
            {"03-04": at_100("ABC"), "03-05": "A 82, C 90", "03-06": "C 120"},
            ("03-06", 103),
            ("03-05,A,spin_off,,0.2,C", "03-05,C,cash_dividend,10"),
        )
        for name, rules in [("gross", ""), ("price", PR), ("net", NTR), ("divisor", DIVISOR)]
    },
    # The ratio counts B's new shares: 0.2 x 500 for 100.
    "acquirer_splits": Case(
        ABC,
        {"03-04": "A 100, B 50, C 100", "03-05": "B 500"},
        ("03-05", 100),
        ("03-05,A,merger,,0.2,B", "03-05,B,split,,0.1"),
        weights=("03-05", {"B": 2 / 3, "C": 1 / 3}),
    ),
    "terms_in_pounds_for_pence": Case(
        AB + "\ncurrencies: [GBP]",
        {"03-04": "A 1200, B 100"},
        ("03-05", 50.5),
        ("03-05,A,merger,12",),
        listings={"A": "GBp,GB", "B": "GBP,GB"},
        findings=("exit_terms",),
        says="pays 1% of its last close",
    ),
    "repeated_close_hides_rights": Case(
        AB,
        HALTED | {"03-05": "A 100", "03-06": "A 75"},
        (),
        ("03-05,A,rights,50,1",),
        findings=("action_without_jump",),
    ),
    "tax_is_missing_at_an_exit": Case(
        AB + NTR,
        HALTED,
        actions=("03-05,A,special_dividend,20", "03-06,A,merger,80"),
        listings={"A": "EUR,FR"},
        findings=("missing_tax",),
    ),
    # A's 50 are sold and 50 of B bought, at 1%.
    "fee_on_an_exit": Case(
        AB + "\ncalculation: {transaction_fee: 1%, exits: {transaction_fee: true}}",
        HALTED,
        ("03-05", 99),
        ("03-05,A,delisting",),
    ),
    # The ISIN's country takes 60%, so 8 of 20 are reinvested: 0.5 x 100 / 92 x 80 + 50.
    "tax_by_isin": Case(
        AB + NTR + "\ncalculation: {tax_country: isin}",
        HALTED | {"03-05": "A 80"},
        ("03-05", 50 + 4000 / 92),
        ("03-05,A,special_dividend,20",),
        attributes=("01-01,A,isin,US0000000001",),
    ),
}

# Selection is on 14 August and the rebalance on the 21st.
LATE = "schedule: {rebalance: {months: [8], day: 21}, selection: {days_before: 5}%s}\n"
CAPPED = "selection: {universe: [A, B, C, E, F, G]}\nweighting: {scheme: equal, caps: [{per: peers, max: %s}]}"
PEERS = tuple(f"08-12,{name},peers,{group}" for name, group in zip("ABCEFG", "xxabcd", strict=True))
CAPPED_CLOSES = {"08-12": at_100("ABCEFG"), "08-23": "A 130, B 130"}
BIENE = """
extends: biene_bio
start: {weights: null}
selection: {if_unpriced: skip, universe: [%s], screens: []}
"""
COUNTS = tuple(f"08-12,{name},shares_outstanding,1000000" for name in "ABCEF")
BIENE_CLOSES = {"08-12": at_100("ABCEF"), "08-23": "A 130"}
NAI = """
extends: nai
start: {level: 300}
currencies: [EUR]
schedule: {rebalance: {months: [8]}}
selection: {launch_universe: [A, B, C], requirements: null}
"""
NAI_CLOSES = {"08-01": at_100("ABCS"), "09-03": "S 130"}

DECISIONS = {
    # A and B keep their 25%, and gain 30%.
    "exit_is_capped_again": Case(
        LATE % "" + CAPPED % "25%", CAPPED_CLOSES, ("08-23", 107.5), ("08-16,C,delisting",), attributes=PEERS
    ),
    # A and B have 25 of the 81.25 that are left.
    "exit_after_fixing": Case(
        LATE % ", fixing: {days_before: 5}" + CAPPED % "25%",
        CAPPED_CLOSES,
        ("08-23", 100 + 30 * 25 / 81.25),
        ("08-16,C,delisting",),
        attributes=PEERS,
        findings=("cap",),
    ),
    # Four groups cannot hold 20% each.
    "caps_no_longer_hold": Case(
        LATE % "" + CAPPED % "20%",
        CAPPED_CLOSES,
        ("08-23", 107.5),
        ("08-16,C,delisting",),
        attributes=PEERS,
        findings=("cap",),
        says="at 25%",
    ),
    # A fee of 0.1% on 20 sold and 20 bought, and no part in A's rise.
    "advised_to_zero": Case(BIENE % "A, B, C, E, F", BIENE_CLOSES, ("08-23", 99.96), (), ("08-16,weight,A,0",), COUNTS),
    "removed_on_the_day_of_selection_and_rebalance": Case(
        "schedule: {rebalance: {months: [8], day: 21}}\n" + ABC,
        {"08-12": at_100("ABC"), "08-23": "A 130"},
        ("08-23", 100),
        instructions=("08-21,remove,A",),
    ),
    # C has fallen out of the top two, and its successor takes the place of the second.
    "successor_displaces_the_last": Case(
        LATE % "" + "selection: {universe: [A, B, C, S], steps: [{rank_by: close, order: descending, keep: 2}]}",
        {"08-12": "A 100, B 80, C 90, S 10", "08-13": "B 95"},
        instructions=("08-16,replace,C,,S",),
        weights=("08-22", {"A": 0.5, "S": 0.5}),
    ),
    "successor_of_one_frozen_before": Case(
        NAI, NAI_CLOSES, ("09-03", 330), ("08-12,A,merger",), ("08-14,replace,A,,S",)
    ),
    "successor_already_listed": Case(
        NAI, NAI_CLOSES, ("09-03", 330), ("08-19,A,merger",), ("08-20,replace,A,,S",), lists={"08-05": "ABCS"}
    ),
    "successor_breaks_a_cap": Case(
        BIENE % "A, B, C, E, F, S",
        BIENE_CLOSES | {"08-13": "S 100"},
        instructions=("08-12,replace,A,,S",),
        attributes=(*COUNTS, "08-12,S,shares_outstanding,1000000"),
        listings={"S": "EUR,JP"},
        findings=("cap",),
        says="the instruction is refused",
    ),
    # A has drifted to 60%, so its successor breaks nothing that A did not.
    "successor_inherits_a_breach": Case(
        AB + "\nweighting: {scheme: equal, caps: [{max: 50%}]}",
        {"03-04": at_100("ABS"), "03-05": "A 130, B 86.6666666667"},
        instructions=("03-06,replace,A,,S",),
        weights=("03-07", {"S": 0.6, "B": 0.4}),
    ),
}

THEME = "selection: {universe: [A, B], screens: [{field: theme, %s}]}"
THEMES = ("01-01,A,theme,Organic food", "01-01,B,theme,organic_foods")

SILENCE = {
    "late_list": Case(NAI, NAI_CLOSES, ("09-03", 300), lists={"08-19": "BCS"}, findings=("late_list",)),
    "listed_without_a_price": Case(
        NAI,
        {"08-01": at_100("ABC"), "08-19": "S 100", "09-03": "S 130"},
        ("09-03", 300),
        lists={"08-14": "BCS"},
        findings=("left_out",),
    ),
    # A keeps its fifth, and gains 30%.
    "member_without_a_share_count": Case(BIENE % "A, B, C, E, F", BIENE_CLOSES, ("08-23", 106), attributes=COUNTS[1:]),
    "value_nearly_matches": Case(
        THEME % "in: [organic_food]",
        HALTED,
        attributes=THEMES,
        findings=("unmatched_value",),
        weights=("03-04", {"A": 1}),
    ),
    "no_value_matches": Case(
        THEME % "in: [mining]", HALTED, attributes=THEMES, findings=("member_count", "unmatched_value")
    ),
    "optional_attribute": Case(
        "selection: {universe: [A, B], screens: [{field: never_given, max: 1, if_missing: include}]}", HALTED
    ),
    "required_attribute": Case(
        "selection: {universe: [A, B], requirements: [{field: never_given, max: 1}]}",
        HALTED,
        findings=("attribute_never_supplied", "requirement"),
    ),
    "misspelt_optional_attribute": Case(
        "selection: {universe: [A, B], screens: [{field: tobaco_share, max: 0, if_missing: include}]}",
        HALTED,
        attributes=("01-01,A,tobacco_share,1",),
        findings=("attribute_never_supplied",),
        says="it has tobacco_share",
    ),
    "derived_field_names_its_input": Case(
        AB + "\nweighting: {scheme: market_cap}",
        HALTED,
        findings=("bad_value",),
        says="the attribute shares_outstanding",
    ),
}


def agtech(start, companies, changes=(), closes=None, **expected):
    """`companies` are name: (class, {theme: score}). Selection is on 3 May, and the review on 2 August."""
    rules = {
        "extends": "agtech",
        "currencies": ["EUR"],
        "return_types": ["PR"],
        "start": {"weights": start} if start else {},
        "selection": {
            "universe": list(companies),
            "significant_ipo": None,
            "screens": [{"field": "breach", "is": False, "if_missing": "include", "at_review": True}],
        },
        "weighting": {"scheme": "equal", "caps": []},
    } | ({} if start else {"schedule": {"review": None}})
    attributes = [f"01-01,{name},theme_class,{kind}" for name, (kind, _) in companies.items()]
    attributes += [
        f"01-01,{name},{theme}_score,{score}"
        for name, (_, scores) in companies.items()
        for theme, score in scores.items()
    ]
    return Case(
        yaml.safe_dump(rules),
        {"06-03" if start else "04-02": at_100(companies)} | (closes or {}),
        attributes=(*attributes, *changes),
        listings={name: "EUR,DE," + ("RU" if name[0] == "U" else "DE") for name in companies},
        **expected,
    )


def named(prefix, count):
    return [f"{prefix}{number:02}" for number in range(1, count + 1)]


def firms(prefix, count, kind, theme="agriculture", best=100):
    return {name: (kind, {theme: best - number} if theme else {}) for number, name in enumerate(named(prefix, count))}


def review(*groups, **options):
    """Each group is (prefix, count, weight). D are Diversifieds, U Russian listings and all others Pure-Plays."""
    companies, start = {}, {}
    for prefix, count, weight in groups:
        companies |= firms(prefix, count, "diversified" if prefix == "D" else "pure_play")
        start |= dict.fromkeys(named(prefix, count), weight)
    return agtech(start, companies, **options)


OLD_THEME = firms("P", 8, "Pure-Play") | firms("D", 7, "diversified", best=50)
FULL_THEMES = (
    firms("A", 20, "pure_play") | firms("F", 5, "pure_play", "food") | firms("D", 17, "diversified", "food", 50)
)
LOSES_SCORE = "04-15,D07,agriculture_score,"

# The members after the selection of 3 May, by theme.
THEMED = {
    "vacancy": (
        agtech(
            None,
            OLD_THEME | firms("N", 3, "pre_revenue", None),
            [LOSES_SCORE, *(f"04-15,N0{number},agriculture_score,{200 - number}" for number in (1, 2, 3))],
        ),
        {"agriculture": named("D", 4) + named("N", 3) + named("P", 8)},
    ),
    "vacancy_and_a_first_diversified": (
        agtech(
            None,
            OLD_THEME | {"N01": ("diversified", {}), "N02": ("pre_revenue", {})},
            [LOSES_SCORE, "04-15,N01,agriculture_score,200", "04-15,N02,agriculture_score,1"],
        ),
        {"agriculture": named("D", 5) + named("N", 2) + named("P", 8)},
    ),
    "tried_in_the_other_theme": (
        agtech(None, FULL_THEMES | {"X": ("pure_play", {"agriculture": 1, "food": 1})}),
        {"agriculture": named("A", 20), "food": named("D", 9) + named("F", 5) + ["X"]},
    ),
    "stays_in_its_theme": (
        agtech(None, FULL_THEMES, ["04-15,F05,agriculture_score,200"]),
        {"agriculture": named("A", 20), "food": named("D", 10) + named("F", 5)},
    ),
}

# The weights after the review of 2 August, by the first letter of the id.
REVIEWED = {
    "one_more_large_name": (
        review(("L", 2, 0.125), ("S", 12, 0.044), ("D", 6, 0.037)),
        {"L": [0.125] * 2, "S": [0.075] + [0.045] * 11, "D": [0.03] * 6},
    ),
    "russian_excess": (
        review(("L", 5, 0.1), ("S", 4, 0.044), ("U", 5, 0.044), ("D", 2, 0.04), ("T", 8, 0.003)),
        {"L": [0.1] * 5, "S": [0.045] * 4, "U": [0.03] * 5, "D": [0.045] * 2, "T": [0.01] * 8},
    ),
    # Capping L lifts the Diversifieds from 19% to 21.5%. They go to 18%, and L stays at 15%.
    "cascade": (
        review(("L", 1, 0.25), ("S", 20, 0.028), ("D", 5, 0.038)),
        {"L": [0.15], "S": [0.0335] * 20, "D": [0.036] * 5},
    ),
    "class_withdrawn": (
        review(("S", 19, 0.04), ("D", 6, 0.04), changes=["07-15,D01,theme_class,"], findings=("unmatched_value",)),
        {"S": [0.82 / 19] * 19, "D": [0.03] * 6},
    ),
    # A gains 30% between review and fixing, and keeps it: 1.3 of 24.3.
    "removal_alone": (
        review(
            ("A", 1, 0.04),
            ("B", 1, 0.04),
            ("S", 23, 0.04),
            changes=["07-15,B01,breach,true"],
            closes={"08-06": "A01 130"},
        ),
        {"A": [1.3 / 24.3], "S": [1 / 24.3] * 23},
    ),
}

AGTECH = {name: case for name, (case, _) in (THEMED | REVIEWED).items()} | {
    # L is reset to 15%. A name added meanwhile keeps its shares.
    "review_and_a_joiner": review(
        ("L", 1, 0.25), ("S", 25, 0.03), closes={"08-05": "X 100"}, instructions=("08-06,weight,X,2%",)
    ),
    "review_and_a_merger": review(
        ("L", 1, 0.25), ("S", 25, 0.03), actions=("08-21,S01,merger,,1,L01",), findings=("cap",), says="at 18.4%"
    ),
    "removed_successor": review(
        ("L", 1, 0.25),
        ("S", 25, 0.03),
        changes=["07-15,S01,breach,true"],
        instructions=("08-06,replace,S02,,S01",),
        weights=("09-03", {"L01": 0.15 / (1 - 0.85 / 24)} | dict.fromkeys(named("S", 25)[2:], 0.85 / (24 - 0.85))),
    ),
    "advice_overfills_a_theme": agtech(
        None,
        FULL_THEMES | {"X": ("pure_play", {"agriculture": 1})},
        instructions=("05-08,weight,X,2%",),
        findings=("group_count",),
    ),
    "no_weights_meet_the_limits": review(("L", 7, 0.11), ("D", 5, 0.046), findings=("review",)),
    "class_matches_nothing": agtech(
        None, firms("P", 2, "pure_play") | {"X": ("conglomerate", {"food": 1})}, findings=("unmatched_value",)
    ),
}

CASES = VALUE | DECISIONS | SILENCE | AGTECH
