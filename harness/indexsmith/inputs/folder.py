"""Loads a data folder: reads and checks everything, then stores it in one transaction."""

import hashlib
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from indexsmith.common.counting import counted
from indexsmith.errors import InputError
from indexsmith.inputs.checks import price_actions
from indexsmith.inputs.checks.dividends import check_dividends
from indexsmith.inputs.checks.duplicates import remove_duplicates
from indexsmith.inputs.checks.letter_case import match_indices, match_securities, security_test
from indexsmith.inputs.checks.references import check_references
from indexsmith.inputs.checks.row_rules import check_rows, drop_gaps
from indexsmith.inputs.files.discovery import DataFile, find_files, unread_notes
from indexsmith.inputs.files.settings import Settings, read_settings
from indexsmith.inputs.report import LoadedFile, LoadReport
from indexsmith.inputs.staging import stage
from indexsmith.inputs.store.coverage import changed_prices, holds_whole_history
from indexsmith.inputs.store.merge import Change, create_tables, store
from indexsmith.inputs.tables import CORPORATE_ACTIONS, FX_RATES, HOLIDAYS, PRICES, RATES, SECURITIES, STORED, Table
from indexsmith.inputs.values.currencies import is_currency_or_pair
from indexsmith.inputs.workspace import Workspace, open_workspace

Files = dict[Table, list[DataFile]]


class Folder(NamedTuple):
    path: Path
    settings: Settings
    files: Files

    @property
    def is_a_market(self) -> bool:
        return bool(self.files[SECURITIES] and self.files[PRICES])


def survey(path: Path) -> Folder:
    if not path.is_dir():
        raise InputError(f"{path}: {'not a folder' if path.exists() else 'there is no such folder'}")
    try:
        settings = read_settings(path)
        return Folder(path, settings, {table: find_files(path, table.name, settings) for table in STORED})
    except OSError as error:
        raise InputError(f"{error.filename or path}: {error.strerror}") from None


