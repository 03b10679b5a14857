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


def holding(deck: Deck, holds: Iterable[Hold], ties: str = "vleh") -> Deck:
    """The deck with a source for each hold whose nodes no elements of the kinds `ties` join."""
    groups = Groups()
    for element in deck.sources + deck.passives + deck.controlled:
        if element.kind in ties:
            groups.join(*element.nodes)
    added = [
        Source(f"hold {ends}", "v", ends, volts) for ends, volts in holds if groups.join(*ends)
    ]
    return replace(deck, sources=(*deck.sources, *added))


def anchored(bench: Workbench, deck: Deck, known: Row) -> Deck:
    """The deck with one node held in each part that would float: as in `known`, or at zero.

    A controlled current fixes its nodes if they control something in turn.
    """
    sensed = {GROUND, *(node for element in deck.controlled for node in element.sensed_nodes)}
    fixing = tuple(e for e in deck.controlled if e.kind in "eh" or sensed.issuperset(e.nodes))
    network = bench.circuit.network
    nodes = (node for node in network.nodes if node not in network.contact_resistors)
    voltages = {node: across(known, (node, GROUND)) for node in nodes}
    held = holding(replace(deck, controlled=fixing), to_ground(voltages), ties="vrlefgh")
    return replace(held, controlled=deck.controlled)


def across(row: Row, nodes: tuple[str, str]) -> float:
    """The voltage between two nodes. One that the row lacks counts as ground."""
    plus, minus = (row.get(f"v({node})", 0.0).real for node in nodes)
    return plus - minus


def solve_variant(bench: Workbench, deck: Deck, sources: Floats) -> tuple[Floats, Row]:
    """The steady state of a deck whose first sources have these values.

    Returns its transistors' unknowns, and its result columns with ground and the current sources.
    """
    circuit = bench.build(deck)
    values = np.append(sources, circuit.dc_values[len(sources) :])
    u = bench.from_equilibrium(circuit, values).u
    given: Row = {f"v({GROUND})": 0.0} | {f"i({s.name})": s.dc for s in deck.sources}
    return u[: circuit.border.start], given | bench.system(circuit, values).read(u).row
