"""A security's dated rows: what a new row takes from the one before it, and which currency holds when."""

from indexsmith.inputs.checks.reach import Reach, cancelled
from indexsmith.inputs.phrases import listing
from indexsmith.inputs.tables import PRICES, SECURITIES, same
from indexsmith.inputs.workspace import Workspace

_START = "coalesce({}.valid_from, date '0001-01-01')"


def fill_absent_columns(work: Workspace) -> None:
    """A column that a file lacks is taken from the row in force on that date, or else from the earliest."""
    lead = f"{_START.format('own')} - {_START.format('sources')}"
    for name in (name for name in SECURITIES.columns if name not in SECURITIES.key):
        if lacking := work.files_without(SECURITIES, name):
            work.rows(
                f"""update _in_securities set {name} = found.value from (
                    with sources as (
                        select security_id, valid_from, {name} as value, 1 as precedence
                        from _in_securities where not list_contains($1, file)
                        union all
                        select security_id, valid_from, {name}, 2
                        from input.securities as stored where not {cancelled(work, SECURITIES)}
                    )
                    select own.rowid as id, first(value order by {lead} < 0, abs({lead}), precedence) as value
                    from _in_securities as own join sources using (security_id)
                    where list_contains($1, file) group by id
                ) as found where _in_securities.rowid = id""",
                lacking,
            )


def list_known(work: Workspace, reach: Reach) -> None:
    """Fills `_in_known` with the rows that will stand after the load. The earliest also covers the days before it."""
    work.rows(f"""
        create temp table _in_known as
        select security_id, currency,
            if(row_number() over in_turn = 1, date '-infinity', valid_from) as since,
            lead(valid_from, 1, date 'infinity') over in_turn as until
        from {reach.after(SECURITIES)}
        window in_turn as (partition by security_id order by valid_from nulls first)""")


def in_force(known: str, security: str, day: str) -> str:
    """SQL that joins the row of `_in_known` for a security and a day."""
    return f"{known}.security_id = {security} and {day} >= {known}.since and {day} < {known}.until"


def note_changes(work: Workspace, reach: Reach) -> None:
    for name in ("currency", "country", "exchange"):
        if changed := work.rows(f"""
            select distinct given.security_id from _in_securities as given
            join input.securities as stored on {same(SECURITIES.key)} where not ({same([name])}) order by all"""):
            work.notes.append(
                f"securities: the {name} of {listing(security for (security,) in changed)} changed in a stored row, "
                "so the change applies to all of its history. A change from a date needs a new row with valid_from."
            )
    if SECURITIES in work.cancelling and (
        orphans := work.rows(f"""
            select distinct security_id from _in_cancelled_securities
            anti join _in_known using (security_id) semi join {reach.after(PRICES)} using (security_id) order by all""")
    ):
        work.notes.append(
            f"securities: no row is left for {listing(security for (security,) in orphans)}, whose closes are still "
            "stored. A security that stops trading needs a delisting instead."
        )
