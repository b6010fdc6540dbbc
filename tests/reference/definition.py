"""Reads a definition. Every scalar stays text until it is used, so NO and 0700 survive."""

from datetime import date
from pathlib import Path

import yaml

from .dates import Timeline, as_date

ROOT = Path(__file__).resolve().parents[2]


class TextLoader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
    yaml_implicit_resolvers = {
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }


def as_list(value):
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def merge(base, changes):
    merged = dict(base)
    if changes.get("scheme", base.get("scheme")) != base.get("scheme"):
        merged = {key: value for key, value in merged.items() if key not in ("weights", "field")}
    for key, value in changes.items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, dict):
            merged[key] = merge(merged[key] if isinstance(merged.get(key), dict) else {}, value)
        else:
            merged[key] = value
    return merged


def read(source, folder=Path()):
    shipped = ROOT / "indices" / f"{source}.yml"
    path = shipped if str(source).isidentifier() and shipped.exists() else folder / source
    own = yaml.load(path.read_text(encoding="utf-8"), TextLoader)
    parent = read(own.pop("extends"), path.parent) if "extends" in own else {}
    return merge(parent, own) | {"id": own.get("id", path.stem)}


class Definition:
    def __init__(self, source):
        self.rules = read(source)
        self.id = self.rules["id"]
        self.start = as_date(self.rules["start"]["date"])
        self.calculation = self.rules.get("calculation", {})
        self.rounding = self.calculation.get("rounding", {})
        self.exits = self.calculation.get("exits", {})
        self.is_price_weighted = self.rules["weighting"]["scheme"] == "price"
        self.uses_divisor = self.is_price_weighted or self.calculation.get("formula") == "divisor"
        self.carries_published = self.calculation.get("carry_level") == "published"
        self.currencies = self.rules["currencies"]
        self.series = [(kind, currency) for kind in self.rules["return_types"] for currency in self.currencies]

        versions = [(date.min, self.rules)]
        for amendment in sorted(self.rules.get("amendments", []), key=lambda entry: entry["from"]):
            versions.append((as_date(amendment["from"]), merge(versions[-1][1], amendment)))
        self._versions = Timeline(versions)

    def on(self, day):
        """The rules as amended by that day."""
        return self._versions.on(day)
