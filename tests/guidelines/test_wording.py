"""Reasons and warnings name only what really applied."""


def test_a_relaxed_cap_says_so(demo):
    labels = demo.execute("""
        select distinct bound_by from index_selections
        where index_id = 'agtech' and kind = 'start' and bound_by like 'max 15% in total%'
    """).fetchall()
    assert labels == [("max 15% in total (pre_revenue or diversified), relaxed to 16%",)]


def test_a_reason_names_only_the_count_limit_that_is_full(demo):
    [(reason,)] = demo.execute("""
        select reason from index_selections
        where index_id = 'biene_bio' and selection_date = '2024-08-16' and security_id = 'ANZ03'
    """).fetchall()
    assert reason.endswith("over the limit of 10% of members from australia_new_zealand")


def test_a_long_exchange_holiday_makes_no_price_stale(demo):
    # Tokyo was closed from 27 April to 6 May 2019.
    [(carried,)] = demo.execute(
        "select count(*) from index_compositions where date = '2019-05-06' and close_date = '2019-04-26'"
    ).fetchall()
    assert carried > 0
    assert demo.execute("from index_findings where rule = 'stale_price' and date = '2019-05-06'").fetchall() == []
