"""The inverse of a bordered Jacobian: an LU of each block, and one of their Schur complement."""

import numpy as np
from numpy.linalg import LinAlgError
from scipy.sparse import coo_array

from dsim.arrays import Floats
from dsim.solver.jacobian import Block, Jacobian


class _Condensed:
    """A block, reduced to the few unknowns that it shares: its anchors and its ports."""

    def __init__(self, block: Block, port_scale: Floats, pivoting: bool) -> None:
        self.anchors = block.anchors
        self.lu = block.pattern.lu.factor(block.values, pivoting)
        driven = [[anchor] for anchor in block.anchors] + [port.rows for port in block.ports]
        self.responses = np.zeros((len(driven), block.size), block.values.dtype)
        for response, rows in zip(self.responses, driven, strict=True):
            response[rows] = 1
            response[:] = self.lu.solve(response)
        outputs = [port.gradient / port_scale[port.unknown] for port in block.ports]
        self.equations = np.array([*block.dense, *outputs]).reshape(len(driven), block.size)


class Factors:
    """Solves with one scaled Jacobian. The cost grows linearly with the number of blocks."""

    def __init__(self, jacobian: Jacobian, pivoting: bool = False) -> None:
        self.scale, self._spans, self._border = jacobian.scale, jacobian.spans, jacobian.border
        port_scale = jacobian.scale[jacobian.border :]
        self._blocks = [_Condensed(block, port_scale, pivoting) for block in jacobian.blocks]
        self._places, self._count = [], len(port_scale)  # in the complement: border, then anchors
        for block in jacobian.blocks:
            anchors = range(self._count, self._count + len(block.anchors))
            self._places.append(np.array([*anchors, *(port.unknown for port in block.ports)], int))
            self._count += len(anchors)
        if self._count:
            self._factor_complement(jacobian, port_scale)

    def _factor_complement(self, jacobian: Jacobian, port_scale: Floats) -> None:
        from scipy.sparse.linalg import splu

        entries = [
            (np.repeat(at, len(at)), np.tile(at, len(at)), (b.equations @ b.responses.T).ravel())
            for b, at in zip(self._blocks, self._places, strict=True)
        ]
        if jacobian.corner is not None:
            corner = jacobian.corner.tocoo()
            entries.append((corner.row, corner.col, corner.data / port_scale[corner.row]))
        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        try:
            self._complement = splu(
                coo_array((values, (rows, columns)), (self._count,) * 2).tocsc()
            )
        except RuntimeError as error:
            raise LinAlgError(str(error)) from None

    def fit(self, jacobian: Jacobian) -> bool:
        """Whether another Jacobian has the same rows, so that these factors may precondition it."""
        return self.scale.shape == jacobian.scale.shape and all(
            np.array_equal(ours.anchors, theirs.anchors)
            for ours, theirs in zip(self._blocks, jacobian.blocks, strict=True)
        )

    def solve(self, b: Floats) -> Floats:
        x = np.empty_like(b)
        if not self._count:
            for block, span in zip(self._blocks, self._spans, strict=True):
                x[span] = block.lu.solve(b[span])
            return x
        shared = np.zeros(self._count, b.dtype)
        shared[: len(b) - self._border] = b[self._border :]
        for block, span, at in zip(self._blocks, self._spans, self._places, strict=True):
            part = b[span].copy()
            shared[at[: len(block.anchors)]], part[block.anchors] = part[block.anchors], 0
            x[span] = block.lu.solve(part)
            shared[at] -= block.equations @ x[span]
        shared = self._complement.solve(shared)
        for block, span, at in zip(self._blocks, self._spans, self._places, strict=True):
            x[span] += shared[at] @ block.responses
        x[self._border :] = shared[: len(b) - self._border]
        return x
