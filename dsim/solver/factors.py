"""The inverse of a bordered Jacobian: an LU of each block, and one of their Schur complement.

Each block is factored when it needs to be, so the LUs may be of different Jacobians. The complement
is always made of the present rows. So however old the LUs, a solution keeps the balance of every
circuit node and every pocket, and an inexact solve loses no charge.
"""

import enum
import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError
from scipy.sparse import coo_array

from dsim.arrays import Floats
from dsim.solver.border import flat
from dsim.solver.jacobian import Jacobian
from dsim.solver.lu.threads import WORTH_A_THREAD, shared_out

DENSE = 40  # shared unknowns, up to which their complement is a dense matrix
THREAD_TO_SOLVE = 30_000  # unknowns of a block; a smaller one is solved before a thread has woken


class Grade(enum.IntEnum):
    """Kinds of LU, from the cheapest to the surest."""

    SPLIT = 0  # as the next, with the unknowns that only follow set apart
    SINGLE = 1  # kept in single precision, and so only a preconditioner
    EXACT = 2  # with diagonal pivots
    PIVOTED = 3


class _Condensed:
    """A block's LU, and its `responses` to the unknowns that it shares: its anchors and ports."""

    def __init__(self, jacobian: Jacobian, index: int, grade: Grade) -> None:
        block, pattern = jacobian.blocks[index], jacobian.blocks[index].pattern
        self.grade, self.links = grade, jacobian.border.links[index]
        self.lu: Any
        if grade == Grade.SPLIT:
            self.lu = pattern.split_lu.factor(block.values, single=True)
        else:
            self.lu = pattern.lu.factor(block.values, grade == Grade.PIVOTED, grade == Grade.SINGLE)
        driven: list[Any] = [*block.anchors, *block.ports.rows]
        self.responses = np.zeros((len(driven), block.size), block.values.dtype)
        for response, rows in zip(self.responses, driven, strict=True):
            response[rows] = 1
            self.lu.substitute(response)


class Factors:
    """Solves with a Jacobian, exactly or nearly. The cost is linear in the number of blocks."""

    def __init__(self, jacobian: Jacobian) -> None:
        """Room for the factors of Jacobians with blocks of these sizes."""
        self.blocks: dict[int, _Condensed] = {}
        self._scale = jacobian.scale.copy()  # of each row, when its block was factored
        self._responses = np.zeros(0)
        self._in_threads = sum(block.size >= THREAD_TO_SOLVE for block in jacobian.blocks) > 1

    def update(self, jacobian: Jacobian, grades: Mapping[int, Grade]) -> None:
        """Factor some blocks anew, and prepare to solve with this Jacobian."""
        self._jacobian, border, count = jacobian, jacobian.border, len(jacobian.blocks)
        for index in grades:
            self.blocks.pop(index, None)  # frees the memory first
            self._scale[border.spans[index]] = jacobian.scale[border.spans[index]]
        large = sum(jacobian.blocks[index].size >= WORTH_A_THREAD for index in grades) > 1
        fresh = shared_out(lambda k: _Condensed(jacobian, k, grades[k]), grades, large)
        self.blocks.update(zip(grades, fresh, strict=True))
        self._growth = None if jacobian.in_time or len(grades) == count else self.growth(jacobian)
        if len(border.shared):
            if grades:
                self._responses = flat([self.blocks[k].responses for k in range(count)])
            self._complement = self._assemble_complement()
            self._solve_shared = _solver(self._complement)

    def growth(self, jacobian: Jacobian) -> Floats:
        """Of each row's scale, since its block was factored."""
        growth = jacobian.scale / self._scale
        growth[jacobian.border.start :] = 1
        return growth

    def _assemble_complement(self) -> Any:
        jacobian, border = self._jacobian, self._jacobian.border
        overlaps, count = border.overlaps(jacobian.dense, self._responses), len(border.shared)
        corner, places = jacobian.corner, border.overlapping
        if count > DENSE:
            own = coo_array(corner)
            rows, columns = np.hstack([places, [own.row, own.col]])
            values = np.append(overlaps, own.data) / jacobian.shared_scale[rows]
            return coo_array((values, (rows, columns)), (count, count))
        own = corner if isinstance(corner, np.ndarray) else corner.toarray()
        matrix = np.zeros((count, count), np.promote_types(own.dtype, overlaps.dtype))
        matrix[: len(own), : len(own)] = own
        np.add.at(matrix, (places[0], places[1]), overlaps)
        return matrix / jacobian.shared_scale[:, None]

    def solve(self, b: Floats) -> Floats:
        """Old factors get rows in their own scale, where sums of rows still cancel as they should.

        An unknown then matters more by as much as its row has grown. Not so in a time step: there
        a row grows with the rate, for all its unknowns alike, and the small differences between
        these must stay as they are.
        """
        jacobian, border, growth = self._jacobian, self._jacobian.border, self._growth
        x = b.copy() if growth is None else b * growth
        x[border.shared] = 0
        shared_out(
            lambda k: self.blocks[k].lu.substitute(x[border.spans[k]]),
            self.blocks,
            self._in_threads,
        )
        if growth is not None:
            x /= growth
        if len(border.shared):
            unbalanced = border.gather(jacobian.dense, x) / jacobian.shared_scale
            levels = self._solve_shared(b[border.shared] - unbalanced)
            border.spread(self._responses, levels, x)
            x[border.shared] = levels
        return x

    def solve_transposed(self, row: Floats) -> Floats:
        """A row times the inverse. All factors must be fresh, real and exact."""
        jacobian, border, x = self._jacobian, self._jacobian.border, row.copy()
        if len(border.shared):
            reached = border.gather(self._responses, row)
            reached[: border.size - border.start] += row[border.start :]
            shared = _solver(self._complement.T)(reached)
            border.spread(jacobian.dense, -shared / jacobian.shared_scale, x)
        for index, span in enumerate(border.spans):
            self.blocks[index].lu.transposed().substitute(x[span])
        if len(border.shared):
            x[border.shared] = shared
        return x


def _solver(matrix: Any) -> Callable[[Floats], Floats]:
    if isinstance(matrix, np.ndarray):
        return functools.partial(np.linalg.solve, matrix)
    from scipy.sparse.linalg import splu

    try:
        return splu(matrix.tocsc()).solve
    except RuntimeError as error:
        raise LinAlgError(str(error)) from None
