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
from dsim.solver.jacobian import Jacobian, entries
from dsim.solver.lu.threads import WORTH_A_THREAD, shared_out

DENSE = 40  # shared unknowns, up to which their complement is a dense matrix
THREAD_TO_FACTOR = 1000  # unknowns of a block; an LU is one long kernel, so it pays early


class Grade(enum.IntEnum):
    """Kinds of LU, from the cheapest to the surest."""

    SPLIT = 0  # as the next, with the unknowns that only follow set apart
    SINGLE = 1  # kept in single precision, and so only a preconditioner
    EXACT = 2  # with diagonal pivots
    PIVOTED = 3


class _Condensed:
    """A block, reduced to the few unknowns that it shares: its anchors and its ports."""

    def __init__(self, jacobian: Jacobian, index: int, grade: Grade) -> None:
        block, pattern = jacobian.blocks[index], jacobian.blocks[index].pattern
        self.grade, self.links = grade, block.links
        self.scale = jacobian.scale[jacobian.spans[index]].copy()
        self.lu: Any
        if grade == Grade.SPLIT:
            self.lu = pattern.split_lu.factor(block.values, single=True)
        else:
            self.lu = pattern.lu.factor(block.values, grade == Grade.PIVOTED, grade == Grade.SINGLE)
        driven = [[anchor] for anchor in block.anchors] + [port.rows for port in block.ports]
        self.responses = np.zeros((len(driven), block.size), block.values.dtype)
        for response, rows in zip(self.responses, driven, strict=True):
            response[rows] = 1
            response[:] = self.lu.solve(response)


class Factors:
    """Solves with a Jacobian, exactly or nearly. The cost is linear in the number of blocks."""

    def __init__(self) -> None:
        self.blocks: dict[int, _Condensed] = {}

    def update(self, jacobian: Jacobian, grades: Mapping[int, Grade]) -> None:
        """Factor some blocks anew, and prepare to solve with this Jacobian."""
        self._jacobian = jacobian
        for index in grades:
            self.blocks.pop(index, None)  # frees the memory first
        large = sum(jacobian.blocks[index].size >= THREAD_TO_FACTOR for index in grades) > 1
        fresh = shared_out(lambda k: _Condensed(jacobian, k, grades[k]), grades, large)
        self.blocks |= dict(zip(grades, fresh, strict=True))
        self._ordered = [self.blocks[index] for index in range(len(jacobian.blocks))]
        self._in_threads = sum(block.size >= WORTH_A_THREAD for block in jacobian.blocks) > 1
        self._growth = 1.0 if jacobian.in_time else self.growth(jacobian)
        if len(jacobian.shared):
            self._complement = self._assemble_complement()
            self._solve_shared = _solver(self._complement)

    def growth(self, jacobian: Jacobian) -> Floats:
        """Of each row's scale, since its block was factored."""
        scales = [block.scale for block in self._ordered]
        return jacobian.scale / np.concatenate([*scales, jacobian.scale[jacobian.border :]])

    def _assemble_complement(self) -> Any:
        jacobian = self._jacobian
        rows, columns, values = entries(jacobian.corner)
        rows = np.array([*rows, *(i for at in jacobian.places for i in at for _ in at)], int)
        columns = np.array([*columns, *(j for at in jacobian.places for _ in at for j in at)], int)
        pairs = zip(jacobian.equations, self._ordered, strict=True)
        values = np.concatenate([values, *((own @ b.responses.T).ravel() for own, b in pairs)])
        values /= jacobian.scale[jacobian.shared][rows]
        shape = (len(jacobian.shared),) * 2
        if shape[0] > DENSE:
            return coo_array((values, (rows, columns)), shape)
        matrix = np.zeros(shape, values.dtype)
        np.add.at(matrix, (rows, columns), values)
        return matrix

    def solve(self, b: Floats) -> Floats:
        """Old factors get rows in their own scale, where sums of rows still cancel as they should.

        An unknown then matters more by as much as its row has grown. Not so in a time step: there
        a row grows with the rate, for all its unknowns alike, and the small differences between
        these must stay as they are.
        """
        jacobian, blocks = self._jacobian, self._ordered
        spans, shared, x = jacobian.spans, jacobian.shared, b * self._growth
        x[shared] = 0

        def substitute(index: int) -> None:
            x[spans[index]] = blocks[index].lu.solve(x[spans[index]])

        shared_out(substitute, range(len(blocks)), self._in_threads)
        x /= self._growth
        if len(shared):
            levels = self._solve_shared(b[shared] - jacobian.of_blocks(x) / jacobian.scale[shared])
            for block, span, places in zip(blocks, spans, jacobian.places, strict=True):
                x[span] += levels[places] @ block.responses
            x[shared] = levels
        return x

    def solve_transposed(self, rows: Floats) -> Floats:
        """Each of these rows times the inverse. All factors must be fresh, real and exact."""
        jacobian, x = self._jacobian, rows.copy()
        parts = list(zip(self._ordered, jacobian.spans, jacobian.places, strict=True))
        shared = np.zeros((len(jacobian.shared), len(rows)))
        shared[: jacobian.corner.shape[0]] = rows[:, jacobian.border :].T
        for block, span, places in parts:
            shared[places] += block.responses @ rows[:, span].T
        if len(shared):
            shared = _solver(self._complement.T)(shared)
        unscaled = shared.T / jacobian.scale[jacobian.shared]
        for (block, span, places), equations in zip(parts, jacobian.equations, strict=True):
            solve = block.lu.transposed().solve
            x[:, span] = [solve(row) for row in rows[:, span] - unscaled[:, places] @ equations]
        x[:, jacobian.shared] = shared.T
        return x


def _solver(matrix: Any) -> Callable[[Floats], Floats]:
    if isinstance(matrix, np.ndarray):
        return functools.partial(np.linalg.solve, matrix)
    from scipy.sparse.linalg import splu

    try:
        return splu(matrix.tocsc()).solve
    except RuntimeError as error:
        raise LinAlgError(str(error)) from None
