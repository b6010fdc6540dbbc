"""The JSON Schema of a definition file, generated from the model."""

from typing import Any

from indexsmith.definitions.model import Definition

# These blocks merge key by key, so a file that extends another may give any part of them.
_MERGED = (
    *("Start", "Calendar", "Schedule", "Rebalance", "Review", "Selection", "Themes", "Theme", "SignificantIpo"),
    *("Weighting", "ReviewRules", "Concentration", "Calculation", "VolatilityTarget", "Leverage", "CurrencyHedge"),
)


def json_schema() -> dict[str, Any]:
    schema = Definition.model_json_schema(by_alias=True)
    required = [key for key in schema.pop("required") if key != "id"]
    inner = {name: schema["$defs"][name].pop("required", []) for name in _MERGED}
    schema["properties"]["extends"] = {"type": "string", "description": "A shipped id, or a path from this file."}
    whole = {"start": {"required": inner["Start"]}, "weighting": {"required": inner["Weighting"]}}
    del schema["properties"]["weighting"]["default"]
    followed = [{"required": [key]} for key in ("weighting", "underlying", "leverage")]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "if": {"required": ["extends"]},
        "else": {"required": required, "anyOf": followed, "properties": whole},
    }
