"""`dsim check`: read a deck and say what it holds."""

import argparse
import math

from dsim.cli.flags.shared import add_deck_arguments, load_deck
from dsim.cli.terminal import console
from dsim.device import Device
from dsim.extract.description import describe
from dsim.netlist import AC, DC, Analysis, Transient
from dsim.output.text import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_deck_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    deck = load_deck(arguments)
    if arguments.quiet:
        return
    console.say(f"{arguments.deck}: ok")
    described = set()
    for transistor in deck.transistors:
        unit = "um^2 in area" if transistor.device.one_dimensional else "um wide"
        size = f"{transistor.width * 1e6:g} {unit}"
        console.say(f"  {transistor.name}: {size}, {_describe_device(transistor.device)}")
        for line in describe(transistor.device) if id(transistor.device) not in described else ():
            console.say(f"    {line}")
        described.add(id(transistor.device))
    for analysis in deck.analyses:
        console.say(f"  {analysis.kind}: {_describe_analysis(analysis)}")


def _describe_device(device: Device) -> str:
    switches = [name for name, value in vars(device.models).items() if value is True]
    if device.models.confined and device.models.quantum is not True:
        switches.append(f"quantum={device.models.quantum}")
    if device.models.surfcarriers != "both":
        switches.append(f"surfcarriers={device.models.surfcarriers}")
    models = " ".join([*switches, f"surfmodel={device.models.surfmodel}"])
    return f"model {device.name}, {models}"


def _describe_analysis(analysis: Analysis) -> str:
    if isinstance(analysis, DC):
        spans = (f"{s.source} from {s.values[0]:g} to {s.values[-1]:g}" for s in analysis.sweeps)
        points = math.prod(len(sweep.values) for sweep in analysis.sweeps)
        return f"{', '.join(spans)}, {counted(points, 'point')}"
    if isinstance(analysis, AC):
        steps = analysis.frequencies
        return f"{steps[0]:g} to {steps[-1]:g} Hz, {counted(len(steps), 'point')}"
    if isinstance(analysis, Transient):
        return f"{analysis.start:g} to {analysis.stop:g} s"
    return "1 point"
