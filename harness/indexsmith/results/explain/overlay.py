"""The figures of a day on top of a basket or of other indices: the parts, exposure, interest, decrement and hedges."""

from collections.abc import Iterator
from datetime import date
from types import SimpleNamespace

from duckdb import DuckDBPyConnection

from indexsmith.results.lookup import OF_SERIES, Series, fetch
from indexsmith.results.underlyings import HAS_UNDERLYING, followed, hedges_on, parts_on
from indexsmith.results.wording import Block, Table, figure, percent

_COUNTS_UNDER = {
    "leverage": "Other has any interest, and Fees any fee.",
    "volatility_target": "Other has any interest, and Fees any fee.",
    "decrement": "Fees has the decrement.",
    "currency_hedge": "Other has the gain of the hedge.",
}
_ANCHORS = "from index_runs where index_id = $index_id and anchor_date >= $previous and anchor_date < $day"
# Days up to an anchor may have had other terms than the definition has now.
_TERMS = f"""
    select
        if({HAS_UNDERLYING}, 'underlying', 'basket') as subject,
        if(anchor_date >= $day, null, definition) as rules,
        cast(coalesce(rules ->> '$.leverage.fee', rules ->> '$.volatility_target.fee') as double) as fee,
        cast(rules ->> '$.decrement.rate' as double) as rate,
        cast(rules ->> '$.decrement.points' as double) as points
    from index_status where index_id = $index_id
"""


def overlay_legend(con: DuckDBPyConnection, series: Series, day: date) -> list[str]:
    """Where the overlay shows among the parts of a move."""
    return [_COUNTS_UNDER[row.overlay] for row in _exposures(con, series, day) if row.overlay in _COUNTS_UNDER]


def explain_overlay(con: DuckDBPyConnection, series: Series, previous: date | None, day: date) -> Iterator[Block]:
    """Changes are since the close of `previous`. A plain basket gives nothing."""
    for row in _exposures(con, series, day):
        if parts := parts_on(con, series, day):
            # An anchor may hold an underlying's level from before a restatement.
            is_anchor = fetch(con, _ANCHORS, index_id=series.index_id, previous=previous, day=day)
            yield from ("", _parts_table(parts, parts_on(con, series, previous) if previous and not is_anchor else []))
        [terms] = fetch(con, _TERMS, index_id=series.index_id, day=day)
        if sentences := list(_sentences(row, terms)):
            yield from ("", *sentences)
        if hedges := hedges_on(con, series, day):
            yield ""
            yield f"Sold forward on {hedges[0].sold_on}. Weights and gains are shares of that day's level:"
            yield _hedges_table(hedges, hedges_on(con, series, previous) if previous else [])


def _exposures(con: DuckDBPyConnection, series: Series, day: date) -> list[SimpleNamespace]:
    rows = fetch(con, f"from index_exposures where {OF_SERIES} and date = $day", **series._asdict(), day=day)
    # Format 1 has only volatility targets, and neither of these columns.
    for row in rows:
        vars(row).setdefault("overlay", "volatility_target")
        vars(row).setdefault("cash_weight", 1 - (row.applied_exposure or 0))
    return rows


def _sentences(row: SimpleNamespace, terms: SimpleNamespace) -> Iterator[str]:
    overlay, cash = row.overlay, row.cash_weight
    has_moved = row.applied_exposure is not None
    if overlay in ("leverage", "volatility_target") and has_moved:
        if row.applied_exposure or overlay == "volatility_target":
            yield f"Exposure to the {terms.subject} on this day: {percent(row.applied_exposure)}."
        if cash and row.rate_id is not None:
            what, verb = ("Cash", "earned") if cash > 0 else ("A loan", "cost")
            rate = f"{figure(row.cash_rate)}% a year: {row.rate_id} with any spread"
            yield f"{what} of {percent(abs(cash))} of the level {verb} {rate}."
        if terms.fee:
            yield f"The fee is {figure(100 * terms.fee)}% a year."
    if overlay == "volatility_target":
        yield (
            f"The {terms.subject} stands at {figure(row.basket_level)}, with a volatility of "
            f"{percent(row.volatility)}. The exposure for a later day is {percent(row.exposure)}."
        )
    elif overlay == "decrement" and has_moved:
        size = f"{figure(terms.points)} points" if terms.points else terms.rate and f"{figure(100 * terms.rate)}%"
        yield f"The decrement is {size} a year." if size else "The level has a decrement."


def _parts_table(parts: list[SimpleNamespace], earlier: list[SimpleNamespace]) -> Table:
    before = {followed(part): part.level for part in earlier}
    rows = []
    for part in parts:
        series = followed(part)
        change = part.level / before[series] - 1 if before.get(series) else None
        names = (part.underlying_id, series) if part.underlying_id else ("Its own securities", None)
        rows.append((*names, figure(part.level), percent(change, 4, "+"), figure(part.fx_rate), percent(part.weight)))
    numeric = ["Level", "Change", "FX rate", "Weight"]
    return Table(["Underlying", "Series", *numeric], rows, numeric)


def _hedges_table(hedges: list[SimpleNamespace], earlier: list[SimpleNamespace]) -> Table:
    before = {(hedge.hedged_currency, hedge.sold_on): hedge.gain for hedge in earlier}
    rows = [
        (
            *(hedge.hedged_currency, percent(hedge.hedged_weight)),
            *map(figure, (hedge.first_spot, hedge.first_forward, hedge.spot, hedge.forward)),
            percent(hedge.gain, 4, "+"),
            percent(hedge.gain - before.get((hedge.hedged_currency, hedge.sold_on), 0), 4, "+"),
        )
        for hedge in hedges
    ]
    numeric = ["Weight", "Spot then", "Sold at", "Spot", "Marked at", "Gain", "In this move"]
    return Table(["Currency", *numeric], rows, numeric)
