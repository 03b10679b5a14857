"""What the analyses of one deck share: its discretised devices, their equilibria and a solver."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.linalg import LinAlgError

from dsim.analysis.breakdown import AvalanchePath, Breakdown
from dsim.analysis.discretisations import Discretisations
from dsim.analysis.loading import ionising
from dsim.analysis.memory import check_memory
from dsim.arrays import Floats
from dsim.circuit import Circuit, CircuitSystem
from dsim.device import Device
from dsim.discrete import DeviceEquations
from dsim.discrete.confined_poisson import ConfinedPoisson
from dsim.discrete.poisson import Poisson
from dsim.errors import ConvergenceError
from dsim.netlist import Deck
from dsim.results import Statistics
from dsim.solver.continuation import Continuation
from dsim.solver.lu.threads import WORTH_A_THREAD, thread_count
from dsim.solver.newton import Diverged, Newton
from dsim.solver.options import TIGHTEST, SolverOptions

POISSON = SolverOptions(tolerance=TIGHTEST, max_iterations=200)


@contextmanager
def solving(where: str) -> Iterator[None]:
    """Turn the solver's failures into an error that names the point."""
    try:
        yield
    except (Diverged, LinAlgError, Breakdown) as error:
        raise ConvergenceError(f"no solution {where}: {error}") from None


class Workbench:
    """Builds circuits from the deck's devices, and brings them from equilibrium to a bias."""

    def __init__(
        self,
        deck: Deck,
        options: SolverOptions,
        statistics: Statistics,
        earlier: Circuit | None = None,
    ) -> None:
        wanted = max(deck.options.tolerance or 1.0, TIGHTEST)
        options = replace(options, tolerance=min(options.tolerance, wanted))
        self.deck, self.options, self.statistics = deck, options, statistics
        # Across thin rows, a change of 1e-6 in a quasi-Fermi level can turn the current around,
        # or be a current that ionises. Under tunnelling, 1e-8 can show in a cold leakage.
        models = [t.device.models for t in deck.transistors]
        delicate = any(
            m.reference == "current" or m.generates("avalanche") or m.generates("btbt")
            for m in models
        )
        self.newton = Newton(options, statistics, confirm=delicate)
        self._equations = Discretisations(deck, earlier)
        self._equilibria: dict[DeviceEquations, Floats] = {}
        check_memory(deck)
        self.circuit = self.build(deck)
        statistics.nodes = sum(t.device.boxes.area.size for t in self.circuit.transistors)
        statistics.unknowns = self.circuit.border.stop

    def varied(self, deck: Deck) -> "Workbench":
        """A bench for a deck with other values, which keeps all that they leave as it was."""
        if _circuit_values(deck) == _circuit_values(self.deck):
            return self
        bench = Workbench(deck, self.options, self.statistics, self.circuit)
        kept = {t.device for t in bench.circuit.transistors} & self._equilibria.keys()
        bench._equilibria = {device: self._equilibria[device] for device in kept}
        return bench

    def build(self, deck: Deck) -> Circuit:
        """The circuit of a deck that has the same transistors."""
        seen: Counter[int] = Counter()
        copies = math.ceil(thread_count() / (len({id(t.device) for t in deck.transistors}) or 1))

        def equations(device: Device) -> DeviceEquations:
            """Equations hold a state, so those of a large model are copied for further threads."""
            first, number = self._equations.of(device), seen[id(device)] % copies
            seen[id(device)] += 1
            return self._equations.of(device, number) if first.size >= WORTH_A_THREAD else first

        with self.statistics.timing("setup"):
            return Circuit(deck, equations)

    def system(self, circuit: Circuit, sources: Floats) -> CircuitSystem:
        """The steady-state equations."""
        return CircuitSystem(circuit, self.options, sources)

    def path(self, circuit: Circuit, u: Floats, sources: Floats) -> Continuation:
        """A steady state, ready to be moved to other values of the sources."""
        self.newton.linear.forget()  # they are of another state
        system = partial(self.system, circuit)
        if ionising(circuit):
            return AvalanchePath(self.newton, system, u, sources, circuit)
        return Continuation(self.newton, system, u, sources)

    def from_equilibrium(self, circuit: Circuit, sources: Floats) -> Continuation:
        """The steady state that raising all sources from zero together leads to."""
        devices = [self._equilibrium(t.device) for t in circuit.transistors]
        u = np.concatenate([*devices, np.zeros(len(circuit.units))])
        path = self.path(circuit, u, np.zeros_like(sources))
        path.move_to(sources)
        return path

    def screened(self, device: DeviceEquations, u: Floats) -> Floats:
        """A device's state with the potential that its quasi-Fermi levels call for.

        These small linear solves count as set-up, not among the coupled system's.
        """
        with self.statistics.timing("setup"):
            for stage in (Poisson, ConfinedPoisson) if device.confinements else (Poisson,):
                poisson = stage(device, u)
                newton = Newton(POISSON, Statistics(), search=False)
                u = poisson.full_state(newton.solve(poisson, poisson.start))
            return u

    def _equilibrium(self, device: DeviceEquations) -> Floats:
        if device not in self._equilibria:
            self._equilibria[device] = self.screened(device, device.electrostatics.neutral)
        return self._equilibria[device]


def _circuit_values(deck: Deck) -> tuple[object, ...]:
    """All that a circuit is built from. The sources' values are no part of it."""
    copies = [source.copies for source in deck.sources]
    return deck.transistors, deck.options, deck.passives, deck.controlled, copies
