"""Turns underlyings and overlays into rows. Every kind of overlay is one set of figures for the same formula."""

from datetime import date
from typing import Any

from indexsmith.definitions.overlays import OVERLAYS, CurrencyHedge, Decrement, Leverage, Overlay, VolatilityTarget
from indexsmith.definitions.reader import Index
from indexsmith.definitions.rows import Rows
from indexsmith.definitions.stacking import series_of, stack

_PLAIN = {"exposure": 1, "fee": 0, "geometric_rate": 0, "points": 0, "hedge_ratio": 0, "warm_up_days": 0}


def add_overlays(rows: Rows, indices: list[Index]) -> None:
    """Comes after the series, which it refers to by number."""
    definitions, stacked = {index.definition.id: index.definition for index in indices}, stack(indices)
    numbers = {
        (row["index_id"], row["return_type"], row["currency"]): row["series_no"] for row in rows.tables["series"]
    }
    for index_id, definition in sorted(definitions.items()):
        if not stacked[index_id].depth:
            continue
        overlay, cash_rates = definition.overlay, getattr(definition.overlay, "cash_rates", [])
        rows.add(
            "overlays",
            index_id=index_id,
            kind=next((name for name in OVERLAYS if getattr(definition, name)), "none"),
            depth=stacked[index_id].depth,
            has_cash=bool(cash_rates),
            is_excess_return=getattr(overlay, "excess_return", False),
            days_per_year=int(getattr(overlay, "day_count", "ACT/360").removeprefix("ACT/")),
            **_PLAIN | _figures(overlay),
        )
        for rate in cash_rates:
            row = {"valid_from": rate.valid_from or date.min, "rate_id": rate.rate_id, "spread": rate.spread}
            rows.add("cash_rates", index_id=index_id, **row)
        for underlying_id in sorted(stacked[index_id].built_on):
            rows.add("dependencies", index_id=index_id, underlying_id=underlying_id)
    for (index_id, *series), series_no in numbers.items():
        definition = definitions[index_id]
        for part_no, part in enumerate(definition.index_parts, 1):
            followed = (str(part.index), *series_of(part, definitions[str(part.index)], *series))
            rows.add("parts", series_no=series_no, part_no=part_no, weight=part.weight, followed_no=numbers[followed])
        if definition.index_parts and definition.has_basket:
            rows.add("parts", series_no=series_no, part_no=0, weight=sum(definition.security_weights.values()))


def _figures(overlay: Overlay | None) -> dict[str, Any]:
    match overlay:
        case Leverage():
            return overlay.model_dump(include={"exposure", "cash_weight", "fee"})
        case Decrement(points=None):
            return {"geometric_rate" if overlay.geometric else "fee": overlay.rate}
        case Decrement():
            return {"points": overlay.points}
        case CurrencyHedge():
            return {"hedge_ratio": overlay.ratio, "forwards": overlay.forwards}
        case VolatilityTarget():
            return {
                **overlay.model_dump(include={"target", "max_exposure", "return_days", "periods_per_year", "fee"}),
                "exposure": None,
                "windows": overlay.windows,
                "decays": overlay.decay,
                "exposure_lag": overlay.lag,
                "threshold": overlay.threshold,
                "has_log_returns": overlay.returns == "log",
                "has_zero_mean": overlay.mean == "zero" or bool(overlay.decay),
                "warm_up_days": max(overlay.windows) + overlay.return_days + overlay.lag - 2,
            }
    return {}
