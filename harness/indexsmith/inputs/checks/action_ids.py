"""Sees to it that an action_id stands for one action, and an action has one action_id."""

from indexsmith.common.counting import listed
from indexsmith.inputs.faults import reject
from indexsmith.inputs.phrases import listing, shown
from indexsmith.inputs.tables import CORPORATE_ACTIONS, same
from indexsmith.inputs.workspace import Row, Workspace

_TERMS = [name for name in CORPORATE_ACTIONS.columns if name != "action_id"]


def settle_action_ids(work: Workspace) -> None:
    if work.files_with(CORPORATE_ACTIONS, "action_id"):
        _reject_shared_ids(work)
        _merge_twins(work)
    # A feed without ids, such as a price file's dividend column, does not erase them.
    work.rows(f"""
        update _in_corporate_actions as given set action_id = stored.action_id
        from input.corporate_actions as stored
        where given.action_id is null and stored.action_id is not null and {same(_TERMS)}
            and (stored.action_id in (select action_id from _in_corporate_actions)) is not true""")


def _reject_shared_ids(work: Workspace) -> None:
    def describe(row: Row) -> str:
        return (
            f"the action_id {shown(row['action_id'])} is also that of a different row, {work.where(*row['other'])}. "
            "Keep one of them, or give each action an id of its own."
        )

    rows = f"""
        select given.file, given.place, action_id, min((other.file, other.place)) as other
        from _in_corporate_actions as given join _in_corporate_actions as other using (action_id)
        where not ({same(_TERMS, "other")}) group by all"""
    reject(work, CORPORATE_ACTIONS, rows, describe)


def _merge_twins(work: Workspace) -> None:
    """Rows that differ only in their ids are one action listed twice. An id that amends a stored row is kept first."""
    work.rows(f"""
        create temp table _in_twins as
        select {", ".join(f"given.{name}" for name in _TERMS)},
            first(action_id order by action_id is null, stored.action_id is null, {same(_TERMS)}, file, place) as kept,
            list_sort(list_distinct(list(action_id))) as ids
        from _in_corporate_actions as given left join input.corporate_actions as stored using (action_id)
        group by all having count(*) > 1""")
    work.rows(f"""
        update _in_corporate_actions as given set action_id = kept
        from _in_twins as twins where {same(_TERMS, "twins")}""")
    if twins := work.rows("select ids from _in_twins where len(ids) > 1 order by all"):
        work.notes.append(
            "corporate_actions: rows that differ only in their action_id count once: "
            f"{listed([f'({listing(ids)})' for (ids,) in twins])}. If both are real, give their total in one row."
        )
