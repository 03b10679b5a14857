"""Linear solves that factor as seldom as they can: old factors precondition the exact Jacobian."""

from collections.abc import Callable

from numpy.linalg import LinAlgError

from dsim.arrays import Floats
from dsim.results import Statistics
from dsim.solver.factors import Factors
from dsim.solver.gmres import gmres
from dsim.solver.jacobian import Jacobian

MAX_ITERATIONS = 8  # about the cost of a factorisation
STALE_ITERATIONS = 3  # after a solve this long, new factors soon pay for themselves
MAX_ROW_CHANGE = 1e4  # beyond this, old factors may hide an error instead of measuring it
BACKWARD_ERROR = 1e-10  # that fresh factors must meet


class LinearSolver:
    """Keeps the latest factors. Raises LinAlgError for a matrix that it cannot solve."""

    def __init__(self, statistics: Statistics, reuse: bool = True) -> None:
        self.statistics, self._reuse = statistics, reuse
        self._factors: Factors | None = None
        self._factored: Jacobian | None = None

    def forget(self) -> None:
        """Let the next solve factor anew."""
        self._factors = self._factored = None

    def solve(
        self, jacobian: Jacobian, b: Floats, accuracy: Callable[[float], float] = lambda _: 1e-8
    ) -> tuple[Floats, float]:
        """The solution for a scaled right-hand side, and a bound on its relative error.

        `accuracy` gives the relative error that is good enough for a solution of a certain size.
        """
        if not len(b):
            return b, 0.0
        if self._factored is not jacobian and self._may_precondition(jacobian):
            with self.statistics.timing("solve"):
                guess = self._apply(jacobian, b)
                error = accuracy(float(abs(guess).max()))
                x, cost = self._iterate(jacobian, b, guess, error)
            if x is None or cost > STALE_ITERATIONS:
                self.forget()
            if x is not None:
                return x, error
        for pivoting in False, True:
            try:
                if pivoting or self._factored is not jacobian:
                    self._factor(jacobian, pivoting)
            except LinAlgError:
                continue
            with self.statistics.timing("solve"):
                x = self._apply(jacobian, b)
                size = abs(x).max()
                if abs(jacobian @ x - b).max() <= BACKWARD_ERROR * size:
                    return x, 0.0
                error = min(accuracy(float(size)), 1e-4)
                x, _ = self._iterate(jacobian, b, x, error)
            if x is not None:
                return x, error
        self.forget()
        raise LinAlgError("the Jacobian is singular")

    def _may_precondition(self, jacobian: Jacobian) -> bool:
        if not (self._reuse and self._factors and self._factors.fit(jacobian)):
            return False
        growth = jacobian.scale / self._factors.scale
        return bool(growth.max() < MAX_ROW_CHANGE and growth.min() > 1 / MAX_ROW_CHANGE)

    def _factor(self, jacobian: Jacobian, pivoting: bool) -> None:
        self.forget()  # frees the memory first
        self.statistics.factorizations += 1
        with self.statistics.timing("factorization"):
            self._factors, self._factored = Factors(jacobian, pivoting), jacobian

    def _apply(self, jacobian: Jacobian, b: Floats) -> Floats:
        """Old factors get rows in their own scale, where sums of rows still cancel as they should.

        An unknown then matters more by as much as its row has grown.
        """
        assert self._factors
        self.statistics.triangular_solves += 1
        growth = jacobian.scale / self._factors.scale
        return self._factors.solve(b * growth) / growth

    def _iterate(
        self, jacobian: Jacobian, b: Floats, guess: Floats, error: float
    ) -> tuple[Floats | None, int]:
        """GMRES measures the error through the factors, so the plain residual has to agree."""
        x, cost = gmres(lambda x: self._apply(jacobian, jacobian @ x), guess, error, MAX_ITERATIONS)
        sound = x is not None and abs(jacobian @ x - b).max() <= 10 * error * abs(x).max()
        return (x if sound else None), cost
