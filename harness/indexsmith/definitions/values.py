"""The kinds of value a definition holds, read from text."""

import re
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from indexsmith.common.counting import share
from indexsmith.common.years import within_years

UNSET_ADVICE = "If a key is inherited, set it to null"


class Block(BaseModel):
    """A mapping in a definition. Unknown keys are errors."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)


def to_number(value: Any) -> Any:
    """Reads 0.045, 4.5% and 50_000_000, in decimal so that 4.5% and 0.045 are the same double."""
    if not isinstance(value, str):
        return value
    try:
        return float(Decimal(value[:-1]) / 100 if value.endswith("%") else Decimal(value))
    except InvalidOperation:
        raise ValueError(f"'{value}' is not a number; write it like 0.045, 4.5% or 50_000_000") from None


def _to_date(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    try:
        day = date.fromisoformat(value)
    except ValueError:
        raise ValueError(f"'{value}' is not a date; write it like 2024-12-31") from None
    return within_years(day)


def _field_name(name: str) -> str:
    return re.sub(r"[\s-]+", "_", name.strip().lower())


def as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


def distinct(items: list[Any]) -> list[Any]:
    if len(set(items)) < len(items):
        raise ValueError(f"'{next(item for item in items if items.count(item) > 1)}' is listed twice")
    return items


_NUMBER_SCHEMA = WithJsonSchema({"anyOf": [{"type": "number"}, {"type": "string", "pattern": r"^-?[\d_.eE+-]+ ?%?$"}]})

Number = Annotated[float, BeforeValidator(to_number), _NUMBER_SCHEMA]
Positive = Annotated[float, Field(gt=0), BeforeValidator(to_number), _NUMBER_SCHEMA]
Fraction = Annotated[float, Field(ge=0, le=1), BeforeValidator(to_number), _NUMBER_SCHEMA]
Share = Annotated[float, Field(gt=0, le=1), BeforeValidator(to_number), _NUMBER_SCHEMA]
Count = Annotated[int, Field(ge=1, le=100_000)]
Days = Annotated[int, Field(ge=0, le=250)]
Months = Annotated[int, Field(ge=1, le=120)]
Day = Annotated[date, BeforeValidator(_to_date)]
Text = Annotated[str, Field(min_length=1, max_length=1000), WithJsonSchema({"type": ["string", "number"]})]
Code = Annotated[str, Field(min_length=1, max_length=60), AfterValidator(str.upper)]
FieldName = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_field_name)]
Ids = Annotated[list[Text], Field(min_length=1), AfterValidator(distinct)]


def adds_up(weights: list[float]) -> None:
    if abs(sum(weights) - 1) > 1e-9:
        raise ValueError(f"the weights add up to {share(sum(weights))}, not 100%")
