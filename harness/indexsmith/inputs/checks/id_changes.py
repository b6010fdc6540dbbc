"""Changes of id: each new id has one predecessor, and a merger that looks like one is pointed out."""

from indexsmith.common.counting import listed
from indexsmith.inputs.checks.reach import Reach
from indexsmith.inputs.checks.row_rules import refuse
from indexsmith.inputs.phrases import plain
from indexsmith.inputs.tables import CORPORATE_ACTIONS, PRICES
from indexsmith.inputs.workspace import Workspace


def check_id_changes(work: Workspace, reach: Reach) -> None:
    """Two id_changes of one security on one date share a key, so they are refused as duplicates."""
    rivals = f"""(
        select given.*, (
            select min(other.security_id) from {reach.after(CORPORATE_ACTIONS)} as other
            where other.type = 'id_change' and other.ex_date = given.ex_date
                and other.other_security_id = given.other_security_id and other.security_id <> given.security_id
        ) as rival
        from _in_corporate_actions as given where type = 'id_change')"""
    message = (
        "both {security_id} and {rival} change their id to {other_security_id} on {ex_date}. "
        "Only one can: if the other is taken over, give it a merger"
    )
    refuse(work, CORPORATE_ACTIONS, [("rival is not null", message)], rivals)


def note_mergers_into_new_ids(work: Workspace, reach: Reach) -> None:
    mergers = "from _in_corporate_actions where type = 'merger' and ratio = 1 and coalesce(amount, 0) = 0"
    if not work.rows(f"{mergers} limit 1"):
        return
    found = work.rows(f"""
        with starts as (select security_id, min(date) as date from {reach.after(PRICES)} group by all)
        select mergers.security_id, other_security_id, ex_date from ({mergers}) as mergers
        join starts as target on target.security_id = mergers.security_id and target.date < ex_date
        anti join starts as acquirer on acquirer.security_id = other_security_id and acquirer.date < ex_date
        order by all""")
    if found:
        names = listed([f"{plain(old)} into {plain(new)} on {day}" for old, new, day in found])
        work.notes.append(
            f"A merger one for one into a security with no earlier close may be only a new id: {names}. "
            "If so, cancel it and give the type id_change, so that indices keep the position."
        )
