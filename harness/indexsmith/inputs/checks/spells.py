"""Turns members' start and end dates into the whole list of each day on which it changes."""

from indexsmith.inputs.tables import MEMBERS
from indexsmith.inputs.workspace import Workspace


def list_spells(work: Workspace) -> None:
    if not (files := work.files_with(MEMBERS, "end_date")):
        return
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
