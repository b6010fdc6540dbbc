"""The dbt-duckdb plugin that gives SQL the two capping functions. Each takes and returns JSON text."""

import json
from contextlib import suppress

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin

from indexsmith import capping


def _cap_weights(members: str, caps: str) -> str:
    return json.dumps(capping.cap_weights(json.loads(members) or [], json.loads(caps) or []))


def _review_weights(members: str, rules: str) -> str:
    return json.dumps(capping.review_weights(json.loads(members) or [], json.loads(rules)))


def register(con: duckdb.DuckDBPyConnection) -> None:
    for name, function in (("cap_weights", _cap_weights), ("review_weights", _review_weights)):
        # Functions belong to the database. DuckDB refuses a second registration with one error from the same
        # connection and another from a different one.
        with suppress(duckdb.NotImplementedException, duckdb.CatalogException):
            con.create_function(name, function, ["VARCHAR", "VARCHAR"], "VARCHAR")


class Plugin(BasePlugin):
    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        register(conn)
