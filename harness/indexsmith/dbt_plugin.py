"""The dbt-duckdb plugin that gives SQL the capping functions, and the fingerprints of the code."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt_common.exceptions import DbtRuntimeError

from indexsmith import capping
from indexsmith.project import engine_digest, loader_digest


def _cap_weights(members: str, caps: str) -> str:
    return json.dumps(capping.cap_weights(json.loads(members) or [], json.loads(caps) or []))


def _review_weights(members: str, rules: str) -> str:
    return json.dumps(capping.review_weights(json.loads(members) or [], json.loads(rules)))


_FUNCTIONS: dict[str, tuple[Any, int]] = {
    "cap_weights": (_cap_weights, 2),
    "review_weights": (_review_weights, 2),
    "engine_digest": (lambda project: engine_digest(Path(project)), 1),
    "loader_digest": (lambda: loader_digest(), 0),
}


def register(con: duckdb.DuckDBPyConnection) -> None:
    """Each function takes and returns text: JSON, for capping."""
    for name, (function, arguments) in _FUNCTIONS.items():
        # Functions belong to the database. DuckDB refuses a second registration with one error from the same
        # connection and another from a different one.
        with suppress(duckdb.NotImplementedException, duckdb.CatalogException):
            con.create_function(name, function, ["VARCHAR"] * arguments, "VARCHAR")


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
