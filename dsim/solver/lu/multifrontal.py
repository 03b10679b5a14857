"""Factors of a real matrix. The two halves below the root are independent of each other."""

import copy

import numpy as np
from numpy.linalg import LinAlgError

from dsim.arrays import Floats, Ints
from dsim.solver.lu import blas
from dsim.solver.lu.elimination import eliminate
from dsim.solver.lu.substitution import substitute
from dsim.solver.lu.symbolic import Plan
from dsim.solver.lu.threads import shared_out

PARALLEL = 1_000_000  # numbers in the factors, from which on a second thread pays


class Multifrontal:
    """The elimination of one pattern: its sizes, and which fronts can go to different threads.

    That depends on the pattern alone, so the rounding is the same on any number of cores.
    """

    def __init__(self, order: Ints, plan: Plan) -> None:
        self.order, self.plan, fronts = order, plan, plan.fronts
        self.rank = np.argsort(order)
        panels = fronts["pivots"] * fronts["size"]
        self.stored, self.largest_panel = int(panels.sum()), int(panels.max())  # in L, and in U
        self.largest = int(fronts["size"].max())
        self.workspace = int((fronts["work"] + fronts["size"] ** 2).max())
        middle = int(fronts["left"][-1]) + 1
        parallel = middle and 2 * self.stored >= PARALLEL
        self.halves = [slice(0, middle), slice(middle, len(fronts) - 1)] if parallel else []
        self.split = int(fronts["pivots"][:middle].sum())  # the unknowns of the first half
        self.rest = slice(len(fronts) - 1 if parallel else 0, len(fronts))


class DiagonalFactors:
    """L and U, without any exchange of rows. They are computed in double precision."""

    def __init__(self, shape: Multifrontal, values: Floats, kept_as: type) -> None:
        self._shape = shape
        factors: Floats = np.empty((2, shape.stored), kept_as)
        self._lower, self._upper = factors
        work = np.empty(shape.workspace)

        def factor(part: slice) -> None:
            span, scratch = (part.start, part.stop), (work, *np.empty((2, shape.largest_panel)))
            if not eliminate(shape.plan, span, values, factors, scratch, blas.room()):
                raise LinAlgError("a diagonal pivot is zero or not finite")

        if shape.halves:
            shared_out(factor, shape.halves)
        factor(shape.rest)

    def solve(self, b: Floats) -> Floats:
        """The solution for one right-hand side."""
        if b.dtype.kind == "c":
            return self.solve(b.real) + 1j * self.solve(b.imag)
        shape = self._shape
        if b.shape != shape.order.shape:
            raise ValueError(f"expected a right-hand side of shape {shape.order.shape}")
        x = b.astype(float, copy=False)[shape.order]
        if shape.halves:
            # both halves add to the root's unknowns, so one works on a copy
            split, other = shape.split, np.zeros_like(x)
            other[split:], x[split:] = x[split:], 0
            shared_out(lambda k: self._sweep(shape.halves[k], (x, other)[k], True), (0, 1))
            x[split:] += other[split:]
        self._sweep(shape.rest, x, True)
        self._sweep(shape.rest, x, False)
        if shape.halves:
            shared_out(lambda half: self._sweep(half, x, False), shape.halves)
        return x[shape.rank]

    def transposed(self) -> "DiagonalFactors":
        """The factors of the transposed matrix: L and U trade places, and the pivots stay in U."""
        fronts, other = self._shape.plan.fronts, copy.copy(self)
        lengths = np.repeat(fronts["size"], fronts["pivots"])  # of the panels' rows
        within = np.arange(len(lengths)) - np.repeat(fronts["start"], fronts["pivots"])
        diagonal = np.cumsum(lengths) - lengths + within
        inverses = np.repeat(self._upper[diagonal], lengths)
        with np.errstate(all="ignore"):  # of the numbers before the diagonal, which mean nothing
            other._lower, other._upper = self._upper * inverses, self._lower / inverses
        other._upper[diagonal] = self._upper[diagonal]
        return other

    def _sweep(self, part: slice, x: Floats, forward: bool) -> None:
        plan, local = self._shape.plan, np.empty(self._shape.largest)
        panels = self._lower if forward else self._upper
        substitute(plan.fronts[part], plan.members, panels, x, local, forward)
