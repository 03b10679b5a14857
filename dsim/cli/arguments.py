"""The arguments that commands share, and what they stand for."""

import argparse
import dataclasses
import math
from pathlib import Path
from typing import Any

from dsim.cli.plugins import load_plugin
from dsim.deck import parse_number, read_deck
from dsim.errors import InputError
from dsim.netlist import Deck
from dsim.output.files import writable_folder
from dsim.solver.options import SolverOptions

DEFAULT_FOLDER = Path("out")
_SWITCHES = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}


def add_deck_arguments(parser: argparse.ArgumentParser, nargs: str | None = None) -> None:
    """DECK, the flags that change it, and -q. `nargs` is argparse's: `?` or `+`."""
    parser.add_argument("deck", metavar="DECK", type=Path, nargs=nargs, help="a SPICE deck")
    add_quiet_argument(parser)
    add = parser.add_argument_group("changing the deck").add_argument
    pairs: dict[str, Any] = {"type": assignment, "action": "append", "default": []}
    add("--set", metavar="NAME=VALUE", help="set a .param or a source's DC value", **pairs)
    add("--model", metavar="KEY=VALUE", help="set a model keyword, as surfmodel=local", **pairs)
    add("--refine", metavar="N", type=count, default=1, help="split every mesh space into N")
    add("--temp", metavar="CELSIUS", type=number, help="set the temperature")
    add(
        "--plugin",
        metavar="FILE.py",
        type=Path,
        action="append",
        default=[],
        help="first run a Python file of yours, which may register mobility laws",
    )


def add_quiet_argument(parser: argparse.ArgumentParser) -> None:
    """-q, for a command that reads no deck."""
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress or notes")


def add_transistor_argument(parser: argparse.ArgumentParser) -> None:
    """--transistor, for `Deck.transistor`."""
    parser.add_argument("--transistor", metavar="NAME", help="which one, if a deck has several")


def add_solver_argument(parser: argparse.ArgumentParser) -> None:
    """--solver, for `solver_options`."""
    keys = ", ".join(field.name for field in dataclasses.fields(SolverOptions))
    parser.add_argument(
        "--solver",
        metavar="KEY=VALUE",
        type=assignment,
        action="append",
        default=[],
        help=f"set a solver option: {keys}",
    )


def add_output_argument(
    parser: argparse.ArgumentParser, purpose: str = f"the folder for files ({DEFAULT_FOLDER})"
) -> None:
    """-o, for `output_folder`."""
    parser.add_argument("-o", "--output", metavar="DIR", type=Path, help=purpose)


def load_deck(arguments: argparse.Namespace, path: Path | None = None) -> Deck:
    """The command's deck, or the one at `path`, as the flags change it."""
    for plugin in arguments.plugin:
        load_plugin(plugin.resolve())
    return read_deck(
        path or arguments.deck,
        params=dict(arguments.set),
        models=dict(arguments.model),
        temperature=arguments.temp,
        refine=arguments.refine,
    )


def load_deck_to_run(arguments: argparse.Namespace) -> Deck:
    """The command's deck, which must have an analysis."""
    deck = load_deck(arguments)
    if not deck.analyses:
        raise InputError(f"{arguments.deck} has nothing to run: add .op, .dc, .ac or .tran")
    return deck


def solver_options(arguments: argparse.Namespace) -> SolverOptions:
    """The defaults, changed by --solver."""
    defaults, chosen = dataclasses.asdict(SolverOptions()), {}
    readers: dict[type, Any] = {bool: _SWITCHES.__getitem__, int: int, str: str}
    for key, text in arguments.solver:
        if key not in defaults:
            raise InputError(f"--solver: '{key}' is not one of {', '.join(defaults)}")
        try:
            chosen[key] = readers.get(type(defaults[key]), number)(text.lower())
        except (KeyError, ValueError, argparse.ArgumentTypeError):
            usual = str(defaults[key]).lower()
            raise InputError(f"--solver: {key} takes a value like {usual}, not '{text}'") from None
    return SolverOptions(**chosen)


def output_folder(arguments: argparse.Namespace) -> Path:
    """The folder of -o or the default one, made and found writable."""
    return writable_folder(arguments.output or DEFAULT_FOLDER)


def assignment(text: str) -> tuple[str, str]:
    """NAME=VALUE, with the name in lower case."""
    name, _, value = (part.strip() for part in text.partition("="))
    if not (name and value):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.lower(), value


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
