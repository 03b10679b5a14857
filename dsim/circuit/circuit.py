"""A circuit's unknowns: those of each transistor in turn, then the network's."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.circuit.network import Network
from dsim.device import Device
from dsim.device.terminals import labels
from dsim.discrete import DeviceEquations
from dsim.discrete.groups import RowGroups
from dsim.netlist import Deck
from dsim.physics.constants import thermal_voltage
from dsim.solver.border import Ports
from dsim.solver.lu.threads import WORTH_A_THREAD, Outcome, shared_out

CURRENT_UNIT = 1e-3  # A; of the branches' unknowns
CM_PER_M = 100.0


class Instance(NamedTuple):
    """A transistor in its circuit."""

    name: str
    device: DeviceEquations
    groups: RowGroups
    width: float  # cm
    levels: Ints  # of its contacts, in the network
    unknowns: slice
    charges: slice
    labels: tuple[str, ...]  # of its terminals, in the result columns
    resistances: Floats  # ohm; between each terminal and its contacts


class Ties(NamedTuple):
    """A transistor's ports: each is the terminals whose voltage is one unknown of the network."""

    ports: Ports  # the rows of each hold its contacts at their voltage
    widths: Floats  # [port, terminal]: the transistor's if the terminal is of that port, or zero


def _ties(t: Instance, unknowns: Ints) -> Ties:
    tied = sorted(set(unknowns.tolist()) - {-1})
    terminals = np.equal.outer(tied, unknowns)
    return Ties(Ports(tied, [t.device.contact_rows(own) for own in terminals]), t.width * terminals)


class Circuit:
    """The layout of the unknowns u and of the charges Q."""

    def __init__(self, deck: Deck, equations: Callable[[Device], DeviceEquations]) -> None:
        self.deck, self.network = deck, Network(deck)
        network = self.network
        self.thermal_voltage = thermal_voltage(deck.options.temperature)
        self.transistors: list[Instance] = []
        unknown = charge = 0
        for transistor in deck.transistors:
            device = equations(transistor.device)
            self.transistors.append(
                Instance(
                    transistor.name,
                    device,
                    device.row_groups(),
                    transistor.width * CM_PER_M,
                    np.array(network.contact_levels(transistor)),
                    slice(unknown, unknown := unknown + device.size),
                    slice(charge, charge := charge + device.charge_count),
                    labels(transistor.device.terminals),
                    np.array(transistor.resistances),
                )
            )
        self.border = slice(unknown, unknown + len(network.roots))
        self.network_charges = slice(charge, charge + network.size)
        is_voltage = np.array(network.roots, int) < len(network.nodes)
        self.units = np.where(is_voltage, self.thermal_voltage, CURRENT_UNIT)
        self._from_unknowns = network.free * self.units
        self.to_equations, self.to_sources = network.free.T, -network.driven.T
        self.conductance = self.to_equations @ network.conductance @ self._from_unknowns
        self.capacitance = self.to_equations @ network.capacitance @ self._from_unknowns
        self.terminal_levels = np.array([k for t in self.transistors for k in t.levels], int)
        teams: dict[DeviceEquations, list[int]] = {}
        for index, t in enumerate(self.transistors):
            teams.setdefault(t.device, []).append(index)
        self._teams = list(teams.values())
        self._threaded = sum(device.size >= WORTH_A_THREAD for device in teams) > 1
        #: for each transistor, its ties to the network's unknowns
        self.ties = [_ties(t, network.unknown[t.levels]) for t in self.transistors]
        #: the network's unknowns that are voltages of transistor terminals
        self.at_transistor = sorted({k for ties in self.ties for k in ties.ports.unknowns})

    @property
    def dc_values(self) -> Floats:
        """Of the sources."""
        return np.array([source.dc for source in self.deck.sources], float)

    def each(self, task: Callable[[int], Outcome]) -> list[Outcome]:
        """The task's outcome for each transistor's index. Those that share equations take turns."""
        if not self._threaded:
            return [task(index) for index in range(len(self.transistors))]
        done = shared_out(lambda team: [(k, task(k)) for k in team], self._teams)
        outcomes = dict(pair for team in done for pair in team)
        return [outcomes[index] for index in range(len(outcomes))]

    def levels(self, u: Floats, sources: Floats) -> Floats:
        """The nodes' voltages (V) and the branches' currents (A)."""
        return self._from_unknowns @ u[self.border] + self.network.driven @ sources

    def state(self, devices: Floats, levels: Floats) -> Floats:
        """The unknowns, from those of the transistors and the network's levels."""
        return np.append(devices, levels[self.network.roots] / self.units)

    def levels_in(self, row: Mapping[str, complex]) -> Floats:
        """The network's levels, from result columns that name ground too."""
        network = self.network
        voltages = [row.get(f"v({node})", 0.0) for node in network.nodes]
        levels = np.array([*voltages, *(row[f"i({branch.name})"] for branch in network.branches)])
        for t, transistor in zip(self.transistors, self.deck.transistors, strict=True):
            currents = [row[f"i{label}({t.name})"] for label in t.labels]
            outer = [network.index[node] for node in transistor.nodes]
            levels[t.levels] = levels[outer] - t.resistances * currents
        return levels

    def row(self, levels: Floats, flows: Floats, currents: list[Floats]) -> dict[str, complex]:
        """The result columns, from the network's levels and flows and the terminal currents."""
        network = self.network
        inner = network.contact_resistors
        row = {
            f"v({node})": levels[k] for node, k in network.index.items() if k and node not in inner
        }
        flows = flows.copy()
        for outer, behind in (resistor.nodes for resistor in inner.values()):
            # The resistor's current cancels, and leaves the device's, which is far more exact.
            flows[network.index[outer]] += flows[network.index[behind]]
        for source, current in zip(self.deck.sources, self.to_sources @ flows, strict=True):
            if source.kind == "v":
                row[f"i({source.name})"] = current
        for branch, current in zip(network.branches, levels[len(network.nodes) :], strict=True):
            row[f"i({branch.name})"] = current
        for t, into in zip(self.transistors, currents, strict=True):
            row |= {f"i{label}({t.name})": i for label, i in zip(t.labels, into, strict=True)}
        return {name: value.item() + 0.0 for name, value in row.items()}  # never -0.0
