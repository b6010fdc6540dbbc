"""Rows given twice: exact repeats count once, and rows that disagree are refused."""

from indexsmith.common.counting import counted
from indexsmith.inputs.faults import reject
from indexsmith.inputs.phrases import plain
from indexsmith.inputs.tables import PRICES, Table
from indexsmith.inputs.workspace import Row, Workspace


def remove_duplicates(work: Workspace, table: Table, among: str = "true") -> None:
    """`among` is a SQL condition that spares rows known to be unique."""
    identity = ", ".join((*table.key, *table.within_key))
    rows = f"(select rowid as id, * from {table.staged} where {among})"
    if _is_unique(work, table, rows, identity):
        return
    content = f"struct_pack({', '.join(table.columns)})"
    work.rows(f"""
        create or replace temp table _in_repeats as
        select id, file, place, {content} as content,
            first(file) over earlier as first_file, first(place) over earlier as first_place,
            first({content}) over earlier as first_content
        from {rows}
        window earlier as (partition by {identity} order by file, place, id)
        qualify row_number() over earlier > 1""")

    def describe(conflict: Row) -> str:
        row, first = conflict["content"], conflict["first_content"]
        name = next(name for name in table.columns if row[name] != first[name])
        named = [key for key in (*table.key, *table.within_key) if row.get(key) is not None]
        return (
            f"two different values of {name} for {' '.join(plain(row[key]) for key in named)}: {plain(row[name])} "
            f"here, {plain(first[name])} in {work.where(conflict['first_file'], conflict['first_place'])}."
        )

    reject(work, table, "from _in_repeats where content is distinct from first_content", describe)
    if removed := work.value(f"delete from {table.staged} where rowid in (select id from _in_repeats)"):
        work.notes.append(f"{table.name}: {counted(removed, 'exact duplicate row')} counted once.")


def _is_unique(work: Workspace, table: Table, rows: str, identity: str) -> bool:
    if table is not PRICES:
        return bool(work.value(f"select count(*) = count(distinct hash({identity})) from {rows}"))
    # One bit a day for each security is several times quicker than a hash table of millions of closes.
    [(count, first, span)] = work.rows(f"select count(*), min(date), max(date) - min(date) from {rows}")
    if not count:
        return True
    days = f"select bitstring_agg(date - ?, 0, {span}) as days from {rows} group by security_id"
    return bool(count == work.value(f"select sum(bit_count(days)) from ({days})", first))
