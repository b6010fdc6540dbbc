"""Reads the formulas of named fields into terms. A formula is data: its text never becomes SQL."""

import ast
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import isfinite
from typing import NamedTuple, NoReturn

from indexsmith.definitions.values import to_number
from indexsmith.errors import nearest

MOST_CHARACTERS, MOST_LEVELS, MOST_TERMS, MOST_COMPARISONS = 1000, 30, 500, 5
COMPARISONS = ("zscore", "rank", "share")

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_ARGUMENT_COUNTS = {"abs": 1, "log": 1, "if_missing": 2, "min": None, "max": None}
_RETURN = {"months": None, "skip": 0}
# Each measure's parameters, with their defaults.
_MEASURES: dict[str, Mapping[str, int | str | None]] = {
    "price_return": _RETURN,
    "total_return": _RETURN,
    "dividend_yield": {"months": 12, "drift": 0},
    "volatility": {"days": None, "returns": "log"},
    "value_traded": {"months": None},
    "days_traded": {"months": None},
}
_CHOICES: dict[str, range | tuple[str, ...]] = {
    "months": range(1, 121),
    "skip": range(120),
    "drift": range(91),
    "days": range(2, 5001),
    "returns": ("log", "simple"),
}
_UNCLOSED = "this bracket is never closed. Between YAML's braces, a formula with a comma needs quotes"
_FUNCTIONS = [*_ARGUMENT_COUNTS, *_MEASURES, *COMPARISONS]


class Term(NamedTuple):
    kind: str
    """number, field, measure, comparison or operation."""
    name: str
    text: str
    arguments: tuple["Term", ...] = ()
    settings: tuple[tuple[str, int | str], ...] = ()
    number: float | None = None

    def walk(self) -> Iterator["Term"]:
        yield self
        for argument in self.arguments:
            yield from argument.walk()

    def fields(self) -> list[str]:
        named = [term.name for term in self.walk() if term.kind == "field"]
        return named + [str(value) for term in self.walk() for key, value in term.settings if key == "by"]


