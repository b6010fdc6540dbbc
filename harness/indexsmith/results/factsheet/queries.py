"""The factsheet's figures."""

from indexsmith.results.lookup import OF_SERIES, SECURITIES

LEVELS = f"select date, level from index_levels where {OF_SERIES} order by date"

PERFORMANCE = f"from index_performance where {OF_SERIES} order by year desc nulls first"

PERIODS = f"from index_periods where {OF_SERIES} order by months"

# The weights are the series' own: index_members has the lead series'. The first release's compositions have no names.
MEMBERS = f"""
    select security_id, securities.name, securities.country, group_field, group_name, weight
    from (select security_id, weight from index_compositions where {OF_SERIES} and date = $day)
    left join {SECURITIES} using (security_id)
    left join (
        select security_id, group_field, group_name from index_members where index_id = $index_id
    ) using (security_id)
    where isfinite(weight)
"""


def breakdown(column: str, most: int) -> str:
    """The largest values of a column of the members, and all others in a last row."""
    return f"""
        with totals as (
            select {column} as label, sum(weight order by security_id) as total from members group by label
        ),
        ranked as (
            select *, least(row_number() over (order by total desc, label), {most}) as place from totals
        )
        select min(label) as label, count(*) as parts, sum(total order by label) as weight
        from ranked
        group by place
        order by place
    """


EXPOSURE = f"select exposure from index_exposures where {OF_SERIES} and date = $day"

NEXT_REBALANCE = """
    select min(effective_date) as date from index_schedule
    where index_id = $index_id and kind in ('rebalance', 'reweighting') and effective_date > $day
"""
