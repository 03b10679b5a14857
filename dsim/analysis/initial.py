"""Starting states. `.nodeset`, `.ic` and `uic` hold nodes with sources that then let go."""

from collections.abc import Mapping
from dataclasses import replace

from dsim.analysis.holding import Row, anchored, holding, solve_variant, to_ground
from dsim.analysis.sharing import capacitor_voltages, inductor_currents
from dsim.analysis.workbench import Workbench
from dsim.arrays import Floats
from dsim.netlist import Deck
from dsim.solver.continuation import Continuation
from dsim.solver.newton import Diverged
from dsim.solver.relaxation import relax


def operating_point(bench: Workbench, sources: Floats) -> Continuation:
    """The steady state at these values of the sources; near the `.nodeset` if there are several."""
    circuit = bench.circuit
    if not bench.deck.nodeset:
        return bench.from_equilibrium(circuit, sources)
    held, _ = held_at(bench, sources, bench.deck.nodeset)
    system = bench.system(circuit, sources)
    try:
        u = bench.newton.solve(system, held)
    except Diverged:
        u = relax(bench.newton, system, held)
    return bench.path(circuit, u, sources)


def held_at(bench: Workbench, sources: Floats, voltages: Mapping[str, float]) -> tuple[Floats, Row]:
    """The steady state with some nodes held at voltages, and its result columns."""
    return _released(bench, holding(bench.deck, to_ground(voltages)), sources)


def given_state(bench: Workbench, sources: Floats) -> tuple[Floats, Row]:
    """The state that `uic` starts from, and its result columns.

    Capacitors, inductors and transistor terminals have their initial values, or zero; the rest
    of the circuit, and the inside of each transistor, is in the steady state that goes with them.
    """
    state, row = _given_state(bench, sources, {})
    if bench.deck.controlled:  # what they force on capacitors and inductors is known only now
        return _given_state(bench, sources, row)
    return state, row


def _given_state(bench: Workbench, sources: Floats, known: Row) -> tuple[Floats, Row]:
    deck = bench.deck
    holds = [
        *capacitor_voltages(bench, sources, known),
        *to_ground(deck.initial),
        *to_ground(deck.nodeset),
        *to_ground({node: 0.0 for t in deck.transistors for node in t.nodes}),
    ]
    deck = replace(
        deck,
        sources=(*deck.sources, *inductor_currents(bench, sources, known)),
        passives=tuple(p for p in deck.passives if p.kind != "l" or not p.value),
    )
    return _released(bench, anchored(bench, holding(deck, holds), {}), sources)


def _released(bench: Workbench, held: Deck, sources: Floats) -> tuple[Floats, Row]:
    """A held deck's steady state, as a state and a row of the circuit itself."""
    circuit = bench.circuit
    devices, row = solve_variant(bench, held, sources)
    state = circuit.state(devices, circuit.levels_in(row))
    bench.newton.linear.forget()
    return state, {name: row[name] for name in bench.system(circuit, sources).read(state).row}
