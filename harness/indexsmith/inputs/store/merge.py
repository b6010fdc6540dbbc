"""Brings a stored table into line with its staged rows, and keeps what they replace in `input_history`."""

from dataclasses import dataclass
from datetime import date

from duckdb import DuckDBPyConnection

from indexsmith.inputs.tables import PRICES, STORED, Kind, Table
from indexsmith.inputs.workspace import Workspace

_RECORDS = {
    "input_history.changes": "load_id integer, table_name varchar, date date, security_id varchar, index_id varchar, "
    "old_row varchar, new_row varchar",
    "input_history.set_aside": "load_id integer, table_name varchar, security_id varchar, message varchar",
}


@dataclass(frozen=True)
class Change:
    added: int = 0
    corrected: int = 0
    withdrawn: int = 0
    since: date | None = None  # the earliest date touched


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


def store(work: Workspace, table: Table, load_id: int, *, withdrawable: str, among: str) -> Change:
    """Stored rows that meet `withdrawable` go unless they are given again. Only rows that meet `among` can differ."""
    columns, key = ", ".join(table.columns), ", ".join(table.key)
    target, given = f"input.{table.name}", f"(from {table.staged} where {among})"
    order = "security_id, date" if table is PRICES else "all"
    if not work.rows(f"select 1 from {target} limit 1"):
        added = work.value(f"insert into {target} select {columns} from {table.staged} order by {order}")
        return Change(added, since=date.min if added else None)

    same_row, same_key = _same(table.columns), _same(list(table.key))
    work.rows(f"""
        create or replace temp table _in_outgoing as
        with affected as (
            select rowid as id, * from {target} as stored
            where {among} and (({withdrawable}) or exists (from {given} as given where {same_key}))
        )
        from affected as stored anti join {given} as given on {same_row}""")
    work.rows(f"""
        create or replace temp table _in_incoming as
        select {columns} from {given} as given anti join (from {target} where {among}) as stored on {same_row}""")
    replaced = f"select {columns}, ? as replaced_in_load from _in_outgoing order by all"
    work.rows(f"insert into input_history.{table.name} by name {replaced}", load_id)
    outgoing = work.value(f"delete from {target} where rowid in (select id from _in_outgoing)")
    incoming = work.value(f"insert into {target} from _in_incoming order by {order}")

    # Within a key, a row that goes and a row that comes make one correction.
    both = f"(select {columns}, true as is_new from _in_incoming union all select {columns}, false from _in_outgoing)"
    corrected = work.value(f"""
        select coalesce(sum(pairs), 0)
        from (select least(count_if(is_new), count_if(not is_new)) as pairs from {both} group by {key})""")
    dated = [field.name for field in table.fields if field.kind is Kind.DATE and field.is_required]
    since = work.value(f"select min({dated[0]}) from {both}") if dated else date.min if outgoing else None
    return Change(incoming - corrected, corrected, outgoing - corrected, since)


def _same(columns: list[str]) -> str:
    return " and ".join(f"stored.{name} is not distinct from given.{name}" for name in columns)
