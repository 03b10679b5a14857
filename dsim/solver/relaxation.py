"""Pseudo-transient continuation: where a branch of solutions ends, let the system fall."""

from typing import Protocol

from dsim.arrays import Floats
from dsim.solver.newton import Diverged, Newton, System

FIRST_STEP = 1e-13  # s
LAST_STEP = 1e3  # s; from here on, the steady state is tried
MAX_STEPS = 150


class DynamicSystem(System, Protocol):
    """A steady state of equations that have a time derivative."""

    def after(self, u: Floats, duration: float) -> System:
        """One backward-Euler step from the state u."""


class Unsettled(Diverged):
    """Time steps lead to no steady state either; the system may well oscillate."""


def relax(newton: Newton, system: DynamicSystem, u: Floats) -> Floats:
    """The steady state that u settles into, by ever longer time steps. Raises Unsettled."""
    duration = FIRST_STEP
    for _ in range(MAX_STEPS):
        try:
            u = newton.solve(system.after(u, duration), u)
            duration *= 10 if newton.iterations <= 4 else 2
            if duration > LAST_STEP:
                return newton.solve(system, u)
        except Diverged:
            newton.statistics.cut_steps += 1
            if duration < 1e-6 * FIRST_STEP:
                break
            duration /= 4
    raise Unsettled("the state does not settle")
