"""The limits past which a live day is taken for bad data."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from indexsmith.definitions.values import Block, Count, Days, Fraction, Positive, as_list

# The warnings about an index's own days, figures and rules. docs/outputs.md describes them.
WarningRule = Literal[
    "action_without_jump",
    "anchor_action",
    "anchor_unit",
    "attribute_never_supplied",
    "cap",
    "exit_price_unused",
    "exit_terms",
    "exposure",
    "group_count",
    "instruction",
    "joins_during_phase",
    "late_fx",
    "late_list",
    "late_price",
    "left_out",
    "missing_price",
    "missing_volume",
    "dividend_window",
    "monitor",
    "outsized_dividend",
    "override",
    "ratio_basis",
    "requirement",
    "short_selection",
    "split_without_jump",
    "stale_fx",
    "stale_price",
    "stale_rate",
    "targets_stand",
    "unexplained_jump",
    "unit_switch",
    "unknown_holidays",
    "unknown_index",
    "unmatched_value",
    "unpriced_insolvency",
    "zero_shares",
]


def none_is_off(value: Any) -> Any:
    return None if isinstance(value, str) and value.lower() == "none" else value


_OFF, _SCHEMA = BeforeValidator(none_is_off), WithJsonSchema({"type": ["number", "string", "null"]})


class Controls(Block):
    """Each stops the index before a live day. `none` turns one off, or all."""

    max_missing: Annotated[Fraction | None, _OFF, _SCHEMA] = 0.25
    """The weight of members that may lack the day's close."""
    max_move: Annotated[Annotated[Positive, Field(gt=1)] | None, _OFF, _SCHEMA] = 1.9
    """The factor by which a close, or an exit's terms, may differ from the last close."""
    max_fx_move: Annotated[Positive | None, _OFF, _SCHEMA] = 0.1
    repeated_action_days: Annotated[Days | None, _OFF, _SCHEMA] = 5
    """Two like actions of about the same size within this many days count as one listed twice."""
    max_level_move: Annotated[Positive | None, _OFF, _SCHEMA] = 0.2
    """How far a level may move in a day. Under an overlay it is multiplied by the exposure."""
    max_attribute_move: Annotated[Annotated[Positive, Field(gt=1)] | None, _OFF, _SCHEMA] = 5
    """The factor by which shares_outstanding, free_float or an attribute that sets weights may change."""
    repeated_file_members: Annotated[Count | None, _OFF, _SCHEMA] = 5
    """From this many members on, a day on which every close equals the last counts as a repeated file."""
    stop_on: Annotated[
        list[WarningRule], BeforeValidator(as_list, json_schema_input_type=list[WarningRule] | WarningRule)
    ] = []
    """The warnings that stop the index like a control."""
