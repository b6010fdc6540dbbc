"""Tells a folder that holds the whole history from one that holds only new or corrected rows."""

from indexsmith.inputs.phrases import listing
from indexsmith.inputs.workspace import Workspace


def holds_whole_history(work: Workspace) -> bool:
    """In doubt the answer is no, since a merge withdraws nothing."""
    if "prices" not in work.stored:
        return True
    [(stored, first_date, last_date)] = work.rows("select count(*), min(date), max(date) from input.prices")
    if not stored:
        return True
    [(given, start, end)] = work.rows("select count(*), min(date), max(date) from _in_prices where close is not null")
    # A few corrections can touch the first day and the last, but they are not half of the history.
    if 2 * given < stored or start > first_date or end < last_date:
        return False
    # One first close may have been withdrawn, if the folder takes the security up with its second.
    lacking = work.rows("""
        with starts as (select security_id, unnest(min(date, 2)) as date from input.prices group by security_id)
        select security_id from starts
        except
        select security_id from _in_prices semi join starts using (security_id, date) where close is not null
        order by all""")
    if lacking:
        work.notes.append(
            f"The folder lacks the first stored closes of {listing(name for (name,) in lacking)}, so it was not taken "
            "for the whole history: its rows were added to the stored ones, and none was withdrawn."
        )
    return not lacking


def changed_prices(work: Workspace) -> str:
    """A SQL condition for the days whose given closes are not just the stored ones, to spare comparing the rest."""
    if "prices" not in work.stored:
        return "true"
    digest = "select date, sum(hash(hash(security_id, close, volume))) as digest from {} group by date"
    work.rows(f"""
        create or replace temp table _in_changed_days as
        select date from ({digest.format("_in_prices")} union all {digest.format("input.prices")})
        group by date having count(*) = 1 or min(digest) <> max(digest)""")
    return "date in (select date from _in_changed_days)"
