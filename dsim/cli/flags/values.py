"""The types of flags: each turns a word into a value, or says why it cannot."""

import argparse
import math
from collections.abc import Mapping
from typing import Any

from dsim.deck import parse_number
from dsim.errors import InputError


def assignment(text: str) -> tuple[str, str]:
    """NAME=VALUE, with the name in lower case."""
    name, _, value = (part.strip() for part in text.partition("="))
    if not (name and value):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.lower(), value


def given(text: str) -> tuple[str, Mapping[str, Any]]:
    """[PATTERN:]KEY=VALUE,..."""
    from dsim.measured.collection import parse_given

    try:
        return parse_given(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(error.cause) from None


def number(text: str) -> float:
    """A number as decks write it: 50mv, 1meg."""
    try:
        return parse_number(text)
    except InputError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number") from None


def positive(text: str) -> float:
    """Such a number above zero."""
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not above zero")
    return value


def coordinate(text: str) -> float:
    """A number without a suffix, for a flag in um or nm, where 2n would be 2e-9 of that unit."""
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a plain number: the flag has its own unit")


def size(text: str) -> float:
    """Such a number above zero."""
    coordinate(text)
    return positive(text)


def count(text: str) -> int:
    """A whole number from 1 up."""
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)
