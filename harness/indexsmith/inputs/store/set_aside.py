"""Keeps the rows that loads have left out. Each is open, and stops the indices that need it, until it comes again."""

from dataclasses import asdict

from indexsmith.common.rows import insert_rows
from indexsmith.inputs.checks.reach import Reach
from indexsmith.inputs.report import SetAsideRow
from indexsmith.inputs.tables import SECURITIES, STORED, same
from indexsmith.inputs.workspace import Workspace


def store_set_aside(work: Workspace, reach: Reach, load_id: int, rows: list[SetAsideRow]) -> None:
    _close_corrected(work, reach)
    records = [asdict(row) | {"table_name": row.table, "load_id": load_id, "is_open": True} for row in rows]
    for record in records:
        del record["table"]
    insert_rows(work.con, "input_history.set_aside", records)


def _close_corrected(work: Workspace, reach: Reach) -> None:
    """By a good row for the same security and day, or by a whole history, which repeats a row that is still bad."""
    names = {name for (name,) in work.rows("select distinct table_name from input_history.set_aside where is_open")}
    for table in (table for table in STORED if table.name in names):
        # A committee's list is given whole, and the id in it may be what was wrong.
        subject = same(["index_id" if "index_id" in table.columns else "security_id"])
        is_same_day = "true" if table is SECURITIES else f"given.{table.dated_by} = stored.date"
        work.rows(
            f"""update input_history.set_aside as stored set is_open = false
            where is_open and table_name = ?
                and (? or exists (from {table.staged} as given where {subject} and {is_same_day}))""",
            table.name,
            reach.is_whole and table in reach.with_files,
        )
