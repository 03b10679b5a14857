"""`.free NAME=LOW:HIGH ...`: what a fit may change, and how far."""

import re

from dsim.deck.numos.settings import is_keyword
from dsim.deck.syntax.parameters import Formula, Scope
from dsim.deck.syntax.statements import Statement
from dsim.deck.text.numbers import parse_number
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin

_BOUND = r"(\{[^{}]*\}|[^\s:{}=]*[^\s:{}=,])"
_RANGE = re.compile(rf"{_BOUND}\s*:\s*{_BOUND}")
_ENTRY = re.compile(rf"([\w.]+)\s*=\s*({_RANGE.pattern})|[^\s,]+")


def free_parameters(statement: Statement, scope: Scope) -> dict[str, tuple[float, float]]:
    """The bounds of each, which may be numbers or expressions in braces."""
    found = {}
    for index, (line, code) in enumerate(statement.lines):
        for entry in list(_ENTRY.finditer(code.lower()))[0 if index else 1 :]:
            origin = Origin(line.file, line.line, line.text, entry.start(), len(entry[0]))
            if not (name := entry[1]):
                raise InputError("expected NAME=LOW:HIGH", origin)
            if name not in scope and not is_keyword(name):
                raise unknown("parameter", name, scope, origin)
            found[name] = bounds(entry[2], scope, origin)
    return found


def bounds(text: str, scope: Scope, origin: Origin | None = None) -> tuple[float, float]:
    """From `LOW:HIGH`."""
    if not (match := _RANGE.fullmatch(text.strip().lower())):
        raise InputError(f"'{text[:60]}' is not LOW:HIGH", origin)
    low, high = (
        scope.evaluate(Formula(bound, origin)) if bound[0] == "{" else parse_number(bound, origin)
        for bound in match.groups()
    )
    if low >= high:
        raise InputError(f"the lower bound, {low:g}, is not below the upper, {high:g}", origin)
    return low, high
