"""Collects the rows of the definition tables."""

import json
from collections import defaultdict
from collections.abc import Callable
from hashlib import sha256
from typing import Any

Add = Callable[..., None]  # Rows.add, with some columns given already


def content_id(content: Any) -> str:
    return sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()[:12]


class Rows:
    def __init__(self) -> None:
        self.tables: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self._seen: set[tuple[str, str]] = set()

    def add(self, table: str, **row: Any) -> None:
        self.tables[table].append(row)

    def is_new(self, table: str, key: str) -> bool:
        """True only the first time, so that shared content is stored once."""
        is_new = (table, key) not in self._seen
        self._seen.add((table, key))
        return is_new

    def share(self, table: str, id_column: str, also_by: Any = None, **row: Any) -> tuple[str, bool]:
        """Adds the row under an id made from its content. Returns the id, and whether it is new."""
        key = content_id([row, also_by])
        if is_new := self.is_new(table, key):
            self.add(table, **{id_column: key}, **row)
        return key, is_new
