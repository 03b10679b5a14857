"""Factors of a real matrix. The two halves below the root are independent of each other."""

import copy

import numpy as np
from numpy.linalg import LinAlgError

from dsim.arrays import Floats, Ints
from dsim.solver.lu.elimination import eliminate
from dsim.solver.lu.ordering import dissect
from dsim.solver.lu.substitution import backward, forward
from dsim.solver.lu.symbolic import WIDTH, plan_fronts
from dsim.solver.lu.threads import shared_out

#: Numbers in the factors, from which on a second thread pays for computing them, and for a solve.
PARALLEL, PARALLEL_SOLVE = 1_000_000, 10_000_000


class Multifrontal:
    """The elimination of one pattern: its sizes, and which fronts can go to different threads.

    That depends on the pattern alone, so the rounding is the same on any number of cores.
    """

    def __init__(
        self, indptr: Ints, indices: Ints, grid: Ints, within: tuple[int, Ints, Ints] | None = None
    ) -> None:
        """A matrix `within` a larger one is factored and solved in that one's values and vectors.

        It then gives their length, and the numbers that its unknowns and its entries have there.
        """
        tree = dissect(indptr, indices, grid)
        plan = plan_fronts(indptr, indices, tree)
        self.length, self.order, source = len(grid), tree.order, plan.source
        if within:
            self.length, unknowns, entries = within
            self.order, source = unknowns[tree.order], entries[source].astype(source.dtype)
        members = self.order[plan.members].astype(plan.members.dtype)
        self.plan, fronts = plan._replace(members=members, source=source), plan.fronts
        self.stored = int(fronts["panel_end"][-1])  # in L, and in U
        self.largest_panel = int((fronts["depth"] * fronts["stride"]).max())
        self.largest = int(fronts["stride"].max())
        self.workspace = int((fronts["work"] + fronts["stride"] ** 2).max()) + WIDTH
        middle, root = int(fronts["left"][-1]) + 1, len(fronts) - 1
        parallel = middle and 2 * self.stored >= PARALLEL
        self.halves = [slice(0, middle), slice(middle, root)] if parallel else []
        self.rest = slice(root if parallel else 0, len(fronts))
        #: the unknowns of the second half, and of the root
        _, self.second, self.root = np.split(self.order, fronts["start"][[middle, root]])

    def factor(self, values: Floats, single: bool) -> "DiagonalFactors":
        """They are computed in double precision, but may be kept in `single`."""
        return DiagonalFactors(self, values, np.float32 if single else np.float64)


class DiagonalFactors:
    """L, D and U, without any exchange of rows."""

    def __init__(self, shape: Multifrontal, values: Floats, kept_as: type) -> None:
        self._shape, self._inverses = shape, np.empty(len(shape.order))
        self._lower, self._upper = _aligned(2 * shape.stored, kept_as).reshape(2, -1)
        factors = self._lower, self._upper, self._inverses
        room = _aligned(shape.workspace + 4 * shape.largest_panel, np.float64)
        work, panels = room[: shape.workspace], room[shape.workspace :].reshape(2, 2, -1)

        def factor(part: slice, thread: int) -> None:
            scratch = work, panels[thread, 0], panels[thread, 1]
            if not eliminate(shape.plan, (part.start, part.stop), values, factors, scratch):
                raise LinAlgError("a diagonal pivot is zero or not finite")

        if shape.halves:
            shared_out(lambda k: factor(shape.halves[k], k), (0, 1))
        factor(shape.rest, 0)

    def substitute(self, x: Floats) -> None:
        """Replace a right-hand side by its solution."""
        shape = self._shape
        if x.shape != (shape.length,):
            raise ValueError(f"expected a right-hand side of shape {(shape.length,)}")
        if x.dtype.kind == "c":
            for part in x.real, x.imag:
                self.substitute(solution := part.copy())
                part[:] = solution
            return
        large = 2 * shape.stored >= PARALLEL_SOLVE
        if shape.halves:
            other = x.copy()  # both halves add to the root's unknowns, so one works on a copy
            other[shape.root] = 0
            shared_out(lambda k: self._forward(shape.halves[k], (x, other)[k]), (0, 1), large)
            x[shape.second] = other[shape.second]
            x[shape.root] += other[shape.root]
        self._forward(shape.rest, x)
        self._backward(shape.rest, x)
        if shape.halves:
            shared_out(lambda half: self._backward(half, x), shape.halves, large)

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
        scratch = np.empty(size + WIDTH), np.empty(size * WIDTH)
        backward(plan.fronts[part], plan.members, self._upper, x, *scratch)


def _aligned(length: int, kind: type) -> Floats:
    """An empty array, in which no strip straddles two lines of the processor's cache."""
    room: Floats = np.empty(length + WIDTH, kind)
    skipped = -room.ctypes.data // room.itemsize % WIDTH
    return room[skipped : skipped + length]
