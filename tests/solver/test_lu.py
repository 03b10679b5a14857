"""The sparse LU against dense algebra, on patterns like those of a transistor."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.linalg import LinAlgError
from scipy.sparse import csr_array, diags_array
from sparse_matrices import jacobian

from dsim.solver.lu import SparseLU, multifrontal, threads
from dsim.solver.lu.ordering import dissect
from dsim.solver.lu.split import SplitLU
from dsim.solver.lu.symbolic import plan_fronts


def analysed(matrix, grid):
    return SparseLU(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), grid)


def solved(factors, b):
    factors.substitute(x := b.copy())
    return x


def assert_solves(factors, matrix):
    x = np.random.default_rng(1).normal(size=matrix.shape[0])
    np.testing.assert_allclose(solved(factors, matrix @ x), x, rtol=0, atol=1e-12)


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
    monkeypatch.setattr(multifrontal, "PARALLEL", 0 if parallel else np.inf)
    nx, ny = np.random.default_rng(seed).integers(5, 22, 2)
    surfaces = [(1, 2), (ny - 2, ny - 1), (1, 2, ny - 2, ny - 1)][seed % 3]
    matrix, grid = jacobian(nx, ny, surfaces, [0, 0.1, 0.5][seed // 4], seed % 2, seed)
    assert_solves(analysed(matrix, grid).factor(matrix.data), matrix)


@pytest.mark.parametrize("levels", [1, 4, 50])
def test_a_misleading_grid_costs_only_time(levels):
    matrix, grid = jacobian(9, 9, (1, 2))
    grid = np.random.default_rng(0).integers(0, levels, grid.shape)
    assert_solves(analysed(matrix, grid).factor(matrix.data), matrix)


@pytest.mark.parametrize("seed", range(12))
def test_kernels_stay_within_their_arrays_and_assume_nothing_of_them(seed, monkeypatch):
    margin, rooms = 64, []

    def empty(length, kind=float):
        rooms.append(np.full(length + 2 * margin, np.nan, kind))
        return rooms[-1][margin:-margin]

    matrix, grid = jacobian(5 + seed, 17 - seed, (1, 2), [0, 0.3, 0.7][seed % 3], seed % 2, seed)
    lu = analysed(matrix, grid)
    monkeypatch.setattr(multifrontal, "np", SimpleNamespace(**vars(np) | {"empty": empty}))
    assert_solves(lu.factor(matrix.data), matrix)
    assert all(np.isnan([room[:margin], room[-margin:]]).all() for room in rooms)
    assert rooms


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
    x = solved(analysed(matrix, grid).factor(matrix.data, pivoting), b)
    np.testing.assert_allclose(x, np.linalg.solve(matrix.toarray(), b), atol=1e-12)


@pytest.mark.parametrize("pivoting", [False, True])
def test_factors_can_be_transposed(pivoting):
    matrix, grid = jacobian(11, 9, (1, 2))
    assert_solves(analysed(matrix, grid).factor(matrix.data, pivoting).transposed(), matrix.T)


def test_split_factors_are_exact_where_the_followers_have_no_effect():
    matrix, grid = jacobian(11, 9, (1, 2))
    follow = np.arange(len(grid)) % 3 == 2
    matrix.data[follow[matrix.indices] & ~np.repeat(follow, np.diff(matrix.indptr))] = 0
    lu = SplitLU(matrix.indptr, matrix.indices, grid, follow)
    assert_solves(lu.factor(matrix.data), matrix)
    rough = solved(lu.factor(matrix.data, single=True), matrix.sum(axis=1))
    assert 1e-12 < abs(rough - 1).max() < 1e-6


def test_small_unknowns_keep_their_digits():
    """Scaling by a diagonal similarity changes no pivot, however wide its range."""
    matrix, grid = jacobian(15, 15, (1, 2))
    scale = 10.0 ** (-7 * grid[:, 0])
    rows = np.repeat(np.arange(len(grid)), np.diff(matrix.indptr))
    factors = analysed(matrix, grid).factor(matrix.data * scale[rows] / scale[matrix.indices])
    x = solved(factors, scale * matrix.sum(axis=1))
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
        solved(lu.factor(matrix.data), np.ones(3))


def test_fill_stays_within_the_bound_of_nested_dissection():
    """Cuts along lines leave 31/4 n log2(k) blocks in L on a k x k mesh; diamonds half of that."""
    k = 48
    assert fill(*jacobian(k, k)) < 2 * 9 * 31 / 8 * k**2 * np.log2(k)


def test_surface_coupling_less_than_doubles_the_fill():
    assert fill(*jacobian(32, 32, (1, 2))) < 2 * fill(*jacobian(32, 32))


def test_one_thread_on_request(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert threads.thread_count() == 1
