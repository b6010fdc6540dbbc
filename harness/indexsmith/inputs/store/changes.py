"""Pairs the rows that a load takes away with those that it brings, and puts them on record for a hold to quote."""

from datetime import date

from indexsmith.common.counting import listed
from indexsmith.inputs.phrases import plain, shown
from indexsmith.inputs.tables import CORPORATE_ACTIONS, SECURITIES, Kind, Table, same
from indexsmith.inputs.workspace import Workspace

_MOST_RECORDED = 10_000
_MOST_NAMED = 5


def pair_rows(work: Workspace, table: Table) -> None:
    """Fills `_in_changes`. Under one key or action_id, a row that goes and one that comes are a correction."""
    terms = list(table.key)
    if table is CORPORATE_ACTIONS:
        is_amended = """(action_id is not null and (action_id, security_id) in (
            select action_id, security_id from _in_outgoing intersect select action_id, security_id from _in_incoming
        )) is true"""
        terms = ["security_id", f"if({is_amended}, action_id, concat_ws(' ', ex_date, type))"]
    if table.within_key:
        terms.append(f"row_number() over (partition by {', '.join(terms)} order by {', '.join(table.columns)})")
    names = [f"pair_{number}" for number in range(len(terms))]
    pair = ", ".join(f"{term} as {name}" for term, name in zip(terms, names, strict=True))
    row = f"struct_pack({', '.join(table.columns)})"
    work.rows(f"""
        create or replace temp table _in_changes as
        select old_row, new_row, is_cancelled
        from (select {row} as old_row, is_cancelled, {pair} from _in_outgoing) as stored
        full join (select {row} as new_row, {pair} from _in_incoming) as given on {same(names)}""")


def record_changes(work: Workspace, table: Table, load_id: int, last_close: date | None) -> None:
    """Call it before the table changes. Rows added after `last_close` are the ordinary news of a day."""
    day = table.dated_by
    is_late = f"new_row.{day} <= $last_close"
    if table is SECURITIES:
        is_late = f"({is_late}) is not false and new_row.security_id in (select security_id from input.securities)"
    about = [
        f"coalesce({table.column_or_null(name, 'old_row')}, {table.column_or_null(name, 'new_row')})"
        for name in ("security_id", "index_id")
    ]
    work.con.execute(
        f"""insert into input_history.changes
        select $load_id, $name, day, {", ".join(about)}, {_text(table, "old_row")}, {_text(table, "new_row")}
        from (
            select *, least(old_row.{day}, new_row.{day}) as day from _in_changes where old_row is not null or {is_late}
            order by day nulls first, old_row, new_row limit {_MOST_RECORDED})""",
        {"load_id": load_id, "name": table.name, "last_close": last_close},
    )


def name_withdrawn(work: Workspace, table: Table, *, is_cancelled: bool) -> tuple[int, str]:
    """How many rows went with none in their place, and the first few."""
    rows = f"from _in_changes where new_row is null and is_cancelled = {is_cancelled}"
    count = work.value(f"select count(*) {rows}")
    if not count:
        return 0, ""
    names = dict.fromkeys(name for name in ("index_id", "security_id", *table.key) if name in table.columns)
    columns = ", ".join(f"old_row.{name}" for name in names)
    first = work.rows(f"select {columns} {rows} order by all limit {_MOST_NAMED}")
    text = ", ".join(" ".join(plain(value) for value in row if value is not None) for row in first)
    return count, text + (f" and {count - len(first):,} more" if count > len(first) else "")


def note_replaced_ids(work: Workspace) -> None:
    if pairs := work.rows("""
        select old_row.action_id, new_row.action_id, old_row.security_id, old_row.ex_date from _in_changes
        where old_row.action_id <> new_row.action_id and not is_cancelled order by all"""):
        names = [f"{shown(new)} replaced {shown(old)} ({plain(security)} {day})" for old, new, security, day in pairs]
        work.notes.append(
            f"corporate_actions: {listed(names)}. They have different action_ids, but the same date, security and "
            "type. If both are real, give them in one row."
        )


def _text(table: Table, row: str) -> str:
    """SQL for a text such as 'close 50.01, volume 1000'. The date and the ids are in it only if they changed."""
    parts = []
    for field in (field for field in table.fields if field.is_stored and field.kind is not Kind.READING):
        value = f"{row}.{field.name}::varchar"
        if field.sql_type == "double":
            value = rf"regexp_replace({value}, '\.0$', '')"
        part = rf"'{field.name} ' || left(regexp_replace({value}, '\pC', ' ', 'g'), 80)"
        if field.name in (table.dated_by, "security_id", "index_id"):
            part = f"case when old_row.{field.name} <> new_row.{field.name} then {part} end"
        parts.append(part)
    return f"case when {row} is not null then coalesce(nullif(concat_ws(', ', {', '.join(parts)}), ''), 'listed') end"
