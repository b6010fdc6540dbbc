"""Refuses a day's dividends that are not below the previous close, in the data as it stands after a load."""

from datetime import date

from indexsmith.action_types import DIVIDENDS, SPLITS
from indexsmith.errors import InputError
from indexsmith.inputs.checks.price_actions import SHARE_FACTOR
from indexsmith.inputs.checks.reach import Reach
from indexsmith.inputs.checks.securities import in_force
from indexsmith.inputs.faults import reject
from indexsmith.inputs.phrases import plain
from indexsmith.inputs.tables import CORPORATE_ACTIONS, PRICES, SECURITIES
from indexsmith.inputs.values.currencies import minor_units
from indexsmith.inputs.workspace import Row, Workspace

_OUTSIZED = f"""
    with prices as not materialized (
        from {{prices}}
    ), units as (
        select unnest($1) as code, unnest($2) as major, unnest($3) as per_major
    ), dividends as (
        select actions.security_id, ex_date, securities.currency,
            sum(amount * coalesce(own.per_major, 1) / coalesce(paid.per_major, 1)) as total
        from _in_final_actions as actions
        join _in_known as securities on {in_force("securities", "actions.security_id", "ex_date")}
        left join units as own on own.code = securities.currency
        left join units as paid on paid.code = coalesce(actions.currency, securities.currency)
        where type in {DIVIDENDS}
            and coalesce(paid.major, actions.currency, securities.currency) = coalesce(own.major, securities.currency)
        group by all
    ), splits as (
        select security_id, ex_date, {SHARE_FACTOR} as factor from _in_final_actions where type in {SPLITS}
    ), dilutions as (
        select security_id, product(greatest(factor, 1)) as most from splits group by all
    ), bounds as (
        select security_id, max(total) * coalesce(any_value(most), 1) as bound
        from dividends left join dilutions using (security_id)
        group by all
    ), suspects as (
        -- Most securities never closed as low as any dividend of theirs, which spares the search for previous closes.
        select distinct security_id from prices join bounds using (security_id) where close <= 1.001 * bound
    ), compared as (
        select dividends.*, closes.date, closes.close / coalesce((
            select product(factor) from splits
            where splits.security_id = dividends.security_id
                and splits.ex_date > closes.date and splits.ex_date < dividends.ex_date
        ), 1) as close
        from dividends
        asof join (from prices semi join suspects using (security_id)) as closes
            on closes.security_id = dividends.security_id and closes.date < dividends.ex_date
    )
    -- A close from before a change of currency cannot be compared.
    select compared.* from compared
    join _in_known as earlier on {in_force("earlier", "compared.security_id", "compared.date")}
    where earlier.currency = compared.currency and total >= close * (1 - 1e-12)"""

# The staged rows that can be at fault, the likeliest first.
_SUSPECTS = (
    (CORPORATE_ACTIONS, f"given.ex_date = outsized.ex_date and type in {DIVIDENDS}"),
    (PRICES, "given.date = outsized.date"),
    (CORPORATE_ACTIONS, "given.ex_date between outsized.date and outsized.ex_date"),
    (SECURITIES, "true"),
)


def reject_outsized_dividends(work: Workspace, reach: Reach) -> bool:
    """Rejects one staged row for each such day. Returns whether there was any: what is left may be outsized too."""
    units = minor_units()
    majors, sizes = (list(column) for column in zip(*units.values(), strict=True))
    # As a subquery their number is underestimated, and DuckDB then searches the closes by a loop, 50 times slower.
    work.rows(
        f"""create or replace temp table _in_final_actions as
        from {reach.after(CORPORATE_ACTIONS)} where type not in {DIVIDENDS} or ex_date >= ?""",
        _first_day_touched(work, reach),
    )
    outsized = _OUTSIZED.format(prices=reach.after(PRICES))
    if not work.value(f"create or replace temp table _in_outsized as {outsized}", list(units), majors, sizes):
        return False
    is_blamed = False
    for table, condition in _SUSPECTS:
        rows = f"""
            select file, place, outsized.* from _in_outsized as outsized
            join {table.staged} as given on given.security_id = outsized.security_id and {condition}
            qualify row_number() over (partition by outsized.security_id, outsized.ex_date order by file, place) = 1"""
        if fault := reject(work, table, rows, _describe):
            is_blamed = True
            blamed = f"select security_id, ex_date from {fault.rows}"
            work.rows(f"delete from _in_outsized where (security_id, ex_date) in ({blamed})")
    if not is_blamed:
        [row] = work.records("from _in_outsized order by ex_date, security_id limit 1")
        raise InputError(f"With the rows already stored, {_describe(row)}")
    return True


def _first_day_touched(work: Workspace, reach: Reach) -> date | None:
    """Earlier dividends were checked by an earlier load."""
    takes_rows_away = reach.is_whole or work.cancelling or work.files_with(CORPORATE_ACTIONS, "action_id")
    if takes_rows_away or SECURITIES in reach.with_files:
        return date.min
    first: date | None = work.value(
        "select least((select min(date) from _in_prices), (select min(ex_date) from _in_corporate_actions))"
    )
    return first


def _describe(row: Row) -> str:
    return (
        f"the dividend of {plain(row['security_id'])} on {row['ex_date']}, {plain(row['total'])} {row['currency']} in "
        f"all, is not below the previous close of {plain(row['close'])} ({row['date']}). "
        "Check the amount, its currency and the close."
    )
