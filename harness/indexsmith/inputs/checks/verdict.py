"""What becomes of a load's bad rows: they refuse it, all in one message, unless they can be set aside."""

from indexsmith.common.counting import counted
from indexsmith.errors import InputError
from indexsmith.inputs.faults import bad_rows
from indexsmith.inputs.phrases import QUERY_ADVICE
from indexsmith.inputs.report import SetAsideRow
from indexsmith.inputs.workspace import Workspace

_MOST_LISTED = 20
_ADVICE = "With --set-aside, a bad row stops only the indices that hold or could choose its security."


def refuse_bad_rows(work: Workspace) -> None:
    """Returns only if every bad row so far can be set aside."""
    if not work.faults:
        return
    fatal = "security_id is null" if work.sets_aside else "true"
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
            select facts.*, [bad.security_id, bad.index_id, bad.new_id] as about, bad.date as dated
            from {fault.rows} as facts join {chosen} as bad using (file, place)
            where bad.fault = {number}"""):
            message = f"{work.where(row['file'], row['place'])}: {fault.describe(row)}"
            security_id, index_id, new_id = row["about"]
            described = SetAsideRow(fault.table.name, security_id, message, row["dated"], index_id, new_id)
            found[row["file"], row["place"], number] = described
    return [found[position] for position in sorted(found)]
