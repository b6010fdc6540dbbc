"""The formulas of `fields`."""

import ast
import operator
import re
from decimal import Context, Decimal
from functools import cache
from typing import NamedTuple

from .arithmetic import number

OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**", ast.USub: "neg", ast.UAdd: "pos"}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "**": operator.pow}
ARITHMETIC |= {"neg": operator.neg, "pos": operator.pos, "min": min, "max": max, "abs": abs, "log": Decimal.ln}
# The digits that a field's value keeps.
ARITHMETIC["named"] = Context(prec=15).plus
COMPARISONS = ("zscore", "rank", "share")
# The functions of a security's own history, with their parameters in order.
HISTORIES = {
    "price_return": ("months", "skip"),
    "total_return": ("months", "skip"),
    "dividend_yield": ("months", "drift"),
    "volatility": ("days", "returns"),
    "value_traded": ("months",),
    "days_traded": ("months",),
}
LARGEST_DOUBLE = Decimal("1.7976931348623157e308")


class Term(NamedTuple):
    kind: str
    parts: tuple = ()
    options: tuple = ()  # (name, text) pairs

    def walk(self):
        yield self
        for part in self.parts:
            yield from part.walk()


def formulas_of(rules):
    """{name: term}, with the named fields in each written out."""
    return _parse_all(tuple(rules.get("fields", {}).items()))


@cache
def _parse_all(named):
    return {name: _field(name, dict(named)) for name, _ in named}


def _field(name, texts):
    if name not in texts:
        return Term("field", options=(("name", name),))
    text = re.sub(r"([\d.])%", r"\1e-2", texts[name])
    return Term("named", (_term(ast.parse(text.strip(), mode="eval").body, texts),))


def _term(node, texts):
    match node:
        case ast.Constant(value):
            return Term("number", options=(("text", repr(value)),))
        case ast.Name(name):
            return _field(name, texts)
        case ast.UnaryOp(op, operand):
            return Term(OPERATORS[type(op)], (_term(operand, texts),))
        case ast.BinOp(left, op, right):
            return Term(OPERATORS[type(op)], (_term(left, texts), _term(right, texts)))
    function, options = node.func.id, {each.arg: ast.unparse(each.value) for each in node.keywords}
    if function in HISTORIES:
        options |= zip(HISTORIES[function], map(ast.unparse, node.args), strict=False)
    parts = () if function in HISTORIES else tuple(_term(each, texts) for each in node.args)
    return Term(function, parts, tuple(sorted(options.items())))


def evaluate(term, security, measures):
    """A number, or None if it is missing."""
    options = dict(term.options)
    if term.kind == "number":
        return number(options["text"])
    if term.kind == "field":
        return measures.number(security, options["name"])
    if term.kind in HISTORIES:
        return measures.of_history(security, term.kind, options)
    if term.kind in COMPARISONS:
        return measures.among_peers(security, term)

    values = [evaluate(part, security, measures) for part in term.parts]
    if term.kind == "if_missing":
        return values[1] if values[0] is None else values[0]
    if None in values:
        return None
    try:
        result = ARITHMETIC[term.kind](*values)
    except ArithmeticError:
        return None
    return result if abs(result) <= LARGEST_DOUBLE else None
