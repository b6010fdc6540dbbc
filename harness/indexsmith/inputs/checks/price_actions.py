"""Dividends and splits inside price files, and closes that a vendor has adjusted for splits."""

from indexsmith.common.counting import counted
from indexsmith.inputs.checks.reach import ended
from indexsmith.inputs.checks.row_rules import DIVIDENDS, SHARE_CHANGES
from indexsmith.inputs.faults import reject
from indexsmith.inputs.phrases import listing, setting
from indexsmith.inputs.tables import CORPORATE_ACTIONS, PRICES
from indexsmith.inputs.workspace import Origin, Workspace

_FAMILY = f"case when {{0}}.type in {DIVIDENDS} then 'cash' when {{0}}.type in {SHARE_CHANGES} then 'shares' end"
SHARE_FACTOR = "case when type = 'stock_dividend' then 1 + ratio else ratio end"


def undo_split_adjustment(work: Workspace, *, keeps_stored_actions: bool) -> None:
    """Restores closes, volumes and dividends as traded. A file is taken to know of splits up to its own last day."""
    files = [number for number, origin in enumerate(work.origins) if _is_split_adjusted(origin)]
    if not files:
        return
    stored = f"union all by name select *, 2 as precedence from {_standing(work)}" if keeps_stored_actions else ""
    work.rows(
        f"""create or replace temp table _in_adjusted as
        with spans as (
            select file, security_id, min(date) as first_date, max(date) as last_date
            from _in_prices where file in (select unnest(?)) group by all
        ), actions as (
            select *, 1 as precedence from _in_corporate_actions {stored}
        ), candidates as (
            select file, security_id, date as ex_date, split as factor, 0 as precedence, 'split' as type
            from _in_prices semi join spans using (file) where split not in (0, 1)
            union
            select spans.file, security_id, ex_date, {SHARE_FACTOR}, precedence, type
            from actions join spans using (security_id)
            where type in {SHARE_CHANGES} and ex_date > first_date and ex_date <= last_date
        ), splits as (
            from candidates qualify precedence = min(precedence) over (partition by file, security_id, ex_date)
        )
        select prices.rowid as id, prices.security_id,
            coalesce(product(factor) filter (ex_date > date), 1) as price_factor,
            -- A dividend on a split's day is quoted for a share before the split.
            product(factor) as dividend_factor
        from _in_prices as prices
        join splits on splits.file = prices.file and splits.security_id = prices.security_id and ex_date >= date
        group by all""",
        files,
    )
    work.rows("""
        update _in_prices set
            close = if(price_factor = 1, close, round(close * price_factor, 10)),
            volume = if(price_factor = 1, volume, round(volume / price_factor, 6)),
            dividend = round(dividend * dividend_factor, 10)
        from _in_adjusted where _in_prices.rowid = id""")
    if undone := work.rows("select distinct security_id from _in_adjusted order by all"):
        work.notes.append(
            f"Undid the split adjustment (as Yahoo makes it) in the prices of {listing(name for (name,) in undone)}. "
            f"If they were as traded already, put {setting('prices', 'split_adjusted: false')}."
        )


def refuse_dividend_adjustment(work: Workspace) -> None:
    """By default yfinance adjusts Close for dividends too, which shows in more decimals than an exchange quotes."""
    files = [
        number
        for number, origin in enumerate(work.origins)
        if _is_split_adjusted(origin) and origin.layout.is_from_yahoo
        if not origin.layout.has_adjusted_close and "close" not in origin.options.columns
    ]
    if not files:
        return
    adjusted = f"""
        with last_dividends as (
            select security_id, max(ex_date) as ex_date from _in_corporate_actions
            where type in {DIVIDENDS} group by all
        )
        select file, security_id, min(place) as place from _in_prices join last_dividends using (security_id)
        where file in (select unnest(?)) and date < ex_date
        group by file, security_id
        -- Yahoo's numbers have single precision.
        having avg((abs(close - round(close, if(close < 10, 4, 3))) > 2e-7 * close)::integer) > 0.5"""
    cause = (
        "these closes look adjusted for dividends, which would then count twice. Download them with "
        f"auto_adjust=False. If they are as traded, put {setting('prices', 'columns: {close: Close}')}."
    )
    if first := reject(work, PRICES, adjusted, lambda row: cause, files):
        others = f"select file, place from _in_prices semi join {first.rows} using (file, security_id)"
        if rest := reject(work, PRICES, others, lambda row: cause):
            rest.is_sequel = True


def extract_actions(work: Workspace, *, keeps_stored_actions: bool) -> None:
    """Stages the dividend and split columns as corporate actions. `corporate_actions` has the last word on a day."""
    if not any(origin.layout.has("dividend") or origin.layout.has("split") for origin in work.origins):
        return
    work.rows("""
        create or replace temp table _in_column_actions as
        select file, place, date as ex_date, security_id, 'cash_dividend' as type, dividend as amount, null as ratio
        from _in_prices where dividend > 0
        union all
        select file, place, date, security_id, 'split', null, split from _in_prices where split not in (0, 1)""")
    same_event = f"""listed.security_id = own.security_id and listed.ex_date = own.ex_date
        and {_FAMILY.format("listed")} = {_FAMILY.format("own")}"""
    is_listed = f"exists (from _in_corporate_actions as listed where {same_event})"
    if keeps_stored_actions:
        is_listed += f" or exists (from {_standing(work)} as listed where {same_event} and listed.type <> own.type)"
    if CORPORATE_ACTIONS in work.cancelling:
        is_listed += f""" or exists (
            from _in_cancelled_corporate_actions as listed where {same_event} and listed.type = own.type
                and (listed.amount is null or listed.amount = own.amount))"""
    if listed := work.value(f"delete from _in_column_actions as own where {is_listed}"):
        work.notes.append(
            f"{counted(listed, 'action')} in the price files gave way to the same day's in corporate_actions."
        )
    if taken := work.value("insert into _in_corporate_actions by name from _in_column_actions"):
        work.notes.append(
            f"Took {counted(taken, 'corporate action')} from the price files' dividend and split columns."
        )


def _standing(work: Workspace) -> str:
    return f"(from input.corporate_actions as stored where not {ended(work, CORPORATE_ACTIONS)})"


def _is_split_adjusted(origin: Origin) -> bool:
    stated = origin.options.split_adjusted
    return origin.table == "prices" and (origin.layout.is_from_yahoo if stated is None else stated)
