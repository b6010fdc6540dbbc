"""What the report reads. These queries pick, count and order rows."""

from indexsmith.results.underlyings import FOLLOWS_INDICES, HAS_UNDERLYING

MOST_FINDINGS = 100

# A constant reaches the ledgers through the views' windows, which a join does not. An empty list chooses all.
IS_CHOSEN = "(len(getvariable('chosen')) = 0 or list_contains(getvariable('chosen'), index_id))"

INDICES = f"""
    select
        index_id, name, status, last_date, is_simulated, level_places, next_rebalance, findings,
        cast(json_extract(definition, '$.volatility_target.target') as double) as target_volatility,
        cast(coalesce(definition ->> '$.leverage.fee', definition ->> '$.volatility_target.fee') as double)
            as overlay_fee,
        cast(definition ->> '$.decrement.rate' as double) as decrement_rate,
        cast(definition ->> '$.decrement.points' as double) as decrement_points,
        {HAS_UNDERLYING} as has_underlying,
        {FOLLOWS_INDICES} as follows_indices
    from index_status
    left join (
        select index_id, min(effective_date) as next_rebalance
        from index_schedule inner join index_status using (index_id)
        where kind = 'rebalance' and effective_date > last_date
        group by all
    ) using (index_id)
    left join (
        select index_id, count(*) as findings
        from index_findings
        group by all
    ) using (index_id)
    where {IS_CHOSEN}
    order by status not in ('failed', 'held'), index_id
"""

PERFORMANCE = f"from index_performance where {IS_CHOSEN}"

SERIES = """
    select
        row_number() over (
            order by index_id, currency != lead_currency, currency, return_type != lead_return_type, return_type desc
        ) as series_no,
        whole.* exclude (year),
        latest.year_to_date
    from (from performance where year is null) as whole
    inner join (
        select index_id, return_type, currency, arg_max_null(period_return, year) as year_to_date
        from performance
        where year is not null
        group by all
    ) as latest using (index_id, return_type, currency)
    inner join index_status using (index_id)
"""

YEARS = """
    select index_id, series_no, year, years.first_date, years.last_date, years.period_return, years.volatility,
        years.turnover
    from performance as years
    inner join series using (index_id, return_type, currency)
    where year is not null
    order by series_no, year
"""


def _findings(condition: str) -> str:
    """Errors first, then the newest of each rule in turn, so that no one rule crowds out the rest."""
    return f"""
        select * exclude (turn)
        from (
            select
                index_id, date, severity, rule, message,
                count(*) over (partition by index_id) as total,
                row_number() over (partition by index_id, severity, rule order by date desc, message) as turn
            from index_findings
            where {condition}
        )
        qualify row_number() over (partition by index_id order by severity, turn, rule) <= {MOST_FINDINGS}
        order by index_id, severity, date desc, rule, message
    """


DATA_FINDINGS = _findings("index_id is null")

SECTIONS = {
    "members": f"from index_members where {IS_CHOSEN} order by index_id, weight desc, security_id",
    "rebalance": f"""
        from index_last_rebalances
        where {IS_CHOSEN}
        order by index_id, weight_after desc, weight_before desc, security_id
    """,
    "funnel": f"""
        from index_funnels
        where {IS_CHOSEN} and kind != 'reweighting'
        qualify selection_date = max(selection_date) over (partition by index_id)
        order by index_id, stage_no
    """,
    "limits": f"""
        select *, if(is_minimum, bound - value, value - bound) > 1e-9 as is_beyond
        from index_limits
        where {IS_CHOSEN} and basis in ('target', 'live')
        qualify date = max(date) over (partition by index_id, basis)
        order by index_id, rule, label, basis, bound, value
    """,
    "findings": _findings(IS_CHOSEN),
    "restatements": f"""
        select
            index_id, run_id, return_type, currency, status, reason,
            count(*) as days,
            min(date) as first_date,
            max(date) as last_date,
            cast(max(abs(new_level - old_level)) as double) as largest_change
        from index_restatements
        where {IS_CHOSEN}
        group by all
        order by index_id, run_id desc, return_type, currency
    """,
}

# One day at a time, because only a constant keeps the view from spelling out every day. The securities beside an
# underlying index are only a part of the whole, so they give no overlap.
WEIGHTS = f"""
    select series_no, list(security_id order by security_id), list(weight order by security_id)
    from (from index_compositions where date = $day and {IS_CHOSEN})
    inner join (from series where last_date = $day) using (index_id, return_type, currency)
    where isfinite(weight) and index_id not in (select index_id from index_status where {FOLLOWS_INDICES})
    group by series_no
"""


def _at_last_close(view: str) -> str:
    return f"""
        select series_no, days.*
        from (from {view} where date = $day and {IS_CHOSEN}) as days
        inner join (from series where last_date = $day) using (index_id, return_type, currency)
    """


# By the name on the page: the view that is needed, and the query.
LAST_CLOSE = {
    "overlay": ("index_exposures", _at_last_close("index_exposures")),
    "underlyings": (
        "index_underlyings",
        f"""
        select parts.*, followed.name, followed.level_places
        from ({_at_last_close("index_underlyings")}) as parts
        left join index_status as followed on parts.underlying_id = followed.index_id
        order by weight desc, underlying_id, underlying_return_type, underlying_currency
        """,
    ),
    "hedges": (
        "index_hedges",
        f"{_at_last_close('index_hedges')} order by hedged_weight desc, hedged_currency",
    ),
}
