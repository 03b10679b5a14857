"""`.param` definitions and their scopes."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from dsim.deck.syntax.expressions import NAME, evaluate
from dsim.deck.syntax.statements import Statement
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin

_ASSIGNMENT = re.compile(rf"(?<![\w.])({NAME})\s*=")


class Formula(NamedTuple):
    """An expression that has not been evaluated yet."""

    text: str
    origin: Origin | None


class Scope:
    """The parameters of the deck or of one subcircuit instance. They may come in any order."""

    def __init__(
        self, definitions: Mapping[str, Formula | float], parent: "Scope | None" = None
    ) -> None:
        self._definitions, self._parent = dict(definitions), parent
        self._pending: list[str] = []
        for name in definitions:
            self.value(name)

    def __contains__(self, name: str) -> bool:
        return name in self._definitions or (self._parent is not None and name in self._parent)

    def __iter__(self) -> Iterator[str]:
        yield from self._definitions
        yield from self._parent or ()

    def evaluate(self, formula: Formula, depth: int = 0) -> float:
        return evaluate(*formula, self.value, depth)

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
    for index, (origin, code) in enumerate(statement.lines):
        lead, *pieces = _ASSIGNMENT.split(code)
        stray = lead.split()[0 if index else 1 :]
        if stray and (alone or found):
            place = replace(origin, column=lead.rindex(stray[-1]), length=len(stray[-1]))
            raise InputError("expected name=value, all on one line", place)
        for match, text in zip(_ASSIGNMENT.finditer(code), pieces[1::2], strict=True):
            text = text.rstrip(", \t")
            place = replace(origin, column=match.end(), length=len(text))
            found[match[1].lower()] = Formula(text.lower(), place)
    return found
