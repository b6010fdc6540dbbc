"""Finds definition files, follows extends and amendments, and gives each faulty file one clear message."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, partial
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from indexsmith.common.safe_yaml import as_written, read_mapping
from indexsmith.definitions.model import Definition
from indexsmith.errors import DefinitionError, nearest
from indexsmith.project import SHIPPED_DIR

MAX_EXTENDS = 10
OF_THE_SCHEME = ("weights", "field")
_SUFFIXES = (".yml", ".yaml")


Source = str | Path | Mapping[str, Any]


@dataclass(frozen=True)
class Index:
    """A definition as first written, and as it stands from each amendment's date."""

    path: Path
    definition: Definition
    amended: list[tuple[date, Definition]]
    content: dict[str, Any]
    """The definition's keys as text, with `extends` resolved."""
    moved: dict[date, date | None]
    """schedule.moved, after all amendments."""
    parent_id: str | None = None
    """The name of what it extends."""

    @property
    def versions(self) -> list[Definition]:
        return [self.definition, *(version for _, version in self.amended)]


def shipped_ids() -> list[str]:
    return sorted(path.stem for path in SHIPPED_DIR.glob("*.yml"))


def read_indices(sources: Iterable[Source]) -> list[Index]:
    """Reads shipped ids, files, folders of files, and mappings with the keys of a file."""
    _parent.cache_clear()
    given = list(sources)
    paths = {path.resolve(): path for name in given if not isinstance(name, Mapping) for path in _files(str(name))}
    readers = [(path, partial(read_mapping, path)) for path in paths.values()]
    mappings = [source for source in given if isinstance(source, Mapping)]
    for number, mapping in enumerate(mappings, 1):
        # The name stands for a file in the current folder.
        name = str(mapping["id"]) if str(mapping.get("id", "")).isidentifier() else f"index_{number}"
        readers.append((Path(name), partial(as_written, mapping, name)))
    indices: dict[str, Index] = {}
    faults: list[str] = []
    for path, read in readers:
        try:
            index = _index(path, read())
        except DefinitionError as error:
            faults.append(str(error))
            continue
        other = indices.setdefault(index.definition.id, index)
        if other is not index:
            faults.append(f"{path}: id: '{index.definition.id}' is also the id of {other.path}")
    faults = list(dict.fromkeys(faults))  # a parent's fault shows in each file that extends it
    if faults:
        raise DefinitionError(faults[0] if len(faults) == 1 else "\n  ".join([f"{len(faults)} faulty files:", *faults]))
    return list(indices.values())


def _index(path: Path, content: dict[str, Any]) -> Index:
    parent = content.get("extends")
    index = validated_index(path, {"id": path.stem} | _resolved(path, content, ()))
    return replace(index, parent_id=Path(parent).stem if isinstance(parent, str) else None)


def _files(name: str) -> list[Path]:
    path = Path(name)
    if name in shipped_ids():
        return [SHIPPED_DIR / f"{name}.yml"]
    if path.is_file():
        return [path]
    if not path.is_dir():
        raise DefinitionError(f"'{name}' is no shipped index, file or folder{nearest(name, shipped_ids())}")
    files = sorted(f for f in path.iterdir() if f.suffix.lower() in _SUFFIXES and not f.name.startswith("."))
    files = [file for file in files if file.stem != "settings"]
    if not files:
        raise DefinitionError(f"{path}: the folder has no .yml files")
    return files


def validated_index(path: Path, written: dict[str, Any]) -> Index:
    content = written
    definition = _validated(content, str(path))
    amended = []
    for amendment in sorted(definition.amendments, key=lambda amendment: amendment.valid_from):
        content = merged(content, amendment.model_dump(exclude_unset=True, exclude={"valid_from"}))
        amended.append((amendment.valid_from, _validated(content, f"{path}, as amended from {amendment.valid_from}")))
    if any(version.weighting.fx_source != definition.weighting.fx_source for _, version in amended):
        raise DefinitionError(f"{path}: amendments: weighting.fx_source cannot be amended")
    if any(version.is_price_weighted != definition.is_price_weighted for _, version in amended):
        raise DefinitionError(f"{path}: amendments: weighting.scheme cannot change to or from price")
    if len(dict(amended)) < len(amended):
        raise DefinitionError(f"{path}: amendments: two have the same date")
    return Index(path, definition, amended, written, _moved_days(path, definition, amended))


def _moved_days(path: Path, definition: Definition, amended: list[tuple[date, Definition]]) -> dict[date, date | None]:
    """An amendment cannot change what happened before it."""
    moved = dict(definition.schedule.moved)
    before = definition
    for start, version in amended:
        for day in before.schedule.moved.keys() - version.schedule.moved.keys():
            if min(day, moved[day] or day) >= start:
                del moved[day]
        for day, new_day in version.schedule.moved.items() - before.schedule.moved.items():
            if (earliest := min(moved.get(day) or day, new_day or date.max)) < start:
                raise DefinitionError(
                    f"{path}, as amended from {start}: schedule.moved: {earliest} is before the amendment. Date it "
                    "earlier, or write the move outside the amendments"
                )
            moved[day] = new_day
        before = version
    return moved


