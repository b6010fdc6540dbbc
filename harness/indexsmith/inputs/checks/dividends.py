"""Refuses a day's dividends that are not below the previous close, in the data as it stands after a load."""

from datetime import date

from indexsmith.errors import InputError
from indexsmith.inputs.checks.price_actions import SHARE_FACTOR
from indexsmith.inputs.checks.row_rules import DIVIDENDS, SHARE_CHANGES
from indexsmith.inputs.phrases import plain
from indexsmith.inputs.values.currencies import minor_units
from indexsmith.inputs.workspace import Workspace

_OUTSIZED = f"""
    with units as (
        select unnest($1) as code, unnest($2) as major, unnest($3) as per_major
    ), dividends as (
        select security_id, ex_date, securities.currency,
            sum(amount * coalesce(own.per_major, 1) / coalesce(paid.per_major, 1)) as total
        from input.corporate_actions as actions
        join input.securities using (security_id)
        left join units as own on own.code = securities.currency
        left join units as paid on paid.code = coalesce(actions.currency, securities.currency)
        where type in {DIVIDENDS} and ex_date >= $4
            and coalesce(paid.major, actions.currency, securities.currency) = coalesce(own.major, securities.currency)
        group by all
    ), splits as (
        select security_id, ex_date, {SHARE_FACTOR} as factor from input.corporate_actions where type in {SHARE_CHANGES}
    ), dilutions as (
        select security_id, product(greatest(factor, 1)) as most from splits group by all
    ), bounds as (
        select security_id, max(total) * coalesce(any_value(most), 1) as bound
        from dividends left join dilutions using (security_id)
        group by all
    ), suspects as (
        -- Most securities never closed as low as any dividend of theirs, which spares the search for previous closes.
        select distinct security_id from input.prices join bounds using (security_id) where close <= 1.001 * bound
    ), compared as (
        select dividends.*, closes.date, closes.close / coalesce((
            select product(factor) from splits
            where splits.security_id = dividends.security_id
                and splits.ex_date > closes.date and splits.ex_date < dividends.ex_date
        ), 1) as close
        from dividends
        asof join (from input.prices semi join suspects using (security_id)) as closes
            on closes.security_id = dividends.security_id and closes.date < dividends.ex_date
    )
    from compared where total >= close * (1 - 1e-12) order by ex_date, security_id limit 1"""


def check_dividends(work: Workspace, since: date) -> None:
    units = minor_units()
    majors, sizes = (list(column) for column in zip(*units.values(), strict=True))
    for security, ex_date, currency, total, close_date, close in work.rows(
        _OUTSIZED, list(units), majors, sizes, since
    ):
        cause = (
            f"the dividend of {plain(security)} on {ex_date}, {plain(total)} {currency} in all, is not below the "
            f"previous close of {plain(close)} ({close_date}). Check the amount, its currency and the close."
        )
        for file, place, _ in work.rows(
            f"""select file, place, 1 as blame from _in_corporate_actions
            where security_id = $1 and ex_date = $2 and type in {DIVIDENDS}
            union all select file, place, 2 from _in_prices where security_id = $1 and date = $3
            union all select file, place, 3 from _in_corporate_actions
            where security_id = $1 and ex_date between $3 and $2
            union all select file, place, 4 from _in_securities where security_id = $1
            order by blame, file, place limit 1""",
            security,
            ex_date,
            close_date,
        ):
            raise work.error(file, place, cause)
        raise InputError(f"With the rows already stored, {cause}")
