"""Reads a scenario: economy.yml, and any number of files with `securities`, `actions` and `decisions`.

Securities come in groups. Within a group, `ids: [AB01..12]` counts up, a list is dealt out to the ids in turn,
`10..20` is a random draw, and `each` changes single securities. `shared` is only a place for YAML anchors.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from indexsmith.common.safe_yaml import read_mapping
from indexsmith.definitions.values import to_number
from indexsmith.demo.chance import dice
from indexsmith.demo.model import Scenario


def read_scenario(folder: Path) -> Scenario:
    files = {path.stem: read_mapping(path) for path in sorted(folder.glob("*.yml"))}
    economy, parts = files.pop("economy"), files.values()
    groups = [group for part in parts for group in part["securities"]]
    return Scenario.model_validate(
        {
            "economy": economy,
            "securities": [security for group in groups for security in _securities(group, economy["seed"])],
            "actions": [action for part in parts for action in part.get("actions", [])],
            "decisions": {index: given for part in parts for index, given in part.get("decisions", {}).items()},
        }
    )


def _securities(group: dict[str, Any], seed: str) -> Iterator[dict[str, Any]]:
    common = {key: value for key, value in group.items() if key not in ("ids", "each")}
    for turn, name in enumerate(name for entry in group["ids"] for name in _count_up(entry)):
        own = group.get("each", {}).get(name, {})
        attributes = common.get("attributes", {}) | own.get("attributes", {})
        yield _deal(common | own | {"id": name, "attributes": attributes}, turn, f"{seed}/{name}")


def _count_up(entry: str) -> list[str]:
    if not (match := re.fullmatch(r"(\D+)(\d+)\.\.(\d+)", entry)):
        return [entry]
    prefix, first, last = match.groups()
    return [f"{prefix}{number:0{len(first)}}" for number in range(int(first), int(last) + 1)]


def _deal(value: Any, turn: int, purpose: str) -> Any:
    if isinstance(value, dict):
        return {key: _deal(item, turn, f"{purpose}/{key}") for key, item in value.items()}
    if isinstance(value, list):
        return _deal(value[turn % len(value)], turn, purpose)
    if isinstance(value, str) and ".." in value:
        low, high = map(to_number, value.split(".."))
        return f"{dice(purpose).uniform(low, high):.4g}"
    return value
