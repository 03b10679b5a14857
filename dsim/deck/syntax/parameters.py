"""`.param` and `.func` definitions, and their scopes."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from dsim.deck.syntax.expressions import NAME, evaluate
from dsim.deck.syntax.statements import Statement
from dsim.deck.text import limits
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin

_ASSIGNMENT = re.compile(rf"(?<![\w.])({NAME})\s*=(?!=)")
_FUNCTION = re.compile(rf"\s*\S+\s+({NAME})\s*\(([\w\s,]*)\)\s*=?(.*\S.*)")


class Formula(NamedTuple):
    """An expression that has not been evaluated yet."""

    text: str
    origin: Origin | None


class Function(NamedTuple):
    """What a `.func` defines."""

    arguments: list[str]
    body: Formula


class Scope:
    """The parameters of the deck or of one subcircuit instance. They may come in any order."""

    def __init__(
        self,
        definitions: Mapping[str, Formula | float],
        parent: "Scope | None" = None,
        functions: Mapping[str, Function] | None = None,
    ) -> None:
        self._definitions, self._parent = dict(definitions), parent
        self._functions: dict[str, Function] = parent._functions if parent else {}
        if functions:
            self._functions = {**self._functions, **functions}
        self._calls: Iterator[int] = parent._calls if parent else itertools.count(1)
        self._formulas = definitions
        self._pending: list[str] = []
        for name in definitions:
            self.value(name)

    def __contains__(self, name: str) -> bool:
        return name in self._definitions or (self._parent is not None and name in self._parent)

    def __iter__(self) -> Iterator[str]:
        yield from self._definitions
        yield from self._parent or ()

    def with_value(self, name: str, value: float) -> "Scope":
        """The scope with one parameter set, and all that follows from it worked out anew."""
        if self._parent and name in self._parent and name not in self._formulas:
            return Scope(self._formulas, self._parent.with_value(name, value), self._functions)
        return Scope({**self._formulas, name: value}, self._parent, self._functions)

    def evaluate(self, formula: Formula, depth: int = 0) -> float:
        return evaluate(*formula, self, depth)

    def is_function(self, name: str) -> bool:
        return name in self._functions

    def call(self, name: str, given: Sequence[float], used_at: Origin | None, depth: int) -> float:
        """The value of one of the deck's own functions."""
        arguments, body = self._functions[name]
        if len(given) != len(arguments):
            raise InputError(f"{name} does not take {len(given)} argument(s)", used_at)
        limits.within(next(self._calls), limits.CALLS, "calls of a deck's functions", used_at)
        return Scope(dict(zip(arguments, given, strict=True)), self).evaluate(body, depth)

    def value(self, name: str, used_at: Origin | None = None, depth: int = 0) -> float:
        """Of a parameter. One that is defined by its own name means the enclosing scope's."""
        if name not in self._definitions or name in self._pending:
            return self._inherited(name, used_at, depth)
        definition = self._definitions[name]
        if isinstance(definition, Formula):
            self._pending.append(name)
            definition = self._definitions[name] = self.evaluate(definition, depth)
            self._pending.pop()
        return definition

    def _inherited(self, name: str, used_at: Origin | None, depth: int) -> float:
        circular = name in self._pending[:-1]
        if self._parent and name in self._parent and not circular:
            return self._parent.value(name, used_at, depth)
        if name in self._pending:
            cycle = " -> ".join([*self._pending[self._pending.index(name) :], name])
            raise InputError(f"parameters are defined in a circle: {cycle}", used_at)
        if name == "pi":
            return math.pi
        raise unknown("parameter", name, self, used_at)


def assignments(statement: Statement, *, alone: bool = True) -> dict[str, Formula]:
    """The `name=expression` pairs of a statement; `alone` if only its keyword comes before."""
    found: dict[str, Formula] = {}
    name = ""
    for index, (origin, code) in enumerate(statement.lines):
        lead, *pieces = _ASSIGNMENT.split(code)
        stray = lead.split()[0 if index else 1 :]
        if stray and name:  # the expression goes on
            found[name] = Formula(f"{found[name].text} {_trimmed(lead)}", found[name].origin)
        elif stray and alone:
            place = replace(origin, column=lead.rindex(stray[-1]), length=len(stray[-1]))
            raise InputError("expected name=value", place)
        for match, text in zip(
            _ASSIGNMENT.finditer(code), map(_trimmed, pieces[1::2]), strict=True
        ):
            name = match[1].lower()
            found[name] = Formula(text, replace(origin, column=match.end(), length=len(text)))
    return found


def _trimmed(code: str) -> str:
    return code.rstrip(", \t").lower()


def function(statement: Statement) -> dict[str, Function]:
    """From `.func NAME(ARGUMENTS) {EXPRESSION}`. It is not looked into until it is called."""
    if not (match := _FUNCTION.fullmatch(" ".join(line.code for line in statement.lines).lower())):
        raise InputError("expected .func name(x, y) {expression}", statement.head.origin)
    body = Formula(match[3], replace(statement.head.origin, column=match.start(3)))
    return {match[1]: Function(match[2].replace(",", " ").split(), body)}
