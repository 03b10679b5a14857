"""`.tran`: from a starting state, and from one corner of the sources to the next."""

from collections.abc import Iterator

from dsim.analysis.initial import given_state, held_at, operating_point
from dsim.analysis.point import Point
from dsim.analysis.stimulus import RESOLUTION, Stimulus
from dsim.analysis.time_steps import Instant, Integrator
from dsim.analysis.workbench import Workbench, solving
from dsim.arrays import Floats
from dsim.netlist import Transient


def transient_points(bench: Workbench, analysis: Transient) -> Iterator[Point]:
    """A point for every accepted step from the start time on."""
    for instant in _instants(bench, analysis):
        if instant.time * (1 + RESOLUTION) >= analysis.start:
            row = {"time": instant.time} | instant.row
            yield Point(row, instant.time / analysis.stop, bench.circuit, instant.u)


def _instants(bench: Workbench, analysis: Transient) -> Iterator[Instant]:
    stimulus = Stimulus(bench.deck, analysis)
    with solving("at the start of the transient"):
        latest = _start(bench, analysis, stimulus.at(0.0))
    yield latest
    integrator = Integrator(bench, stimulus)
    while latest.time < analysis.stop:
        for instant in integrator.stretch(latest, stimulus.next_corner(latest.time)):
            yield instant
        latest = instant


def _start(bench: Workbench, analysis: Transient, sources: Floats) -> Instant:
    """A held circuit's columns show the currents that hold it."""
    held = None
    if analysis.uic:
        u, held = given_state(bench, sources)
    elif bench.deck.initial:
        u, held = held_at(bench, sources, bench.deck.initial)
    else:
        u = operating_point(bench, sources).u
    row, charges = bench.system(bench.circuit, sources).read(u)
    return Instant(0.0, u, held or row, charges)
