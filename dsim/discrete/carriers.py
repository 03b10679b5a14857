"""Densities and mobile charge at the nodes, and steps that keep the densities sane."""

import math
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.discrete.branches import Flows, uniform_terms
from dsim.discrete.medium import Medium, records
from dsim.discrete.unknowns import Species
from dsim.jit import compilable, kernel
from dsim.physics import fermi
from dsim.physics.constants import CHARGE
from dsim.physics.fermi import degeneracy

SMALL = 0.03  # a quasi-Fermi level takes such a step as it is, and so stays smooth across thin rows
SMALL_IF_IONISING = 0.5  # since a rough level is a current, whose pairs swamp the true ones
LOG_LEAST, LOG_MOST = -600.0, math.log(1e24)  # cm^-3: clear of underflow, and beyond any solid


class Densities(NamedTuple):
    """Each is indexed like the unknowns, and read at a carrier's `level`."""

    value: Floats  # cm^-3
    response: Floats  # the slope of its logarithm, relative to that of Boltzmann's statistics
    shift: Floats  # ln(value / Boltzmann's density): the ln g of Fermi's statistics
    log: Floats  # ln(value)


def log_offset(medium: Medium, species: Species) -> Floats:
    """ln(classical density) at zero potentials, over all nodes."""
    return medium.at_nodes["log_intrinsic"] - species.sign * medium.at_nodes["shift"]


class Carriers:
    """The `populations` are records of the electrons and holes, in turn, of each of the `nodes`.

    `by_species` has the same records, indexed [species, node].
    """

    def __init__(self, medium: Medium) -> None:
        boxes, unknowns = medium.boxes, medium.boxes.unknowns
        self._small = SMALL_IF_IONISING if medium.models.generates("avalanche") else SMALL
        self.nodes = nodes = np.flatnonzero(boxes.area)
        self.populations = populations = np.stack(
            [self._population(medium, species) for species in unknowns.species], 1
        ).ravel()
        self.by_species = populations.reshape(len(nodes), -1).T
        self.levels = populations["level"].copy()  # the rows of their continuity equations
        self.densities = Densities(*np.zeros((len(Densities._fields), unknowns.size)))
        self.statistics = fermi.degeneracy_table() if medium.models.fermi else fermi.BOLTZMANN
        depends_on = [populations["potential"], populations["level"]]
        nowhere = np.full(len(populations), unknowns.size)
        poisson_rows = np.repeat(unknowns.potential[nodes], len(unknowns.species))
        self.charge_terms = uniform_terms(nowhere, poisson_rows, depends_on)
        self.storage_terms = uniform_terms(populations["level"], nowhere, depends_on)

    def _population(self, medium: Medium, species: Species) -> Floats:
        band = "conduction" if species.sign < 0 else "valence"
        log_states = medium.at_nodes[f"log_{band}_states"]
        densest = log_states + np.exp((LOG_MOST - log_states) * 2 / 3)  # since F is about eta^1.5
        columns = {
            "potential": species.potential,
            "level": species.level,
            "offset": log_offset(medium, species),
            "log_states": log_states,
            "most": densest if medium.models.fermi else np.full_like(densest, LOG_MOST),
            "charge": species.sign * CHARGE * medium.boxes.area,
        }
        own = {name: values[self.nodes] for name, values in columns.items()}
        return records(own | {"sign": species.sign}, len(self.nodes))

    def evaluate(self, u: Floats, charge: Flows) -> None:
        """Set the `densities`, and fill in each population's charge."""
        charge = Flows(charge.value, charge.gradient.reshape(-1, 2))
        _charges(self.populations, self.statistics, u, self.densities, charge)

    def advance(self, u: Floats, step: Floats, newton: bool) -> Floats:
        """u + step with bounded densities. A `newton` step is damped, and linear in them."""
        _take_step(self.populations, u, step, newton, self._small, new := np.empty(len(u)))
        return new


class Unconfined:
    """The densities that the same levels and electrostatic potential give without confinement.

    Beside a wall the bands bend so far that Boltzmann's would be absurd. So wherever a carrier is
    confined, these follow Fermi's statistics.
    """

    def __init__(self, medium: Medium, carriers: Carriers) -> None:
        self._populations = own = carriers.populations.copy()
        electrostatic = medium.boxes.unknowns.potential[medium.boxes.unknowns.node[own["level"]]]
        if not medium.models.fermi:
            own["log_states"][own["potential"] == electrostatic] = np.inf
        own["potential"] = electrostatic
        self._densities = Densities(*np.zeros_like(carriers.densities))
        self._charge = Flows(np.empty(len(own)), np.empty((len(own), 2)))

    def densities(self, u: Floats) -> Densities:
        """In the state `u`."""
        _charges(self._populations, fermi.degeneracy_table(), u, self._densities, self._charge)
        return self._densities


@kernel(_nrt=False)
def _charges(
    populations: Floats, statistics: Floats, u: Floats, densities: Densities, charge: Flows
) -> None:
    for k in range(len(populations)):
        c = populations[k]
        at, boltzmann = c.level, c.offset + c.sign * (u[c.level] - u[c.potential])
        log_g, response = degeneracy(boltzmann - c.log_states, statistics)
        density = math.exp(boltzmann + log_g)
        densities.value[at], densities.log[at] = density, boltzmann + log_g
        densities.response[at], densities.shift[at] = response, log_g
        charge.value[k] = c.charge * density
        by_level = c.sign * c.charge * density * response
        charge.gradient[k, 0], charge.gradient[k, 1] = -by_level, by_level


@compilable
def damped(step: float) -> float:
    """A small step as it is, and a large one logarithmically."""
    return step if abs(step) <= 1 else np.copysign(1 + math.log(abs(step)), step)


@compilable
def _log_growth(relative: float, deepening: float) -> float:
    """The change of ln(density) for a linear change, given that of the carrier's well.

    The continuity equations are linear in the density, so it follows the step while it stays
    positive. Past that it falls with the well, and by a little more.
    """
    linear = math.log(abs(1 + relative) + 1e-10)
    if relative > -1:
        return linear
    return min(linear, max(damped(relative), min(deepening, 0.0) - 1.3) - 1.0)


@kernel(_nrt=False)
def _take_step(
    populations: Floats, u: Floats, step: Floats, newton: bool, small: float, new: Floats
) -> None:
    for k in range(len(u)):
        new[k] = u[k] + (damped(step[k]) if newton else step[k])
    for c in populations:
        level, potential, sign = c.level, c.potential, c.sign
        if newton and abs(step[level]) > small:
            moved = new[potential] - u[potential]
            growth = _log_growth(sign * (step[level] - step[potential]), -sign * moved)
            new[level] = u[level] + moved + sign * growth
        log_density = c.offset + sign * (new[level] - new[potential])
        new[level] += sign * (min(max(log_density, LOG_LEAST), c.most) - log_density)
