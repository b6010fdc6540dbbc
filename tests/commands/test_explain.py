import re
from decimal import Decimal

import pytest

from running import indexsmith, rows

from .paper import A_NAME, B_NAME, HOSTILE, INDEX_NAME, A, B, C


def figures(result, label):
    [line] = [line for line in result.lines if re.fullmatch(rf"{label}( -?\d+\.\d+)+", line)]
    return [Decimal(word) for word in line.removeprefix(label).split()]


def has(result, *parts):
    return any(all(part in line for part in parts) for line in result.lines)


def test_a_move_spans_the_disrupted_day_before_it(paper_db):
    output = indexsmith("explain", HOSTILE, "2024-01-31", "--db", paper_db, expect=0).stdout
    lines = [" ".join(line.split()) for line in output.splitlines() if line.strip("─- ")]
    assert lines == [
        f"{HOSTILE} ({INDEX_NAME}), PR USD",
        "Level on 2024-01-31: 121.00, a change of +21.00 (+21.00%) from 100.00 on 2024-01-29.",
        "The parts cover 2 calculation days, since those between have no published level.",
        "In index points:",
        "Member Name Earned Price FX Actions Fees Total",
        f"{B} {B_NAME} 15.0000 4.0000 11.0000 0.0000 0.0000 15.0000",
        f"{A} {A_NAME} 6.0000 6.0000 0.0000 0.0000 0.0000 6.0000",
        "Total 21.0000 10.0000 11.0000 0.0000 0.0000 21.0000",
        "Rounding of the level 0.0000",
        "Change in level 21.0000",
        "Date When What",
        f"2024-01-29 after the close start: {A} joins with 1 shares; {B} joins with 1 shares",
        "2024-01-30 close market disruption",
        "2024-01-31 close warning: the level of PR USD goes from 100 to 121, a move of +21.0%. Check the closes, "
        "corporate actions and rates of that day",
        "2024-01-31 close warning: the rate from EUR to USD is 2.5 after 2: a move of +25%, so a fix may be wrong",
    ]


def test_a_dividend_that_is_not_reinvested_is_a_loss(paper_db, cli):
    result = cli("explain", HOSTILE, "2024-02-01", "--db", paper_db)
    assert f"{A} {A_NAME} -0.9960 2.0040 0.0000 -3.0000 0.0000 -0.9960" in result.lines
    assert figures(result, "Rounding of the level") == [Decimal("-0.004")]
    assert f"2024-02-01 open ex-date of {A}: cash_dividend, 3 USD" in result.lines
    assert has(result, "2024-02-01 after the close rebalance", f"{A} goes from 1 to {0.6 * 120.004 / 65.004:.6f}")


def test_the_start_day_has_no_move(paper_db, cli):
    result = cli("explain", HOSTILE, "2024-01-29", "--db", paper_db)
    assert "Level on 2024-01-29: 100.00. This is the first level, so there is no move to explain." in result.lines


def test_an_unrounded_level_needs_no_places(paper_db, cli):
    result = cli("explain", "paused", "2024-01-31", "--db", paper_db)
    assert has(result, "100, a change of +0 ") and figures(result, "Rounding of the level") == [0]


def test_a_member_shows_its_cap_in_the_pending_selection_and_the_one_in_force(paper_db, cli):
    result = cli("explain", HOSTILE, "2024-01-31", A, "--db", paper_db)
    assert has(result, f"{A} ({A_NAME}) is held with a weight of {66 / 121:.4%}: 1 shares at 66")
    assert f"{A} {A_NAME} 6.0000 6.0000 0.0000 0.0000 0.0000 6.0000" in result.lines
    assert [line for line in result.lines if line.startswith(("Selection", "Uncapped", "Target"))] == [
        "Selection of 2024-01-31, pending until the close of 2024-02-01: selected.",
        f"Uncapped weight: {660 / (660 + 275):.4%}",
        "Target weight: 60.0000%",
        "Selection of 2024-01-29, in force since the close of 2024-01-29: selected.",
        "Uncapped weight: 75.0000%",
        "Target weight: 60.0000%",
    ]
    assert has(result, "Bound by:", "60%") and has(result, "score passes", "80", "50")
    assert f"2024-02-02 open ex-date of {A}: split, ratio 2" in result.lines


def test_a_candidate_shows_the_screen_it_failed(paper_db, cli):
    result = cli("explain", "--db", paper_db, "--", HOSTILE, "2024-01-29", C)
    assert has(result, "is not held") and has(result, "not selected, out at screens")
    assert has(result, "score fails", "12", "50")
    assert "\x1b" not in result.stdout and "2024-01-31" not in result.stdout


def test_a_security_outside_the_universe_is_no_candidate(paper_db, cli):
    assert has(cli("explain", HOSTILE, "2024-01-29", "D", "--db", paper_db), "not a candidate")


