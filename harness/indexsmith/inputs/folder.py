"""Loads a folder, a database or frames: reads and checks everything, then stores it in one transaction."""

import dataclasses
import hashlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from duckdb import DuckDBPyConnection

from indexsmith.common.counting import counted
from indexsmith.common.progress import Progress, silent
from indexsmith.errors import InputError
from indexsmith.inputs.checks import cancellations, id_changes, price_actions, securities
from indexsmith.inputs.checks.action_ids import settle_action_ids
from indexsmith.inputs.checks.attributes import note_stray_text
from indexsmith.inputs.checks.dividends import reject_outsized_dividends
from indexsmith.inputs.checks.duplicates import remove_duplicates
from indexsmith.inputs.checks.letter_case import match_indices, match_securities, security_test
from indexsmith.inputs.checks.reach import Reach
from indexsmith.inputs.checks.references import check_references
from indexsmith.inputs.checks.row_rules import check_rows, drop_gaps
from indexsmith.inputs.checks.spells import list_spells
from indexsmith.inputs.checks.split_adjustment import undo_split_adjustment
from indexsmith.inputs.checks.verdict import refuse_bad_rows, rows_set_aside
from indexsmith.inputs.checks.volumes import keep_stored_volumes, note_emptied_volumes
from indexsmith.inputs.files.survey import Files, Survey, survey
from indexsmith.inputs.phrases import without_settings_advice
from indexsmith.inputs.report import LoadedFile, LoadReport
from indexsmith.inputs.staging import stage
from indexsmith.inputs.store.coverage import changed_prices, holds_whole_history
from indexsmith.inputs.store.merge import Change, create_tables, store
from indexsmith.inputs.store.set_aside import store_set_aside
from indexsmith.inputs.tables import (
    ATTRIBUTES,
    CORPORATE_ACTIONS,
    FX_RATES,
    HOLIDAYS,
    PRICES,
    RATES,
    SECURITIES,
    STORED,
    Table,
)
from indexsmith.inputs.values.currencies import is_currency_or_pair
from indexsmith.inputs.workspace import Workspace, open_workspace


def load_folder(
    con: DuckDBPyConnection,
    data: Path | Survey,
    *,
    load_id: int,
    index_ids: Collection[str],
    replace: bool | None = None,
    progress: Progress = silent,
    set_aside: bool = False,
) -> LoadReport:
    """Raises InputError and leaves the database as it was if anything is amiss. `con` must have no open transaction.

    `replace` says whether the folder is the whole history; None leaves that to detection. In tables kept by index,
    only rows of `index_ids` and of the indices that the file names can be withdrawn.

    With `set_aside`, bad rows about a security are left out and put on record.
    """
    found = data if isinstance(data, Survey) else survey(data)
    files = found.files
    with _pointing_to_settings(found), open_workspace(con) as work:
        work.notes += found.notes
        _require_files(work, found)

        work.sets_aside = set_aside
        _read(work, files, index_ids, progress)
        loaded = _loaded_files(work, found)
        progress("Checking the data")
        with _transaction(con):
            create_tables(con)
            work.rows("create temp table _in_indices as select unnest(?::varchar[]) as index_id", list(index_ids))
            is_whole = holds_whole_history(work) if replace is None else replace
            reach = Reach(work, frozenset(table for table in STORED if files[table]), is_whole)
            _complete(work, files, reach)
            among = _check(work, files, reach)
            progress("Storing the data")
            left_out = [
                dataclasses.replace(row, message=_worded_for(found, row.message)) for row in rows_set_aside(work)
            ]
            store_set_aside(work, reach, load_id, left_out)
            last_close = work.value("select max(date) from input.prices")
            changes = {
                table: store(work, table, reach, load_id=load_id, among=among[table], last_close=last_close)
                for table in _supplied(files)
            }
        work.notes += _withdrawal_notes(changes, load_id, is_guessed=is_whole and replace is None)
        return LoadReport(
            files=loaded,
            is_whole_history=is_whole,
            is_simulated=found.settings.is_simulated,
            added=sum(change.added for change in changes.values()),
            corrected=sum(change.corrected for change in changes.values()),
            withdrawn=sum(change.withdrawn for change in changes.values()),
            notes=[_worded_for(found, note) for note in work.notes],
            set_aside=left_out,
        )


@contextmanager
def _pointing_to_settings(found: Survey) -> Iterator[None]:
    """Messages name settings, which only a folder has."""
    try:
        yield
    except InputError as error:
        if found.is_a_folder or "settings.yml" not in str(error):
            raise
        if found.path:
            remedy = "For settings, load a folder whose settings.yml names this file as each table's `database`."
            raise InputError(f"{error} {remedy}") from None
        remedy = "Frames have no settings.yml: change the frame itself."
        raise InputError(f"{without_settings_advice(str(error))} {remedy}") from None


def _worded_for(found: Survey, message: str) -> str:
    return message if found.path else without_settings_advice(message)


