"""Factors of a real matrix. The two halves below the root are independent of each other."""

import numpy as np
from numpy.linalg import LinAlgError

from dsim.arrays import Floats, Ints
from dsim.solver.lu import blas
from dsim.solver.lu.elimination import eliminate
from dsim.solver.lu.substitution import substitute
from dsim.solver.lu.symbolic import Plan
from dsim.solver.lu.threads import has_second_core, side_by_side

PARALLEL = 2_000_000  # numbers in the factors, from which on a second thread pays


class Multifrontal:
    """The elimination of one pattern: its sizes, and which fronts go to which thread."""

    def __init__(self, order: Ints, plan: Plan) -> None:
        self.order, self.plan, fronts = order, plan, plan.fronts
        self.rank = np.argsort(order)
        self.stored = int((fronts["pivots"] * fronts["size"]).sum())  # in L, and again in U
        self.largest = int(fronts["size"].max())
        self.workspace = int((fronts["work"] + fronts["size"] ** 2).max())
        middle = int(fronts["left"][-1]) + 1
        parallel = middle and 2 * self.stored >= PARALLEL and has_second_core()
        self.halves = [slice(0, middle), slice(middle, len(fronts) - 1)] if parallel else []
        self.split = int(fronts["pivots"][:middle].sum())  # the unknowns of the first half
        self.rest = slice(len(fronts) - 1 if parallel else 0, len(fronts))


class DiagonalFactors:
    """L and U, without any exchange of rows."""

    def __init__(self, shape: Multifrontal, values: Floats) -> None:
        self._shape = shape
        self._lower, self._upper = np.empty((2, shape.stored))
        storage = self._lower, self._upper, np.empty(shape.workspace)

        def factor(part: slice) -> None:
            if not eliminate(shape.plan, (part.start, part.stop), values, storage, blas.room()):
                raise LinAlgError("a diagonal pivot is zero or not finite")

        if shape.halves:
            side_by_side(factor, *((half,) for half in shape.halves))
        factor(shape.rest)

    def solve(self, b: Floats) -> Floats:
        """The solution for one right-hand side."""
        if np.iscomplexobj(b):
            return self.solve(b.real) + 1j * self.solve(b.imag)
        shape = self._shape
        if b.shape != shape.order.shape:
            raise ValueError(f"expected a right-hand side of shape {shape.order.shape}")
        x = b.astype(float, copy=False)[shape.order]
        if shape.halves:
            # both halves add to the root's unknowns, so one works on a copy
            first, second = shape.halves
            split, other = shape.split, np.zeros_like(x)
            other[split:], x[split:] = x[split:], 0
            side_by_side(self._sweep, (first, x, True), (second, other, True))
            x[split:] += other[split:]
        self._sweep(shape.rest, x, True)
        self._sweep(shape.rest, x, False)
        if shape.halves:
            side_by_side(self._sweep, *((half, x, False) for half in shape.halves))
        return x[shape.rank]

    def _sweep(self, part: slice, x: Floats, forward: bool) -> None:
        plan, local = self._shape.plan, np.empty(self._shape.largest)
        panels = self._lower if forward else self._upper
        substitute(plan.fronts[part], plan.members, panels, x, local, forward)
