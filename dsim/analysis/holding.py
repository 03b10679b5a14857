"""Holding nodes at voltages, with sources that are added to a deck."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from dsim.analysis.workbench import Workbench
from dsim.arrays import Floats
from dsim.device.pieces import Groups
from dsim.netlist import GROUND, Deck, Source

Hold = tuple[tuple[str, str], float]  # a voltage between two nodes
Row = dict[str, complex]


def to_ground(voltages: Mapping[str, float]) -> list[Hold]:
    """Holds for the voltages of nodes."""
    return [((node, GROUND), voltage) for node, voltage in voltages.items()]


def holding(deck: Deck, holds: Iterable[Hold], ties: str = "vl") -> Deck:
    """The deck with a source for each hold whose nodes no elements of the kinds `ties` join."""
    groups = Groups()
    for element in deck.sources + deck.passives:
        if element.kind in ties:
            groups.join(*element.nodes)
    added = [
        Source(f"hold {ends}", "v", ends, volts) for ends, volts in holds if groups.join(*ends)
    ]
    return replace(deck, sources=(*deck.sources, *added))


def anchored(bench: Workbench, deck: Deck) -> Deck:
    """The deck with one node held at zero in each part that would float."""
    return holding(deck, to_ground(dict.fromkeys(bench.circuit.network.nodes, 0.0)), ties="vrl")


def solve_variant(bench: Workbench, deck: Deck, sources: Floats) -> tuple[Floats, Row]:
    """The steady state of a deck whose first sources have these values.

    Returns its transistors' unknowns, and its result columns with ground and the current sources.
    """
    circuit = bench.build(deck)
    values = np.append(sources, circuit.dc_values[len(sources) :])
    u = bench.from_equilibrium(circuit, values).u
    given: Row = {f"v({GROUND})": 0.0} | {f"i({s.name})": s.dc for s in deck.sources}
    return u[: circuit.border.start], given | bench.system(circuit, values).read(u).row
