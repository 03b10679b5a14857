"""Several measured files at once, with what the user knows of each."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from dsim.deck.text.numbers import parse_number
from dsim.errors import InputError, warn
from dsim.measured.measurement import Measurement
from dsim.measured.reader import NothingToCompare, read_measurement

Source = Measurement | str | os.PathLike[str]
Given = tuple[str, Mapping[str, Any]]  # a part or a pattern of file names, and their settings

SUFFIXES = (".mdm", ".csv", ".tsv", ".txt", ".dat")  # of the files that are taken from a folder
_SHORT = {"w": "width", "l": "length", "temp": "temperature", "t": "temperature"}
_NUMBERS = ("width", "length", "temperature", "floor", "compliance", "offset", "weight")


def read_measurements(sources: Iterable[Source], given: Sequence[Given] = ()) -> list[Measurement]:
    """Each file once. Of several, one that holds nothing to compare is skipped with a warning."""
    items = list(dict.fromkeys(item for source in sources for item in _files(source)))
    paths = [item for item in items if isinstance(item, Path)]
    for pattern, _ in given:
        if not any(_matches(path, pattern) for path in paths):
            raise InputError(f"no measured file has '{pattern[:60]}' in its name")
    data = [item for item in items if isinstance(item, Measurement)]
    for path in paths:
        own = {k: v for pattern, of in given if _matches(path, pattern) for k, v in of.items()}
        try:
            data.append(read_measurement(path, **own))
        except NothingToCompare as error:
            if len(items) == 1:
                raise
            warn(f"{path} is skipped: {error.cause}", None)
    if not data:
        raise InputError("no measured file has a drain current or a gate capacitance")
    return data


def parse_given(text: str) -> Given:
    """From `[PATTERN:]KEY=VALUE,...`, whose keys are those of `read_measurement`, or w, l, temp."""
    pattern = text.partition("=")[0].rpartition(":")[0]
    settings: dict[str, Any] = {}
    for item in text[len(pattern) + bool(pattern) :].split(","):
        key, _, value = (part.strip() for part in item.partition("="))
        if not (key and value):
            raise InputError(f"'{item[:60]}' is not KEY=VALUE (write numbers with decimal points)")
        key = _SHORT.get(key.lower(), key.lower())
        settings[key] = parse_number(value) if key in _NUMBERS and value != "free" else value
    return pattern, settings


def _files(source: Source) -> Iterator[Measurement | Path]:
    if isinstance(source, Measurement):
        yield source
    elif (path := Path(source)).is_dir():
        yield from sorted(file for file in path.iterdir() if file.suffix.lower() in SUFFIXES)
    else:
        yield path


def _matches(path: Path, pattern: str) -> bool:
    name, wanted = path.as_posix().lower(), pattern.replace("\\", "/").lower()
    return wanted in name or fnmatchcase(name, f"*{wanted}*")
