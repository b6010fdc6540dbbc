"""The factsheet's wording of a definition."""

import json
from datetime import date

import pytest
import yaml

from indexsmith.results.factsheet.contents import in_force
from indexsmith.results.factsheet.rules import describe
from indexsmith.results.lookup import Series
from report.paper import BASE

DAY = date(2024, 6, 1)
AMENDED = """amendments: [
    {from: '2024-06-01', calculation: {annual_fee: 1%}}, {from: '2024-06-02', calculation: {annual_fee: 2%}}]"""


@pytest.mark.parametrize(
    ("blocks", "heading", "text"),
    [
        ("selection: {universe: [A, B]}", "Universe", "A fixed list of 2 securities."),
        (
            "selection: {screens: [{field: market_cap, min: 50_000_000, members: {min: 1_234_567}}]}",
            "Screens",
            "Market capitalisation is at least USD 50 million (for members, at least USD 1,234,567).",
        ),
        (
            "selection: {screens: [{field: coal, max: 5%}, {field: arms, is: false}, {field: oil, max: 5%}]}",
            "Screens",
            "Each of these is at most 0.05: coal and oil. No flag for arms.",
        ),
        (
            "selection: {screens: [{any_of: [{field: country, in: [DE]}, {field: free_float, above: 10%}]}]}",
            "Screens",
            "Either country is Germany, or free float is above 10%.",
        ),
        (
            "selection: {steps: [{rank_by: volatility, order: ascending, keep: 30%, max_per: {peer_group: 3}}]}",
            "Ranking",
            "Candidates are ranked by volatility over 130 days, lowest first, and the first 30% are kept, with at "
            "most 3 for each peer group.",
        ),
        (
            "weighting: {scheme: equal, caps: [{above: 4.5%, total: 48%}, {per: sector, max: 25%}]}",
            "Caps",
            "The members above 4.5% together weigh at most 48%. Each sector weighs at most 25%. These limits apply "
            "when weights are set. In between, weights move with prices.",
        ),
        (
            "schedule: {rebalance: {months: [9, 3], day: third friday}, selection: {days_before: 1, unit: weekdays}}",
            "Schedule",
            "The index is rebalanced on the third Friday of March and September. Members are selected 1 weekday "
            "earlier.",
        ),
        (
            "volatility_target: {target: 10%, max_exposure: 150%, window: 20, lag: 2, cash_rates: [{rate_id: ESTR}]}",
            "Volatility target",
            "The index holds the basket of members and cash, aiming at a volatility of 10% a year. The exposure to the "
            "basket is at most 150%. It is set daily from the basket’s last 20 daily returns, and applies 2 "
            "calculation days later. Cash earns ESTR.",
        ),
        ("{}", "Fees", "No fee is deducted."),
        (AMENDED, "Fees", "1% a year is deducted from the level, day by day."),
        (
            AMENDED,
            "Amendments",
            "These are the rules since 1 Jun 2024. Earlier levels follow the rules of their time. The rules change on "
            "2 Jun 2024.",
        ),
    ],
)
def test_a_block_is_put_into_words(blocks, heading, text):
    definition = in_force(json.dumps({"id": "x"} | BASE | yaml.safe_load(blocks)), DAY)
    assert " ".join(describe(definition, Series("x", "PR", "USD"), DAY)[heading]) == text
