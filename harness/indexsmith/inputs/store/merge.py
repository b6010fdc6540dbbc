"""Brings a stored table into line with its staged rows, and keeps what they replace in `input_history`."""

from dataclasses import dataclass
from datetime import date

from duckdb import DuckDBPyConnection

from indexsmith.common.counting import counted
from indexsmith.inputs.checks.reach import Reach, cancelled, replaces
from indexsmith.inputs.store.changes import name_withdrawn, note_replaced_ids, pair_rows, record_changes
from indexsmith.inputs.tables import CORPORATE_ACTIONS, PRICES, STORED, Table, same
from indexsmith.inputs.workspace import Workspace

_RECORDS = {
    "input_history.changes": "load_id integer, table_name varchar, date date, security_id varchar, index_id varchar, "
    "old_row varchar, new_row varchar",
    "input_history.set_aside": "load_id integer, table_name varchar, security_id varchar, message varchar, "
    "date date, index_id varchar, new_id varchar, is_open boolean",
}


@dataclass(frozen=True)
class Change:
    added: int = 0
    corrected: int = 0
    withdrawn: int = 0
    lacking: int = 0  # of the withdrawn rows, those that were not cancelled
    first_lacking: str = ""


def create_tables(con: DuckDBPyConnection) -> None:
    """Also adds the tables and columns that an older database lacks."""
    con.execute("create schema if not exists input; create schema if not exists input_history")
    wanted = dict(_RECORDS)
    for table in STORED:
        columns = [f"{field.name} {field.sql_type}" for field in table.fields if field.is_stored]
        wanted[f"input.{table.name}"] = ", ".join(columns)
        wanted[f"input_history.{table.name}"] = ", ".join([*columns, "replaced_in_load bigint"])
    listing = """select schema_name || '.' || table_name, list(column_name) from duckdb_columns()
        where database_name = current_database() group by all"""
    present = dict(con.execute(listing).fetchall())
    for name, definition in wanted.items():
        if name not in present:
            con.execute(f"create table {name} ({definition})")
            continue
        for column in definition.split(", "):
            if column.split()[0] not in present[name]:
                con.execute(f"alter table {name} add column {column}")


def store(work: Workspace, table: Table, reach: Reach, *, load_id: int, among: str, last_close: date | None) -> Change:
    """Only rows that meet `among` can differ. `last_close` is the last date of the prices before this load."""
    columns = ", ".join(table.columns)
    target, given = f"input.{table.name}", f"(from {table.staged} where {among})"
    order = "security_id, date" if table is PRICES else "all"
    if last_close is None and not work.rows(f"select 1 from {target} limit 1"):
        return Change(work.value(f"insert into {target} by name select {columns} from {table.staged} order by {order}"))

    same_row = same(table.columns)
    outgoing = work.value(f"""
        create or replace temp table _in_outgoing as
        with affected as (
            select rowid as id, *, {cancelled(work, table)} as is_cancelled from {target} as stored
            where {among} and ({reach.dropped(table)} or exists (from {given} as given where {replaces(table)}))
        )
        from affected as stored anti join {given} as given on {same_row}""")
    incoming = work.value(f"""
        create or replace temp table _in_incoming as
        select {columns} from {given} as given anti join (from {target} where {among}) as stored on {same_row}""")
    if not outgoing and not incoming:
        return Change()
    pair_rows(work, table)
    record_changes(work, table, load_id, last_close)
    replaced = f"select {columns}, ? as replaced_in_load from _in_outgoing order by all"
    work.rows(f"insert into input_history.{table.name} by name {replaced}", load_id)
    work.rows(f"delete from {target} where rowid in (select id from _in_outgoing)")
    work.rows(f"insert into {target} by name from _in_incoming order by {order}")

    if table is CORPORATE_ACTIONS:
        note_replaced_ids(work)
    cancellations, names = name_withdrawn(work, table, is_cancelled=True)
    if cancellations:
        work.notes.append(f"{table.name}: withdrew {counted(cancellations, 'cancelled row')} ({names}).")
    lacking, names = name_withdrawn(work, table, is_cancelled=False)
    withdrawn = cancellations + lacking
    corrected = outgoing - withdrawn
    return Change(incoming - corrected, corrected, withdrawn, lacking, names)
