"""Refuses local midnights that were written in UTC, which would put every row a day early."""

from indexsmith.inputs.phrases import QUERY_ADVICE, shown
from indexsmith.inputs.tables import Field
from indexsmith.inputs.workspace import Workspace

# Midnight east of Greenwich is on a quarter of an hour, from 10:00 UTC on. It turns Monday to Friday into Sunday to
# Thursday.
_EARLY = """
    select file, min(place) filter (isodow(moment) = 7) as sunday,
        arg_min(moment::varchar, place) filter (isodow(moment) = 7)
    from ({stamps})
    where hour(moment) >= 10 and minute(moment) % 15 = 0 and second(moment) = 0
        and ($1::varchar is null or timezone($1, timezone('UTC', moment))::time = time '00:00')
    group by file having sunday is not null and not bool_or(isodow(moment) = 5)
    order by file limit 1"""
_STAMPS = "select file, cells.rowid as place, {} as moment from _in_cells as cells"


def check_typed_times(work: Workspace, field: Field, zone: str | None) -> None:
    _refuse(work, _STAMPS.format(f"cells.{field.name}::timestamp"), zone, are_in_utc=False)


def check_written_times(work: Workspace, field: Field, day: str, zone: str | None) -> None:
    """`day` is the SQL that reads the field. It uses the table of readings unless every cell is a plain ISO date."""
    readings = f"_in_{field.name}_readings"
    if readings not in day or not work.rows(f"from {readings} where hour(coalesce(usual_moment, other_moment)) > 0"):
        return
    stamps = _STAMPS.format(f"if({day} = usual, usual_moment, other_moment)")
    stamps += f" join {readings} on spelling = cells.{field.name}"
    _refuse(work, f"{stamps} where offset_seconds is null", zone, are_in_utc=False)
    if not zone:
        _refuse(work, f"{stamps} where offset_seconds = 0", None, are_in_utc=True)


def _refuse(work: Workspace, stamps: str, zone: str | None, *, are_in_utc: bool) -> None:
    """`stamps` is SQL for `file`, `place` and `moment`. With a `zone`, only those that would be its midnight count."""
    for file, place, moment in work.rows(_EARLY.format(stamps=stamps), zone):
        advice = "Name the exchange's zone in settings.yml, for example `timezone: Europe/Berlin`."
        if not are_in_utc:
            advice += f" If the times are in UTC and do not say so, they also need a Z at their end. {QUERY_ADVICE}"
        raise work.error(
            file,
            place,
            f"{shown(moment)} is a Sunday, and no such time is on a Friday. These look like local midnights written "
            f"in UTC, which puts every date a day early. {advice}",
        )
