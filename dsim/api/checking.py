"""Public functions check their arguments against their own annotations."""

import dataclasses
import functools
import inspect
import math
import numbers
import os
import re
import reprlib
from collections.abc import Callable, Collection, Mapping, Sequence
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin

import numpy as np
from numpy.typing import ArrayLike

from dsim.arrays import Floats
from dsim.deck.text.vocabulary import unknown
from dsim.device import Device
from dsim.errors import InputError
from dsim.solver.options import SolverOptions

Function = TypeVar("Function", bound=Callable[..., Any])

_WORDS: dict[Any, str] = {
    float: "a finite number",
    int: "a whole number",
    bool: "True or False",
    str: "a string",
    tuple: "a list",
    NoneType: "None",
    os.PathLike: "a path",
    Callable: "a function",
}
_ARRAYS = ArrayLike, ArrayLike | None
_HINTS = {
    "cv": "it is a frequency in Hz, such as 1e6",
    "device": "a deck's is deck.transistors[0].device",
    "path": "several results to overlay go into one list",
    "result": "give one Result, such as run(deck)['dc']",
}


def checked(function: Function) -> Function:
    """A wrong argument gets an InputError that names it, and help() shows short type names."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        _check_call(function.__name__, signature, arguments, keywords)
        return function(*arguments, **keywords)

    call.__signature__ = _shortened(signature)  # type: ignore[attr-defined]
    return cast(Function, call)


def explain_failures(kind: Any) -> None:
    """The same for a class. Since dsim makes many itself, only a call that fails is checked."""
    signature, construct = inspect.signature(kind), kind.__init__

    @functools.wraps(construct)
    def call(self: Any, /, *arguments: Any, **keywords: Any) -> None:
        try:
            construct(self, *arguments, **keywords)
        except (TypeError, ValueError, AttributeError) as error:
            _check_call(kind.__name__, signature, arguments, keywords)
            raise InputError(f"{kind.__name__}: {error}") from error

    call.__signature__ = _shortened(inspect.signature(construct))  # type: ignore[attr-defined]
    kind.__init__ = call


def require_parts(whole: Any, name: str) -> None:
    """Check the fields of a device or of options, and those of the parts that they hold."""
    for field in dataclasses.fields(whole):
        value, place = getattr(whole, field.name), f"{name}.{field.name}"
        if not (isinstance(value, float) and math.isinf(value)):  # as the side of a box may be
            require(place, value, field.type)
        for part in value if isinstance(value, list | tuple) else [value]:
            if dataclasses.is_dataclass(part) and field.compare:
                require_parts(part, place)


def _check_call(name: str, signature: inspect.Signature, arguments: Any, keywords: Any) -> None:
    parameters = signature.parameters
    rest = next((p for p in parameters.values() if p.kind is p.VAR_KEYWORD), None)
    for keyword in () if rest else keywords.keys() - parameters.keys():
        raise unknown(f"argument of {name}", keyword, parameters, None)
    try:
        given = signature.bind(*arguments, **keywords).arguments
    except TypeError as error:
        raise InputError(f"{name}: {error}") from None
    for keyword, value in given.items():
        if parameters[keyword] is not rest:
            require(keyword, value, parameters[keyword].annotation)
        if isinstance(value, Device | SolverOptions):
            require_parts(value, type(value).__name__)


def _shortened(signature: inspect.Signature) -> inspect.Signature:
    def short(annotation: Any) -> Any:
        return annotation if annotation is signature.empty else _Name(annotation)

    parameters = [p.replace(annotation=short(p.annotation)) for p in signature.parameters.values()]
    returned = short(signature.return_annotation)
    return signature.replace(parameters=parameters, return_annotation=returned)


def require(name: str, value: Any, annotation: Any) -> None:
    """Raise InputError unless the value is of the annotated type."""
    if not _fits(value, annotation):
        hint = (
            f": {_HINTS[name]}"
            if name in _HINTS and (name != "path" or isinstance(value, Mapping))
            else ""
        )
        raise InputError(
            f"{name} must be {_described(annotation)}, not {reprlib.repr(value)}{hint}"
        )


def _fits(value: Any, annotation: Any) -> bool:
    """As loosely as numpy's users expect: 2.0 is a whole number, and an array a sequence."""
    kind, inner = get_origin(annotation) or annotation, get_args(annotation)
    if isinstance(value, np.ndarray | np.generic) and not value.ndim:
        value = value.item()
    if annotation in _ARRAYS:
        return value is None or _fits(value, Sequence[float])
    if kind in (Union, UnionType):
        return any(_fits(value, choice) for choice in inner)
    if kind is Literal:
        return isinstance(value, str) and value in inner
    if kind in (float, int):
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        return is_number and math.isfinite(value) and (kind is float or not value % 1)
    if kind is bool:
        return isinstance(value, int) and value in (0, 1)
    if kind is Mapping:
        return hasattr(value, "items") and all(
            _fits(key, inner[0]) and _fits(item, inner[1]) for key, item in value.items()
        )
    if kind is tuple:
        return isinstance(value, Collection) and not isinstance(value, str)
    if kind is Sequence:
        is_list = isinstance(value, Collection) and not isinstance(value, str | bytes | Mapping)
        return is_list and all(_fits(item, inner[0]) for item in value)
    return kind is Any or not isinstance(kind, type) or isinstance(value, kind)


def _described(annotation: Any) -> str:
    kind, inner = get_origin(annotation) or annotation, get_args(annotation)
    if annotation in _ARRAYS:
        return _described(Sequence[float])
    if kind in (Union, UnionType):
        is_path = any(get_origin(choice) is os.PathLike for choice in inner)
        choices = [c for c in inner if c is not NoneType and not (is_path and c is str)]
        return " or ".join(map(_described, choices))
    if kind is Literal:
        return f"one of {', '.join(map(repr, inner))}"
    if kind in (Mapping, Sequence):
        items = "" if inner[-1] is Any else f" (each {_described(inner[-1])})"
        return ("a dict by names" if kind is Mapping else "a list") + items
    return _WORDS.get(kind) or f"{'an' if kind.__name__[0] in 'AEIOU' else 'a'} {kind.__name__}"


class _Name(str):
    """An annotation as it is shown: without quotes, and without the modules of its names."""

    def __new__(cls, annotation: Any) -> "_Name":
        if annotation in _ARRAYS:
            return super().__new__(cls, "ArrayLike")
        text = annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)
        text = text.replace("PathLike[str]", "PathLike").replace(str(Floats), "ndarray")
        return super().__new__(cls, re.sub(r"ForwardRef\('(\w+)'\)|(?:\w+\.)+", r"\1", text))

    def __repr__(self) -> str:
        return str(self)
