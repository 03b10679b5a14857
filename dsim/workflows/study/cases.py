"""The cases of a study: which names take which values."""

import hashlib
import itertools
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from dsim.deck import parse_number
from dsim.deck.overrides import as_text
from dsim.deck.text.decoding import plain
from dsim.deck.text.numbers import literal
from dsim.errors import InputError, Origin
from dsim.output.text import file_safe

MOST_CASES = 100_000
LABEL = "case"  # the column of a file of cases that names them
_LONGEST_FOLDER = 100


@dataclass(frozen=True)
class Case:
    """Values as text, by name. A name that is missing keeps the deck's own value."""

    values: dict[str, str]
    label: str = ""

    def __str__(self) -> str:
        return ", ".join(f"{name}={text}" for name, text in self.values.items()) or "as the deck"

    @property
    def folder(self) -> str:
        """A name that the values alone decide, so that it outlasts a change of the other cases."""
        pairs = sorted(self.values.items())
        name = "_".join(f"{file_safe(name)}={file_safe(text)}" for name, text in pairs) or "deck"
        if len(name) <= _LONGEST_FOLDER:
            return name
        return f"{name[: _LONGEST_FOLDER - 17]}_{hashlib.sha256(name.encode()).hexdigest()[:16]}"


@dataclass(frozen=True)
class Variation:
    """Cases, and the names that they set, each with the place where it was written."""

    names: dict[str, Origin | None]
    cases: list[Case]


def listed(name: str, text: str) -> Variation:
    """From `A,B,C`, in which each item may be `START:STOP:COUNT` or `START:STOP:COUNT:log`."""
    items = [item.strip() for item in re.split(r",(?![^{}]*\})", text)]
    try:
        if not all(items):
            raise InputError("a value is missing")
        values = dict.fromkeys(value for item in items for value in _expanded(item))
    except InputError as error:
        raise InputError(f"--vary {name}: {error}") from None
    return Variation({name: None}, [Case({name: value}) for value in values])


def given(name: str, values: str | float | Iterable[float | str | bool]) -> Variation:
    """From a program's numbers and words, or from a text as `listed` takes it."""
    if isinstance(values, str):
        return listed(name.lower(), values)
    items = values if isinstance(values, Iterable) else [values]
    if not (texts := dict.fromkeys(canonical(*as_text({name: item}).values()) for item in items)):
        raise InputError(f"{name} is varied over no values")
    return Variation({name.lower(): None}, [Case({name.lower(): text}) for text in texts])


def combined(variations: Sequence[Variation]) -> Variation:
    """Every combination; the last variation changes fastest."""
    names: dict[str, Origin | None] = {}
    for name, origin in (pair for variation in variations for pair in variation.names.items()):
        if name in names:
            raise InputError(f"{name} is varied twice", origin or names[name])
        names[name] = origin
    if (count := math.prod(len(variation.cases) for variation in variations)) > MOST_CASES:
        raise InputError(f"the study has {count:,} cases, and {MOST_CASES:,} is the most")
    products = itertools.product(*(variation.cases for variation in variations))
    return Variation(names, [_merged(parts) for parts in products])


def value_of(text: str) -> float | str:
    """The number that a text stands for, if it does."""
    value = literal(text)
    return value if value is not None and math.isfinite(value) else text


def _merged(parts: Sequence[Case]) -> Case:
    values = {name: text for part in parts for name, text in part.values.items()}
    return Case(values, "".join(part.label for part in parts))


def canonical(text: str) -> str:
    """One spelling for each value, so that 50m and 0.05 are the same case."""
    value = value_of(plain(text).lower())
    return value if isinstance(value, str) else f"{value + 0.0:.15g}"


def _expanded(item: str) -> Iterable[str]:
    if ":" not in item or item.startswith("{"):
        return [canonical(item)]
    words = [word.strip() for word in item.lower().split(":")]
    if len(words) < 3 or words[3:] not in ([], ["log"]):
        raise InputError(f"'{item[:60]}' is not START:STOP:COUNT or START:STOP:COUNT:log")
    start, stop, count = map(parse_number, words[:3])
    if count % 1 or not 2 <= count <= MOST_CASES:
        raise InputError(
            f"COUNT is the number of values, from 2 to {MOST_CASES:,}, not a step such as {count:g}"
        )
    if not words[3:]:
        values = np.linspace(start, stop, int(count))
        values[abs(values) < 1e-12 * abs(stop - start)] = 0
    elif start * stop > 0:
        values = np.geomspace(start, stop, int(count))
    else:
        raise InputError("a logarithmic range cannot reach or cross zero")
    # Six digits keep names short, unless the values lie so close that they need more.
    digits = 6 if (abs(np.diff(values)) > 1e-2 * abs(values[1:])).all() else 12
    inner = (f"{value:.{digits}g}" for value in values[1:-1])
    return map(canonical, [words[0], *inner, words[1]])
