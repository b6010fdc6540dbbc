"""A price file without a volume column says nothing about volumes, and none is emptied without a word."""

from indexsmith.common.counting import counted
from indexsmith.inputs.checks.reach import cancelled
from indexsmith.inputs.tables import PRICES
from indexsmith.inputs.workspace import Workspace


def keep_stored_volumes(work: Workspace) -> None:
    """Call it after splits are undone, since the stored volumes are as traded already."""
    if "prices" not in work.stored or not (lacking := work.files_without(PRICES, "volume")):
        return
    work.rows(
        f"""update _in_prices as given set volume = stored.volume
        from (
            from (from input.prices as stored where volume is not null and not {cancelled(work, PRICES)})
            -- Where another file of this load has the row, a conflict must quote the files' own values.
            anti join (from _in_prices where not list_contains($1, file)) using (date, security_id)
        ) as stored
        where list_contains($1, given.file) and given.date = stored.date and given.security_id = stored.security_id""",
        lacking,
    )


def note_emptied_volumes(work: Workspace, among: str) -> None:
    emptied = f"""
        from (from _in_prices where volume is null and {among})
        semi join (from input.prices where volume is not null) using (date, security_id)"""
    for file, place, count in work.rows(f"select file, place, count(*) over () {emptied} order by all limit 1"):
        work.notes.append(
            f"Warning: emptied {counted(count, 'stored volume')}, since the new rows have none. "
            f"The first is at {work.where(file, place)}. The old rows are in input_history.prices."
        )