def load_folder(
    con: DuckDBPyConnection,
    data: Path | Folder,
    *,
    load_id: int,
    index_ids: Collection[str],
    replace: bool | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> LoadReport:
    """Raises InputError and leaves the database as it was if anything is amiss. `con` must have no open transaction.

    `replace` says whether the folder is the whole history; None leaves that to detection. In tables kept by index,
    only rows of `index_ids` and of the indices that the file names can be withdrawn.
    """
    folder, settings, files = survey(data) if isinstance(data, Path) else data
    with open_workspace(con) as work:
        paths = {file.path for found in files.values() for file in found}
        work.notes += unread_notes(folder, paths, [table.name for table in STORED])
        _require_files(work, folder, files)

        _read(work, files, index_ids, progress)
        progress("Checking the data")
        is_whole = holds_whole_history(work) if replace is None else replace
        among = _prepare(work, files, is_whole)
        progress("Storing the data")
        loaded = [
            LoadedFile(origin.table, origin.path.relative_to(folder).as_posix(), _sha256(origin.path), origin.rows)
            for origin in work.origins
        ]
        work.rows("create temp table _in_indices as select unnest(?::varchar[]) as index_id", list(index_ids))
        changes = _store(work, files, load_id, is_whole, among)
        return LoadReport(
            files=loaded,
            is_whole_history=is_whole,
            is_simulated=settings.is_simulated,
            added=sum(change.added for change in changes),
            corrected=sum(change.corrected for change in changes),
            withdrawn=sum(change.withdrawn for change in changes),
            notes=work.notes,
        )


def _require_files(work: Workspace, folder: Path, files: Files) -> None:
    hints = "".join(f" {note}" for note in work.notes)
    for table in (SECURITIES, PRICES):
        if not files[table] and not (table.name in work.stored and work.rows(f"from input.{table.name} limit 1")):
            name = table.name
            raise InputError(f"{folder}: no {name}. Add {name}.csv, .parquet or .xlsx, or a folder {name}/.{hints}")
    if not any(files.values()):
        raise InputError(f"{folder}: no file is named after an input table, such as prices.csv.{hints}")


def _read(work: Workspace, files: Files, index_ids: Collection[str], progress: Callable[[str], None]) -> None:
    stage(work, SECURITIES, files[SECURITIES], lambda text: False, progress)
    check_rows(work, SECURITIES)
    stored = "union select security_id from input.securities" if "securities" in work.stored else ""
    securities = {name for (name,) in work.rows(f"select security_id from _in_securities {stored}")}
    is_security = security_test(securities)
    subjects = {FX_RATES: is_currency_or_pair, RATES: lambda text: False}
    for table in (table for table in STORED if table is not SECURITIES):
        stage(work, table, files[table], subjects.get(table, is_security), progress)
        if files[table]:
            check_rows(work, table)
            match_securities(work, table, securities)
            if "index_id" in table.columns:
                match_indices(work, table, index_ids)
    work.rows(f"update {HOLIDAYS.staged} set status = 'closed' where status is null")


def _prepare(work: Workspace, files: Files, is_whole: bool) -> dict[Table, str]:
    """Completes and checks the staged rows. Returns, for each table, a condition on the rows that may have changed."""
    keeps_actions = "corporate_actions" in work.stored and not (is_whole and files[CORPORATE_ACTIONS])
    price_actions.undo_split_adjustment(work, keeps_stored_actions=keeps_actions)
    price_actions.extract_actions(work, keeps_stored_actions=keeps_actions)
    price_actions.refuse_dividend_adjustment(work)
    for table in (PRICES, FX_RATES, RATES):
        drop_gaps(work, table)
    for table in (SECURITIES, PRICES):
        if is_whole and files[table] and not work.rows(f"from {table.staged} limit 1"):
            raise InputError(f"{files[table][0].path}: there are no {table.name} below the header")
    among = dict.fromkeys(STORED, "true") | {PRICES: changed_prices(work) if files[PRICES] else "false"}
    supplied = _supplied(files)
    for table in supplied:
        remove_duplicates(work, table, among[table])

    work.rows("create temp table _in_known as select security_id, currency from _in_securities")
    if "securities" in work.stored and not (is_whole and files[SECURITIES]):
        work.rows("""insert into _in_known
            select security_id, currency from input.securities anti join _in_securities using (security_id)""")
    check_references(work, supplied)
    return among


def _store(work: Workspace, files: Files, load_id: int, is_whole: bool, among: dict[Table, str]) -> list[Change]:
    work.con.begin()
    try:
        create_tables(work.con)
        changes = {}
        for table in _supplied(files):
            withdrawable = _withdrawable(work, table, files) if is_whole else "false"
            changes[table] = store(work, table, load_id, withdrawable=withdrawable, among=among[table])
        touched = [changes[table].since for table in (SECURITIES, PRICES, CORPORATE_ACTIONS) if table in changes]
        if any(touched):
            check_dividends(work, min(filter(None, touched)))
    except BaseException:
        work.con.rollback()
        raise
    work.con.commit()
    for table, change in changes.items():
        if change.withdrawn:
            work.notes.append(
                f"{table.name}: withdrew {counted(change.withdrawn, 'row')} that the folder no longer has."
            )
    return list(changes.values())


def _supplied(files: Files) -> list[Table]:
    """Price files may bring corporate actions too."""
    return [table for table in STORED if files[table] or (table is CORPORATE_ACTIONS and files[PRICES])]


def _withdrawable(work: Workspace, table: Table, files: Files) -> str:
    """A SQL condition on the stored rows that a whole history speaks for."""
    if "index_id" in table.columns:
        return f"index_id in (select index_id from _in_indices union select index_id from {table.staged})"
    if files[table]:
        return "true"
    # Price files speak only for their own securities' dividends and splits.
    conditions = ["false"]
    for column, action in (("dividend", "cash_dividend"), ("split", "split")):
        if numbers := [str(number) for number, origin in enumerate(work.origins) if origin.layout.has(column)]:
            securities = f"select security_id from _in_prices where file in ({', '.join(numbers)})"
            conditions.append(f"(type = '{action}' and security_id in ({securities}))")
    return " or ".join(conditions)


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
