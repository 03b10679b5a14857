"""Matrices with patterns like those of a transistor."""

import numpy as np
from scipy.sparse import coo_array


def jacobian(nx, ny, surfaces=(), missing=0.0, transposed=False, seed=0):
    """A random matrix with a dominant diagonal, and its grid. Two rows of nodes are oxide.

    The carriers of the middle columns feel nine potentials, and those on the rows `surfaces`.
    """
    random = np.random.default_rng(seed)
    grid, at = [], {}
    for i, j in np.ndindex(nx, ny):
        if random.random() >= missing:
            at[i, j] = range(len(grid), len(grid) + (1 if j < 2 else 3))
            grid += [(j, i) if transposed else (i, j)] * len(at[i, j])
    pairs = set()
    for (i, j), rows in at.items():
        for node in (i, j), (i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1):
            pairs |= {(row, column) for row in rows for column in at.get(node, ())}
        if surfaces and nx // 5 <= i < nx - nx // 5:
            felt = [(i + di, k) for di in (-1, 0, 1) for k in (j - 1, j + 1, *surfaces)]
            pairs |= {(row, at[node][0]) for row in rows[1:] for node in felt if node in at}
    matrix = coo_array((random.uniform(-1, 1, len(pairs)), np.array(sorted(pairs)).T)).tocsr()
    matrix.setdiag(abs(matrix).sum(axis=1))
    matrix.data /= np.repeat(matrix.diagonal(), np.diff(matrix.indptr))
    return matrix, np.array(grid)
