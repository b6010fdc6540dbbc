"""The dbt-duckdb plugin that gives SQL the capping functions, and the fingerprints of the code."""

from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt_common.exceptions import DbtRuntimeError

from indexsmith.capping.functions import register_capping, register_function
from indexsmith.project import engine_digest, loader_digest


def register(con: duckdb.DuckDBPyConnection) -> None:
    register_capping(con)
    register_function(con, "engine_digest", lambda project: engine_digest(Path(project)), 1)
    register_function(con, "loader_digest", lambda: loader_digest(), 0)


class Plugin(BasePlugin):
    def update_connection_config(self, creds: Any, config: dict[str, Any]) -> None:
        """dbt is about to open the file. If another program has it, say so in words a scheduler's log can use."""
        try:
            duckdb.connect(creds.path, config=config).close()
        except duckdb.IOException as error:
            if "lock" not in str(error).lower():
                raise
            raise DbtRuntimeError(
                f"{creds.path} is in use: another program has it open. Nothing was changed. Close it there and build "
                "again, or use `indexsmith run`, which readers do not block."
            ) from None

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        register(conn)
