"""A damped, norm-reducing Newton method."""

import math
from typing import Protocol

import numpy as np
from numpy.linalg import LinAlgError

from dsim.arrays import Floats
from dsim.results import Statistics
from dsim.solver.jacobian import Jacobian
from dsim.solver.linear import LinearSolver
from dsim.solver.options import SolverOptions

MEMORY = 3  # iterations within which the residual has to fall
FRACTIONS = (1, 1 / 3, 1 / 9)  # of a step, tried in turn


class System(Protocol):
    """Equations in unknowns that are scaled so that a change of 1 is mildly nonlinear."""

    def linearize(self, u: Floats) -> tuple[Floats, Jacobian]:
        """The residual and its Jacobian."""

    def advance(self, u: Floats, step: Floats) -> Floats:
        """u + step for a small step; a large one is damped as suits the equations."""

    def simpler(self) -> "System | None":
        """A system, if there is one, that is easier to solve and has nearly the same root."""


class Diverged(Exception):
    """Newton's method failed from this guess; a better one may do."""


class Newton:
    """Solves one system after another, keeping the factors between them."""

    def __init__(
        self,
        options: SolverOptions,
        statistics: Statistics,
        search: bool = True,
        confirm: bool = False,
    ) -> None:
        """Without the line `search`, the system's own damping has to ensure convergence.

        `confirm` it by a step below the tolerance where far smaller changes than 1 are nonlinear.
        """
        self.confirms = confirm or options.plain_newton or not options.mobility_derivatives
        self.options, self.statistics, self._search = options, statistics, search
        self.linear = LinearSolver(statistics, reuse=not options.plain_newton)
        self.iterations, self._tolerance = 0, options.tolerance  # of the latest run

    def solve(self, system: System, u: Floats, tolerance: float | None = None) -> Floats:
        """The root that the guess `u` leads to, by default as the options ask. Raises Diverged."""
        self._tolerance = tolerance or self.options.tolerance
        with np.errstate(all="ignore"):
            try:
                return self._iterate(system, u)
            except Diverged:
                if not (simpler := system.simpler()):
                    raise
            return self._iterate(system, self.solve(simpler, u, tolerance))

    def full_step(self, system: System, u: Floats) -> Floats:
        """The undamped Newton step from `u`. Raises Diverged."""
        with np.errstate(all="ignore"):
            return self._direction(*self._linearize(system, u))[0]

    def _iterate(self, system: System, u: Floats) -> Floats:
        residual, jacobian = self._linearize(system, u)
        norms, previous = [_norm(residual, jacobian)], np.inf
        if self.options.record_residuals:
            self.statistics.residuals.append(norms)
        for iteration in range(self.options.max_iterations):
            self.iterations = iteration + 1
            self.statistics.newton_iterations += 1
            step, error = self._direction(residual, jacobian)
            size = jacobian.size_of(step)
            if self._error_after(size, previous, error) < self._tolerance:
                return system.advance(u, step)
            bound = max(norms[-MEMORY:]) if self._search and len(norms) >= MEMORY else np.inf
            u, residual, jacobian, norm = self._descend(system, u, step, bound)
            norms.append(norm)
            previous = size
        raise Diverged(f"no convergence in {self.options.max_iterations} iterations")

    def _linearize(self, system: System, u: Floats) -> tuple[Floats, Jacobian]:
        """The residual in the scale of the Jacobian's rows, and the Jacobian."""
        with self.statistics.timing("assembly"):
            residual, jacobian = system.linearize(u)
            return residual / jacobian.scale, jacobian

    def _direction(self, residual: Floats, jacobian: Jacobian) -> tuple[Floats, float]:
        """The Newton step, and a bound on its relative error."""
        if not np.isfinite(residual).all():
            raise Diverged("the residual is not finite")
        try:
            return self.linear.solve(jacobian, -residual, self._accuracy)
        except LinAlgError as error:
            raise Diverged(str(error)) from None

    def _accuracy(self, size: float) -> float:
        """A step need not be more exact than the linearisation, or than the tolerance asks."""
        return min(max(size, 0.7 * self._tolerance / (size + 1e-300)), 0.02)

    def _error_after(self, size: float, previous: float, linear_error: float) -> float:
        """What a step of this size leaves, so that no iteration only confirms convergence."""
        if self.confirms:
            return size
        return size * max(size, min(size / previous, 1) ** 2, linear_error)

    def _descend(
        self, system: System, u: Floats, step: Floats, bound: float
    ) -> tuple[Floats, Floats, Jacobian, float]:
        """Shorten the step until the residual's norm, which comes last, is below the bound."""
        for fraction in FRACTIONS:
            trial = system.advance(u, fraction * step)
            residual, jacobian = self._linearize(system, trial)
            if (norm := _norm(residual, jacobian)) < bound * (1 - 0.01 * fraction):
                return trial, residual, jacobian, norm
        raise Diverged("no step reduces the residual")


def _norm(residual: Floats, jacobian: Jacobian) -> float:
    """The root mean square, with each entry capped: one wild row says little about the rest."""
    capped = np.minimum(abs(jacobian.weighted(residual)), 3)
    return math.sqrt(capped @ capped / (len(capped) or 1))
