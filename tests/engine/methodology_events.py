"""Tax, events without a price, and decisions that fall on one day, each worked out by hand. All of it is in 2024."""

from engine.meeting_events import AB, ABC, DIVISOR, HALTED, NTR, PR, Case, at_100

EX_PRICE = "\ncalculation: {dividend_formula: ex_price}"
FALLS = HALTED | {"03-05": "A 90"}

TAX = {
    # Germany's rate is 25%, which would give 50 + 0.5 x 90 x 100 / 92.5.
    **{
        f"return_of_capital_{name}": Case(AB + rules, FALLS, ("03-05", 100), ("03-05,A,return_of_capital,10",))
        for name, rules in [("net", NTR), ("price", PR + "\ncalculation: {special_dividends: net}")]
    },
    # 6 of the 10 are reinvested: 50 + 0.5 x (90 + 6).
    "own_tax_rate": Case(AB + NTR + EX_PRICE, FALLS, ("03-05", 98), ("03-05,A,cash_dividend,10,,,40%",)),
    "franked_in_a_country_without_a_rate": Case(
        AB + NTR, FALLS, ("03-05", 100), ("03-05,A,cash_dividend,10,,,0",), listings={"A": "EUR,AU"}
    ),
    "own_tax_rate_in_a_gross_series": Case(AB, FALLS, ("03-05", 100), ("03-05,A,cash_dividend,10,,,40%",)),
}


def bonus_and_rights(close, basis, subscription=6):
    actions = (
        "03-05,A,cash_dividend,1",
        f"03-05,A,rights,{subscription},0.3",
        f"03-05,A,stock_dividend,,0.5,,,{basis}",
    )
    return {
        "rules": "selection: {universe: [A]}",
        "closes": {"03-04": "A 20", "03-05": f"A {close}"},
        "actions": actions,
    }


# From 20, the theoretical price is (19 + 1.8) / 1.8 if both are for a share held, and (19 + 1.8) / 1.95 otherwise.
RATIOS = {
    "both_for_a_share_held": Case(**bonus_and_rights(20.8 / 1.8, "before_rights"), level=("03-05", 100)),
    "bonus_on_the_rights_shares": Case(**bonus_and_rights(20.8 / 1.95, ""), level=("03-05", 100)),
    "rights_that_nobody_takes": Case(**bonus_and_rights(19 / 1.5, "before_rights", 19.5), level=("03-05", 100)),
    "close_fits_a_share_held": Case(
        **bonus_and_rights(20.8 / 1.8, ""),
        level=("03-05", 100 * 1.95 / 1.8),
        findings=("ratio_basis",),
        says="give it the ratio_basis before_rights",
    ),
    "close_fits_compounding": Case(
        **bonus_and_rights(20.8 / 1.95, "before_rights"), findings=("ratio_basis",), says="ratio_basis after_rights"
    ),
}


def unpriced(settings, more=""):
    return f"{AB}\ncalculation: {{unpriced: {{{settings}}}{more}}}"


TERMS, BOUGHT = unpriced("merger_terms_from: 2024-03-01"), ("03-08,A,merger,120",)
NEARLY_NOTHING = "insolvency: 0.00000001, spin_off: 0.00000001"
SPUN_OFF = {"closes": FALLS | {"03-08": "C 10"}, "actions": ("03-05,A,spin_off,,1,C",)}
INSOLVENT = {"actions": ("03-08,A,insolvency",), "findings": ("unpriced_insolvency",)}
HOLDS = "\ncalculation: {exits: {insolvency: hold}}"

