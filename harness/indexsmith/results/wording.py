"""What an answer is made of, and how its figures are written."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from types import SimpleNamespace

from indexsmith.results.lookup import Index, Series

SIMULATED = "The market data is simulated, and so are these figures."


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    numeric: Sequence[str] = ()


Block = str | Table


def title(index: Index, series: Series) -> str:
    return f"{labelled(index.id, index.name)}, {series}"


def labelled(key: str, name: str | None) -> str:
    return f"{key} ({name})" if name and name != key else key


def level_text(level: Decimal, places: int | None, sign: str = "") -> str:
    """With the definition's decimal places. An unrounded level keeps all its digits."""
    return f"{level.normalize():{sign}f}" if places is None else f"{level:{sign}.{places}f}"


def percent(fraction: float | None, places: int = 2, sign: str = "") -> str:
    return "" if fraction is None else f"{fraction:{sign}.{places}%}"


def figure(value: float | Decimal) -> str:
    return f"{value:,.6f}".rstrip("0").rstrip(".") if abs(float(value)) >= 1 else f"{float(value):.6g}"


def action_terms(action: SimpleNamespace) -> str:
    terms = [
        action.type,
        action.amount is not None and f"{figure(action.amount)} {action.currency or ''}".strip(),
        action.ratio is not None and f"ratio {figure(action.ratio)}",
        action.other_security_id and f"with {action.other_security_id}",
    ]
    return ", ".join(filter(None, terms))
