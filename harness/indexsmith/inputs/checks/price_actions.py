"""Dividends and splits inside price files, and closes that a vendor has adjusted for dividends."""

from indexsmith.action_types import COUNTING_NEW_SHARES, DIVIDENDS, SPLITS
from indexsmith.common.counting import counted
from indexsmith.inputs.checks.reach import ended
from indexsmith.inputs.faults import reject
from indexsmith.inputs.phrases import setting
from indexsmith.inputs.tables import CORPORATE_ACTIONS, PRICES
from indexsmith.inputs.workspace import Origin, Workspace

_FAMILY = f"case when {{0}}.type in {DIVIDENDS} then 'cash' when {{0}}.type in {SPLITS} then 'shares' end"
SHARE_FACTOR = f"case when type in {COUNTING_NEW_SHARES} then 1 + ratio else ratio end"


def refuse_dividend_adjustment(work: Workspace) -> None:
    """By default yfinance adjusts Close for dividends too, which shows in more decimals than an exchange quotes."""
    files = [
        number
        for number, origin in enumerate(work.origins)
        if may_be_adjusted(origin) and origin.layout.is_from_yahoo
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
    reject_series(work, adjusted, cause, files)


def reject_series(work: Workspace, rows: str, cause: str, *parameters: object) -> None:
    """Rejects all the closes of each file and security in `rows`, and reports only those rows."""
    if first := reject(work, PRICES, rows, lambda row: cause, *parameters):
        others = f"select file, place from _in_prices semi join {first.rows} using (file, security_id)"
        if rest := reject(work, PRICES, others, lambda row: cause):
            rest.is_sequel = True


def extract_actions(work: Workspace, *, keeps_stored_actions: bool) -> None:
    """Stages the dividend and split columns as corporate actions. `corporate_actions` has the last word on a day."""
    if not any(origin.layout.has("dividend") or origin.layout.has("split") for origin in work.origins):
        return
    work.rows("""
        create or replace temp table _in_column_actions as
        select file, place, date as ex_date, security_id, 'cash_dividend' as type, dividend as amount, null as ratio,
            dividend_sign as sign
        from _in_prices where dividend > 0
        union all
        select file, place, date, security_id, 'split', null, split, null from _in_prices where split not in (0, 1)""")
    same_event = f"""listed.security_id = own.security_id and listed.ex_date = own.ex_date
        and {_FAMILY.format("listed")} = {_FAMILY.format("own")}"""
    is_listed = f"exists (from _in_corporate_actions as listed where {same_event})"
    if keeps_stored_actions:
        is_listed += (
            f" or exists (from {standing_actions(work)} as listed where {same_event} and listed.type <> own.type)"
        )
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


def standing_actions(work: Workspace) -> str:
    return f"(from input.corporate_actions as stored where not {ended(work, CORPORATE_ACTIONS)})"


def may_be_adjusted(origin: Origin) -> bool:
    stated = origin.options.split_adjusted
    return origin.table == "prices" and (origin.layout.is_from_yahoo if stated is None else stated)