UNPRICED = {
    "terms_on_the_last_day": Case(TERMS, HALTED, ("03-07", 110), BOUGHT),
    "terms_not_before_it": Case(TERMS, HALTED, ("03-06", 100), BOUGHT),
    "terms_count_once": Case(
        unpriced("merger_terms_from: 2024-03-01", ", formula: divisor"), HALTED, ("03-08", 110), BOUGHT
    ),
    "terms_before_the_rule": Case(unpriced("merger_terms_from: 2024-06-05"), HALTED, ("03-07", 100), BOUGHT),
    "terms_of_one_that_trades": Case(TERMS, HALTED | {"03-07": "A 118"}, ("03-07", 109), BOUGHT),
    # Two old shares are one, for which it gets 40 and four of C, which splits in two that day: (40 + 4 x 45) / 2.
    "terms_in_new_shares": Case(
        TERMS,
        HALTED | {"03-07": "C 90"},
        ("03-07", 105),
        ("03-06,A,split,,0.5", "03-08,C,split,,2", "03-08,A,merger,40,4,C"),
    ),
    "insolvent_at_nearly_nothing": Case(unpriced(NEARLY_NOTHING), HALTED, ("03-08", 50 + 0.5e-8), **INSOLVENT),
    "insolvent_at_an_old_close": Case(AB, HALTED, ("03-08", 100), says="no close since 2024-03-04", **INSOLVENT),
    "insolvent_and_trading": Case(
        unpriced(NEARLY_NOTHING), HALTED | {"03-07": "A 80"}, ("03-08", 90), INSOLVENT["actions"]
    ),
    "spin_off_at_nearly_nothing": Case(unpriced(NEARLY_NOTHING), level=("03-07", 95 + 0.5e-8), **SPUN_OFF),
    "spin_off_rounded_to_nothing": Case(
        unpriced(NEARLY_NOTHING, ", formula: divisor, rounding: {price: 6}"), level=("03-08", 100), **SPUN_OFF
    ),
    # A never trades again and is worth nothing. Its holder has 0.5 x 2 x 0.25 of C, at 40.
    "spin_off_of_an_insolvent_member": Case(
        AB + HOLDS,
        HALTED | {"03-06": "C 40"},
        ("03-07", 60),
        ("03-05,A,split,,2", "03-06,A,spin_off,,0.25,C", "03-07,A,insolvency"),
    ),
    "spin_off_of_one_that_trades_again": Case(
        AB + HOLDS,
        HALTED | {"03-06": "C 40", "03-08": "A 80"},
        ("03-08", 100),
        ("03-06,A,spin_off,,0.5,C", "03-07,A,insolvency"),
    ),
}


def in_euros_from_the_fifth(action, close, level, rules=""):
    """A closes at 800 kuna, which are 100 euros."""
    closes = {"03-04": "A 800, B 100", "03-05": f"A {close}"}
    more = {"securities": ["A,EUR,DE,,2024-03-05"]}
    return Case(AB + rules, closes, ("03-05", level), (f"03-05,A,{action}",), listings={"A": "HRK,DE"}, rows=more)


NEW_CURRENCY = {
    "dividend_in_the_new_currency": in_euros_from_the_fifth("cash_dividend,10", 99, 105),
    "dividend_in_the_old_currency": in_euros_from_the_fifth("cash_dividend,80,,,,,HRK", 99, 105),
    "new_currency_at_the_ex_price": in_euros_from_the_fifth("cash_dividend,10", 99, 104.5, EX_PRICE),
    "new_currency_by_divisor": in_euros_from_the_fifth("cash_dividend,10", 99, 99.5 / 0.95, DIVISOR),
    "new_currency_across_the_index": in_euros_from_the_fifth(
        "cash_dividend,10", 99, 104.5, "\ncalculation: {formula: divisor, dividend_formula: ex_price}"
    ),
    # (100 + 0.25 x 50) / 1.25
    "rights_in_the_new_currency": in_euros_from_the_fifth("rights,50,0.25", 90, 100),
}

THREE = "selection: {universe: [A, B, C], count: {min: 3}}"
ALL = {"03-04": at_100("ABCDE")}
DISRUPTED = {"disruptions": ["{},2024-03-05", "{},2024-03-06"]}
THIRD = 1 / 3

