"""How a security fared at a selection: its screens, its rank, and the cap that bound it."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby
from types import SimpleNamespace

from duckdb import DuckDBPyConnection

from indexsmith.common.counting import counted, listed
from indexsmith.engine.database import has_table
from indexsmith.results.lookup import fetch
from indexsmith.results.wording import Block, Table, percent

_OF_CANDIDATE = "index_id = $index_id and selection_date = $selection_date and security_id = $security_id"


def selections_that_count(con: DuckDBPyConnection, index_id: str, day: date) -> list[SimpleNamespace]:
    """Newest first: those pending, the one in force and, if that only reweighted, the one that chose the members."""
    return fetch(
        con,
        """
        select *, kind != 'start' and effective_date >= $day as is_pending
        from (
            select distinct selection_date, kind, effective_date from index_selections
            where index_id = $index_id and selection_date <= $day
        )
        qualify is_pending
            or row_number() over (partition by is_pending order by effective_date desc, kind) = 1
            or kind != 'reweighting'
            and row_number() over (partition by is_pending, kind = 'reweighting' order by effective_date desc, kind) = 1
        order by effective_date desc, kind
        """,
        index_id=index_id,
        day=day,
    )


def explain_selection(
    con: DuckDBPyConnection, index_id: str, selection: SimpleNamespace, security_id: str
) -> Iterator[Block]:
    keys = {"index_id": index_id, "selection_date": selection.selection_date, "security_id": security_id}
    timing = "pending until" if selection.is_pending else "in force since"
    kind = "Reweighting" if selection.kind == "reweighting" else "Selection"
    heading = f"{kind} of {selection.selection_date}, {timing} the close of {selection.effective_date}"
    rows = fetch(
        con,
        f"from index_selections where {_OF_CANDIDATE} and kind = $kind and effective_date = $effective_date",
        **keys,
        kind=selection.kind,
        effective_date=selection.effective_date,
    )
    if not rows:
        yield f"{heading}: not a candidate."
        return
    row = rows[0]
    yield f"{heading}: {'selected' if row.is_selected else f'not selected, out at {row.stage}'}."
    facts = {
        "Reason": row.reason,
        "Theme": row.theme,
        "Rank": row.rank,
        "Uncapped weight": percent(row.uncapped_weight, 4),
        "Target weight": percent(row.target_weight, 4),
        "Bound by": row.bound_by or ("no cap" if row.is_selected else None),
        # A database of format 1 has neither column.
        "Weight read on the fixing day": percent(getattr(row, "fixing_weight", None), 4),
        "Bound there by": getattr(row, "fixing_bound_by", None),
    }
    yield from (f"  {name}: {value}" for name, value in facts.items() if value)
    if selection.kind != "reweighting":
        yield from _screens(
            fetch(con, f"select distinct * from index_screenings where {_OF_CANDIDATE} order by screen_no", **keys)
        )
    if has_table(con, "index_fields"):
        yield from _fields(fetch(con, f"from index_fields where {_OF_CANDIDATE} order by date, field_no", **keys))


def _fields(fields: list[SimpleNamespace]) -> Iterator[Block]:
    for day, rows in groupby(fields, lambda row: row.date):
        shown = [(row.field, "missing" if row.value is None else f"{row.value:,.12g}", row.formula) for row in rows]
        yield ""
        yield Table([f"Field on {day}", "Value", "Formula"], shown, ["Value"])


def _screens(screens: list[SimpleNamespace]) -> Iterator[Block]:
    shown, without_data = [], []
    for row in screens:
        if row.passes and row.reading == "no data":
            without_data.append(row.screen)
        else:
            result = "passes" if row.passes else "exempt" if row.is_exempt else "fails"
            shown.append((row.screen, result, row.reading, row.requirement))
    if shown:
        yield ""
        yield Table(["Screen", "Result", "Value", "Limit"], shown)
    if without_data:
        yield f"Passed for want of data, {counted(len(without_data), 'screen')}: {listed(without_data, 5)}."
