"""What becomes of a load's bad rows: they refuse it, all in one message, unless no index needs their securities."""

from collections.abc import Collection
from typing import NamedTuple

from indexsmith.common.counting import counted
from indexsmith.errors import InputError
from indexsmith.inputs.faults import bad_rows
from indexsmith.inputs.phrases import QUERY_ADVICE
from indexsmith.inputs.report import SetAsideRow
from indexsmith.inputs.tables import CORPORATE_ACTIONS, INSTRUCTIONS, MEMBERS, SECURITIES, Table
from indexsmith.inputs.workspace import Workspace

_MOST_LISTED = 20
_ADVICE = "With --set-aside, bad rows about securities that no index needs are left out."


class Needs(NamedTuple):
    """What the run's indices cannot do without."""

    index_ids: Collection[str]
    securities: Collection[str]
    all_listed: bool


def refuse_bad_rows(work: Workspace, needs: Needs) -> None:
    """Returns only if every bad row so far can be set aside."""
    if not work.faults:
        return
    fatal = "true"
    if work.sets_aside:
        _find_needed(work, needs)
        fatal = "security_id is null or security_id in (from _in_needed)"
    count = work.value(
        f"""create or replace temp table _in_fatal as
        from {bad_rows(work)} where ({fatal}) and not (?::boolean[])[fault + 1]
        qualify row_number() over (
            partition by fault, file, place // (?::integer[])[fault + 1] order by place) = 1""",
        [fault.is_sequel for fault in work.faults],
        [fault.span for fault in work.faults],
    )
    if not count:
        return
    # Many rows with one fault, or about one security, must not crowd out the others.
    varied = f"""(
        from (
            select *, row_number() over (partition by fault, security_id order by file, place) as turn from _in_fatal
        ) order by turn, row_number() over (partition by fault, turn order by file, place), fault
        limit {_MOST_LISTED})"""
    lines = [row.message for row in _described(work, varied)]
    if count > len(lines):
        lines.append(f"... and {counted(count - len(lines), 'more bad row')}.")
    if not work.sets_aside and work.rows("from _in_fatal where security_id is not null limit 1"):
        lines.append(f"{QUERY_ADVICE} {_ADVICE}")
    raise InputError(" ".join(lines) if count == 1 else "\n  ".join([f"{counted(count, 'bad row')}:", *lines]))


def rows_set_aside(work: Workspace) -> list[SetAsideRow]:
    return _described(work, bad_rows(work)) if work.faults else []


def _described(work: Workspace, chosen: str) -> list[SetAsideRow]:
    found = {}
    for number, fault in enumerate(work.faults):
        for row in work.records(f"""
            select facts.*, bad.security_id as about from {fault.rows} as facts join {chosen} as bad using (file, place)
            where bad.fault = {number}"""):
            message = f"{work.where(row['file'], row['place'])}: {fault.describe(row)}"
            found[row["file"], row["place"], number] = SetAsideRow(fault.table.name, row["about"], message)
    return [found[position] for position in sorted(found)]


def _find_needed(work: Workspace, needs: Needs) -> None:
    work.rows(
        f"""create or replace temp table _in_needed as
        with recursive links as (
            select security_id as source, other_security_id as target from {_every(CORPORATE_ACTIONS)}
            -- A new id takes over the old one's history.
            union select other_security_id, security_id from {_every(CORPORATE_ACTIONS)} where type = 'id_change'
        ), named as (
            select unnest($1::varchar[]) as security_id
            union select security_id from {_every(SECURITIES)} where $2
            union select security_id from {_every(MEMBERS)} where list_contains($3::varchar[], index_id)
            union select unnest([security_id, other_security_id]) from {_every(INSTRUCTIONS)}
            where list_contains($3::varchar[], index_id)
        ), needed as (
            from named union select target from needed join links on source = security_id
        )
        from needed where security_id is not null""",
        list(needs.securities),
        needs.all_listed,
        list(needs.index_ids),
    )


def _every(table: Table) -> str:
    return f"(from input.{table.name} union all by name from {table.staged} union all by name from {table.rejected})"
