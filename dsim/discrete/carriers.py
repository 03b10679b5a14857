"""Densities and mobile charge at the nodes, and steps that keep the densities sane."""

import math
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.discrete.branches import Flows, uniform_terms
from dsim.discrete.medium import Medium, records
from dsim.discrete.unknowns import Species
from dsim.jit import compilable, kernel
from dsim.physics.constants import CHARGE

SMALL = 0.03  # a quasi-Fermi level takes such a step as it is, and so stays smooth across thin rows
LOG_LEAST, LOG_MOST = -600.0, math.log(1e24)  # cm^-3: clear of underflow, and beyond any solid


class Densities(NamedTuple):
    """Each is indexed like the unknowns, and read at a carrier's `level`."""

    value: Floats  # cm^-3
    response: Floats  # the slope of its logarithm, relative to that of Boltzmann's statistics
    shift: Floats  # ln(value / the classical density at the same potential and level)


def log_offset(medium: Medium, species: Species) -> Floats:
    """ln(classical density) at zero potentials, over all nodes."""
    return medium.at_nodes["log_intrinsic"] - species.sign * medium.at_nodes["shift"]


class Carriers:
    """The `populations` are records of the electrons and holes, in turn, of each of the `nodes`.

    `by_species` has the same records, indexed [species, node].
    """

    def __init__(self, medium: Medium) -> None:
        boxes, unknowns = medium.boxes, medium.boxes.unknowns
        self.nodes = nodes = np.flatnonzero(boxes.area)
        self.populations = populations = np.stack(
            [self._population(medium, species) for species in unknowns.species], 1
        ).ravel()
        self.by_species = populations.reshape(len(nodes), -1).T
        self.densities = Densities(*np.outer([0.0, 1.0, 0.0], np.ones(unknowns.size)))
        depends_on = [populations["potential"], populations["level"]]
        nowhere = np.full(len(populations), unknowns.size)
        poisson_rows = np.repeat(unknowns.potential[nodes], len(unknowns.species))
        self.charge_terms = uniform_terms(nowhere, poisson_rows, depends_on)
        self.storage_terms = uniform_terms(populations["level"], nowhere, depends_on)

    def _population(self, medium: Medium, species: Species) -> Floats:
        columns = {
            "potential": species.potential,
            "level": species.level,
            "offset": log_offset(medium, species),
            "charge": species.sign * CHARGE * medium.boxes.area,
        }
        own = {name: values[self.nodes] for name, values in columns.items()}
        return records(own | {"sign": species.sign}, len(self.nodes))

    def evaluate(self, u: Floats, charge: Flows) -> None:
        """Set the `densities`, and fill in each population's charge."""
        _charges(self.populations, u, self.densities, charge.value, charge.gradient.reshape(-1, 2))

    def advance(self, u: Floats, step: Floats, newton: bool) -> Floats:
        """u + step with bounded densities. A `newton` step is damped, and linear in them."""
        return _take_step(self.populations, u, step, newton)


@kernel
def _charges(
    populations: Floats, u: Floats, densities: Densities, charge: Floats, gradient: Floats
) -> None:
    for k in range(len(populations)):
        c = populations[k]
        density = math.exp(c.offset + c.sign * (u[c.level] - u[c.potential]))
        densities.value[c.level], charge[k] = density, c.charge * density
        by_level = c.sign * charge[k] * densities.response[c.level]
        gradient[k, 0], gradient[k, 1] = -by_level, by_level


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


@kernel
def _take_step(populations: Floats, u: Floats, step: Floats, newton: bool) -> Floats:
    new = np.empty(len(u))
    for k in range(len(u)):
        new[k] = u[k] + (damped(step[k]) if newton else step[k])
    for c in populations:
        level, potential, sign = c.level, c.potential, c.sign
        if newton and abs(step[level]) > SMALL:
            moved = new[potential] - u[potential]
            growth = _log_growth(sign * (step[level] - step[potential]), -sign * moved)
            new[level] = u[level] + moved + sign * growth
        log_density = c.offset + sign * (new[level] - new[potential])
        new[level] += sign * (min(max(log_density, LOG_LEAST), LOG_MOST) - log_density)
    return new
