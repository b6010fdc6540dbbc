"""Collects bad rows. Each check takes its own out of the staged rows, so that the next check can go on."""

from collections.abc import Callable
from typing import Any

from indexsmith.common.counting import counted
from indexsmith.inputs.tables import CORPORATE_ACTIONS, STORED, Table, same
from indexsmith.inputs.workspace import Fault, Row, Workspace

Describe = Callable[[Row], str]


def mark(work: Workspace, table: Table, rows: str, describe: Describe, *parameters: Any) -> Fault | None:
    """Notes the rows of a query as bad. A file that is only read, not stored, is refused at its first."""
    fault = Fault(table, f"_in_fault_{len(work.faults)}", describe)
    if not work.value(f"create or replace temp table {fault.rows} as {rows}", *parameters):
        return None
    if table not in STORED:
        [row] = work.records(f"from {fault.rows} order by file, place limit 1")
        raise work.error(row["file"], row["place"], describe(row))
    work.faults.append(fault)
    return fault


def reject(work: Workspace, table: Table, rows: str, describe: Describe, *parameters: Any) -> Fault | None:
    """Marks the rows of a query, and takes them out."""
    fault = mark(work, table, rows, describe, *parameters)
    _sweep(work, table)
    return fault


def _sweep(work: Workspace, table: Table) -> None:
    """Moves marked rows to `table.rejected`, each with the number of its first fault."""
    marked = [(n, fault) for n, fault in enumerate(work.faults) if fault.table is table and not fault.is_swept]
    for number, fault in marked:
        work.rows(f"""
            insert into {table.rejected} by name
            select *, {number} as fault from {table.staged} semi join {fault.rows} using (file, place)""")
        work.rows(
            f"delete from {table.staged} as given using {fault.rows} as bad where {same(('file', 'place'), 'bad')}"
        )
        fault.is_swept = True
    if marked and work.sets_aside:
        # The rows of one key are replaced together, so a part of them would withdraw the stored rest.
        relatives = (
            f"{table.staged} as given where exists (from {table.rejected} as bad where {same(table.key, 'bad')})"
        )
        if count := work.value(f"delete from {relatives}"):
            work.notes.append(
                f"{table.name}: also left out {counted(count, 'row')} with the same {', '.join(table.key)} "
                "as a row that was set aside."
            )


def bad_rows(work: Workspace) -> str:
    """SQL for the rejected rows of all tables. There must be some."""
    tables = dict.fromkeys(fault.table for fault in work.faults)
    return f"({' union all '.join(map(_subjects, tables))})"


def _subjects(table: Table) -> str:
    new_id = "if(type = 'id_change', other_security_id, null)" if table is CORPORATE_ACTIONS else "null::varchar"
    return f"""
        select fault, file, place, {table.column_or_null("security_id", "bad")} as security_id,
            {table.dated_by} as date, {table.column_or_null("index_id", "bad")} as index_id, {new_id} as new_id
        from {table.rejected} as bad"""
