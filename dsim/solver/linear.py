"""Linear solves that factor as little as they can: old factors precondition the exact Jacobian."""

from collections.abc import Callable

import numpy as np
from numpy.linalg import LinAlgError

from dsim.arrays import Floats, Mask
from dsim.results import Statistics
from dsim.solver.factors import Factors, Grade
from dsim.solver.gmres import gmres
from dsim.solver.jacobian import Jacobian

MAX_ITERATIONS = 8  # about the cost of a factorisation
STALE_ITERATIONS = 3  # after a solve this long, new factors soon pay for themselves
#: Of the logarithm of a row's scale. Beyond the most, old factors may hide an error instead of
#: measuring it; below the least, they cost no further iteration.
MOST_DRIFT, LEAST_DRIFT = 9.2, 0.3
DRIFT_IN_TIME = 0.7  # old factors misjudge the error of a time step by as much as the rate differs
REUSE_FROM = 1000  # unknowns in a block; a smaller one is factored in less time than GMRES takes
BLAME = 0.01  # of the worst block's error: a block with less keeps its factors
LEAP = 1.0  # after a step this long in an unknown, its block's old factors would mostly fail
BACKWARD_ERROR = 1e-10  # that fresh factors must meet
LARGE_BLOCK, LARGE_SYSTEM = 3000, 12_000  # unknowns

Accuracy = Callable[[float], float]


