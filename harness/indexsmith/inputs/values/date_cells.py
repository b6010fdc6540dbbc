"""Reads each spelling in a column of dates, on the clock of the exchange."""

import json
from datetime import datetime

from indexsmith.inputs.files.settings import Options
from indexsmith.inputs.tables import Field, Kind
from indexsmith.inputs.values.dates import read_date
from indexsmith.inputs.values.instants import offset_of, seen_in
from indexsmith.inputs.workspace import Workspace


def list_date_readings(work: Workspace, field: Field, spellings: list[tuple[str, str]], options: Options) -> None:
    """Fills `_in_<field>_readings`, which also has each reading's time, and its offset from UTC if it gives one."""
    work.rows(
        f"""create or replace temp table _in_{field.name}_readings as
        select reading[1] as spelling, reading[2]::timestamp::{field.sql_type} as usual,
            reading[3]::timestamp::{field.sql_type} as other, reading[2]::timestamp as usual_moment,
            reading[3]::timestamp as other_moment, reading[4]::double as offset_seconds
        from (select unnest(from_json(?, '[["varchar"]]')) as reading)""",
        json.dumps([[spelling, *_read(text, field, options)] for spelling, text in spellings], default=str),
    )


def _read(text: str, field: Field, options: Options) -> list[datetime | float | None]:
    moments = list(read_date(text, options.date_order, options.date_format, in_utc=field.kind is Kind.MOMENT))
    offset = offset_of(text, options.date_format)
    # An offset of its own shows that a time is local already, which a zone for the whole folder must not undo.
    may_move = field.kind is Kind.DATE and (not offset or "timezone" in options.own_keys)
    if options.timezone and offset is not None and may_move:
        moments = [moment and seen_in(options.timezone, moment, offset) for moment in moments]
    return [*moments, None if offset is None else offset.total_seconds()]
