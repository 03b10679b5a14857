"""Pseudo-transient continuation: where a branch of solutions ends, let the system fall."""

from contextlib import suppress
from typing import Protocol

from dsim.arrays import Floats
from dsim.solver.newton import Diverged, Newton, System

FIRST_STEP = 1e-13  # s
LAST_STEP = 1e3  # s; from here on, the steady state is tried
MAX_STEPS = 150
LEAST_GROWTH, MOST_GROWTH = 2.0, 100.0  # of a step; after a failure the limit creeps back up


class DynamicSystem(System, Protocol):
    """A steady state of equations that have a time derivative."""

    def after(self, u: Floats, duration: float) -> System:
        """One backward-Euler step from the state u."""


class Unsettled(Diverged):
    """Time steps lead to no steady state either; the system may well oscillate."""


def relax(newton: Newton, system: DynamicSystem, u: Floats) -> Floats:
    """The steady state that u settles into, by ever longer time steps. Raises Unsettled."""
    duration, settled, growth = FIRST_STEP, LAST_STEP, MOST_GROWTH
    for _ in range(MAX_STEPS):
        try:
            u = newton.solve(system.after(u, duration), u)
        except Diverged:
            newton.statistics.cut_steps += 1
            if duration < 1e-6 * FIRST_STEP:
                break
            duration, growth = duration / 4, LEAST_GROWTH
            continue
        ease = MOST_GROWTH if newton.iterations <= 2 else 10 if newton.iterations <= 6 else 2
        duration *= min(growth, ease)
        growth = min(growth**1.5, MOST_GROWTH)
        if duration > settled:
            with suppress(Diverged):
                return newton.solve(system, u)
            settled = 1e3 * duration  # a cold floating body may take aeons
    raise Unsettled("the state does not settle")