def _require_files(work: Workspace, found: Survey) -> None:
    where, hints = found.path or "the frames", "".join(f" {note}" for note in work.notes)
    for table in (SECURITIES, PRICES):
        name = table.name
        if not found.files[table] and not (name in work.stored and work.rows(f"from input.{name} limit 1")):
            advice = f"a table or view {name} to the schema main" if found.path else f"a frame under the key '{name}'"
            if found.is_a_folder:
                advice = f"{name}.csv, .parquet or .xlsx, or a folder {name}/"
            raise InputError(f"{where}: no {name}. Add {advice}.{hints}")
    if not any(found.files.values()):
        what, example = ("file", "prices.csv") if found.is_a_folder else ("table", "prices")
        raise InputError(f"{where}: no {what} is named after an input table, such as {example}.{hints}")


def _loaded_files(work: Workspace, found: Survey) -> list[LoadedFile]:
    """A query is on record with its result, and with each file that it read."""
    tables = {file: table.name for table, files in found.files.items() for file in files}
    read = [(origin.table, origin.path, origin.content, origin.rows) for origin in work.origins]
    read += [(tables[file], path, path, rows) for (file, path), rows in work.queried.items()]
    folder = found.path if found.is_a_folder else None
    return [
        LoadedFile(table, path.relative_to(folder).as_posix() if folder else path.name, _sha256(content), rows)
        for table, path, content, rows in read
    ]


def _read(work: Workspace, files: Files, index_ids: Collection[str], progress: Progress) -> None:
    stage(work, SECURITIES, files[SECURITIES], lambda text: False, progress)
    stored = "union select security_id from input.securities" if "securities" in work.stored else ""
    ids = {name for (name,) in work.rows(f"select security_id from _in_securities {stored}") if name is not None}
    is_security = security_test(ids)
    subjects = {FX_RATES: is_currency_or_pair, RATES: lambda text: False}
    for table in STORED:
        if table is not SECURITIES:
            stage(work, table, files[table], subjects.get(table, is_security), progress)
        if files[table]:
            match_securities(work, table, ids)
            if "index_id" in table.columns:
                match_indices(work, table, index_ids)
            cancellations.read_flags(work, table)
            check_rows(work, table)
            cancellations.separate_cancellations(work, table)
    work.rows(f"update {HOLIDAYS.staged} set status = 'closed' where status is null")


def _complete(work: Workspace, files: Files, reach: Reach) -> None:
    """Makes the staged rows what is to be stored."""
    for table in (table for table in STORED if table in work.cancelling):
        cancellations.apply_cancellations(work, table)
    securities.fill_absent_columns(work)
    list_spells(work)
    keeps_actions = not (reach.is_whole and files[CORPORATE_ACTIONS])
    undo_split_adjustment(work, keeps_stored_actions=keeps_actions)
    price_actions.extract_actions(work, keeps_stored_actions=keeps_actions)
    price_actions.refuse_dividend_adjustment(work)
    settle_action_ids(work)
    for table in (PRICES, FX_RATES, RATES):
        drop_gaps(work, table)
    if not reach.is_whole:
        keep_stored_volumes(work)


def _check(work: Workspace, files: Files, reach: Reach) -> dict[Table, str]:
    """Checks rows against each other. Returns, for each table, a condition on the rows that may have changed."""
    among = dict.fromkeys(STORED, "true") | {PRICES: changed_prices(work) if files[PRICES] else "false"}
    supplied = _supplied(files)
    for table in supplied:
        remove_duplicates(work, table, among[table])
    if not work.faults:
        _require_rows(work, files, reach)
    securities.list_known(work, reach)
    check_references(work, supplied)
    id_changes.check_id_changes(work, reach)
    while reject_outsized_dividends(work, reach):
        refuse_bad_rows(work)
    refuse_bad_rows(work)
    _require_rows(work, files, reach)
    note_emptied_volumes(work, among[PRICES])
    if files[ATTRIBUTES]:
        note_stray_text(work)
    securities.note_changes(work, reach)
    id_changes.note_mergers_into_new_ids(work, reach)
    return among


def _require_rows(work: Workspace, files: Files, reach: Reach) -> None:
    for table in (SECURITIES, PRICES):
        if reach.is_whole and files[table] and not work.rows(f"from {table.staged} limit 1"):
            usable = "usable " if work.rows(f"from {table.rejected} limit 1") else ""
            raise InputError(f"{files[table][0].path}: there are no {usable}{table.name} below the header")


def _withdrawal_notes(changes: dict[Table, Change], load_id: int, *, is_guessed: bool) -> list[str]:
    lacking = [
        (table.name, counted(change.lacking, "row"), change.first_lacking)
        for table, change in changes.items()
        if change.lacking
    ]
    if not (lacking and is_guessed):
        return [f"{table}: withdrew {count} that the folder no longer has." for table, count, _ in lacking]
    named = "; ".join(f"{count} of {table} ({first})" for table, count, first in lacking)
    return [
        f"Warning: the folder was taken for the whole history, so what it lacks was withdrawn: {named}. "
        "To keep such rows, load with --new-rows. To bring these back, load the files that had them with --new-rows; "
        f"the rows are also in input_history, with replaced_in_load = {load_id}."
    ]


def _supplied(files: Files) -> list[Table]:
    """Price files may bring corporate actions too."""
    return [table for table in STORED if files[table] or (table is CORPORATE_ACTIONS and files[PRICES])]


@contextmanager
def _transaction(con: DuckDBPyConnection) -> Iterator[None]:
    con.begin()
    try:
        yield
    except BaseException:
        con.rollback()
        raise
    con.commit()


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
