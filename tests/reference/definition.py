"""Reads a definition. Every scalar stays text until it is used, so NO and 0700 survive."""

from datetime import date
from pathlib import Path

import yaml

from .arithmetic import number
from .dates import Timeline, as_date

ROOT = Path(__file__).resolve().parents[2]
OVERLAY_KEYS = ("leverage", "decrement", "volatility_target", "currency_hedge")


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
        elif key == "moved" and isinstance(value, dict):
            merged[key] = merged.get(key, {}) | value  # here a null drops an event, and so has to stay
        elif isinstance(value, dict):
            merged[key] = merge(merged[key] if isinstance(merged.get(key), dict) else {}, value)
        else:
            merged[key] = value
    return merged


def locate(source, folder=Path()):
    shipped = ROOT / "indices" / f"{source}.yml"
    return shipped if str(source).isidentifier() and shipped.exists() else folder / source


def read(source, folder=Path()):
    path = locate(source, folder)
    own = yaml.load(path.read_text(encoding="utf-8"), TextLoader)
    parent = read(own.pop("extends"), path.parent) if "extends" in own else {}
    return merge(parent, own) | {"id": own.get("id", path.stem)}


def _as_basket(parts):
    """The securities among an underlying's parts, as rules."""
    sizes = {part["security"]: number(part.get("weight", 1)) for part in parts if "security" in part}
    return {"weighting": {"scheme": "fixed", "weights": sizes}} if sizes else {}


class Definition:
    def __init__(self, source):
        self.rules, self.folder = read(source), locate(source).parent
        self.id = self.rules["id"]
        self.start = as_date(self.rules["start"]["date"])
        self.end = as_date(self.rules.get("end", date.max))
        underlying = self.rules.get("underlying", {})
        self.parts = underlying.get("weights", [underlying] if underlying else [])
        self.indices = [part["index"] for part in self.parts if "index" in part]
        self.overlay = next((key for key in OVERLAY_KEYS if key in self.rules), None)
        self.is_plain = not (self.overlay or self.indices)
        basket = self.rules | _as_basket(self.parts)
        self.has_basket = "weighting" in basket
        self.calculation = self.rules.get("calculation", {})
        self.rounding = self.calculation.get("rounding", {})
        self.exits = self.calculation.get("exits", {})
        self.is_price_weighted = basket.get("weighting", {}).get("scheme") == "price"
        self.uses_divisor = self.is_price_weighted or self.calculation.get("formula") == "divisor"
        self.carries_published = self.calculation.get("carry_level") == "published"
        self.currencies = self.rules["currencies"]
        self.series = [(kind, currency) for kind in self.rules["return_types"] for currency in self.currencies]

        versions = [(date.min, basket)]
        for amendment in sorted(self.rules.get("amendments", []), key=lambda entry: entry["from"]):
            versions.append((as_date(amendment["from"]), merge(versions[-1][1], amendment)))
        self._versions = Timeline(versions)

    def neighbour(self, index_id):
        """The file in the same folder that defines that index."""
        paths = sorted(self.folder.glob("*.yml"), key=lambda path: path.stem != index_id)
        return next(path for path in paths if read(path)["id"] == index_id)

    def on(self, day):
        """The rules as amended by that day."""
        return self._versions.on(day)
