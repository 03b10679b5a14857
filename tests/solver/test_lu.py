"""The sparse LU against dense algebra, on patterns like those of a transistor."""

import numpy as np
import pytest
from numpy.linalg import LinAlgError
from scipy.sparse import coo_array, csr_array, diags_array

from dsim.solver.lu import SparseLU, multifrontal, threads
from dsim.solver.lu.ordering import dissect
from dsim.solver.lu.symbolic import plan_fronts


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


def analysed(matrix, grid):
    return SparseLU(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), grid)


def assert_solves(factors, matrix):
    x = np.random.default_rng(1).normal(size=matrix.shape[0])
    np.testing.assert_allclose(factors.solve(matrix @ x), x, rtol=0, atol=1e-12)


def fill(matrix, grid):
    tree = dissect(matrix.indptr, matrix.indices, grid)
    fronts = plan_fronts(matrix.indptr, matrix.indices, tree).fronts
    return (fronts["pivots"] * (2 * fronts["size"] - fronts["pivots"])).sum()


@pytest.mark.parametrize("shape", [(1, 1), (1, 3), (2, 2), (2, 60), (60, 2), (1, 200), (23, 19)])
def test_meshes_of_any_shape(shape):
    matrix, grid = jacobian(*shape)
    assert_solves(analysed(matrix, grid).factor(matrix.data), matrix)


@pytest.mark.parametrize("parallel", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_channels_on_any_side_and_missing_nodes(seed, parallel, monkeypatch):
    monkeypatch.setattr(multifrontal, "PARALLEL", 0)
    monkeypatch.setattr(multifrontal, "has_second_core", lambda: parallel)
    nx, ny = np.random.default_rng(seed).integers(5, 22, 2)
    surfaces = [(1, 2), (ny - 2, ny - 1), (1, 2, ny - 2, ny - 1)][seed % 3]
    matrix, grid = jacobian(nx, ny, surfaces, [0, 0.1, 0.5][seed // 4], seed % 2, seed)
    assert_solves(analysed(matrix, grid).factor(matrix.data), matrix)


@pytest.mark.parametrize("levels", [1, 4, 50])
def test_a_misleading_grid_costs_only_time(levels):
    matrix, grid = jacobian(9, 9, (1, 2))
    grid = np.random.default_rng(0).integers(0, levels, grid.shape)
    assert_solves(analysed(matrix, grid).factor(matrix.data), matrix)


def test_old_factors_stay_valid():
    matrix, grid = jacobian(12, 12)
    lu, values = analysed(matrix, grid), matrix.data.copy()
    old = lu.factor(values)
    for scale in 2, 3:
        values *= scale
        lu.factor(values)
    assert_solves(old, matrix)


@pytest.mark.parametrize("pivoting", [False, True])
@pytest.mark.parametrize("shift", [0, 0.3j])
def test_complex_numbers(shift, pivoting):
    matrix, grid = jacobian(10, 9, (1, 2))
    matrix = matrix + shift * diags_array(np.ones(len(grid)))
    b = np.exp(1j * np.arange(len(grid)))
    x = analysed(matrix, grid).factor(matrix.data, pivoting).solve(b)
    np.testing.assert_allclose(x, np.linalg.solve(matrix.toarray(), b), atol=1e-12)


def test_small_unknowns_keep_their_digits():
    """Scaling by a diagonal similarity changes no pivot, however wide its range."""
    matrix, grid = jacobian(15, 15, (1, 2))
    scale = 10.0 ** (-7 * grid[:, 0])
    rows = np.repeat(np.arange(len(grid)), np.diff(matrix.indptr))
    factors = analysed(matrix, grid).factor(matrix.data * scale[rows] / scale[matrix.indices])
    x = factors.solve(scale * matrix.sum(axis=1))
    np.testing.assert_allclose(x, scale, rtol=1e-12)


def test_a_zero_diagonal_needs_pivoting():
    matrix = csr_array(([0.0, 1.0, 1.0, 0.0], [0, 1, 0, 1], [0, 2, 4]))
    lu = analysed(matrix, np.array([[0, 0], [0, 1]]))
    with pytest.raises(LinAlgError):
        lu.factor(matrix.data)
    assert_solves(lu.factor(matrix.data, pivoting=True), matrix)


@pytest.mark.parametrize("pivoting", [False, True])
@pytest.mark.parametrize("value", [0.0, np.nan])
def test_a_singular_matrix_is_refused(value, pivoting):
    matrix, grid = jacobian(8, 8)
    matrix.data[matrix.indptr[40] : matrix.indptr[41]] = value
    with pytest.raises(LinAlgError):
        analysed(matrix, grid).factor(matrix.data, pivoting)


def test_arrays_of_the_wrong_length_never_reach_a_kernel():
    matrix, grid = jacobian(4, 4)
    lu = analysed(matrix, grid)
    with pytest.raises(ValueError, match="values"):
        lu.factor(matrix.data[1:])
    with pytest.raises(ValueError, match="right-hand side"):
        lu.factor(matrix.data).solve(np.ones(3))


def test_fill_stays_within_the_bound_of_nested_dissection():
    """Cuts along lines leave 31/4 n log2(k) blocks in L on a k x k mesh; diamonds half of that."""
    k = 48
    assert fill(*jacobian(k, k)) < 2 * 9 * 31 / 8 * k**2 * np.log2(k)


def test_surface_coupling_less_than_doubles_the_fill():
    assert fill(*jacobian(32, 32, (1, 2))) < 2 * fill(*jacobian(32, 32))


def test_one_thread_on_request(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert not threads.has_second_core()
