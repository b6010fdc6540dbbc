"""Reads Parquet, whose columns have types of their own."""

import json
import re
from contextlib import suppress
from pathlib import Path

import duckdb

from indexsmith.errors import InputError
from indexsmith.inputs.files.discovery import DataFile
from indexsmith.inputs.grids.grid import HEAD_ROWS, Grid, limit_columns, trimmed
from indexsmith.inputs.workspace import Workspace

NAMES_UTC = re.compile(r"\b(UTC|GMT)\b(?![+-])|\+00:?00")

_SOURCE = "read_parquet(?, hive_partitioning = false)"


def read_parquet(work: Workspace, file: DataFile, content: Path) -> Grid:
    try:
        described = work.rows(f"describe select * from {_SOURCE}", str(content))
        limit_columns(file.path, len(described))
        columns = tuple(
            _column(work, file, content, f"#{position}", name, sql_type)
            for position, (name, sql_type, *_) in enumerate(described, start=1)
        )
        as_text = ", ".join(f"coalesce(({sql})::varchar, '')" for sql, _ in columns)
        first = work.rows(f"select {as_text} from {_SOURCE} limit {HEAD_ROWS // 10}", str(content))
    except (duckdb.InvalidInputException, duckdb.IOException, duckdb.NotImplementedException) as error:
        raise InputError(f"{file.path}: cannot be read as Parquet ({str(error).splitlines()[0]})") from None
    head = trimmed([[name for name, *_ in described], *map(list, first)])
    return Grid("parquet", head, direct=content, column_sql=columns, expects_point=True)


def is_time_in_doubt(sql: str, sql_type: str) -> bool:
    """Whether a column has times that are not known to be on an exchange's own clock."""
    is_local = sql.startswith("timezone(") and not NAMES_UTC.search(sql)
    return sql_type.startswith("TIMESTAMP") and not is_local


def _column(work: Workspace, file: DataFile, content: Path, sql: str, name: str, sql_type: str) -> tuple[str, str]:
    if sql_type == "FLOAT":  # through text, or 10.1 would become 10.100000381
        return f"{sql}::varchar::double", "DOUBLE"
    if sql_type != "TIMESTAMP WITH TIME ZONE":
        return sql, sql_type
    # Parquet holds instants in UTC, in which midnight in Tokyo is the day before.
    zone = file.options.timezone or _pandas_zone(work, content, name)
    if zone is None:
        if work.rows(f"select 1 from {_SOURCE} where epoch({sql}) % 86400 <> 0 limit 1", str(content)):
            raise InputError(
                f"{file.path}: '{name}' holds instants without a time zone, so their local dates are unknown. "
                "Name the zone in settings.yml, for example `timezone: Europe/Berlin`."
            )
        zone = "UTC"
    if not work.rows("select 1 from pg_timezone_names() where name = ?", zone):
        raise InputError(
            f"{file.path}: unknown time zone '{zone}'. Put `timezone: Europe/Berlin` or the like in settings.yml."
        )
    return f"timezone({duckdb.ConstantExpression(zone)}, {sql})", "TIMESTAMP"


def _pandas_zone(work: Workspace, content: Path, name: str) -> str | None:
    metadata = work.value("select value from parquet_kv_metadata(?) where key = 'pandas'", str(content))
    with suppress(TypeError, ValueError, KeyError):
        for column in json.loads(metadata)["columns"]:
            if column["field_name"] == name:
                return str(column["metadata"]["timezone"])
    return None
