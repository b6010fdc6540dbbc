"""Restores closes, volumes and dividends that a vendor has adjusted for splits."""

from indexsmith.action_types import DIVIDENDS, SPLITS
from indexsmith.inputs.checks.price_actions import SHARE_FACTOR, may_be_adjusted, reject_series, standing_actions
from indexsmith.inputs.faults import reject
from indexsmith.inputs.phrases import listing, plain, setting
from indexsmith.inputs.tables import CORPORATE_ACTIONS, PRICES
from indexsmith.inputs.workspace import Row, Workspace

# Across a split of 4, closes as traded fall to a quarter and adjusted ones do not move. `by_close` is the move as a
# part of that fall: 1 if as traded, 0 if adjusted. It counts only for a split too large to be a day's trading.
# `by_adjusted` is the same for close / adjusted close, in which the market's move cancels, so it tells for any split.
_VERDICTS = """
    with closes as (
        select file, security_id, date, close, try_cast(replace(adjusted_close, ',', '.') as double) as written,
            case when written > 0 and isfinite(written) then written end as adjusted
        from _in_prices semi join _in_splits using (file, security_id) where close > 0
    ), moves as (
        select file, security_id, date, lag(date) over in_turn as day_before, lag(close) over in_turn / close as fall,
            fall * adjusted / lag(adjusted) over in_turn as own_fall
        from closes window in_turn as (partition by file, security_id order by date)
    ), steps as (
        select file, security_id, nullif(ln(product(factor)), 0) as size,
            case when abs(size) > ln(1.19) then ln(fall) / size end as by_close, ln(own_fall) / size as by_adjusted
        from moves join _in_splits using (file, security_id)
        where ex_date > day_before and ex_date <= date
        group by file, security_id, date, fall, own_fall
    ), votes as (
        select file, security_id,
            bool_or(coalesce(by_adjusted, by_close) < 1 / 3) is true as shows_adjusted,
            bool_or(coalesce(by_adjusted, by_close) > 2 / 3 or (abs(size) > ln(1.4) and abs(by_close - 1) < 0.2))
                is true as shows_traded
        from (select distinct file, security_id from _in_splits) left join steps using (file, security_id)
        group by all
    )
    -- Where a security's own numbers say nothing, the rest of its file may.
    select file, security_id, case
        when list_contains(?::integer[], file) then true
        when shows_adjusted or shows_traded then if(shows_adjusted = shows_traded, null, shows_adjusted)
        when bool_or(shows_adjusted) over one_file <> bool_or(shows_traded) over one_file
            then bool_or(shows_adjusted) over one_file
    end as is_adjusted
    from votes window one_file as (partition by file)"""


def undo_split_adjustment(work: Workspace, *, keeps_stored_actions: bool) -> None:
    actions = "select *, 1 as precedence from _in_corporate_actions"
    if keeps_stored_actions:
        actions += f" union all by name select *, 2 as precedence from {standing_actions(work)}"
    listed = f"""(
        select security_id, ex_date, {SHARE_FACTOR} as factor, precedence, type
        from ({actions}) where type in {SPLITS})"""
    work.rows("create temp table _in_verdicts (file integer, security_id varchar, is_adjusted boolean)")
    if files := [number for number, origin in enumerate(work.origins) if may_be_adjusted(origin)]:
        _list_splits(work, files, listed)
        stated = [number for number in files if work.origins[number].options.split_adjusted]
        work.rows(f"insert into _in_verdicts {_VERDICTS}", stated)
        _reject_undecided(work)
        _restore_prices(work)
        _reject_adjusted_corrections(work, files, listed)
    _restore_dividends(work, listed)


def _list_splits(work: Workspace, files: list[int], listed: str) -> None:
    """A file is taken to know of splits up to its own last day."""
    work.rows(
        f"""create temp table _in_splits as
        with spans as (
            select file, security_id, min(date) as first_date, max(date) as last_date
            from _in_prices where file in (select unnest(?)) group by all
        ), candidates as (
            select file, security_id, date as ex_date, split as factor, 0 as precedence, 'split' as type
            from _in_prices semi join spans using (file) where split not in (0, 1)
            union
            select file, security_id, ex_date, factor, precedence, type from {listed} join spans using (security_id)
            where ex_date > first_date and ex_date <= last_date and factor <> 1
        )
        from candidates qualify precedence = min(precedence) over (partition by file, security_id, ex_date)""",
        files,
    )


