"""The limits past which a live day is taken for bad data."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from indexsmith.definitions.values import Block, Days, Fraction, Positive


def none_is_off(value: Any) -> Any:
    return None if isinstance(value, str) and value.lower() == "none" else value


_OFF, _SCHEMA = BeforeValidator(none_is_off), WithJsonSchema({"type": ["number", "string", "null"]})


class Controls(Block):
    """Each stops the index before a live day. `none` turns one off, or all."""

    max_missing: Annotated[Fraction | None, _OFF, _SCHEMA] = 0.25
    """The weight of members that may lack the day's close."""
    max_move: Annotated[Annotated[Positive, Field(gt=1)] | None, _OFF, _SCHEMA] = 3
    """The factor by which a close, or an exit's terms, may differ from the last close."""
    max_fx_move: Annotated[Positive | None, _OFF, _SCHEMA] = 0.1
    repeated_action_days: Annotated[Days | None, _OFF, _SCHEMA] = 5
    """Two like actions of about the same size within this many days count as one listed twice."""