@pytest.mark.parametrize(
    ("index_id", "return_type", "currency", "day", "shows"),
    [
        ("agtech", "PR", "USD", "2025-11-20", "merger: AGP01 goes from"),
        ("agtech", "NTR", "USD", "2025-11-26", "2025-11-25 after the close rebalance"),
        ("agtech", "GTR", "USD", "2024-07-09", "spin_off"),
        ("biene_bio", "NTR", "EUR", "2023-01-03", "the level adjustment becomes 0.25"),
        ("ethical_low_vol", "NTR", "EUR", "2020-03-19", "The parts cover 9 calculation days"),
        ("green_funds", "NTR", "EUR", "2020-04-01", "a year: EURIBOR3M"),
        ("nai", "PR", "USD", "2019-05-06", "JP3973400009"),
        ("nai", "PR", "EUR", "2009-05-12", "rights"),
    ],
)
def test_the_parts_add_up_to_the_change_in_level(demo_db, cli, index_id, return_type, currency, day, shows):
    query = """
        select level from index_levels where index_id = ? and return_type = ? and currency = ? and date <= ?
        order by date desc limit 2
    """
    [(level,), (previous,)] = rows(demo_db, query, index_id, return_type, currency, day)
    result = cli(
        "explain", index_id, day, "--return-type", return_type.lower(), "--currency", currency, "--db", demo_db
    )
    earned, *parts, total = figures(result, "Total")
    [remainder] = figures(result, "Rounding of the level")
    last_digit = Decimal(1).scaleb(total.as_tuple().exponent)
    assert total + remainder == level - previous
    assert abs(remainder) <= 100 * last_digit
    assert abs(sum(parts) - total) <= 3 * last_digit and abs(earned - total) <= last_digit
    table = result.lines[result.lines.index("In index points:") + 3 :]
    members = table[: [line.split(" ")[0] for line in table].index("Total")]
    assert abs(sum(Decimal(line.split()[-1]) for line in members) - total) <= len(members) * last_digit / 2
    assert has(result, shows) and "The market data is simulated" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("agtech", "2025-03-12", "AGP25"), ["instruction: replace AGP22 with AGP25", "replace: joins with"]),
        (
            ("agtech", "2024-08-30", "SPIN03"),
            ["is held (spin_off)", "removed after the close of 2024-08-30", "has left"],
        ),
        (("nai", "2025-11-20", "ENV05"), ["is held (frozen)", "ex-date of ENV05: merger, 229"]),
        (("biene_bio", "2025-11-24", "ORG01"), ["Reweighting of 2025-11-21", "Selection of 2025-08-18", "Rank: "]),
    ],
)
def test_a_security_shows_what_befell_it_since_its_selection(demo_db, cli, arguments, expected):
    output = cli("explain", *arguments, "--db", demo_db).stdout
    assert [text for text in expected if text not in output] == []


def test_a_days_actions_change_the_divisor_once(demo_db, cli):
    query = """
        select divisor from index_levels where index_id = 'agtech' and return_type = 'GTR'
        and date in ('2023-03-13', '2023-03-14') order by date
    """
    result = cli("explain", "agtech", "2023-03-14", "--return-type", "GTR", "--db", demo_db)
    assert has(result, "cash_dividend: AGP02") and has(result, "rights: AGP02")
    [line] = [line.replace(",", "") for line in result.lines if "divisor" in line]
    assert [(Decimal(text),) for text in re.findall(r"\d+\.\d+", line)] == rows(demo_db, query)


def test_screens_without_data_are_folded_and_none_is_lost(demo_db, cli):
    keys = "index_id = 'ethical_low_vol' and selection_date = '2025-10-24' and security_id = 'CORE11'"
    [(screens,)] = rows(demo_db, f"select count(*) from index_screenings where {keys}")
    result = cli("explain", "ethical_low_vol", "2025-11-03", "CORE11", "--db", demo_db)
    [folded] = re.findall(r"Passed for want of data, (\d+) screens", result.stdout)
    shown = [line for line in result.lines if " passes " in line]
    assert len(shown) < 10 and len(shown) + int(folded) == screens


def test_members_are_ranked_by_what_they_earned_and_not_by_what_a_rebalance_moved(demo_db, cli):
    """On a day without actions, a member earns its opening value times its return."""
    lines = cli("explain", "agtech", "2025-11-26", "--db", demo_db).lines
    query = """
        select security_id, opening.weight * (closing.price * closing.fx_rate / (opening.price * opening.fx_rate) - 1)
        from index_opening_compositions as opening
        join index_compositions as closing using (index_id, return_type, currency, date, security_id)
        where index_id = 'agtech' and return_type = 'PR' and date = '2025-11-26'
    """
    expected = [name for name, gain in sorted(rows(demo_db, query), key=lambda row: -abs(row[1]))]
    assert [line.split()[0] for line in lines[lines.index("In index points:") + 3 :][:5]] == expected[:5]
