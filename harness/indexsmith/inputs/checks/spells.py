"""Turns members' start and end dates into the whole list of each day on which it changes."""

from indexsmith.errors import InputError
from indexsmith.inputs.columns.known_names import best_heading
from indexsmith.inputs.faults import reject
from indexsmith.inputs.phrases import plain, setting, shown
from indexsmith.inputs.tables import MEMBERS
from indexsmith.inputs.workspace import Origin, Row, Workspace


def refuse_starts_as_lists(work: Workspace, origin: Origin) -> None:
    """Call it while `_in_cells` still holds the batch of files that begins with `origin`."""
    heading = origin.options.columns.get("date")
    if origin.layout.has("end_date") or not (heading and best_heading([heading], MEMBERS, "start_date")):
        return
    if work.rows("""
        select 1 from _in_members where file in (select file from _in_cells) and cancelled is null
        group by index_id having count(distinct date) > 1 and count(distinct security_id) = count(*)"""):
        raise InputError(
            f"{origin.path}: no security has two rows, so {shown(heading)} seems to give the day on which each member "
            f"joins. If they all stay, put {setting('members', 'values: {end_date: 9999-12-31}')}. "
            "If each date has a whole list, head the column `date`."
        )


def _reject_rival_spells(work: Workspace, files: list[int]) -> None:
    rivals = """
        select file, place, security_id, date, end_date, first(end_date) over earlier as first_end,
            first(file) over earlier as first_file, first(place) over earlier as first_place
        from _in_members where list_contains(?, file)
        window earlier as (partition by index_id, security_id, date order by file, place)
        qualify end_date is distinct from first_end"""

    def describe(row: Row) -> str:
        return (
            f"two different values of end_date for {plain(row['security_id'])} from {row['date']}: "
            f"{plain(row['end_date'])} here, {plain(row['first_end'])} in "
            f"{work.where(row['first_file'], row['first_place'])}."
        )

    reject(work, MEMBERS, rivals, describe, files)


def list_spells(work: Workspace) -> None:
    if not (files := work.files_with(MEMBERS, "end_date")):
        return
    _reject_rival_spells(work, files)
    # An end date is the last day as a member, unless it is also a start date: then one takes the other's place.
    work.rows(
        """create temp table _in_spells as
        select *, if((index_id, end_date) in (select index_id, date from _in_members) and end_date > date,
            end_date, end_date + 1) as first_day_out
        from _in_members where list_contains(?, file)""",
        files,
    )
    work.rows("delete from _in_members where list_contains(?, file)", files)
    work.rows("""
        insert into _in_members by name
        select distinct on (index_id, day, security_id) file, place, index_id, day as date, security_id
        from (select distinct index_id, unnest([date, first_day_out]) as day from _in_spells)
        join _in_spells using (index_id)
        where day >= date and (day < first_day_out or first_day_out is null)
        order by index_id, day, security_id, file, place""")
    for index_id, day in work.rows("""
        select index_id, max(first_day_out) from _in_spells
        where first_day_out is not null and (index_id, first_day_out) not in (select index_id, date from _in_members)
        group by index_id order by index_id"""):
        work.notes.append(
            f"Warning: members: {index_id!r} has no member on {day}, so its list before that stays in force."
        )
