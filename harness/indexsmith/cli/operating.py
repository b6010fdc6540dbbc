"""The commands with which an operator puts a decision on record."""

from typing import Annotated

import typer

from indexsmith import api
from indexsmith.cli.terminal import Db, say
from indexsmith.common.counting import counted, listed
from indexsmith.engine.database import DEFAULT_DB, connect_published
from indexsmith.results.underlyings import built_on

Reason = Annotated[str, typer.Option(help="Why, for the record.")]
_MOST_LISTED = 10


def accept(
    reason: Reason,
    finding_ids: Annotated[list[str] | None, typer.Argument(metavar="FINDING_ID...", show_default=False)] = None,
    indices: Annotated[
        list[str] | None, typer.Option("--index", help="Only for this index; alone, all its open findings. Repeatable.")
    ] = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Accept controls and warnings, so that they stop nothing."""
    accepted = api.accept(finding_ids or [], reason=reason, indices=indices or [], db=db)
    say(f"Accepted {counted(len(accepted), 'finding')}." if accepted else "Nothing was open that can be accepted.")
    for finding_id, message in list(accepted.items())[:_MOST_LISTED]:
        say(f"  {finding_id}: {message}")
    if accepted:
        say("An index that was stopped goes on with the next run.")


def withdraw(
    index: Annotated[str, typer.Argument(help="The index's id.")],
    after: Annotated[str, typer.Option(metavar="DATE", help="The last day that stays.")],
    reason: Reason,
    db: Db = DEFAULT_DB,
) -> None:
    """Take back the levels after a date. They stay in the history."""
    days, last_day = api.withdraw(index, after=after, reason=reason, db=db)
    say(f"Withdrew {counted(days, 'day')} of {index}, which now ends on {last_day}. See index_restatements.")
    with connect_published(db) as con:
        if others := built_on(con, index, last_day):
            say(f"Indices that are built on those levels keep theirs, unless you withdraw them too: {listed(others)}.")
    say("The next run calculates them again, as far as the data goes, so correct it first.")
