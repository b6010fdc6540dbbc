"""Reads users' YAML within stated limits. Scalars stay text, so NO and 0700 survive; their schema gives them a type."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any

import yaml
from charset_normalizer import from_bytes

from indexsmith.errors import DefinitionError

MAX_BYTES = 1_000_000
MAX_VALUES = 100_000
MAX_DEPTH = 20

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = {"", "~", "null"}


def read_mapping(path: Path) -> dict[str, Any]:
    """The file's top-level mapping, as dicts, lists, text and None."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise DefinitionError(f"{path}: larger than the limit of {MAX_BYTES:,} bytes")
        text = _decode(path.read_bytes()).rstrip("\x1a").replace("\xa0", " ")
        _check_size(text)
        node = yaml.compose(text, Loader=_LOADER)
        content = {} if node is None else _plain(node, depth=0)
    except OSError as error:
        raise DefinitionError(f"{path}: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = "; indent with spaces, and quote text that starts with a sign" if "cannot start" in str(error) else ""
        raise DefinitionError(f"{path}{line}: {error.problem}{hint}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise DefinitionError(f"{path}: {error}") from None
    if not isinstance(content, dict):
        raise DefinitionError(f"{path}: expected lines of the form 'key: value'")
    return content


def read_value(text: str, where: str) -> Any:
    """One value written as in a file."""
    try:
        _check_size(text)
        node = yaml.compose(text, Loader=_LOADER)
        return node and _plain(node, depth=0)
    except (yaml.YAMLError, ValueError) as error:
        raise DefinitionError(f"{where}: {getattr(error, 'problem', error)}") from None


def as_written(value: Any, where: str, depth: int = 0) -> Any:
    """Python's dicts, lists, numbers and dates as a file would give them."""
    if depth > MAX_DEPTH:
        raise DefinitionError(f"{where}: nested deeper than the limit of {MAX_DEPTH} levels")
    if isinstance(value, Mapping):
        return {as_written(key, where): as_written(item, where, depth + 1) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [as_written(item, where, depth + 1) for item in value]
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    return None if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _decode(raw: bytes) -> str:
    if b"\0" in raw:
        guess = from_bytes(raw, cp_isolation=["utf_16", "utf_16_le", "utf_16_be", "utf_32"]).best()
        if guess is None:
            raise ValueError("not a text file")
        return str(guess).lstrip("\ufeff")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        # Western text has its accents singly or in pairs. More in a row is another code page, or damaged UTF-8.
        if found := re.search(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]", raw):
            line = raw.count(b"\n", 0, found.start()) + 1
            raise ValueError(f"line {line}: neither UTF-8 nor Windows-1252; save the file as UTF-8") from None
        return raw.decode("cp1252")


def _check_size(text: str) -> None:
    """Counts values as if aliases were expanded, on the event stream, before anything is built."""
    count = 0
    anchored: dict[str | None, int] = {}
    opened: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, Loader=_LOADER):
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, count))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            anchored[anchor] = count - before + 1
        count += anchored.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(opened) > MAX_DEPTH:
            raise ValueError(f"nested deeper than the limit of {MAX_DEPTH} levels")
        if count > MAX_VALUES:
            raise ValueError(f"more than the limit of {MAX_VALUES:,} values, with aliases expanded")


def _plain(node: yaml.Node, depth: int) -> Any:
    if depth > MAX_DEPTH:
        raise ValueError(f"nested deeper than the limit of {MAX_DEPTH} levels")
    if isinstance(node, yaml.ScalarNode):
        return None if not node.style and node.value in _NULLS else node.value.strip()
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, depth + 1) for item in node.value]
    merged: dict[str, Any] = {}
    own: dict[str, Any] = {}
    for key, value in node.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise ValueError(f"line {line}: a key must be plain text")
        if key.value in own:
            raise ValueError(f"line {line}: the key '{key.value}' appears twice")
        if key.value == "<<" and isinstance(value, yaml.MappingNode):
            merged |= _plain(value, depth + 1)
        else:
            own[key.value] = _plain(value, depth + 1)
    return merged | own
