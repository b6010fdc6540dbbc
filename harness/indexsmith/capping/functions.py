"""The capping functions as SQL sees them. Each takes and returns JSON text."""

import json
from collections.abc import Callable
from contextlib import suppress

import duckdb

from indexsmith.capping import cap_weights, review_weights


def _cap_weights(members: str, caps: str) -> str:
    return json.dumps(cap_weights(json.loads(members) or [], json.loads(caps) or []))


def _review_weights(members: str, rules: str) -> str:
    return json.dumps(review_weights(json.loads(members) or [], json.loads(rules)))


def register_capping(con: duckdb.DuckDBPyConnection) -> None:
    register_function(con, "cap_weights", _cap_weights, 2)
    register_function(con, "review_weights", _review_weights, 2)


def register_function(con: duckdb.DuckDBPyConnection, name: str, function: Callable[..., str], arguments: int) -> None:
    # Functions belong to the database. DuckDB refuses a second registration with one error from the same
    # connection and another from a different one.
    with suppress(duckdb.NotImplementedException, duckdb.CatalogException):
        con.create_function(name, function, ["VARCHAR"] * arguments, "VARCHAR")
