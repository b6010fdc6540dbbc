"""The reporting views against pandas, on the levels and compositions of the demo."""

import pandas as pd
import pytest
from pytest import approx

SERIES = ["index_id", "return_type", "currency"]


def frame(con, query, *parameters):
    return con.execute(query, parameters).df()


def test_return_and_risk_follow_from_the_levels(demo):
    performance = frame(demo, "from index_performance order by year").groupby(SERIES)
    all_levels = frame(demo, "from index_levels order by date").groupby(SERIES)
    assert len(all_levels) == len(performance) == 8
    for series, days in all_levels:
        levels = days.set_index("date")["level"]
        returns, drawdowns = levels.pct_change(), levels / levels.cummax() - 1
        found = performance.get_group(series)
        years, whole = found[found["year"].notna()], found[found["year"].isna()].squeeze()
        by_year = returns.groupby(returns.index.year)
        assert list(years["period_return"]) == approx(list(by_year.apply(lambda year: (1 + year).prod() - 1)))
        assert list(years["volatility"]) == approx(list(by_year.std() * 252**0.5))
        assert list(years["max_drawdown"]) == approx(list(drawdowns.groupby(levels.index.year).min()))
        span = (levels.index[-1] - levels.index[0]).days / 365.25
        assert levels.iloc[0] * (1 + whole["annual_return"]) ** span == approx(levels.iloc[-1])
        assert whole["volatility"] == approx(returns.std() * 252**0.5)
        assert whole["max_drawdown"] == approx(drawdowns.min())
        assert whole["annual_turnover"] * span == approx(years["turnover"].sum())


@pytest.mark.parametrize("index_id", ["ethical_low_vol", "green_funds"])
def test_turnover_is_the_distance_from_the_closing_weights_to_the_targets(demo, index_id):
    """These two fix their shares on the rebalance day. Years with an instruction are checked on paper."""
    instructed = frame(demo, "select year(date) as year from input.instructions where index_id = ?", index_id)["year"]
    after = frame(
        demo,
        """select effective_date as date, security_id, target_weight as weight from index_selections
        where index_id = ? and is_selected and kind = 'rebalance' and effective_date >= '2012-01-01'""",
        index_id,
    )
    before = frame(demo, "select date, security_id, weight from index_compositions where index_id = ?", index_id)
    before, after = (one[one["date"].isin(after["date"])].set_index(["date", "security_id"]) for one in (before, after))
    moves = after["weight"].sub(before["weight"], fill_value=0).abs()
    expected = (moves.groupby(moves.index.get_level_values("date").year).sum() / 2).drop(instructed, errors="ignore")
    found = frame(demo, "from index_performance where index_id = ? and year > 0", index_id).set_index("year")
    assert len(expected) >= 10
    assert list(found.loc[expected.index, "turnover"]) == approx(list(expected), abs=1e-4)


def test_members_are_the_last_composition_of_the_lead_series(demo):
    members = frame(demo, "from index_members").set_index(["index_id", "security_id"]).sort_index()
    expected = frame(
        demo,
        """select index_id, security_id, weight, members.status, securities.country
        from index_compositions as members
        inner join index_status using (index_id) inner join input.securities using (security_id)
        where date >= '2025-12-01' and date = last_date
            and return_type = lead_return_type and members.currency = lead_currency""",
    ).set_index(["index_id", "security_id"])
    expected["country_weight"] = expected.groupby(["index_id", "country"], dropna=False)["weight"].transform("sum")
    pd.testing.assert_frame_equal(members[expected.columns], expected.sort_index(), rtol=1e-12)


def test_an_index_with_themes_is_grouped_by_them(demo):
    query = "select distinct group_field, group_name from index_members where index_id = 'agtech' order by all"
    assert demo.execute(query).fetchall() == [("theme", "agriculture"), ("theme", "food")]


@pytest.mark.parametrize("index_id", ["agtech", "biene_bio", "ethical_low_vol", "nai"])
def test_the_last_rebalance_leads_from_one_close_to_the_next_open(demo, index_id):
    [(day, return_type, currency)] = demo.execute(
        """select max(effective_date), lead_return_type, lead_currency from index_schedule
        inner join index_status using (index_id)
        where index_id = ? and kind = 'rebalance' and effective_date <= last_date group by all""",
        [index_id],
    ).fetchall()

    def weights(view, column):
        query = f"select security_id, weight from {view} where index_id = ? and return_type = ? and currency = ?"
        return dict(demo.execute(f"{query} and {column} = ?", [index_id, return_type, currency, day]).fetchall())

    found = frame(demo, "from index_last_rebalances where index_id = ?", index_id).set_index("security_id")
    before, after = weights("index_compositions", "date"), weights("index_opening_compositions", "previous_date")
    assert dict(found.loc[found["change"] != "joined", "weight_before"]) == approx(before)
    # The open also has that morning's dividends.
    assert dict(found.loc[found["change"] != "left", "weight_after"]) == approx(after, abs=1e-3)
