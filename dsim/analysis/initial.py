"""Starting states. `.nodeset`, `.ic` and `uic` hold nodes with sources that then let go."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from dsim.analysis.workbench import Workbench
from dsim.arrays import Floats
from dsim.device.pieces import Groups
from dsim.netlist import GROUND, Deck, Source
from dsim.solver.continuation import Continuation

Hold = tuple[tuple[str, str], float]  # a voltage between two nodes


def operating_point(bench: Workbench, sources: Floats) -> Continuation:
    """The steady state at these values of the sources; near the `.nodeset` if there are several."""
    circuit = bench.circuit
    if not bench.deck.nodeset:
        return bench.from_equilibrium(circuit, sources)
    held, _ = held_at(bench, sources, bench.deck.nodeset)
    bench.newton.linear.forget()
    return bench.path(circuit, bench.newton.solve(bench.system(circuit, sources), held), sources)


def held_at(
    bench: Workbench, sources: Floats, voltages: Mapping[str, float]
) -> tuple[Floats, dict[str, complex]]:
    """The steady state with some nodes held at voltages, and its result columns."""
    return _solve_held(bench, _holding(bench.deck, _to_ground(voltages)), sources)


def given_state(bench: Workbench, sources: Floats) -> tuple[Floats, dict[str, complex]]:
    """The state that `uic` starts from, and its result columns.

    Capacitors, inductors and transistor terminals have their initial values, or zero; the rest
    of the circuit, and the inside of each transistor, is in the steady state that goes with them.
    """
    deck, given = bench.deck, bench.deck.initial
    inductors = [p for p in deck.passives if p.kind == "l"]
    capacitors = [p for p in deck.passives if p.kind == "c"]
    holds = [
        *((c.nodes, c.initial) for c in capacitors if c.initial is not None),
        *_to_ground(given),
        *((c.nodes, given.get(c.nodes[0], 0.0) - given.get(c.nodes[1], 0.0)) for c in capacitors),
        *_to_ground({node: 0.0 for t in deck.transistors for node in t.nodes}),
    ]
    currents = [Source(p.name, "i", p.nodes, p.initial or 0.0) for p in inductors]
    passives = tuple(p for p in deck.passives if p.kind != "l")
    deck = _holding(replace(deck, passives=passives, sources=(*deck.sources, *currents)), holds)
    adrift = _to_ground(dict.fromkeys(bench.circuit.network.nodes, 0.0))
    return _solve_held(bench, _holding(deck, adrift, ties="vr"), sources)


def _to_ground(voltages: Mapping[str, float]) -> list[Hold]:
    return [((node, GROUND), voltage) for node, voltage in voltages.items()]


def _holding(deck: Deck, holds: Iterable[Hold], ties: str = "vl") -> Deck:
    """The deck with a source for each hold whose nodes no elements of the kinds `ties` join."""
    groups = Groups()
    for element in deck.sources + deck.passives:
        if element.kind in ties:
            groups.join(*element.nodes)
    added = [
        Source(f"hold {ends}", "v", ends, volts) for ends, volts in holds if groups.join(*ends)
    ]
    return replace(deck, sources=(*deck.sources, *added))


def _solve_held(bench: Workbench, deck: Deck, sources: Floats) -> tuple[Floats, dict[str, complex]]:
    held, network = bench.build(deck), bench.circuit.network
    values = np.append(sources, held.dc_values[len(sources) :])
    u = bench.from_equilibrium(held, values).u
    row = {f"i({s.name})": s.dc for s in deck.sources} | bench.system(held, values).read(u).row
    names = [f"v({node})" for node in network.nodes] + [f"i({p.name})" for p in network.inductors]
    state = bench.circuit.state(u[: held.border.start], np.array([row.get(n, 0.0) for n in names]))
    columns = bench.system(bench.circuit, sources).read(state).row
    return state, {name: row[name] for name in columns}
