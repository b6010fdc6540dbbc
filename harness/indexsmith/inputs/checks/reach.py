"""Which stored rows a load takes away, and so what each table will hold after it."""

import re
from dataclasses import dataclass

from indexsmith.inputs.faults import bad_rows
from indexsmith.inputs.tables import CORPORATE_ACTIONS, MEMBERS, PRICES, SECURITIES, Table, same
from indexsmith.inputs.workspace import Workspace


@dataclass(frozen=True)
class Reach:
    """Its conditions are SQL about a row `stored`, and follow the staged rows as bad ones are taken out."""

    work: Workspace
    with_files: frozenset[Table]
    is_whole: bool

    def after(self, table: Table) -> str:
        """The table as it will stand."""
        columns = ", ".join(table.columns)
        return f"""(
            select {columns} from {table.staged}
            union all
            select {columns} from (from input.{table.name} as stored where not ({self.dropped(table)})) as stored
            anti join {table.staged} as given on {replaces(table)})"""

    def dropped(self, table: Table) -> str:
        """The row goes unless it is given again, even if no new row has its key."""
        spoken_for = self._spoken_for(table) if self.is_whole else "false"
        if table is MEMBERS and self.work.files_with(table, "end_date"):  # start and end dates are a whole history
            spoken_for = f"({spoken_for}) or index_id in (select index_id from _in_spells)"
        if self.work.faults:  # a row that is set aside must not count as one that the folder lacks
            if "security_id" in table.columns:
                aside = f"select security_id from {bad_rows(self.work)}"
                spoken_for = f"({spoken_for}) and (stored.security_id in ({aside})) is not true"
            spoken_for = f"({spoken_for}) and not exists (from {table.rejected} as given where {same(table.key)})"
        return f"({spoken_for}) or {ended(self.work, table)}"

    def _spoken_for(self, table: Table) -> str:
        """The rows that a whole history would have."""
        if "index_id" in table.columns and table in self.with_files:
            return f"index_id in (select index_id from _in_indices union select index_id from {table.staged})"
        if table is SECURITIES and table in self.with_files and not self.work.files_with(table, "valid_from"):
            return f"valid_from is null or security_id not in (select security_id from {table.staged})"
        if table in self.with_files:
            return "true"
        # Price files speak only for their own securities' dividends and splits.
        conditions = ["false"]
        for column, action in (("dividend", "cash_dividend"), ("split", "split")):
            if table is CORPORATE_ACTIONS and (files := self.work.files_with(PRICES, column)):
                securities = f"select security_id from _in_prices where file in ({', '.join(map(str, files))})"
                conditions.append(f"(type = '{action}' and security_id in ({securities}))")
        return " or ".join(conditions)


def replaces(table: Table) -> str:
    """The row `given` takes the place of the row `stored`."""
    if table is not CORPORATE_ACTIONS:
        return same(table.key)
    # Actions with ids of their own stand side by side wherever one key can have several.
    is_alike = " and ".join(
        f"({_of('stored', term)}) is not distinct from ({_of('given', term)})" for term in table.within_key
    )
    return f"{same(table.key)} and (stored.action_id is null or given.action_id is null or ({is_alike}))"


def cancelled(work: Workspace, table: Table, row_id: str = "stored.rowid") -> str:
    return f"{row_id} in (from _in_cancelled_ids_{table.name})" if table in work.cancelling else "false"


def ended(work: Workspace, table: Table) -> str:
    """The load cancels the row, or amends it by its action_id."""
    if table is not CORPORATE_ACTIONS:
        return cancelled(work, table)
    return f"({cancelled(work, table)} or (stored.action_id in (select action_id from {table.staged})) is true)"


def _of(alias: str, term: str) -> str:
    return re.sub(rf"\b({'|'.join(CORPORATE_ACTIONS.columns)})\b", rf"{alias}.\1", term)