def _resolved(path: Path, content: dict[str, Any], children: tuple[Path, ...]) -> dict[str, Any]:
    if not content:
        raise DefinitionError(f"{path}: the file is empty")
    name = content.pop("extends", None)
    if name is None:
        return merged({}, content)
    parent = SHIPPED_DIR / f"{name}.yml" if name in shipped_ids() else path.parent / str(name)
    if not isinstance(name, str) or not parent.is_file():
        raise DefinitionError(f"{path}: extends: '{name}' is no shipped index or file{nearest(name, shipped_ids())}")
    chain = (*children, path.resolve())
    if parent.resolve() in chain:
        raise DefinitionError(f"{path}: extends: a cycle, {' > '.join(file.name for file in (*chain, parent))}")
    if len(chain) >= MAX_EXTENDS:
        raise DefinitionError(f"{path}: extends: a chain longer than the limit of {MAX_EXTENDS} files")
    inherited = _parent(parent) if name in shipped_ids() else _resolved(parent, read_mapping(parent), chain)
    return merged({key: value for key, value in inherited.items() if key not in ("id", "name")}, content)


@cache
def _parent(shipped: Path) -> dict[str, Any]:
    return _resolved(shipped, read_mapping(shipped), ())


def merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key, lists and scalars replace, and null removes."""
    result = dict(base)
    if "scheme" in base and changes.get("scheme", base["scheme"]) != base["scheme"]:
        result = {key: value for key, value in base.items() if key not in OF_THE_SCHEME}
    for key, value in changes.items():
        if key == "moved" and isinstance(value, dict) and isinstance(result.get(key), dict):
            # Here null is a value: it drops a rebalance.
            result[key] = result[key] | value
        elif value is None and (key in result or base):
            result.pop(key, None)
        elif isinstance(value, dict):
            result[key] = merged(result[key] if isinstance(result.get(key), dict) else {}, value)
        else:
            result[key] = value
    return result


def _validated(content: dict[str, Any], where: str) -> Definition:
    try:
        return Definition.model_validate(content)
    except ValidationError as error:
        # A misspelt key also shows as a missing one, and a union reports each of its forms: name the likeliest cause.
        worst = min(error.errors(), key=lambda item: (item["type"] != "extra_forbidden", -len(item["loc"])))
        key, written, keys_nearby = _locate(content, worst["loc"])
        raise DefinitionError(f"{where}: {key + ': ' if key else ''}{_cause(worst, written, keys_nearby)}") from None


def _locate(content: Any, location: tuple[int | str, ...]) -> tuple[str, Any, list[str]]:
    """The key and its value as the user wrote them, and the keys that are valid beside it."""
    key = ""
    blocks: list[type[BaseModel]] = [Definition]
    keys_nearby: list[str] = []
    for position, part in enumerate(location):
        fields = {field.alias or name: field for block in blocks for name, field in block.model_fields.items()}
        is_written = part in content if isinstance(content, dict) else isinstance(part, int)
        if not is_written and not (part in fields and position == len(location) - 1):
            continue
        key += f"[{part + 1}]" if isinstance(part, int) else f".{part}"
        keys_nearby = [*fields, "extends"] if position == 0 else list(fields)
        content = content[part] if is_written else None
        if part in fields:
            blocks = list(_blocks(fields[str(part)].annotation))
    return key.lstrip("."), content, keys_nearby


def _blocks(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _blocks(argument)


def _cause(error: ErrorDetails, written: Any, keys_nearby: list[str]) -> str:
    given = error["input"]
    if error["type"] == "extra_forbidden":
        return "unknown key" + (nearest(error["loc"][-1], keys_nearby) or f"; the keys are {', '.join(keys_nearby)}")
    if error["type"] == "missing":
        return "this key is required"
    if error["type"] == "literal_error":
        choices = error["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return f"'{given}' is not one of {', '.join(choices)}{nearest(given, choices)}"
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] == "less_than_equal" and error["ctx"]["le"] == 1:
        if str(written).endswith("%"):
            return f"{written} is above 100%"
        return "must be less than or equal to 1; a percentage needs its sign, as in 10%"
    if error.get("ctx") in ({"gt": 0}, {"ge": 0}) and str(written).startswith("-"):
        return f"{written} is below zero; it {error['msg'].replace('Input should', 'must')}"
    if given is None:
        return "has no value"
    expected = "Input should be a mapping of keys" if error["type"] == "model_type" else error["msg"]
    return expected.replace("Input should", "must") + (f", not '{given}'" if isinstance(given, str) else "")
