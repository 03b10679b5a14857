"""The `dsim` command.

A command is a module with `add_arguments(parser)` and `execute(arguments)`, and one line in
COMMANDS. It turns its flags into the arguments of a function in `dsim.workflows`, calls that and
prints. It fails by raising. Only the module of the command that is run gets imported.
"""

import argparse
import importlib
import sys
from collections.abc import Sequence
from pathlib import Path

from dsim import __version__
from dsim.cli.terminal import console, interruption, startup
from dsim.errors import ConvergenceError, DsimError
from dsim.output.files import guarded
from dsim.output.guard import notice_reads
from dsim.workflows.plugins import compiling_plugins

COMMANDS = {
    "new": "write the deck of a transistor or capacitor, from its length, oxide and doping",
    "run": "simulate a deck",
    "check": "read a deck and describe its devices, without solving",
    "cut": "band diagrams, densities and fields along lines through a device",
    "view": "write a page on which maps and band diagrams follow a chosen bias point",
    "fit": "calibrate a deck to measured curves",
    "mobility": "effective mobility against effective field",
    "convergence": "compare Jacobians, predictors and mobility laws by Newton's effort",
    "figures": "redraw the figures of Gates's report",
    "study": "run a deck for many values, and tabulate its figures of merit",
    "compare": "set a sweep beside the ballistic limit and a compact model",
    "film": "subbands, valley shares and current of a thin silicon film",
    "mesh": "draw a deck's regions, contacts, doping and mesh",
    "examples": "copy out the example decks and meshes",
}
OUTPUT_FLAGS = "output", "rawfile"
DONE, BAD_INPUT, NO_CONVERGENCE, INTERRUPTED = 0, 2, 3, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status."""
    own_process = argv is None
    if argv is None:
        argv = sys.argv[1:]
        startup.tune_process()
    console.start_clock()
    try:
        with interruption.watching():
            arguments = _parser(argv).parse_args(argv)
            if own_process and argv[0] == "run":
                startup.spare_imports()
                startup.share_compilation()
            with console.reporting(quiet=getattr(arguments, "quiet", False)), compiling_plugins():
                _execute_guarded(arguments)
    except SystemExit as request:
        return int(request.code or DONE)
    except KeyboardInterrupt:
        console.complain("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        return DONE
    except (DsimError, OSError) as error:
        console.complain(f"error: {error}")
        return NO_CONVERGENCE if isinstance(error, ConvergenceError) else BAD_INPUT
    except MemoryError:
        console.complain("error: out of memory; try a coarser mesh")
        return BAD_INPUT
    return DONE


def _execute_guarded(arguments: argparse.Namespace) -> None:
    """Every file that a flag names is an input, unless the flag is one of OUTPUT_FLAGS."""
    given = [value for flag, value in vars(arguments).items() if flag not in OUTPUT_FLAGS]
    items = [item for value in given for item in (value if isinstance(value, list) else [value])]
    notice_reads()
    with guarded(item for item in items if isinstance(item, Path)):
        arguments.execute(arguments)


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    # No abbreviations: a flag added later would break the scripts that use them.
    parser = argparse.ArgumentParser(
        prog="dsim",
        description="Simulate MOSFETs in two dimensions, from CODECS and CIDER decks.",
        epilog="To start: dsim new nmos && dsim run nmos.cir --plot",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"dsim {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    chosen = next((word for word in argv if not word.startswith("-")), None)
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name == chosen:
            module = importlib.import_module(f"dsim.cli.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(execute=module.execute)
    return parser
