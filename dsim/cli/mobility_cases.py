"""The runs that one `dsim mobility` sets side by side: each deck, with each varied value."""

import argparse
import itertools
import math

from dsim.cli import arguments as shared
from dsim.deck.numos.settings import is_keyword
from dsim.errors import InputError
from dsim.netlist import Deck

MOST_CASES = 100


def load_cases(arguments: argparse.Namespace) -> dict[str, Deck]:
    """The decks by label. A lone one has an empty label."""
    paths = list(dict.fromkeys(arguments.deck))
    varied = {name: _values(name, text) for name, text in arguments.vary}
    if len(varied) < len(arguments.vary):
        raise InputError("--vary names something twice; give all its values at once")
    if len(paths) * math.prod(map(len, varied.values())) > MOST_CASES:
        raise InputError(f"more than {MOST_CASES} curves do not fit on one plot")
    distinct = len({path.stem for path in paths}) == len(paths)
    cases = {}
    for path, *values in itertools.product(paths, *varied.values()):
        changed = argparse.Namespace(**vars(arguments))
        words = [path.stem if distinct else str(path)] if len(paths) > 1 else []
        for name, value in zip(varied, values, strict=True):
            flag = "model" if is_keyword(name) else "set"
            setattr(changed, flag, [*getattr(changed, flag), (name, value)])
            words.append(f"{name}={value}")
        cases[" ".join(words)] = shared.load_deck(changed, path)
    return cases


def _values(name: str, text: str) -> list[str]:
    values = [value.strip() for value in text.split(",")]
    if not all(values):
        raise InputError(f"--vary {name}: a value is missing; write {name}=A,B,C")
    return list(dict.fromkeys(values))