@lru_cache(1024)
def parse(formula: str) -> Term:
    text = " ".join(formula.split())
    if len(text) > MOST_CHARACTERS:
        raise ValueError(f"it is longer than the limit of {MOST_CHARACTERS:,} characters; name a part as a field")
    return _Parser(text).formula()


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text

    def formula(self) -> Term:
        if stray := re.search(r"[^A-Za-z0-9_ .,()+*/=%-]|(?<![\d.])%", self._text):
            self._refuse(stray.start(), f"'{stray[0]}' has no meaning here" + "; a power is **" * (stray[0] == "^"))
        # In capitals no name is a Python keyword, and with j for % a percentage is a number. No character moves.
        try:
            tree = ast.parse(self._text.upper().replace("%", "j"), mode="eval")
        except (SyntaxError, RecursionError, MemoryError) as error:
            unclosed = "never closed" in str(error)
            place = (getattr(error, "offset", 1) or len(self._text) + 1) - 1
            self._refuse(place, _UNCLOSED if unclosed else "it cannot be read from here")
        return self._term(tree.body, 1)

    def _refuse(self, place: int, cause: str) -> NoReturn:
        raise ValueError(f"at character {place + 1}: {cause}\n  {self._text}\n  {' ' * place}^") from None

    def _source(self, node: ast.expr) -> str:
        return self._text[node.col_offset : node.end_col_offset]

    def _term(self, node: ast.expr, level: int) -> Term:
        if level > MOST_LEVELS:
            self._refuse(node.col_offset, f"it nests deeper than the limit of {MOST_LEVELS} levels")
        text = self._source(node)
        match node:
            case ast.Constant():
                return Term("number", "", text, number=self._number(node))
            case ast.Name():
                return Term("field", text.lower(), text.lower())
            case ast.UnaryOp(op=ast.UAdd()):
                return self._term(node.operand, level + 1)
            case ast.UnaryOp(op=ast.USub()):
                return Term("operation", "negate", text, (self._term(node.operand, level + 1),))
            case ast.BinOp() if type(node.op) in _SIGNS:
                sides = (self._term(node.left, level + 1), self._term(node.right, level + 1))
                return Term("operation", _SIGNS[type(node.op)], text, sides)
            case ast.Call(func=ast.Name()):
                return self._call(node, level)
        return self._refuse(node.col_offset, "only numbers, fields, functions, brackets and + - * / ** can be used")

    def _number(self, node: ast.expr) -> float:
        try:
            number = float(to_number(self._source(node)))
        except ValueError as error:
            self._refuse(node.col_offset, str(error))
        return number if isfinite(number) else self._refuse(node.col_offset, "this number is too large")

    def _call(self, node: ast.Call, level: int) -> Term:
        name, text = self._source(node.func).lower(), self._source(node)
        if name not in _FUNCTIONS:
            choices = nearest(name, _FUNCTIONS) or f"; the functions are {', '.join(_FUNCTIONS)}"
            self._refuse(node.col_offset, f"'{name}' is no function{choices}")
        if name in _MEASURES:
            return Term("measure", name, text, settings=self._settings(name, node))
        named = self._named(name, node, ["by"] * (name in COMPARISONS))
        count = _ARGUMENT_COUNTS.get(name, 1)
        if len(node.args) != count if count else len(node.args) < 2:
            wanted = {1: "one value", 2: "two values", None: "two values or more"}[count]
            self._refuse(node.col_offset, f"{name} takes {wanted}" + ", and by=FIELD" * (name in COMPARISONS))
        arguments = tuple(self._term(argument, level + 1) for argument in node.args)
        if name not in COMPARISONS:
            return Term("operation", name, text, arguments)
        if "by" in named and not isinstance(named["by"], ast.Name):
            self._refuse(named["by"].col_offset, "by takes the name of a field")
        return Term("comparison", name, text, arguments, tuple((k, self._source(v).lower()) for k, v in named.items()))

    def _named(self, name: str, node: ast.Call, known: list[str]) -> dict[str, ast.expr]:
        named: dict[str, ast.expr] = {}
        for keyword in node.keywords:
            key = str(keyword.arg).lower()
            if key not in known or key in named:
                cause = f"{key} is given twice" if key in named else f"{name} has no '{key}'{nearest(key, known)}"
                self._refuse(keyword.col_offset, cause)
            named[key] = keyword.value
        return named

    def _settings(self, name: str, node: ast.Call) -> tuple[tuple[str, int | str], ...]:
        defaults = _MEASURES[name]
        named, placed = self._named(name, node, list(defaults)), dict(zip(defaults, node.args, strict=False))
        if len(placed) < len(node.args) or placed.keys() & named.keys():
            self._refuse(node.col_offset, f"{name} takes {' and '.join(defaults)}, each once")
        settings = {key: default for key, default in defaults.items() if default is not None}
        for key, given in (placed | named).items():
            word, choices = self._source(given).lower(), _CHOICES[key]
            settings[key] = int(word) if word.isdecimal() else word
            if settings[key] not in choices:
                span = f"a whole number from {choices[0]} to {choices[-1]}"
                self._refuse(given.col_offset, f"{key} must be {span if key != 'returns' else 'log or simple'}")
        if lacking := defaults.keys() - settings.keys():
            self._refuse(node.col_offset, f"{name} needs {lacking.pop()}")
        if int(settings.get("skip", -1)) >= int(settings.get("months", 0)):
            self._refuse(node.col_offset, "skip must be less than months")
        return tuple((key, settings[key]) for key in defaults)


class Extent(NamedTuple):
    terms: int
    comparisons: int
    """How many of zscore, rank and share lie inside one another."""


def extents(formulas: Mapping[str, str]) -> dict[str, Extent]:
    """The size of each field with the fields it names written out. Refuses a cycle, and one past the limits."""
    found: dict[str, Extent] = {}

    def of_term(term: Term) -> Extent:
        if term.kind == "field" and term.name in found:
            return found[term.name]
        parts = [of_term(argument) for argument in term.arguments]
        parts += [found[str(value)] for key, value in term.settings if key == "by" and value in found]
        depth = max((part.comparisons for part in parts), default=0)
        return Extent(1 + sum(part.terms for part in parts), depth + (term.kind == "comparison"))

    def visit(name: str, path: tuple[str, ...]) -> None:
        if name in path:
            hint = ". To build on an attribute, give the field a name of its own" * (path[-1] == name)
            raise ValueError(f"fields: a cycle, {' > '.join((*path[path.index(name) :], name))}{hint}")
        if name in found or name not in formulas:
            return
        for other in parse(formulas[name]).fields():
            visit(other, (*path, name))
        found[name] = of_term(parse(formulas[name]))
        if found[name].terms > MOST_TERMS:
            raise ValueError(f"fields.{name}: with the fields it names, it passes the limit of {MOST_TERMS} terms")
        if found[name].comparisons > MOST_COMPARISONS:
            raise ValueError(f"fields.{name}: it nests zscore, rank and share past the limit of {MOST_COMPARISONS}")

    for name in formulas:
        visit(name, ())
    return found