class LinearSolver:
    """Keeps the latest factors. Raises LinAlgError for a matrix that it cannot solve.

    Without `reuse`, each Jacobian is factored whole and exactly.
    """

    def __init__(self, statistics: Statistics, reuse: bool = True) -> None:
        self.statistics, self._reuse = statistics, reuse
        self.forget()

    def forget(self) -> None:
        """Let the next solve factor anew."""
        self._factors = Factors(Jacobian([]))
        self._jacobian: Jacobian | None = None  # that the factors are prepared for
        self._fresh: set[int] = set()  # the blocks that were factored with its values
        self._blamed: set[int] = set()  # the blocks whose factors no longer serve
        #: a grade that failed is passed over for a pause, of which some factorisations are left
        self._meanwhile, self._pause, self._paused = Grade.EXACT, 0, 0

    def solve(
        self, jacobian: Jacobian, b: Floats, accuracy: Accuracy = lambda _: 1e-8
    ) -> tuple[Floats, float]:
        """The solution for a scaled right-hand side, and a bound on its relative error.

        `accuracy` gives the relative error that is good enough for a solution of a certain size.
        """
        if not len(b):
            return b, 0.0
        everything, grade = set(range(len(jacobian.blocks))), Grade.SPLIT
        due = set() if jacobian is self._jacobian else self._unfit(jacobian)
        while True:
            try:
                if due or jacobian is not self._jacobian:
                    self._factor(jacobian, due, grade)
                with self.statistics.timing("solve"):
                    x, error = self._attempt(jacobian, b, accuracy)
            except LinAlgError:
                x, self._fresh = None, everything
            if x is not None:
                self._blamed |= _exceeding(jacobian, abs(jacobian.weighted(x)) > LEAP)
                return x, error
            if old := everything - self._fresh:
                due = (old & self._blamed) or old
                continue
            used = [block.grade for block in self._factors.blocks.values()]
            if grade == Grade.PIVOTED:
                self.forget()
                raise LinAlgError("the Jacobian is singular")
            due, grade = everything, Grade(max(grade, min(used, default=grade)) + 1)

    def solve_transposed(self, jacobian: Jacobian, rows: Floats) -> Floats:
        """Each of these rows times the inverse of the scaled Jacobian. Only without `reuse`.

        For a row c that gives y, y @ b is c @ solve(jacobian, b), whatever b.
        """
        assert not self._reuse
        if jacobian is not self._jacobian:  # a plain solve finds factors that pass its check
            self.solve(jacobian, jacobian @ np.ones(len(jacobian.scale)))
        self.statistics.triangular_solves += len(rows)
        with self.statistics.timing("solve"):
            return np.array([self._factors.solve_transposed(row) for row in rows])

    def _unfit(self, jacobian: Jacobian) -> set[int]:
        """The blocks whose factors are missing, were blamed, or are of rows that have drifted.

        All blocks pay for the iterations that one causes. So the more, the less may each drift.
        """
        before, count = self._jacobian, len(jacobian.blocks)
        if not (self._reuse and before and before.border.spans == jacobian.border.spans):
            self._factors = Factors(jacobian)
            return set(range(count))
        unfit = {k for k, block in enumerate(jacobian.blocks) if block.size < REUSE_FROM}
        unfit = (unfit | self._blamed) - self._still_fresh(jacobian)
        if len(unfit) == count:
            return unfit
        drift = abs(np.log(self._factors.growth(jacobian)))
        allowed = DRIFT_IN_TIME / count if jacobian.in_time else MOST_DRIFT / count**2
        drifted = ~(drift < MOST_DRIFT) | (jacobian.weighted(drift) > max(allowed, LEAST_DRIFT))
        links, blocks = jacobian.border.links, self._factors.blocks
        return (
            unfit
            | _exceeding(jacobian, drifted)
            | {k for k in blocks if blocks[k].links != links[k]}
        )

    def _still_fresh(self, jacobian: Jacobian) -> set[int]:
        """The blocks that it has in common with the latest Jacobian, and that were fresh there."""
        pairs = zip(jacobian.blocks, self._jacobian.blocks if self._jacobian else (), strict=False)
        return {k for k, (block, before) in enumerate(pairs) if block is before} & self._fresh

    def _cheapest(self, jacobian: Jacobian, index: int) -> Grade:
        """Inexact factors cost an iteration, and pay once exact ones outgrow the caches."""
        block = jacobian.blocks[index]
        large = block.size >= LARGE_BLOCK
        if not (self._reuse and block.size >= REUSE_FROM):
            return Grade.EXACT
        follow = block.pattern.follow
        if large and follow.any() and not follow.take(block.anchors).any():  # no floating body
            return Grade.SPLIT
        return Grade.SINGLE if large or jacobian.border.start >= LARGE_SYSTEM else Grade.EXACT

    def _factor(self, jacobian: Jacobian, due: set[int], grade: Grade) -> None:
        grade = max(grade, self._meanwhile) if self._paused else grade
        grades = {index: max(grade, self._cheapest(jacobian, index)) for index in sorted(due)}
        self._fresh = due | self._still_fresh(jacobian)
        self._jacobian, self._blamed = jacobian, set()
        if due:
            self.statistics.factorizations += 1
            self._paused = max(self._paused - 1, 0)
        with self.statistics.timing("factorization"):
            self._factors.update(jacobian, grades)

    def _attempt(
        self, jacobian: Jacobian, b: Floats, accuracy: Accuracy
    ) -> tuple[Floats | None, float]:
        """A solution with the present factors, or None; and its relative error."""
        blocks, size = self._factors.blocks, jacobian.size_of
        exact = all(k in self._fresh and blocks[k].grade >= Grade.EXACT for k in blocks)
        guess = self._apply(b)
        if exact and abs(jacobian @ guess - b).max() <= BACKWARD_ERROR * abs(guess).max():
            return guess, 0.0

        def preconditioned(x: Floats) -> Floats:
            return jacobian.weighted(self._apply(jacobian @ jacobian.unweighted(x)))

        error = min(accuracy(size(guess)), 1e-4 if exact else 1.0)
        found, cost = gmres(preconditioned, jacobian.weighted(guess), error, MAX_ITERATIONS)
        x = None if found is None else jacobian.unweighted(found)
        # GMRES measures the error through the factors, so the plain residual has to agree
        sound = x is not None and size(jacobian @ x - b) <= 10 * error * size(x)
        if not sound or cost > STALE_ITERATIONS:
            self._blame(jacobian, jacobian.weighted(jacobian @ guess - b))
        return (x if sound else None), error

    def _blame(self, jacobian: Jacobian, residual: Floats) -> None:
        """Find the blocks whose factors leave a residual.

        If those are fresh and inexact, their grade is given up, each time for twice as long.
        """
        errors = [np.linalg.norm(residual[span]) for span in jacobian.border.spans]
        worst = max(errors, default=0)
        self._blamed = {k for k, error in enumerate(errors) if not error < BLAME * worst}
        grade = min((self._factors.blocks[k].grade for k in self._blamed), default=Grade.EXACT)
        if self._blamed <= self._fresh and grade < Grade.EXACT:
            self._paused = self._pause = 2 * self._pause + 2
            self._meanwhile = Grade(grade + 1)

    def _apply(self, b: Floats) -> Floats:
        self.statistics.triangular_solves += 1
        return self._factors.solve(b)


def _exceeding(jacobian: Jacobian, marked: Mask) -> set[int]:
    """The blocks that have a marked unknown."""
    border = jacobian.border
    hit = np.logical_or.reduceat(marked[: border.start], border.starts)
    return set(hit.nonzero()[0].tolist())
