"""The runs that one `dsim mobility` sets side by side: each deck, with each varied value."""

import argparse

from dsim.cli import arguments as shared
from dsim.cli.varying import plan_of
from dsim.errors import InputError
from dsim.netlist import Deck
from dsim.workflows.study.cases import combined, listed, value_of

MOST_CURVES = 100


def load_cases(arguments: argparse.Namespace) -> dict[str, Deck]:
    """The decks by label. A lone one has an empty label."""
    paths = list(dict.fromkeys(arguments.deck))
    variation = combined([listed(name, text) for name, text in arguments.vary])
    if len(paths) * len(variation.cases) > MOST_CURVES:
        raise InputError(f"more than {MOST_CURVES} curves do not fit on one plot")
    distinct = len({path.stem for path in paths}) == len(paths)
    decks = {}
    for path in paths:
        deck = shared.load_deck(arguments, path)
        plan = plan_of(arguments, path, deck, variation)
        name = [path.stem if distinct else str(path)] if len(paths) > 1 else []
        for case in variation.cases:
            values = [f"{key}={_short(text)}" for key, text in case.values.items()]
            decks[" ".join(name + values)] = plan.deck(case) if values else deck
    return decks


def _short(text: str) -> str:
    """3e+14 for 300000000000000."""
    value = value_of(text)
    return text if isinstance(value, str) else f"{value:.12g}"
