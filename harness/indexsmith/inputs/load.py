"""Loads a data folder."""

import hashlib
from collections.abc import Callable, Collection
from pathlib import Path

from duckdb import DuckDBPyConnection

from indexsmith.inputs.report import LoadedFile, LoadReport
from indexsmith.safe_yaml import read_mapping

COLUMNS = {
    "securities": "security_id currency name country exchange listing_country listing_date",
    "prices": "date security_id close volume",
    "fx_rates": "date base quote rate source",
    "rates": "date rate_id rate",
    "corporate_actions": "ex_date security_id type amount currency ratio other_security_id dividend_disadvantage",
    "attributes": "date security_id attribute value number",
    "withholding_tax": "valid_from country rate",
    "members": "index_id date security_id",
    "instructions": "index_id date action security_id weight other_security_id effective_date",
    "holidays": "calendar date status",
    "disruptions": "index_id date",
    "level_adjustments": "index_id date amount",
}
NUMBERS = {"close", "volume", "rate", "amount", "ratio", "dividend_disadvantage", "number", "weight"}
NUMBER = """case when lower(value) in ('true', 'yes') then 1 when lower(value) in ('false', 'no') then 0
    when value like '%\\%' escape '\\' then try_cast(rtrim(value, '%') || 'e-2' as double)
    else try_cast(value as double) end"""


def load_folder(
    con: DuckDBPyConnection,
    folder: Path,
    *,
    load_id: int,
    index_ids: Collection[str],
    replace: bool | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> LoadReport:
    files = []
    con.execute("create schema if not exists input; create schema if not exists input_history")
    for table, names in COLUMNS.items():
        columns = ", ".join(
            f"{name} {'double' if name in NUMBERS else 'date' if name.endswith(('date', 'from')) else 'text'}"
            for name in names.split()
        )
        con.execute(f"create table if not exists input.{table} ({columns})")
        con.execute(f"create table if not exists input_history.{table} ({columns}, replaced_in_load bigint)")
        for suffix, reader in (
            ("csv", "read_csv(?, all_varchar = true, header = true)"),
            ("parquet", "read_parquet(?)"),
        ):
            path = folder / f"{table}.{suffix}"
            if path.exists():
                extra = f", {NUMBER} as number" if table == "attributes" else ""
                con.execute(f"delete from input.{table}")
                [(rows,)] = con.execute(
                    f"insert into input.{table} by name select *{extra} from {reader}", [str(path)]
                ).fetchall()
                files.append(LoadedFile(table, path.name, hashlib.sha256(path.read_bytes()).hexdigest(), rows))
    con.execute("update input.holidays set status = 'closed' where status is null")
    settings = read_mapping(folder / "settings.yml") if (folder / "settings.yml").exists() else {}
    return LoadReport(files, True, settings.get("simulated") == "true", sum(file.rows for file in files), 0, 0, [])
