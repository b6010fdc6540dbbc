"""The reporting views against the sums in paper.py."""

from datetime import date
from statistics import stdev

import pytest
from pytest import approx

from report.paper import C_NAME, C_SECTOR, INDEX_ID, C
from running import rows


def test_drawdowns_are_measured_from_the_peak_so_far(paper_db):
    found = rows(paper_db, "select level, drawdown from index_drawdowns where index_id = ? order by date", INDEX_ID)
    assert found == [(100, 0), (110, 0), (95, approx(-15 / 110)), (125, 0), (131.25, 0)]


def test_a_year_runs_from_the_last_level_of_the_year_before(paper_db):
    query = """
        select year, period_return, volatility, max_drawdown, turnover, annual_return
        from index_performance where index_id = ? order by year nulls last
    """
    in_2024 = [-15 / 110, 30 / 95, 0.05]
    # A falls from 60% to 50%, B from 40% to nothing, and C rises to 50%: half of 100%.
    assert rows(paper_db, query, INDEX_ID) == [
        approx((2023, 0.1, None, 0, 0, None)),
        approx((2024, 21.25 / 110, stdev(in_2024) * 252**0.5, -15 / 110, 0.5, None)),
        approx((None, 0.3125, stdev([0.1, *in_2024]) * 252**0.5, -15 / 110, 0.5, None)),
    ]


def test_an_instruction_turns_over_only_what_it_replaces(paper_db):
    query = "select turnover from index_performance where index_id = 'instructed' and year = 2024"
    assert rows(paper_db, query) == [(approx(0.4),)]


def test_members_carry_the_value_of_the_capped_field_on_the_last_day(paper_db):
    query = """
        select security_id, name, weight, country, group_field, group_name
        from index_members where index_id = ? order by 1
    """
    assert rows(paper_db, query, INDEX_ID) == [
        ("A", "Alpha", approx(10 / 21), "US", "sector", "Food"),
        (C, C_NAME, approx(11 / 21), "FR", "sector", C_SECTOR),
    ]


@pytest.mark.parametrize(
    ("index_id", "field", "values"),
    [
        ("one_a_country", "country", {"US": 75, "DE": 50}),
        ("instructed", "peer_group", {"Bakers": 75, None: 55}),
        # 20 points each at the start. Only one of the five has a peer group.
        ("__proto__", "region", {"north_america": 30 + 20, "europe": 20 + 132, None: 20}),
    ],
)
def test_the_group_falls_back_in_order(paper_db, index_id, field, values):
    query = "select distinct group_field, group_name, group_weight from index_members where index_id = ?"
    found = {(field, name): weight for field, name, weight in rows(paper_db, query, index_id)}
    assert found == approx({(field, name): value / sum(values.values()) for name, value in values.items()})


def test_the_last_rebalance_names_joiners_and_leavers(paper_db):
    query = """
        select effective_date, security_id, change, weight_before, weight_after, reason[:13]
        from index_last_rebalances where index_id = ? order by 2
    """
    day = date(2024, 1, 2)
    assert rows(paper_db, query, INDEX_ID) == [
        (day, "A", "stayed", approx(0.6), approx(0.5), "ranked 1 of 3"),
        (day, "B", "left", approx(0.4), 0, "fails conduct"),
        (day, C, "joined", 0, approx(0.5), "ranked 2 of 3"),
    ]


def test_the_start_stands_in_until_the_first_rebalance(paper_db):
    query = "select kind, security_id, change, weight_after from index_last_rebalances where index_id = ? order by 2"
    assert rows(paper_db, query, "instructed") == [("start", "A", "joined", 0.5), ("start", "B", "joined", 0.5)]


def test_the_funnel_counts_down_to_the_selection(paper_db):
    query = """
        select stage, entered, dropped, remaining
        from index_funnels where index_id = ? and selection_date = '2024-01-02' order by stage_no
    """
    assert rows(paper_db, query, INDEX_ID) == [("screens", 5, 2, 3), ("step 1", 3, 1, 2), ("selected", 2, 0, 2)]
