"""The five shipped indices together, on the demo's market."""

from datetime import date

import pytest

from comparing import differences
from reference import Market, calculate

END = date(2025, 12, 31)
SERIES = [
    ("agtech", "GTR", "USD", date(2021, 9, 24), 1000, date(2025, 12, 30)),  # London has a half day on the 31st
    ("agtech", "NTR", "USD", date(2021, 9, 24), 1000, date(2025, 12, 30)),
    ("agtech", "PR", "USD", date(2021, 9, 24), 1000, date(2025, 12, 30)),
    ("biene_bio", "NTR", "EUR", date(2021, 8, 17), 100, END),
    ("ethical_low_vol", "NTR", "EUR", date(2011, 7, 29), 100, END),
    ("green_funds", "NTR", "EUR", date(2009, 3, 23), 100, END),
    ("nai", "PR", "EUR", date(1997, 4, 1), 1000, END),
    ("nai", "PR", "USD", date(1997, 4, 1), 1000, END),
]
ACTION_TYPES = {
    *("cash_dividend", "special_dividend", "split", "capital_reduction", "stock_dividend", "rights", "buyback"),
    *("spin_off", "merger", "delisting", "nationalisation", "insolvency", "takeover_bid", "extraordinary_event"),
}


@pytest.fixture(scope="module")
def market(demo_data):
    return Market(demo_data)


def test_eight_series_run_from_their_base_to_the_end_of_2025(demo):
    found = demo.execute("""
        select index_id, return_type, currency, min(date), arg_min(level, date), max(date)
        from index_levels group by all order by all
    """).fetchall()
    assert found == SERIES


def test_every_action_type_and_instruction_acts(demo):
    found = demo.execute("select distinct cause from index_adjustments where shares_after != shares_before").fetchall()
    assert (ACTION_TYPES | {"weight", "remove", "replace"}) - {cause for (cause,) in found} == set()


@pytest.mark.parametrize("index_id", sorted({series[0] for series in SERIES}))
def test_the_demo_equals_the_reference(demo, market, index_id):
    assert differences(demo, index_id, index_id, calculate(market, index_id)) == []
