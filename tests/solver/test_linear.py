"""The bordered solver against dense algebra, with old, inexact and partly renewed factors."""

import numpy as np
import pytest
from scipy.sparse import csr_array
from sparse_matrices import jacobian as sparse_block

from dsim.results import Statistics
from dsim.solver import factors, jacobian, linear
from dsim.solver.border import Ports
from dsim.solver.jacobian import Block, Jacobian, Pattern
from dsim.solver.linear import LinearSolver
from dsim.solver.lu import threads

MATRIX, GRID = sparse_block(7, 8)
SIZE = len(GRID)
ANCHOR, CONTACTS = 40, (5, 90)
PORTS = [Ports([k, k + 1], np.array(CONTACTS)[:, None]) for k in range(3)]


def bordered(drifts=(0, 0, 0), corner=np.asarray):
    """Three blocks in a chain, each with a pocket and two ports. A drift changes a block."""
    random, blocks = np.random.default_rng(0), []
    for k, drift in enumerate(drifts):
        matrix = MATRIX.copy()
        matrix.data *= 1 + drift * random.uniform(-1, 1, matrix.nnz)
        for row in ANCHOR, *CONTACTS:
            entries = slice(*matrix.indptr[row : row + 2])
            matrix.data[entries] = matrix.indices[entries] == row
        pattern = Pattern(matrix.indptr, matrix.indices, GRID, np.arange(SIZE) % 3 == 2)
        dense = random.uniform(0, 1, (3, SIZE))
        blocks.append(Block(pattern, matrix.data, dense, (ANCHOR,), PORTS[k]))
    return Jacobian(blocks, corner(3 * np.eye(4) + np.eye(4, k=1)))


@pytest.fixture(autouse=True)
def small_blocks_keep_their_factors(monkeypatch):
    monkeypatch.setattr(linear, "REUSE_FROM", 0)
    monkeypatch.setattr(linear, "LEAP", np.inf)


def dense(system):
    return np.transpose([system @ unit for unit in np.eye(len(system.scale))])


B = np.random.default_rng(1).normal(size=3 * SIZE + 4)


@pytest.mark.parametrize("corner", [np.asarray, csr_array])
def test_plain_and_transposed_solves(corner, monkeypatch):
    monkeypatch.setattr(factors, "DENSE", 0 if corner is csr_array else 99)
    system, solver = bordered(corner=corner), LinearSolver(Statistics(), reuse=False)
    inverse, rows = np.linalg.inv(dense(system)), np.array([B, B[::-1]])
    assert solver.solve_transposed(system, rows) == pytest.approx(rows @ inverse, abs=1e-9)
    assert solver.solve(system, B)[0] == pytest.approx(inverse @ B, abs=1e-9)
    assert solver.statistics.factorizations == 1


def test_only_the_block_that_changed_is_factored_again():
    solver = LinearSolver(Statistics())
    solver.solve(bordered(), B)
    before, changed = dict(solver._factors.blocks), bordered((0, 0.9, 0))
    x, _ = solver.solve(changed, B)
    assert x == pytest.approx(np.linalg.solve(dense(changed), B), abs=1e-6)
    assert [solver._factors.blocks[k] is before[k] for k in range(3)] == [True, False, True]


def test_a_rough_solution_still_keeps_the_shared_balances():
    solver, changed = LinearSolver(Statistics()), bordered((0.01, 0.01, 0.01))
    solver.solve(bordered(), B)
    residual = changed @ solver.solve(changed, B, lambda _: 0.1)[0] - B
    assert abs(residual).max() > 1e-6
    assert abs(residual[changed.border.shared]).max() < 1e-12


def test_split_factors_give_way_where_the_followers_matter(monkeypatch):
    monkeypatch.setattr(linear, "LARGE_BLOCK", 0)
    system, solver = bordered(), LinearSolver(Statistics())
    x, _ = solver.solve(system, B, lambda _: 1e-12)
    assert x == pytest.approx(np.linalg.solve(dense(system), B), abs=1e-9)
    assert solver.statistics.factorizations == 2


def test_the_bits_do_not_depend_on_the_number_of_threads(monkeypatch):
    monkeypatch.setattr(jacobian, "STRIPE", 300)
    monkeypatch.setattr(factors, "THREAD_TO_SOLVE", 0)
    monkeypatch.setattr(factors, "WORTH_A_THREAD", 0)
    monkeypatch.setattr("dsim.solver.lu.multifrontal.PARALLEL", 0)
    monkeypatch.setattr("dsim.solver.lu.multifrontal.PARALLEL_SOLVE", 0)
    solutions = []
    for count in 1, 3:
        monkeypatch.setattr(threads, "thread_count", lambda count=count: count)
        solver = LinearSolver(Statistics())
        solver.solve(bordered(), B)
        solutions.append(solver.solve(bordered((0.01, 0.5, 0)), B)[0])
    assert np.array_equal(*solutions)


def test_a_tasks_failure_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        threads.shared_out(lambda k: 1 / k, [3, 2, 1, 0, 4])
