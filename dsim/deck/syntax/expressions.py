"""Arithmetic in `{braces}`, by precedence climbing. Nothing is handed to Python's evaluator."""

import math
import operator
import re
from collections.abc import Callable
from dataclasses import replace

from dsim.deck.text import limits
from dsim.deck.text.numbers import parse_number
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin

#: Gives a parameter's value from its name, the place of its use and the depth reached so far.
Lookup = Callable[[str, Origin | None, int], float]

NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(rf"[0-9.]+(?:e[+-]?[0-9]+)?\w*|{NAME}|\*\*|\S")
_POWER = 3
_OPERATORS: dict[str, tuple[int, Callable[[float, float], float]]] = {
    "+": (1, operator.add),
    "-": (1, operator.sub),
    "*": (2, operator.mul),
    "/": (2, operator.truediv),
    "%": (2, math.fmod),
    "^": (_POWER, math.pow),
    "**": (_POWER, math.pow),
}
_BRACKETS = {"(": ")", "{": "}", "'": "'"}
_FROM_MATH = "sqrt exp log10 sin cos tan asin acos atan sinh cosh tanh floor ceil pow"
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in _FROM_MATH.split()},
    **dict.fromkeys(("ln", "log"), lambda x: math.log(x)),
    "abs": abs,
    "min": min,
    "max": max,
    "int": math.trunc,
    "nint": lambda x: round(x),
    "sgn": lambda x: (x > 0) - (x < 0),
    "pwr": lambda x, y: math.pow(abs(x), y),
}


def evaluate(text: str, origin: Origin | None, lookup: Lookup, depth: int = 0) -> float:
    """The value of lower-case text that starts at the origin's column."""
    parser = _Parser(text, origin, lookup)
    value = parser.binary(0, depth)
    if parser.next:
        raise parser.unexpected("an operator")
    return value


class _Parser:
    def __init__(self, text: str, origin: Origin | None, lookup: Lookup) -> None:
        self.origin, self.lookup = origin, lookup
        self.tokens = _TOKEN.finditer(text)
        self.next, self.here = "", origin
        self.advance()

    def advance(self) -> tuple[str, Origin | None]:
        passed, match = (self.next, self.here), next(self.tokens, None)
        self.next = match[0] if match else ""
        if match and self.origin:
            column = self.origin.column + match.start()
            self.here = replace(self.origin, column=column, length=len(self.next))
        return passed

    def unexpected(self, wanted: str) -> InputError:
        found = f"'{self.next[:60]}'" if self.next else "its end"
        hint = " (a decimal comma? write a point)" if self.next == "," else ""
        return InputError(f"the expression needs {wanted} before {found}{hint}", self.here)

    def close(self, bracket: str) -> None:
        if self.next != bracket:
            raise self.unexpected(f"an operator or a closing {bracket}")
        self.advance()

    def binary(self, above: int, depth: int) -> float:
        """An operand, and all that follows it with operators of a precedence above this one."""
        value, last = self.operand(depth + 1), 0
        while self.next in _OPERATORS and _OPERATORS[self.next][0] > above:
            name, place = self.advance()
            precedence, function = _OPERATORS[name]
            if precedence == last == _POWER:  # simulators differ on which comes first
                raise InputError("a power of a power is ambiguous: add parentheses", place)
            value = _apply(name, function, [value, self.binary(precedence, depth + 1)], place)
            last = precedence
        return value

    def operand(self, depth: int) -> float:
        limits.within(depth, limits.EXPRESSION_DEPTH, "levels in an expression", self.here)
        if not re.match(r"[\w.+\-({']", self.next):
            raise self.unexpected("a value")
        token, place = self.advance()
        if token in "+-":
            return self.binary(_POWER - 1, depth) * (-1 if token == "-" else 1)
        if token in _BRACKETS:
            value = self.binary(0, depth)
            self.close(_BRACKETS[token])
            return value
        if not re.fullmatch(NAME, token):
            return parse_number(token, place)
        return (
            self.call(token, place, depth) if self.next == "(" else self.lookup(token, place, depth)
        )

    def call(self, name: str, place: Origin | None, depth: int) -> float:
        if name not in _FUNCTIONS:
            raise unknown("function", name, _FUNCTIONS, place)
        arguments: list[float] = []
        while not arguments or self.next == ",":
            self.advance()
            arguments.append(self.binary(0, depth))
        self.close(")")
        return _apply(name, _FUNCTIONS[name], arguments, place)


def _apply(
    name: str, function: Callable[..., float], arguments: list[float], place: Origin | None
) -> float:
    try:
        value = float(function(*arguments))
    except TypeError:
        raise InputError(f"{name} does not take {len(arguments)} argument(s)", place) from None
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        shown = " and ".join(f"{argument:g}" for argument in arguments)
        raise InputError(f"'{name}' has no finite value for {shown}", place)
    return value
