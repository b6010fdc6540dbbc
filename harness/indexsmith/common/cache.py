"""The user's cache folder. Everything works without it, only more slowly."""

import json
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from typing import Any

from platformdirs import user_cache_path


def cached_bytes(key: str, make: Callable[[], bytes]) -> bytes:
    """`key` must name all that the content depends on. A damaged file is made again."""
    path = user_cache_path("indexsmith") / sha256(key.encode()).hexdigest()[:24]
    with suppress(OSError):
        stored = path.read_bytes()
        if stored[:32] == sha256(stored[32:]).digest():
            return stored[32:]
    content = make()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}.{threading.get_ident()}")
        partial.write_bytes(sha256(content).digest() + content)
        partial.replace(path)
    return content


def cached_json(key: str, make: Callable[[], Any]) -> Any:
    """Dates come back as text."""
    return json.loads(cached_bytes(key, lambda: json.dumps(make(), default=str).encode()))
