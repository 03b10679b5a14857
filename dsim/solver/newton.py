"""A damped, norm-reducing Newton method."""

from typing import Protocol

import numpy as np
from numpy.linalg import LinAlgError

from dsim.arrays import Floats
from dsim.results import Statistics
from dsim.solver.jacobian import Jacobian
from dsim.solver.linear import LinearSolver
from dsim.solver.options import SolverOptions

MAX_HALVINGS = 4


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

    def __init__(self, options: SolverOptions, statistics: Statistics) -> None:
        self.options, self.statistics = options, statistics
        self.linear = LinearSolver(statistics, reuse=not options.plain_newton)
        self.iterations = 0  # of the latest run

    def solve(self, system: System, u: Floats) -> Floats:
        """The root that the guess `u` leads to. Raises Diverged."""
        try:
            return self._iterate(system, u)
        except Diverged:
            if not (simpler := system.simpler()):
                raise
        return self._iterate(system, self._iterate(simpler, u))

    def _iterate(self, system: System, u: Floats) -> Floats:
        norms: list[float] = []
        if self.options.record_residuals:
            self.statistics.residuals.append(norms)
        with np.errstate(all="ignore"):
            residual, jacobian = self.linearize(system, u)
            previous = np.inf
            for self.iterations in range(1, self.options.max_iterations + 1):
                self.statistics.newton_iterations += 1
                norms.append(_norm(residual / jacobian.scale))
                step, error = self.direction(residual, jacobian)
                size = float(abs(step).max())
                if DEBUG:
                    print(
                        f"   it {self.iterations} res {norms[-1]:.2e} step {size:.2e} at {abs(step).argmax()} err {error:.0e} lu {self.statistics.factorizations} solves {self.statistics.triangular_solves}"
                    )
                if self._error_after(size, previous, error) < self.options.tolerance:
                    return system.advance(u, step)
                u, residual, jacobian = self._descend(system, u, step, norms)
                previous = size
        raise Diverged(f"no convergence in {self.options.max_iterations} iterations")

    def linearize(self, system: System, u: Floats) -> tuple[Floats, Jacobian]:
        """The system's residual and Jacobian, timed."""
        with self.statistics.timing("assembly"):
            return system.linearize(u)

    def direction(self, residual: Floats, jacobian: Jacobian) -> tuple[Floats, float]:
        """The Newton step, and a bound on its relative error."""
        scaled = -residual / jacobian.scale
        if not np.isfinite(scaled).all():
            raise Diverged("the residual is not finite")
        try:
            return self.linear.solve(jacobian, scaled, self._accuracy)
        except LinAlgError as error:
            raise Diverged(str(error)) from None

    def _accuracy(self, size: float) -> float:
        """A step need not be more exact than the linearisation, or than the tolerance asks."""
        return min(max(0.3 * size, 0.3 * self.options.tolerance / (size + 1e-300)), 0.01)

    def _error_after(self, size: float, previous: float, linear_error: float) -> float:
        """What a step of this size leaves, so that no iteration only confirms convergence."""
        if self.options.plain_newton or not self.options.mobility_derivatives:
            return size
        return size * max(size, min(size / previous, 1) ** 2, linear_error)

    def _descend(
        self, system: System, u: Floats, step: Floats, norms: list[float]
    ) -> tuple[Floats, Floats, Jacobian]:
        """Shorten the step until the residual is below the worst of the last few."""
        for cut in range(MAX_HALVINGS + 1):
            trial = system.advance(u, step / 2**cut)
            residual, jacobian = self.linearize(system, trial)
            norm = _norm(residual / jacobian.scale)
            if norm < max(norms[-3:]) * (1 - 0.1 / 2**cut) or (
                len(norms) < 3 and abs(step).max() < 1
            ):
                return trial, residual, jacobian
        raise Diverged("no step reduces the residual")


DEBUG = False


def _norm(scaled_residual: Floats) -> float:
    """The root mean square. It is logarithmic in large entries, as the equations are exponential."""
    return float(np.linalg.norm(np.arcsinh(scaled_residual)) / np.sqrt(len(scaled_residual)))
