"""Turns the fields that a rulebook uses into rows: attributes, derived measures and formulas."""

from collections.abc import Iterator
from typing import Any

from indexsmith.definitions.field_names import SOURCE_OF
from indexsmith.definitions.formulas import Term, parse
from indexsmith.definitions.model import Definition
from indexsmith.definitions.rows import Rows

# The attributes that a derived field is made from.
_INPUTS = {"market_cap": ["shares_outstanding"], "free_float_market_cap": ["shares_outstanding", "free_float"]}
_NEEDS = {
    "close": "a close in prices",
    "market_cap": "the attribute shares_outstanding",
    "company_market_cap": "the attribute shares_outstanding",
    "free_float_market_cap": "the attributes shares_outstanding and free_float",
    "value_traded": "volumes in prices",
    "days_traded": "closes in prices",
    "volatility": "more closes in prices, or the attribute volatility",
    "days_listed": "a listing_date or a close",
    "months_listed": "a listing_date or a close",
    "region": "a country in securities, or the attribute region",
    "market_class": "a listing_country in securities, and its row in market_classes",
}


class Fields:
    """Registers a rulebook's fields. Those that compare candidates are its index's own; the rest are shared."""

    def __init__(self, rows: Rows, definition: Definition) -> None:
        self._rows, self._definition = rows, definition
        self._known: dict[str, dict[str, Any]] = {}
        self._of_term: dict[tuple[Term, str | None], str] = {}
        self.needs_number: dict[str, bool] = {}

    def id_of(self, name: str, *, is_number: bool, span: int | None = None) -> str:
        formula = self._definition.fields.get(name)
        term = parse(formula) if formula else None
        if term and term.kind == "field":
            return self.id_of(term.name, is_number=is_number)
        field_id = self._term(term, name) if term else self._plain(name, span)
        self.needs_number[field_id] |= is_number
        return field_id

    def compares_candidates(self, field_id: str) -> bool:
        return bool(self._known[field_id].get("stage"))

    def shown(self) -> Iterator[dict[str, Any]]:
        """Each named field, then the fields and functions that they are made of."""
        formulas = {name: parse(formula) for name, formula in self._definition.fields.items()}
        for name, term in formulas.items():
            yield {"name": name, "formula": term.text, "field_id": self.id_of(name, is_number=False)}
        parts = [part for term in formulas.values() for part in term.walk() if part is not term or part.kind == "field"]
        for text, part in {part.text: part for part in parts}.items():
            if part.kind == "field" and text not in formulas:
                yield {"name": text, "field_id": self.id_of(text, is_number=False)}
            elif part.kind in ("measure", "comparison"):
                yield {"name": text, "field_id": self._term(part)}

    def _share(self, also_by: Any = None, **row: Any) -> tuple[str, bool]:
        field_id, is_new = self._rows.share("fields", "field_id", also_by, **row)
        self._known[field_id] = row
        self.needs_number.setdefault(field_id, False)
        return field_id, is_new

    def _plain(self, name: str, span: int | None) -> str:
        selection, source = self._definition.selection, SOURCE_OF.get(name, "attribute")
        default_span = {"liquidity": selection.value_traded_months, "volatility": selection.volatility_days}
        return self._share(
            name=name,
            source=source,
            span=span or default_span.get(source),
            currency=self._definition.currencies[0] if source == "size" or name == "value_traded" else None,
            ignores_half_days=source == "liquidity" and selection.half_days == "ignored",
            counts_all_sessions=name == "value_traded" and selection.value_traded_sessions == "all",
            inputs=[name] if source == "attribute" else _INPUTS.get(name, []),
            hint=f" (it needs {_NEEDS[name]})" if name in _NEEDS else "",
        )[0]

    def _term(self, term: Term, name: str | None = None) -> str:
        if (term, name) not in self._of_term:
            self._of_term[term, name] = (self._measure if term.kind == "measure" else self._formula)(term, name)
        return self._of_term[term, name]

    def _measure(self, term: Term, name: str | None) -> str:
        settings = dict(term.settings)
        span = int(settings.get("months") or settings["days"])
        if SOURCE_OF.get(term.name) == "liquidity":
            return self._plain(term.name, span)
        return self._share(
            name=name or term.text,
            source=term.name,
            span=span,
            skip=settings.get("skip"),
            has_simple_returns=settings.get("returns") == "simple",
            is_function=True,
            inputs=[],
            hint=" (it needs more closes in prices)",
            # Left out otherwise, so that a field keeps the id under which it was published.
            **({"drift": settings["drift"]} if settings.get("drift") else {}),
        )[0]

    def _formula(self, term: Term, name: str | None) -> str:
        is_comparison, by = term.kind == "comparison", dict(term.settings).get("by")
        steps = list(self._steps(term.arguments[0] if is_comparison else term))
        group_id = self.id_of(str(by), is_number=False) if by else None
        operands = list(dict.fromkeys(filter(None, [*(step.get("operand_id") for step in steps), group_id])))
        stage = max((self._known[operand].get("stage", 0) for operand in operands), default=0)
        lacking = ", ".join(self._known[operand]["name"] for operand in operands)
        field_id, is_new = self._share(
            [steps, self._definition.id if stage or is_comparison else None],
            name=name or term.text,
            source="formula",
            stage=stage + bool(stage or is_comparison),
            comparison=term.name if is_comparison else None,
            group_field_id=group_id,
            operand_ids=sorted(
                {*operands, *(each for o in operands for each in self._known[o].get("operand_ids", []))}
            ),
            inputs=sorted({attribute for operand in operands for attribute in self._known[operand]["inputs"]}),
            hint=f" (it needs {lacking})" if lacking else "",
        )
        for step_no, step in enumerate(steps if is_new else [], 1):
            self._rows.add("formula_steps", field_id=field_id, step_no=step_no, **step)
        return field_id

    def _steps(self, term: Term) -> Iterator[dict[str, Any]]:
        """The term in postfix order. A named formula is written out, so that only a comparison needs a stage."""
        formula = self._definition.fields.get(term.name) if term.kind == "field" else None
        if formula and parse(formula).kind not in ("measure", "comparison"):
            yield from self._steps(parse(formula))
        elif term.kind == "number":
            yield {"operation": "push", "constant": term.number}
        elif term.kind != "operation":
            operand_id = self.id_of(term.name, is_number=True) if term.kind == "field" else self._term(term)
            yield {"operation": "push", "operand_id": operand_id}
        else:
            for place, argument in enumerate(term.arguments):
                yield from self._steps(argument)
                if place or len(term.arguments) == 1:
                    yield {"operation": term.name}
