"""Factors of a real matrix. The two halves below the root are independent of each other."""

import copy

import numpy as np
from numpy.linalg import LinAlgError

from dsim.arrays import Floats, Ints
from dsim.solver.lu.elimination import eliminate
from dsim.solver.lu.substitution import backward, forward
from dsim.solver.lu.symbolic import WIDTH, Plan
from dsim.solver.lu.threads import shared_out

PARALLEL = 1_000_000  # numbers in the factors, from which on a second thread pays


class Multifrontal:
    """The elimination of one pattern: its sizes, and which fronts can go to different threads.

    That depends on the pattern alone, so the rounding is the same on any number of cores.
    """

    def __init__(self, order: Ints, plan: Plan) -> None:
        self.order, self.plan, fronts = order, plan, plan.fronts
        self.rank = np.argsort(order)
        self.stored = int(fronts["panel_end"][-1])  # in L, and in U
        self.largest_panel = int((fronts["depth"] * fronts["stride"]).max())
        self.largest = int(fronts["stride"].max())
        self.workspace = int((fronts["work"] + fronts["stride"] ** 2).max()) + WIDTH
        middle = int(fronts["left"][-1]) + 1
        parallel = middle and 2 * self.stored >= PARALLEL
        self.halves = [slice(0, middle), slice(middle, len(fronts) - 1)] if parallel else []
        self.split = int(fronts["pivots"][:middle].sum())  # the unknowns of the first half
        self.rest = slice(len(fronts) - 1 if parallel else 0, len(fronts))


class DiagonalFactors:
    """L, D and U, without any exchange of rows. They are computed in double precision."""

    def __init__(self, shape: Multifrontal, values: Floats, kept_as: type) -> None:
        self._shape, self._inverses = shape, np.empty(len(shape.order))
        self._lower, self._upper = _aligned(2, shape.stored, kept_as)
        factors, (work,) = (self._lower, self._upper, self._inverses), _aligned(1, shape.workspace)

        def factor(part: slice) -> None:
            scratch = work, *_aligned(2, shape.largest_panel)
            if not eliminate(shape.plan, (part.start, part.stop), values, factors, scratch):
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
            shared_out(lambda k: self._forward(shape.halves[k], (x, other)[k]), (0, 1))
            x[split:] += other[split:]
        self._forward(shape.rest, x)
        self._backward(shape.rest, x)
        if shape.halves:
            shared_out(lambda half: self._backward(half, x), shape.halves)
        return x[shape.rank]

    def transposed(self) -> "DiagonalFactors":
        """The factors of the transposed matrix, in which L and U trade places."""
        other = copy.copy(self)
        other._lower, other._upper = self._upper, self._lower
        return other

    def _forward(self, part: slice, x: Floats) -> None:
        plan, local = self._shape.plan, np.empty(self._shape.largest)
        forward(plan.fronts[part], plan.members, self._lower, self._inverses, x, local)

    def _backward(self, part: slice, x: Floats) -> None:
        plan, size = self._shape.plan, self._shape.largest
        scratch = np.empty(size), np.empty(size * WIDTH)
        backward(plan.fronts[part], plan.members, self._upper, x, *scratch)


def _aligned(rows: int, length: int, kind: type = np.float64) -> Floats:
    """Empty rows of whole strips, of which none straddles two lines of the processor's cache."""
    room: Floats = np.empty(rows * length + WIDTH, kind)
    skipped = -room.ctypes.data // room.itemsize % WIDTH
    return room[skipped : skipped + rows * length].reshape(rows, length)
