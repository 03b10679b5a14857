"""Convergence of Newton's method, the predictors, and failure."""

import numpy as np
import pytest
from transistors import currents, mosfet, operate, sweep

from dsim.errors import ConvergenceError
from dsim.solver.extrapolation import Trail
from dsim.solver.gmres import gmres
from dsim.solver.options import SolverOptions

DEVICE = mosfet(concmob=True, fieldmob=True, srh=True, surfmodel="hybrid")
GATES = np.linspace(0, 3, 31)


def last_residuals(**options):
    plain = {"plain_newton": True, "record_residuals": True, "predictor": "none"}
    solver = SolverOptions(tolerance=1e-10, max_iterations=60, **plain, **options)
    norms = np.array(sweep(DEVICE, (1, 0, 0, 0), "vg", [2, 2.1], solver).statistics.residuals[-1])
    return norms[norms > 1e-13]


def test_convergence_is_quadratic_with_the_whole_jacobian_alone():
    exact, partial = last_residuals(), last_residuals(mobility_derivatives=False)
    assert np.log(exact[-1] / exact[-2]) / np.log(exact[-2] / exact[-3]) > 1.7
    assert np.log(partial[-1] / partial[-2]) / np.log(partial[-2] / partial[-3]) < 1.3


def test_shortcuts_save_work_and_keep_the_answer():
    fast = sweep(DEVICE, (0.05, 0, 0, 0), "vg", GATES)
    careful = SolverOptions(plain_newton=True, predictor="euler", tolerance=1e-10)
    slow = sweep(DEVICE, (0.05, 0, 0, 0), "vg", GATES, careful)
    assert fast["id(m1)"] == pytest.approx(slow["id(m1)"], rel=1e-5, abs=0)
    assert fast.statistics.newton_iterations < 2.5 * len(GATES)
    assert fast.statistics.factorizations < len(GATES) / 2


@pytest.mark.parametrize("film", [None, 0.05])
def test_split_and_single_factors_keep_the_smallest_currents(film, monkeypatch):
    monkeypatch.setattr("dsim.solver.linear.LARGE_BLOCK", 0)
    monkeypatch.setattr("dsim.solver.linear.REUSE_FROM", 0)
    device, gates = mosfet(film=film, concmob=True, srh=True), np.linspace(-1, 1, 9)
    careful = SolverOptions(plain_newton=True, tolerance=1e-10)
    fast, slow = (sweep(device, (1, 0, 0, 0), "vg", gates, solver) for solver in (None, careful))
    assert slow["id(m1)"].min() < 1e-8 * slow["id(m1)"].max()
    for name in "id(m1)", "is(m1)":
        assert fast[name] == pytest.approx(slow[name], rel=1e-5, abs=0)


def test_forward_euler_saves_iterations():
    euler, none = (
        sweep(DEVICE, (1, 0, 0, 0), "vg", GATES, SolverOptions(predictor=name)).statistics
        for name in ("euler", "none")
    )
    assert euler.newton_iterations < 0.8 * none.newton_iterations


def test_steps_are_cut_until_few_iterations_suffice():
    result = sweep(DEVICE, (0, 3, 0, 0), "vd", [5], SolverOptions(max_iterations=5))
    assert result.statistics.cut_steps > 0
    assert result["id(m1)"] == pytest.approx(currents(operate(DEVICE, (5, 3, 0, 0)))[0], rel=1e-6)


def test_failure_names_the_bias():
    with pytest.raises(ConvergenceError, match=r"vg = 1 V, vd = 2 V"):
        sweep(DEVICE, (2, 0, 0, 0), "vg", [1], SolverOptions(max_iterations=1, plain_newton=True))


def test_a_trail_extrapolates_a_polynomial_exactly():
    def cubic(x):
        return np.array([x**3 / 50 + x, 2.0 * x])

    trail = Trail(4, -2.0, np.array([7.0, 7.0]))  # forgotten by the time it counts
    for x in 0.0, 0.5, 0.7, 1.0:
        trail.add(x, cubic(x))
    assert trail.latest + trail.change(1.2) == pytest.approx(cubic(1.2))


@pytest.mark.parametrize("unit", [1.0, 1j])
def test_gmres_meets_its_tolerance_or_says_so(unit):
    random = np.random.default_rng(0)
    noise, b = unit * random.standard_normal((100, 100)), unit * random.standard_normal(100)
    near = np.eye(100) + noise / 100
    x, _ = gmres(near.dot, b, 1e-6, 10)
    assert np.linalg.norm(near @ x - b) < 1e-6 * np.linalg.norm(b)
    assert gmres(noise.dot, b, 1e-6, 10)[0] is None
