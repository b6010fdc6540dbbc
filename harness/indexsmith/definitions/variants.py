"""Every combination of some changes to a definition."""

import json
import re
from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from indexsmith.common.counting import listed
from indexsmith.common.safe_yaml import as_written, read_value
from indexsmith.definitions.reader import OF_THE_SCHEME, Index, validated_index
from indexsmith.definitions.stacking import stack
from indexsmith.errors import DefinitionError

MOST_VARIANTS = 1000
_KEY = re.compile(r"[^.\[\]]+(\[\d+\])*(\.[^.\[\]]+(\[\d+\])*)*")


@dataclass(frozen=True)
class Variant:
    index: Index
    base_id: str
    """The index whose lists, instructions and other rows in the data it shares."""
    values: dict[str, str]


def parse_changes(texts: Iterable[str]) -> dict[str, list[Any]]:
    """Reads the values of --vary, each as in `weighting.caps[1].max=5%,10%`."""
    changes: dict[str, list[Any]] = {}
    for text in texts:
        key, sign, values = (part.strip() for part in text.partition("="))
        if not sign or key in changes:
            cause = "names a key twice" if sign else "needs a key and its values, as in calculation.annual_fee=0,1%"
            raise DefinitionError(f"--vary '{text}' {cause}")
        changes[key] = read_value(f"[{values}]", f"--vary '{text}'")
    return changes


def vary(indices: list[Index], changes: Mapping[str, Iterable[Any]]) -> list[Variant]:
    if not changes:
        return [Variant(index, index.definition.id, {}) for index in indices]
    # Others refer to an underlying by its id, so it stays as it is.
    below = {name for stacked in stack(indices).values() for name in stacked.built_on}
    unvaried = vary([index for index in indices if index.definition.id in below], {})
    indices = [index for index in indices if index.definition.id not in below]
    choices = {key: as_written(values, key) for key, values in changes.items()}
    for key, values in choices.items():
        if not _KEY.fullmatch(key) or key in ("id", "extends"):
            raise DefinitionError(f"'{key}' is no key that can be varied; write it like weighting.caps[1].max")
        if not isinstance(values, list) or not values:
            raise DefinitionError(f"{key}: give a list of one or more values")
        if repeated := [value for value in values if values.count(value) > 1]:
            raise DefinitionError(f"{key}: give values each once, not '{repeated[0]}' twice; write a million 1_000_000")
        if not any(other.startswith("amendments") for other in choices):
            _refuse_amended(indices, key)
    if (count := len(indices) * prod(map(len, choices.values()))) > MOST_VARIANTS:
        raise DefinitionError(f"that makes {count:,} variants, and the limit is {MOST_VARIANTS:,}")
    try:
        return unvaried + [
            _variant(index, number, dict(zip(choices, values, strict=True)))
            for index in indices
            for number, values in enumerate(product(*choices.values()), 1)
        ]
    except DefinitionError as error:
        if not below:
            raise
        raise DefinitionError(
            f"{error}. Those that others are built on are not varied: {listed(sorted(below))}"
        ) from None


def _refuse_amended(indices: list[Index], key: str) -> None:
    """From an amendment's date on, the variants would all be alike."""
    for index in indices:
        for number, amended in enumerate(index.content.get("amendments", []), 1):
            for part in key.partition("[")[0].split("."):
                amended = amended.get(part) if isinstance(amended, dict) else None
            if amended is not None:
                raise DefinitionError(
                    f"{index.path}: an amendment sets {key} too. Vary amendments[{number}].{key}, with or without this "
                    "key, or add --vary amendments=null"
                )


def _variant(index: Index, number: int, values: dict[str, Any]) -> Variant:
    base = index.definition
    shown = {
        key: value if isinstance(value, str) else json.dumps(value).replace('"', "") for key, value in values.items()
    }
    label = ", ".join(f"{key}={value}" for key, value in shown.items())
    content = deepcopy(index.content) | {"id": f"{base.id}_{number}", "name": f"{base.name or base.id}: {label}"[:1000]}
    # A new scheme drops the keys of the old one, so it comes before any that are varied with it.
    for key, value in sorted(values.items(), key=lambda item: not item[0].endswith("scheme")):
        _set(content, key, value, f"{index.path}: {key}")
    return Variant(validated_index(Path(f"{index.path} with {label}"), content), base.id, shown)


def _set(content: Any, key: str, value: Any, where: str) -> None:
    """Lists count from one, as in messages. A null removes the key or the entry."""
    parts = re.findall(r"\[\d+\]|[^.\[\]]+", key)
    for depth, part in enumerate(parts, 1):
        place: str | int = int(part[1:-1]) - 1 if part.startswith("[") else part
        if isinstance(place, int) and not (isinstance(content, list) and 0 <= place < len(content)):
            size = len(content) if isinstance(content, list) else 0
            raise DefinitionError(f"{where}: there is no entry {part}; the list has {size}, counted from 1")
        if isinstance(place, str) and not isinstance(content, dict):
            hint = "; name an entry of the list, such as [1]" * isinstance(content, list)
            raise DefinitionError(f"{where}: what comes before '{part}' has no keys{hint}")
        if depth < len(parts):
            content = content[place] if isinstance(place, int) else content.setdefault(place, {})
        elif value is not None:
            if place == "scheme" and value != content.get(place):
                for own in OF_THE_SCHEME:
                    content.pop(own, None)
            content[place] = deepcopy(value)
        elif isinstance(place, int) or place in content:
            del content[place]
        else:
            raise DefinitionError(f"{where}: null removes a key, and the definition does not have this one")
