"""Public functions check their arguments against their own annotations."""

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

from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])

_WORDS: dict[Any, str] = {
    float: "a finite number",
    int: "a whole number",
    bool: "True or False",
    str: "a string",
    NoneType: "None",
    os.PathLike: "a path",
    Callable: "a function",
}
_HINTS = {
    "cv": "it is a frequency in Hz, such as 1e6",
    "device": "a deck's is deck.transistors[0].device",
    "result": "give one Result, such as run(deck)['dc']",
}


def checked(function: Function) -> Function:
    """A wrong argument gets an InputError that names it, and help() shows short type names."""
    signature = inspect.signature(function)
    parameters = signature.parameters
    rest = next((p for p in parameters.values() if p.kind is p.VAR_KEYWORD), None)

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        for name in () if rest else keywords.keys() - parameters.keys():
            raise unknown(f"argument of {function.__name__}", name, parameters, None)
        try:
            given = signature.bind(*arguments, **keywords).arguments
        except TypeError as error:
            raise InputError(f"{function.__name__}: {error}") from None
        for name, value in given.items():
            if parameters[name] is not rest:
                require(name, value, parameters[name].annotation)
        return function(*arguments, **keywords)

    short = [p.replace(annotation=_Name(p.annotation)) for p in parameters.values()]
    shown = signature.replace(
        parameters=short, return_annotation=_Name(signature.return_annotation)
    )
    call.__signature__ = shown  # type: ignore[attr-defined]
    return cast(Function, call)


def require(name: str, value: Any, annotation: Any) -> None:
    """Raise InputError unless the value is of the annotated type."""
    if not _fits(value, annotation):
        hint = f": {_HINTS[name]}" if name in _HINTS else ""
        raise InputError(
            f"{name} must be {_described(annotation)}, not {reprlib.repr(value)}{hint}"
        )


def _fits(value: Any, annotation: Any) -> bool:
    """As loosely as numpy's users expect: 2.0 is a whole number, and an array a sequence."""
    kind, inner = get_origin(annotation) or annotation, get_args(annotation)
    if isinstance(value, np.ndarray | np.generic) and not value.ndim:
        value = value.item()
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
    if kind is Sequence:
        is_list = isinstance(value, Collection) and not isinstance(value, str | bytes | Mapping)
        return is_list and all(_fits(item, inner[0]) for item in value)
    return kind is Any or not isinstance(kind, type) or isinstance(value, kind)


def _described(annotation: Any) -> str:
    kind, inner = get_origin(annotation) or annotation, get_args(annotation)
    if kind in (Union, UnionType):
        is_path = any(get_origin(choice) is os.PathLike for choice in inner)
        choices = [c for c in inner if c is not NoneType and not (is_path and c is str)]
        return " or ".join(map(_described, choices))
    if kind is Literal:
        return f"one of {', '.join(map(repr, inner))}"
    if kind in (Mapping, Sequence):
        items = "" if inner[-1] is Any else f" (each {_described(inner[-1])})"
        return ("a dict by names" if kind is Mapping else "a list") + items
    return _WORDS.get(kind) or f"a {kind.__name__}"


class _Name(str):
    """An annotation as it is shown: without quotes, and without the modules of its names."""

    def __new__(cls, annotation: Any) -> "_Name":
        text = inspect.formatannotation(annotation).replace("PathLike[str]", "PathLike")
        return super().__new__(cls, re.sub(r"ForwardRef\('(\w+)'\)|(?:\w+\.)+", r"\1", text))

    def __repr__(self) -> str:
        return str(self)
