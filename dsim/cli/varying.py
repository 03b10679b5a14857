"""`--vary`, for the commands that run one deck with several values."""

import argparse
from pathlib import Path

from dsim.cli import arguments as shared
from dsim.netlist import Deck
from dsim.workflows.study.cases import Variation
from dsim.workflows.study.plan import Plan, roles_of


def add_vary_argument(group: argparse._ActionsContainer) -> None:
    """To a parser, or to a group of its arguments."""
    group.add_argument(
        "--vary",
        metavar="NAME=VALUES",
        type=shared.assignment,
        action="append",
        default=[],
        help="a .param, source, temp or model keyword, over A,B,C or START:STOP:COUNT[:log]",
    )


def plan_of(arguments: argparse.Namespace, path: Path, deck: Deck, variation: Variation) -> Plan:
    """The deck that was read from `path`, with the flags that hold for all its cases."""
    return Plan(
        path=str(path),
        files=deck.files,
        roles=roles_of(variation.names, deck),
        params=dict(arguments.set),
        models=dict(arguments.model),
        temperature=arguments.temp,
        refine=arguments.refine,
        solver=shared.solver_options(arguments),
        plugins=tuple((str(file.resolve()), file.read_bytes()) for file in arguments.plugin),
    )
