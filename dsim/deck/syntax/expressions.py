"""Arithmetic in `{braces}`, by precedence climbing. Nothing is handed to Python's evaluator."""

import math
import operator
import re
from collections.abc import Callable, Sequence
from typing import Protocol

from dsim.deck.text import limits
from dsim.deck.text.numbers import parse_number, scale_of
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin, warn

NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(rf"[0-9.]+(?:e[+-]?[0-9]+)?\w*|{NAME}|\*\*|&&|\|\||<>|[<>=!]=|\S")
_POWER = 6
_OPERATORS: dict[str, tuple[int, Callable[[float, float], float]]] = {
    "||": (1, lambda x, y: bool(x or y)),
    "&&": (2, lambda x, y: bool(x and y)),
    "==": (3, operator.eq),
    "!=": (3, operator.ne),
    "<>": (3, operator.ne),
    "<": (3, operator.lt),
    "<=": (3, operator.le),
    ">": (3, operator.gt),
    ">=": (3, operator.ge),
    "+": (4, operator.add),
    "-": (4, operator.sub),
    "*": (5, operator.mul),
    "/": (5, operator.truediv),
    "%": (5, math.fmod),
    "\\": (5, lambda x, y: math.trunc(x / y)),
    "^": (_POWER, math.pow),
    "**": (_POWER, math.pow),
}
_BRACKETS = {"(": ")", "{": "}", "'": "'"}
_FROM_MATH = """sqrt exp log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh
    floor ceil pow"""
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in _FROM_MATH.split()},
    **dict.fromkeys(("ln", "log"), lambda x: math.log(x)),
    "abs": abs,
    "min": min,
    "max": max,
    "int": math.trunc,
    "nint": lambda x: round(x),
    "sgn": lambda x: (x > 0) - (x < 0),
    "sqr": lambda x: x * x,
    "pwr": lambda x, y: math.pow(abs(x), y),
    "arctan": math.atan,
    "ternary_fcn": lambda condition, x, y: x if condition else y,
}
_RANDOM = ("gauss", "agauss", "unif", "aunif", "limit")


class Names(Protocol):
    """The deck's own parameters and functions. `depth` is the depth reached so far."""

    def value(self, name: str, used_at: Origin | None, depth: int) -> float: ...

    def is_function(self, name: str) -> bool: ...

    def call(
        self, name: str, given: Sequence[float], used_at: Origin | None, depth: int
    ) -> float: ...


def evaluate(text: str, origin: Origin | None, names: Names, depth: int = 0) -> float:
    """The value of lower-case text that starts at the origin's column."""
    parser = _Parser(text, origin, names)
    value = parser.expression(depth)
    if parser.next:
        raise parser.unexpected("an operator")
    return value


class _Parser:
    def __init__(self, text: str, origin: Origin | None, names: Names) -> None:
        self.origin, self.names = origin, names
        self.tokens = _TOKEN.finditer(text)
        self.next, self.here = "", origin
        self.idle = False  # in a branch that is not taken, whose value need not exist
        self.advance()

    def advance(self) -> tuple[str, Origin | None]:
        passed, match = (self.next, self.here), next(self.tokens, None)
        self.next = match[0] if match else ""
        if match and (at := self.origin):
            self.here = Origin(at.file, at.line, at.text, at.column + match.start(), len(self.next))
        return passed

    def unexpected(self, wanted: str) -> InputError:
        found = f"'{self.next[:60]}'" if self.next else "its end"
        hint = " (a decimal comma? write a point)" if self.next == "," else ""
        return InputError(f"the expression needs {wanted} before {found}{hint}", self.here)

    def close(self, bracket: str) -> None:
        if self.next != bracket:
            raise self.unexpected(f"an operator or a closing {bracket}")
        self.advance()

    def expression(self, depth: int) -> float:
        """With any `? :`."""
        value = self.binary(0, depth)
        if self.next != "?":
            return value
        self.advance()
        if_true = self.branch(value != 0, depth + 1)
        self.close(":")
        if_false = self.branch(value == 0, depth + 1)
        return if_true if value else if_false

    def branch(self, taken: bool, depth: int) -> float:
        was_idle, self.idle = self.idle, self.idle or not taken
        value = self.expression(depth)
        self.idle = was_idle
        return value

    def binary(self, above: int, depth: int) -> float:
        return self.chain(self.operand(depth + 1, after_operator=above > 0), above, depth)

    def chain(self, value: float, above: int, depth: int) -> float:
        """An operand, with all that follows it by operators of a precedence above this one."""
        last = 0
        while self.next in _OPERATORS and _OPERATORS[self.next][0] > above:
            name, place = self.advance()
            precedence, function = _OPERATORS[name]
            left, right = value, self.binary(precedence, depth + 1)
            value = 0.0 if self.idle else _apply(name, function, [left, right], place)
            if precedence == last == _POWER:
                warn("as in ngspice, a^b^c is (a^b)^c; others differ, so add parentheses", place)
            elif precedence == _POWER and value < 0:
                warn(f"this power is {value:g}, but ngspice drops the sign: use pow()", place)
            last = precedence
        return value

    def operand(self, depth: int, after_operator: bool = False) -> float:
        limits.within(depth, limits.EXPRESSION_DEPTH, "levels in an expression", self.here)
        if not re.match(r"[\w.+\-({']|!$", self.next):
            raise self.unexpected("a value")
        token, place = self.advance()
        if token == "!":
            return float(not self.operand(depth + 1))
        if token in "+-":
            return self.signed(token, place, depth, after_operator)
        if token in _BRACKETS:
            value = self.expression(depth)
            self.close(_BRACKETS[token])
            return value
        if not re.fullmatch(NAME, token):
            if scale_of(token) == "mil":
                warn("mil is 25.4e-6; within an expression, ngspice takes it for milli", place)
            return parse_number(token, place)
        if self.next == "(":
            return self.call(token, place, depth)
        return self.names.value(token, place, depth)

    def signed(self, sign: str, place: Origin | None, depth: int, after_operator: bool) -> float:
        """A sign applies to the whole of a power."""
        value = self.operand(depth + 1, after_operator=True)
        if sign == "-" and after_operator and self.next in ("^", "**"):
            warn("the minus applies to the whole power; ngspice drops it: add parentheses", place)
        return self.chain(value, _POWER - 1, depth) * (-1 if sign == "-" else 1)

    def call(self, name: str, place: Origin | None, depth: int) -> float:
        own = self.names.is_function(name)
        if name in _RANDOM and not own:
            cause = f"{name}() is random, and not supported: vary parameters with dsim study"
            raise InputError(cause, place)
        if name not in _FUNCTIONS and not own:
            raise unknown("function", name, _FUNCTIONS, place)
        arguments: list[float] = []
        while not arguments or self.next == ",":
            self.advance()
            arguments.append(self.expression(depth))
        self.close(")")
        if self.idle:
            return 0.0
        if own:
            return self.names.call(name, arguments, place, depth)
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
