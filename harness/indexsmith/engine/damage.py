"""Recognises a damaged database file. DuckDB notices damage only in the blocks that a query reads."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from indexsmith.errors import IndexsmithError
from indexsmith.inputs.phrases import identifier

_SIGNS = ("corrupt database file", "could not read enough bytes", "could not read all bytes")
# DuckDB's layout: three headers, then blocks that each start with a checksum of their other words.
_HEADER_BYTES, _BLOCK_BYTES = 3 * 4096, 262144
_SEED, _MULTIPLIER = 5381, 0xBF58476D1CE4E5B9


def is_damage(error: BaseException) -> bool:
    return isinstance(error, duckdb.Error) and any(sign in str(error).lower() for sign in _SIGNS)


@contextmanager
def reporting_damage(db: Path) -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        if not is_damage(error):
            raise
        raise IndexsmithError(
            f"{db} is damaged, and nothing was changed. Restore it from a backup. DuckDB says: "
            + " ".join(str(error).split())
        ) from None


def check_whole(copy: Path) -> None:
    """Raises DuckDB's error if any table cannot be read, so that a writer carries no damage into the next backups.

    Reading every table is slow, so it is done only if a checksum is wrong. That alone may be of a block not in use.
    """
    if _checksums_hold(copy):
        return
    with duckdb.connect(copy, read_only=True) as con:
        tables = con.execute("select schema_name, table_name from duckdb_tables()").fetchall()
        for names in tables:
            table = ".".join(map(identifier, names))
            con.execute(f"select bit_xor(hash(columns(*))) from {table}").fetchall()


def _checksums_hold(file: Path) -> bool:
    import numpy as np

    with file.open("rb") as stream:
        stream.seek(_HEADER_BYTES)
        while block := stream.read(_BLOCK_BYTES):
            if len(block) < _BLOCK_BYTES:
                return False
            words = np.frombuffer(block, "<u8")
            if words.any() and int(np.bitwise_xor.reduce(words[1:] * np.uint64(_MULTIPLIER))) ^ _SEED != int(words[0]):
                return False
    return True
