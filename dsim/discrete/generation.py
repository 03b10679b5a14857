"""The generation laws at the nodes. New pairs are a branch from a node's electrons to its holes."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.discrete.available_voltage import AvailableVoltage
from dsim.discrete.branches import Flows, uniform_terms
from dsim.discrete.carriers import Carriers, Densities, Unconfined
from dsim.discrete.driving import DRIVES, Driving
from dsim.discrete.medium import Medium, records
from dsim.discrete.transport import Transport
from dsim.jit import kernel
from dsim.physics.constants import CHARGE
from dsim.physics.generation import LAWS
from dsim.physics.generation.law import Site

COMPLEX_STEP = 1e-12  # relative, since densities and fluxes span hundreds of decades
#: A law's inputs are the members of Site: those known at the node itself, the DRIVES, the voltage.
N, P, EXCESS = range(LOCAL := 3)
VOLTAGE = LOCAL + len(DRIVES)


class Generation:
    """The sum of a device's laws. `rates` has each one's latest values, in cm^-3 s^-1."""

    def __init__(self, medium: Medium, carriers: Carriers, transports: Sequence[Transport]) -> None:
        """The laws are classical, and get the densities that there would be without confinement."""
        boxes, names = medium.boxes, _active_laws(medium)
        electrons, holes = boxes.unknowns.species
        nodes, potential = carriers.nodes, boxes.unknowns.potential
        self._unconfined = Unconfined(medium, carriers) if medium.models.confined else None
        self.nodes = nodes = nodes if names else nodes[:0]
        self._laws = {
            name: (_law_kernel(LAWS[name].rate, LAWS[name].uses), _constants(medium, name, nodes))
            for name in names
        }
        self.rates = {name: np.zeros(len(nodes)) for name in names}
        self._charge = CHARGE * boxes.area[nodes]
        self._levels = np.stack([electrons.level[nodes], holes.level[nodes]], 1).astype(np.uint32)
        self._inputs, self._slopes = np.zeros((2, len(Site._fields), len(nodes)))
        self._balance = np.zeros(len(nodes))

        local = potential, electrons.level, potential, holes.level
        depends_on = [numbers[nodes] for numbers in local]
        self.terms = uniform_terms(electrons.level[nodes], holes.level[nodes], depends_on)
        self._local_entries, self._driving = len(self.terms.branch), None
        used = {member for name in names for member in LAWS[name].uses}
        if drives := used & set(DRIVES):
            self._driving = Driving(medium, nodes, transports if drives - {"field"} else ())
            self.terms = self.terms.depending_on(self._driving.nodes, self._driving.unknowns)
        self._driven_entries, self._voltage = len(self.terms.branch), None
        if "voltage" in used:
            self._voltage = AvailableVoltage(medium, nodes)
            numbers = self._voltage.unknowns
            self.terms = self.terms.depending_on(np.indices(numbers.shape)[1], numbers)

    def evaluate(
        self, u: Floats, densities: Densities, currents: Sequence[Flows], pairs: Flows, tame: int
    ) -> None:
        """Fill in the branches. `currents` are those of the electrons and of the holes."""
        if not self._laws:
            return
        classical = self._unconfined.densities(u) if self._unconfined else densities
        inputs, slopes, balance = self._inputs, self._slopes, self._balance
        _local_inputs(self._levels, u, classical.value, inputs, balance)
        if self._driving:
            drive = self._driving.at(u, densities, currents)
            inputs[LOCAL:VOLTAGE] = drive.values
        if self._voltage:
            inputs[VOLTAGE], voltage_gradient = self._voltage.at(u)
        pairs.value[:] = slopes[:] = 0
        for name, (add, constants) in self._laws.items():
            if stages := LAWS[name].tame[:tame]:
                constants = constants.copy()
                for key, value in stages[-1].items():
                    constants[key] = value
            add(constants, self._charge, inputs, balance, self.rates[name], pairs.value, slopes)
        local = pairs.gradient[: self._local_entries].reshape(len(self.nodes), -1)
        _chain(self._levels, classical.response, inputs, balance, slopes, local)
        if self._driving:
            driven = slice(self._local_entries, self._driven_entries)
            pairs.gradient[driven] = drive.chain(slopes[LOCAL:VOLTAGE])
        if self._voltage:
            pairs.gradient[self._driven_entries :] = (slopes[VOLTAGE] * voltage_gradient).ravel()

    def current(self, name: str) -> float:
        """The charge (A/cm) that the pairs of one law carry."""
        return float(self._charge @ self.rates[name])


def _active_laws(medium: Medium) -> list[str]:
    """A surface recombines by the `srh` law, even if the bulk does not."""
    surface = bool(medium.at_nodes["electron_capture"].any())
    return [name for name in LAWS if medium.models.generates(name) or (surface and name == "srh")]


def _constants(medium: Medium, name: str, nodes: Ints) -> Floats:
    law, models, layout = LAWS[name], medium.models, medium.boxes.layout
    at_nodes = medium.at_nodes | {
        "doping": (layout.donors + layout.acceptors).ravel(),
        "net_doping": layout.net_doping.ravel(),
    }
    columns: dict[str, Any] = {key: values[nodes] for key, values in at_nodes.items()}
    columns |= {
        "temperature": float(medium.temperature),
        "tempmob": bool(models.tempmob),
        "one_dimensional": layout.device.one_dimensional,
    }
    for key, default in law.coefficients.items():
        columns[key] = float(models.coefficients.get(f"{name}.{key}", default))
    if law.prepare:
        columns |= law.prepare(columns)
    return records(columns, len(nodes))


@kernel
def _local_inputs(
    levels: Ints, u: Floats, density: Floats, inputs: Floats, balance: Floats
) -> None:
    """The `balance` is what n p would be without the splitting of the quasi-Fermi levels."""
    for node in range(len(levels)):
        electrons, holes = levels[node, 0], levels[node, 1]
        n, p, splitting = density[electrons], density[holes], u[holes] - u[electrons]
        if splitting > -200:
            balance[node] = n * p * math.exp(-splitting)
        else:
            balance[node] = math.exp(math.log(n) + math.log(p) - splitting)
        near = abs(splitting) < 0.5
        excess = balance[node] * math.expm1(splitting) if near else n * p - balance[node]
        inputs[N, node], inputs[P, node], inputs[EXCESS, node] = n, p, excess


@functools.cache
def _law_kernel(formula: Callable[..., Any], uses: tuple[str, ...]) -> Callable[..., None]:
    used = tuple(member in uses for member in Site._fields)

    @kernel
    def add(
        constants: Floats,
        charge: Floats,
        inputs: Floats,
        balance: Floats,
        rates: Floats,
        pairs: Floats,
        slopes: Floats,
    ) -> None:
        z = np.zeros(len(used), np.complex128)
        for node in range(len(rates)):
            for k in range(len(used)):
                z[k] = inputs[k, node]
            for k in range(len(used)):
                if used[k]:
                    size = abs(z[k].real) + (balance[node] if k == EXCESS else 1e-280)
                    z[k] += 1j * COMPLEX_STEP * size
                    site = Site(z[0], z[1], z[2], z[3], z[4], z[5], z[6], z[7], z[8], z[9], z[10])
                    rate = formula(site, constants[node])
                    slopes[k, node] += charge[node] * (rate.imag / z[k].imag)
                    z[k], rates[node] = z[k].real, rate.real
            pairs[node] += charge[node] * rates[node]

    return add


@kernel
def _chain(
    levels: Ints,
    response: Floats,
    inputs: Floats,
    balance: Floats,
    slopes: Floats,
    gradient: Floats,
) -> None:
    """From the slopes by n, p and the excess to those by each carrier's potential and level."""
    for node in range(len(levels)):
        product, by_excess = inputs[N, node] * inputs[P, node], slopes[EXCESS, node]
        for k, sign in (N, -1.0), (P, 1.0):
            share, by_density = response[levels[node, k]], slopes[k, node] * inputs[k, node]
            by_potential = -share * (by_density + by_excess * inputs[EXCESS, node])
            excess_by_level = share * product + (1 - share) * balance[node]
            gradient[node, 2 * k] = sign * by_potential
            gradient[node, 2 * k + 1] = sign * (share * by_density + by_excess * excess_by_level)