ONE_DAY = {
    **{
        f"exit_replaced_on_its_day_{treatment}": Case(
            f"{THREE}\ncalculation: {{exits: {{treatment: {treatment}}}}}",
            ALL,
            ("03-07", 100),
            ("03-06,A,delisting",),
            ("03-06,add,D",),
            weights=("03-07", dict.fromkeys("BCD", THIRD)),
        )
        for treatment in ("pro_rata", "equal_split")
    },
    "exit_replaced_a_day_late": Case(
        THREE, ALL, actions=("03-06,A,delisting",), instructions=("03-07,add,D",), findings=("member_count",)
    ),
    **{
        f"chained_replacements_{name}": Case(
            ABC,
            ALL,
            ("03-08", 100),
            instructions=tuple(f"03-0{5 + n},replace,{old},,{new}" for n, (old, new) in enumerate(chain.split())),
            rows=DISRUPTED,
            weights=("03-08", weights),
        )
        for name, chain, weights in [
            ("through_a_newcomer", "AD DE", dict.fromkeys("BCE", THIRD)),
            ("through_a_member", "AB BE", {"C": THIRD, "E": 2 * THIRD}),
            ("and_back", "AD DA", dict.fromkeys("ABC", THIRD)),
            ("of_three", "AD DE EB", {"B": 2 * THIRD, "C": THIRD}),
        ]
    },
}

DELISTED = "03-08,A,delisting"
IN_KUNA = {"listings": {"A": "HRK,DE"}, "rows": {"securities": ["A,EUR,DE,,2024-03-06"]}}

EXITS = {
    "delisted_and_paid": Case(
        AB, HALTED, ("03-08", 60), (DELISTED, "03-08,A,nationalisation,20"), findings=("exit_terms",)
    ),
    "delisted_and_insolvent": Case(AB + HOLDS, HALTED, ("03-08", 50), (DELISTED, "03-08,A,insolvency")),
    # A last closed at 800 kuna, which are 100 euros.
    "terms_in_a_new_currency": Case(AB, {"03-04": "A 800, B 100"}, ("03-08", 110), BOUGHT, **IN_KUNA),
    "last_day_in_a_new_currency": Case(TERMS, {"03-04": "A 800, B 100"}, ("03-07", 110), BOUGHT, **IN_KUNA),
    # The holder has the 20 and the 100.
    "last_day_with_a_pending_dividend": Case(
        TERMS, HALTED, ("03-07", 110), ("03-06,A,special_dividend,20", "03-08,A,merger,100")
    ),
    "last_day_before_a_spin_off": Case(
        TERMS, HALTED | {"03-08": "C 40"}, ("03-07", 100), ("03-08,A,spin_off,,0.5,C", "03-08,A,merger,100")
    ),
    "spun_off_and_merged_at_once": Case(
        AB,
        FALLS | {"03-06": "C 20"},
        actions=("03-05,A,spin_off,20,0.5,C", "03-05,C,merger,,0.2,B"),
        findings=("missed_exit",),
        says="too late for its merger on 2024-03-05",
    ),
    "split_before_a_first_price": Case(
        unpriced(NEARLY_NOTHING),
        SPUN_OFF["closes"],
        actions=(*SPUN_OFF["actions"], "03-06,C,split,,2"),
        findings=("bad_action",),
        says="Give the spin-off that price as its amount",
    ),
    "gap_filled_in_another_currency": Case(
        AB,
        HALTED | {"03-05": "N 800"},
        actions=("06-03,A,id_change,,,N",),
        listings={"N": "HRK,DE"},
        findings=("bad_value",),
        says="the only close for 2024-03-05 is under gap_filled_in_another_currency.N, which is in HRK",
    ),
    "exit_replaced_on_a_disrupted_day": Case(
        THREE, ALL, ("03-08", 100), ("03-06,A,delisting",), ("03-06,add,D",), rows=DISRUPTED
    ),
    "replacements_chained_by_a_weekend": Case(
        ABC,
        ALL,
        instructions=("03-09,replace,A,,D", "03-11,replace,D,,E"),
        weights=("03-12", dict.fromkeys("BCE", THIRD)),
    ),
    "other_instructions_that_a_disruption_joins": Case(
        ABC,
        ALL,
        instructions=("03-05,add,D", "03-06,remove,D"),
        rows=DISRUPTED,
        findings=("instruction",),
        says="A disruption has moved earlier instructions to 2024-03-07",
    ),
}

CASES = EXITS | TAX | RATIOS | UNPRICED | NEW_CURRENCY | ONE_DAY
