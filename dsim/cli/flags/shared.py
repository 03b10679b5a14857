"""The arguments that commands share, and what they stand for."""

import argparse
import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dsim.cli.flags.values import assignment, count, given, number, positive, size
from dsim.deck import read_deck
from dsim.errors import InputError
from dsim.extract.length import with_definitions
from dsim.netlist import Deck
from dsim.output.files import reserve
from dsim.solver.options import SolverOptions
from dsim.workflows.plugins import Plugin, read_plugin, run_plugin

if TYPE_CHECKING:
    from dsim.workflows.workers.pool import Pool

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
        help="first run a Python file of yours, which may register mobility and generation laws",
    )


def add_quiet_argument(parser: argparse.ArgumentParser) -> None:
    """-q, for a command that reads no deck."""
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress or notes")


def add_transistor_argument(parser: argparse.ArgumentParser) -> None:
    """--transistor, for `Deck.transistor`."""
    parser.add_argument("--transistor", metavar="NAME", help="which one, if a deck has several")


def add_analysis_argument(parser: argparse.ArgumentParser) -> None:
    """--analysis, for `chosen_analysis`."""
    purpose = "which one, such as dc2 or tran (the first .dc or .tran)"
    parser.add_argument("--analysis", metavar="NAME", type=str.lower, help=purpose)


def add_channel_arguments(parser: argparse.ArgumentParser, threshold: bool = False) -> None:
    """--channel-length and, for a command with figures of merit, --threshold-current."""
    add = parser.add_argument
    add("--channel-length", metavar="UM", type=size, help="the L to use (the one that is found)")
    if threshold:
        purpose = "the drain current that defines vth_cc (100 nA W/L)"
        add("--threshold-current", metavar="A", type=positive, help=purpose)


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


def add_vary_argument(group: argparse._ActionsContainer) -> None:
    """--vary, to a parser or to a group of its arguments."""
    group.add_argument(
        "--vary",
        metavar="NAME=VALUES",
        type=assignment,
        action="append",
        default=[],
        help="a .param, source, temp or model keyword, over A,B,C or START:STOP:COUNT[:log]",
    )


def add_given_argument(parser: argparse.ArgumentParser) -> None:
    """--given, for `read_measurements`."""
    parser.add_argument(
        "--given",
        metavar="[PATTERN:]KEY=VALUE,...",
        type=given,
        action="append",
        default=[],
        help="what the measured files (with PATTERN in their names) lack or get wrong: w, l, temp, "
        "a fixed bias as vd=0.05, a column as id=NAME, floor, compliance, offset, weight",
    )


def add_worker_arguments(parser: argparse.ArgumentParser, usual: str = "1") -> None:
    """--jobs, --scheduler and --wait, for `worker_pool`."""
    group = parser.add_argument_group("where the work runs")
    add = group.add_mutually_exclusive_group().add_argument
    add("-j", "--jobs", metavar="N", type=count, help=f"on N cores of this machine ({usual})")
    add("--scheduler", metavar="ADDRESS", help="on a Dask cluster, as tcp://HOST:8786")
    group.add_argument(
        "--wait",
        metavar="SECONDS",
        type=positive,
        default=600.0,
        help="how long the cluster may be without workers (600)",
    )


def add_output_argument(
    parser: argparse.ArgumentParser, purpose: str = f"the folder for files ({DEFAULT_FOLDER})"
) -> None:
    """-o, for `output_folder`."""
    parser.add_argument("-o", "--output", metavar="DIR", type=Path, help=purpose)


def load_deck(arguments: argparse.Namespace, path: Path | None = None) -> Deck:
    """The command's deck, or the one at `path`, as the flags change it."""
    deck, flags = read_deck(path or arguments.deck, **deck_changes(arguments)), vars(arguments)
    return with_definitions(deck, flags.get("channel_length"), flags.get("threshold_current"))


def deck_changes(arguments: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `read_deck` that the flags set. The plugins are run first."""
    load_plugins(arguments)
    return {
        "params": dict(arguments.set),
        "models": dict(arguments.model),
        "temperature": arguments.temp,
        "refine": arguments.refine,
    }


def load_plugins(arguments: argparse.Namespace) -> tuple[Plugin, ...]:
    """Run the files of --plugin, and return them for any workers."""
    plugins = tuple(map(read_plugin, arguments.plugin))
    for plugin in plugins:
        run_plugin(plugin)
    return plugins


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


def worker_pool(arguments: argparse.Namespace, usual: int | None = None) -> "Pool":
    """The workers that the flags ask for, with the plugins."""
    from dsim.workflows.workers.pool import Pool

    jobs = arguments.jobs or (None if arguments.scheduler else usual)
    return Pool(jobs, arguments.scheduler, arguments.wait, load_plugins(arguments))


def output_folder(arguments: argparse.Namespace, *names: str) -> Path:
    """The folder of -o or the default one, with these names or patterns reserved in it."""
    return reserve(arguments.output or DEFAULT_FOLDER, *names)
