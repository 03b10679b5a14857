"""Densities, mobile charge and recombination at the nodes, and steps that keep them sane."""

import math

import numpy as np

from dsim.arrays import Floats
from dsim.discrete.branches import Flows
from dsim.jit import compilable, kernel
from dsim.physics.recombination import recombination

SMALL = 0.03  # a quasi-Fermi level takes such a step as it is, and so stays smooth across thin rows
LOG_LEAST, LOG_MOST = -600.0, math.log(1e24)  # cm^-3: clear of underflow, and beyond any solid


@kernel
def evaluate_nodes(nodes: Floats, u: Floats, density: Floats, charge: Flows, loss: Flows) -> None:
    """`density` is indexed like the unknowns; `charge` has electrons and holes in turn."""
    for i in range(len(nodes)):
        c = nodes[i]
        at = c.unknown
        n = density[at + 1] = math.exp(c.electron_offset + u[at] - u[at + 1])
        p = density[at + 2] = math.exp(c.hole_offset + u[at + 2] - u[at])
        charge.value[2 * i], charge.value[2 * i + 1] = -c.charge * n, c.charge * p
        charge.gradient[4 * i], charge.gradient[4 * i + 1] = -c.charge * n, c.charge * n
        charge.gradient[4 * i + 2], charge.gradient[4 * i + 3] = -c.charge * p, c.charge * p
        rate, by_n, by_p = recombination(n, p, u[at + 2] - u[at + 1], c)
        loss.value[i] = c.charge * rate
        loss.gradient[3 * i] = c.charge * (by_n - by_p)
        loss.gradient[3 * i + 1], loss.gradient[3 * i + 2] = -c.charge * by_n, c.charge * by_p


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
def take_step(nodes: Floats, u: Floats, step: Floats, newton: bool) -> Floats:
    """u + step with bounded densities. A `newton` step is damped, and linear in the densities."""
    new = np.empty(len(u))
    for k in range(len(u)):
        new[k] = u[k] + (damped(step[k]) if newton else step[k])
    for c in nodes:
        at = c.unknown
        for k, sign, offset in (at + 1, -1.0, c.electron_offset), (at + 2, 1.0, c.hole_offset):
            if newton and abs(step[k]) > SMALL:
                growth = _log_growth(sign * (step[k] - step[at]), sign * (u[at] - new[at]))
                new[k] = u[k] + (new[at] - u[at]) + sign * growth
            log_density = offset + sign * (new[k] - new[at])
            new[k] += sign * (min(max(log_density, LOG_LEAST), LOG_MOST) - log_density)
    return new
