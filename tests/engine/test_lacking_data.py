"""An index that lacks something stops at its last good day with a message that names it, and the others publish."""

from datetime import date

import pytest

from running import indexsmith, rows, write_files

HOSTILE = "it's {{ 1 / 0 }}; drop table x --"
BASE = "start: {date: 2024-01-08, level: 100}\ncurrencies: [USD]\nreturn_types: [NTR]\nweighting: {scheme: equal}\n"
ONLY_A = "selection: {universe: [A]}\n"
TARGET = "volatility_target: {{target: 10%, window: {}, lag: 1, cash_rates: [{{rate_id: {}}}]}}"

# The change to the base definition; then the rule, words of the message, and the last day published in January.
CASES = {
    "no_price": ("selection: {universe: [A, LATE]}", "missing_price", "LATE has no price", None),
    "no_security": ("selection: {universe: [A, TYPO]}", "missing_price", "TYPO is not in the securities", None),
    "no_fx": ("selection: {universe: [A, YEN]}", "missing_fx", "JPY to USD", None),
    "no_fx_to_rank": ("selection: {steps: [{rank_by: close, order: ascending, keep: 1}]}", "missing_fx", "JPY", None),
    "no_fx_for_cash": ("selection: {universe: [PAYS_CHF]}", "missing_fx", "CHF to USD", 9),
    "no_tax": ("selection: {universe: [UNTAXED]}", "missing_tax", "country FR", 9),
    "no_price_for_spin_off": ("selection: {universe: [PARENT]}", "missing_price", "CHILD has no price", 9),
    "no_rate": (ONLY_A + TARGET.format(2, "SONIA"), "missing_rate", "SONIA", 8),
    "short_history": (ONLY_A + TARGET.format(30, "ESTR"), "missing_price", "volatility target needs", None),
    "no_size": (ONLY_A + "weighting: {scheme: market_cap}", "bad_value", "no market_cap", None),
    "text_for_number": ("selection: {universe: [A], screens: [{field: score, min: 1}]}", "bad_value", "not high", None),
    "required_value": (
        "selection: {universe: [A], screens: [{field: rating, in: [x], if_missing: error}]}",
        *("bad_value", "rating missing", None),
    ),
    "no_group": (ONLY_A + "weighting: {caps: [{per: sector, max: 100%}]}", "bad_value", "per sector", None),
    "impossible_cap": ("selection: {universe: [A, B]}\nweighting: {caps: [{max: 40%}]}", "cap", "max 40% a name", None),
    "too_few": ("selection: {universe: [A, B], count: {min: 4}}", "member_count", "min 4 members", None),
    "no_list": ("selection: {universe: members}", "member_count", "members table has no list", None),
    "all_gone": ("selection: {universe: [GONE]}", "member_count", "no member is left", 9),
    "closed_start": (ONLY_A + "start: {date: 2024-01-06}", "schedule", "not a calculation day", None),
    "late_start": (ONLY_A + "start: {date: 2030-01-07}", "schedule", "after the last day", None),
    "breach": ("selection: {universe: [A], requirements: [{field: sins, max: 0}]}", "requirement", "do not: A", None),
    "bad_advice": ("selection: {universe: [B], screens: [{field: sins, max: 0}]}", "instruction", "has sins 1", 9),
    "heavy_advice": ("selection: {universe: [A, B]}\nweighting: {caps: [{max: 60%}]}", "cap", "by A, at 70%", 9),
    "too_large": (
        "selection: {universe: [SOARS]}\nstart: {level: 1000000000}\ncalculation: {formula: divisor}",
        *("level", "level times divisor", 9),
    ),
    "stranger": (ONLY_A, "instruction", "not a member", 9),
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lacking")
    names = ["A", "B", "YEN", "PAYS_CHF", "UNTAXED", "PARENT", "GONE", "SLOW", "FLAT", "SOARS", HOSTILE]
    currencies, countries = {"YEN": "JPY", "SLOW": "EUR"}, {"UNTAXED": "FR"}
    days = [day for day in range(2, 20) if date(2024, 1, day).weekday() < 5]
    closes = {("FLAT", day): 10 for day in days} | {("SOARS", day): 10_000 for day in days if day >= 10}
    data = write_files(
        folder / "data",
        securities="security_id,currency,country\n"
        + "\n".join(f"{n},{currencies.get(n, 'USD')},{countries.get(n, 'US')}" for n in [*names, "LATE", "CHILD"]),
        prices="date,security_id,close\n2024-01-19,LATE,10\n"
        + "\n".join(
            f"2024-01-{day:02},{name},{closes.get((name, day), 10 + day / 10)}"
            for name in names
            for day in days
            if name != "SLOW" or day <= 9
        ),
        fx_rates="date,base,quote,rate\n2024-01-08,EUR,USD,1.1",
        rates="date,rate_id,rate\n2024-01-02,ESTR,3",
        withholding_tax="valid_from,country,rate\n2000-01-01,US,0.3",
        attributes="date,security_id,attribute,value\n2024-01-02,A,score,high\n2024-01-02,A,sins,1\n2024-01-02,B,sins,0",
        corporate_actions="""
            ex_date,security_id,type,amount,currency,ratio,other_security_id
            2024-01-10,PAYS_CHF,cash_dividend,0.1,CHF,,
            2024-01-10,UNTAXED,cash_dividend,0.1,,,
            2024-01-10,PARENT,spin_off,,,1,CHILD
            2024-01-10,GONE,delisting,,,,
            2024-01-15,B,split,,,2,
            2024-01-16,B,cash_dividend,3,,,
        """,
        instructions="""
            index_id,date,action,security_id,weight
            bad_advice,2024-01-10,weight,A,10%
            heavy_advice,2024-01-10,weight,A,70%
            stranger,2024-01-10,remove,B,
        """,
    )
    (folder / "base.txt").write_text(BASE)
    for name, (change, *_) in CASES.items():
        (folder / f"{name}.yml").write_text(f"extends: base.txt\n{change}")
    (folder / "sound.yml").write_text(f"""
        extends: base.txt
        id: "{HOSTILE}"
        selection:
          universe: ["{HOSTILE}", SLOW, FLAT, B]
          screens: [{{name: "{HOSTILE}", field: "{{{{ typo }}}}'", not_in: ["{HOSTILE}"], if_missing: include}}]
    """)
    (folder / "tiny.yml").write_text(f"extends: base.txt\n{ONLY_A}start: {{level: 0.00001}}")
    result = indexsmith("run", data, "--index", folder, "--db", folder / "l.duckdb", expect=1)
    return folder / "l.duckdb", result.stdout


@pytest.mark.parametrize("case", CASES)
def test_the_index_stops_and_says_why(built, case):
    _, rule, words, last_day = CASES[case]
    errors = rows(built[0], "select rule, message from index_findings where index_id = ? and severity = 'error'", case)
    assert {found for found, _ in errors} == {rule}
    assert any(words in message for _, message in errors), errors
    last = rows(built[0], "select max(date) from index_levels where index_id = ?", case)
    assert last == [(last_day and date(2024, 1, last_day),)]


def test_a_sound_index_publishes_with_its_text_untouched(built):
    query = "select index_id, last_date from index_status where status = 'published' order by all"
    assert rows(built[0], query) == [(HOSTILE, date(2024, 1, 19)), ("tiny", date(2024, 1, 19))]
    assert rows(built[0], "select distinct index_id from index_compositions where security_id = ?", HOSTILE) == [
        (HOSTILE,)
    ]
    assert rows(built[0], "select distinct screen from index_screenings where index_id = ?", HOSTILE) == [(HOSTILE,)]


def test_the_twelfth_place_of_an_unrounded_level_is_no_jump(built):
    # 0.00001 x 10.9 / 10.8 = 0.0000100925925925..., so the published level is 4e-13 too high.
    query = "select level::varchar from index_levels where index_id = 'tiny' and day(date) = 9"
    assert rows(built[0], query) == [("0.000010092593",)]
    assert "no_jump_at_a_rebalance" not in built[1]


def test_suspect_data_that_touches_a_member_raises_warnings(built):
    query = "select rule, security_id, day(date) from index_findings where index_id = ? and severity = 'warning'"
    assert set(rows(built[0], query, HOSTILE)) == {
        ("split_without_jump", "B", 15),
        ("outsized_dividend", "B", 16),
        ("max_move", "B", 16),  # its close does not fall by that dividend
        ("stale_price", "FLAT", 15),  # its tenth close of 10
        ("stale_price", "SLOW", 17),  # more than seven days after the 9th
        ("stale_fx", None, 16),
        ("late_price", "SLOW", 10),
        ("late_fx", None, 9),
    }


def test_the_summary_is_short_and_says_where_the_rest_is(built):
    assert len(built[1].splitlines()) < 60
    assert "more, in index_findings" in built[1]
    assert str(built[0]) in built[1]