def _reject_undecided(work: Workspace) -> None:
    undecided = """
        select file, security_id, min(place) as place
        from _in_prices join _in_splits using (file, security_id) join _in_verdicts using (file, security_id)
        where is_adjusted is null and (date < ex_date or (date = ex_date and dividend > 0))
        group by all"""
    cause = (
        "the numbers around this security's splits do not show whether its closes are adjusted for them. "
        f"Put {setting('prices', 'split_adjusted: true')} if they are, or `false` if they are as traded."
    )
    reject_series(work, undecided, cause)


def _reject_adjusted_corrections(work: Workspace, files: list[int], listed: str) -> None:
    """A file that ends before a split may have been downloaded after it. The stored closes show that."""
    rows = f"""
        select given.file, given.security_id, min(given.place) as place
        from _in_prices as given
        join input.{PRICES.name} as stored using (security_id, date)
        join lateral (
            select ln(product(factor)) as size from (select distinct ex_date, factor from {listed} as splits
            where splits.security_id = given.security_id and splits.ex_date > given.date)
        ) on true
        where given.file in {(*files, -1)} and given.close > 0 and abs(size) > ln(1.19)
            and abs(ln(stored.close / greatest(given.close, 1e-300)) / size - 1) < 0.2
        group by all"""
    cause = (
        "this security's closes differ from the stored ones by a later split, so they look adjusted for it. Give a "
        f"file that goes on past the split, or put {setting('prices', 'split_adjusted: false')} if they are as traded."
    )
    reject_series(work, rows, cause)


def _restore_prices(work: Workspace) -> None:
    work.rows("""
        create temp table _in_adjusted as
        select prices.rowid as id, security_id,
            coalesce(product(factor) filter (ex_date > date), 1) as price_factor,
            -- A dividend on a split's day is quoted for a share before the split.
            product(factor) as dividend_factor
        from _in_prices as prices
        join _in_splits using (file, security_id) join _in_verdicts using (file, security_id)
        where is_adjusted and ex_date >= date
        group by all""")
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


def _restore_dividends(work: Workspace, listed: str) -> None:
    """A dividend file ends before its download does, so it is taken to know of splits up to the last close."""
    origins = {n: origin for n, origin in enumerate(work.origins) if origin.table == CORPORATE_ACTIONS.name}
    stated = [n for n, origin in origins.items() if origin.options.split_adjusted]
    like_closes = [
        n for n, origin in origins.items() if origin.options.split_adjusted is None and origin.layout.is_from_yahoo
    ]
    if not stated and not like_closes:
        return
    work.rows(
        f"""create temp table _in_dividend_factors as
        with closes as (
            select security_id, max(date) as last_date, min(date) filter (file is not null) as first_given
            from (from _in_prices union all by name from input.{PRICES.name}) group by all
        ), splits as (
            from (
                from {listed} union
                select security_id, date, split, 0, 'split' from _in_prices where split not in (0, 1)
            ) qualify precedence = min(precedence) over (partition by security_id, ex_date)
        ), verdicts as (
            select security_id, bool_or(is_adjusted) as is_adjusted from _in_verdicts group by all
        )
        select file, place, security_id, product(factor) as factor, case
            when list_contains($1::integer[], file) or any_value(is_adjusted) then true
            when any_value(first_given) < max(splits.ex_date) then false
        end as is_undone
        from _in_corporate_actions as given
        join splits using (security_id) join closes using (security_id) left join verdicts using (security_id)
        where list_contains($1::integer[] || $2::integer[], file) and given.type in {DIVIDENDS}
            and splits.ex_date between given.ex_date and last_date
        group by file, place, security_id""",
        stated,
        like_closes,
    )
    reject(work, CORPORATE_ACTIONS, "from _in_dividend_factors where is_undone is null", _undecided_dividend)
    work.rows("""
        update _in_corporate_actions as given set amount = round(amount * factor, 10) from _in_dividend_factors as found
        where is_undone and given.file = found.file and given.place = found.place""")
    if undone := work.rows("select distinct security_id from _in_dividend_factors where is_undone order by all"):
        work.notes.append(
            f"Undid the split adjustment in the dividends of {listing(name for (name,) in undone)}. "
            f"If they were as paid already, put {setting('corporate_actions', 'split_adjusted: false')}."
        )


def _undecided_dividend(row: Row) -> str:
    return (
        f"{plain(row['security_id'])} has a later split, and no closes in this load show whether the dividend is "
        f"adjusted for it. Put {setting('corporate_actions', 'split_adjusted: true')} if it is, or else `false`."
    )
