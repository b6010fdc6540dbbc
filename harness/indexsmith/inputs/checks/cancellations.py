"""Rows marked as cancelled: they are never stored, and they withdraw the rows that they name."""

from collections.abc import Iterable

from indexsmith.common.counting import counted
from indexsmith.inputs.phrases import listing
from indexsmith.inputs.tables import CORPORATE_ACTIONS, Table, same
from indexsmith.inputs.workspace import Workspace

_CANCELLED = ("cancelled", "canceled", "storniert")
_ORDINARY = (
    *("announced", "declared", "pending", "approved", "confirmed", "final", "active", "effective", "completed", "paid"),
    *("new", "amended", "updated", "ok", "angekündigt", "bestätigt", "aktiv"),
)
# For each column, the words that cancel a row and those that plainly do not. 1_0 is how the number 1.0 is staged.
_WORDS = {
    "cancelled": (
        (*_CANCELLED, "true", "t", "yes", "y", "x", "1", "1_0", "ja", "j", "wahr"),
        ("false", "f", "no", "n", "0", "0_0", "nein", "falsch"),
    ),
    "status": (_CANCELLED, _ORDINARY),
}


def read_flags(work: Workspace, table: Table) -> None:
    """Leaves `cancelled` filled in the cancelled rows only."""
    columns = ("cancelled", "status") if table is CORPORATE_ACTIONS else ("cancelled",)
    tests = []
    for column in (column for column in columns if work.files_with(table, column)):
        yes, no = _WORDS[column]
        tests.append(f"{column} in {yes}")
        if odd := work.rows(
            f"select distinct {column} from {table.staged} where {column} not in {yes + no} order by 1"
        ):
            work.notes.append(
                f"{table.name}: the column '{column}' has {listing(word for (word,) in odd)}, which is not read: "
                "such rows count as any other. To withdraw a row, write 'cancelled'."
            )
    if tests:
        work.rows(f"update {table.staged} set cancelled = case when {' or '.join(tests)} then 'yes' end")


def separate_cancellations(work: Workspace, table: Table) -> None:
    rows = f"from {table.staged} where cancelled is not null"
    if work.value(f"create temp table _in_cancelled_{table.name} as {rows}"):
        work.rows(f"delete {rows}")
        work.cancelling.add(table)


def apply_cancellations(work: Workspace, table: Table) -> None:
    """Takes out the staged rows that are cancelled, and lists the stored ones."""
    stored = _named(table, f"input.{table.name}")
    if table is CORPORATE_ACTIONS:
        stored += f" union all by name {_ONLY_ACTION_OF_ITS_KEY}"
    work.rows(f"create or replace temp table _in_named_stored as {stored}")
    work.rows(f"create temp table _in_cancelled_ids_{table.name} as select id from _in_named_stored")
    work.rows(f"create or replace temp table _in_named_staged as {_named(table, table.staged)}")
    _drop_staged(work, table)
    idle = work.rows(f"""
        select file, place from _in_cancelled_{table.name}
        except select by_file, by_place from _in_named_stored
        except select by_file, by_place from _in_named_staged order by all""")
    if idle:
        work.notes.append(
            f"{table.name}: nothing to withdraw for {counted(len(idle), 'cancelled row')}, "
            f"the first at {work.where(*idle[0])}. No such row is stored."
        )


def _drop_staged(work: Workspace, table: Table) -> None:
    """A cancellation ends the row that it repeats, or else those above it. What follows is their replacement."""
    work.rows("""
        create or replace temp table _in_void as
        select id, file, place, by_file, by_place, bool_or(agrees) over one as is_repeated from _in_named_staged
        window one as (partition by by_file, by_place)
        qualify (file, place) <= coalesce(max((file, place)) filter (agrees) over one, (by_file, by_place))""")
    work.rows(f"delete from {table.staged} where rowid in (select id from _in_void)")
    for file, place, by_file, by_place in work.rows(
        "select file, place, by_file, by_place from _in_void where not is_repeated order by all limit 1"
    ):
        work.notes.append(
            f"{work.where(file, place)} was left out, since {work.where(by_file, by_place)} cancels it, though with "
            "other values. A row that replaces a cancelled one goes below it."
        )


def _named(table: Table, rows: str) -> str:
    """SQL for each of `rows` with each cancellation that names it."""
    pairs = f"""
        select stored.rowid as id, stored.*, given.file as by_file, given.place as by_place,
            {_agrees(table.columns)} as agrees
        from {rows} as stored join _in_cancelled_{table.name} as given"""
    if table is not CORPORATE_ACTIONS:
        return f"{pairs} on {same(table.key)} where {_agrees(table.within_key)}"
    return f"""
        {pairs} on stored.action_id = given.action_id
        union all
        {pairs} on {same(table.key)} where {_agrees(("amount", "other_security_id"))} and {_GOES_BY_KEY}"""


def _agrees(columns: Iterable[str]) -> str:
    """In every column that the cancellation fills."""
    return " and ".join(["true", *(f"(given.{name} is null or {same([name])})" for name in columns)])


# An id that was never seen may be that of an action which was stored before the vendor sent ids.
_GOES_BY_KEY = """(given.action_id is null or (stored.action_id is null and (given.action_id in (
    select action_id from input.corporate_actions
    union all select action_id from input_history.corporate_actions
    union all select action_id from _in_corporate_actions)) is not true))"""

# The amount need not match where there never was a choice. The history counts, so that a second load of a file
# does not take the dividend that the first one left.
_ONLY_ACTION_OF_ITS_KEY = f"""
    select stored.rowid as id, given.file as by_file, given.place as by_place
    from input.corporate_actions as stored
    join _in_cancelled_corporate_actions as given using (ex_date, security_id, type)
    semi join (
        select ex_date, security_id, type from (
            from input.corporate_actions
            union all by name from input_history.corporate_actions
            union all by name from _in_corporate_actions
        ) group by all having count(*) = 1
    ) using (ex_date, security_id, type)
    where {_GOES_BY_KEY}"""
