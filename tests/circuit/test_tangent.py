"""Transistors that rest on their tangent while others of the circuit still converge."""

import numpy as np
import pytest
from transistors import mosfet

from dsim.analysis import Simulation
from dsim.analysis.workbench import Workbench
from dsim.circuit.tangent import Tangent
from dsim.netlist import Deck, Passive, Source, Transient, Transistor
from dsim.netlist.waveforms import Pulse
from dsim.results import Statistics
from dsim.solver.options import SolverOptions


def two_stages(**structure):
    """One transistor follows a clock. The other is off, and its drain hangs on the first's."""
    device = mosfet(srh=True, **structure)
    clock = Source("vin", "v", ("in", "0"), 0.3, waveform=Pulse(0.3, 2, 1e-10, 3e-10, 3e-10, 3e-10))
    return Deck(
        sources=(Source("vdd", "v", ("vdd", "0"), 1.0), clock),
        passives=(
            Passive("r1", "r", ("vdd", "a"), 2e4),
            Passive("r2", "r", ("vdd", "b"), 1e3),
            Passive("c1", "c", ("a", "b"), 1e-16),
        ),
        transistors=(
            Transistor("m1", ("a", "in", "0", "0"), device, 1e-6),
            Transistor("m2", ("b", "0", "0", "0"), device, 1e-6),
        ),
    )


@pytest.mark.parametrize("film", [None, 0.1])
def test_a_tangent_is_off_by_the_square_of_the_distance(film):
    """The film's floating body has a dense row."""
    bench = Workbench(two_stages(film=film), SolverOptions(), Statistics())
    sources = bench.circuit.dc_values
    u = bench.from_equilibrium(bench.circuit, sources).u
    steady = bench.system(bench.circuit, sources)
    charges = steady.read(u).charges
    exact, resting = (steady.stepping(1e6, charges, charges, within) for within in (0.0, 1.0))
    first, direction = resting.linearize(u)[1], np.random.default_rng(0).uniform(-1, 1, len(u))
    assert bool(first.blocks[1].anchors) >= bool(film)
    errors = []
    for distance in 1e-3, 1e-4:
        residual, jacobian = resting.linearize(moved := u + distance * direction)
        assert all(new is old for new, old in zip(jacobian.blocks, first.blocks, strict=True))
        errors.append(abs((residual - exact.linearize(moved)[0]) / first.scale).max())
    assert errors[0] / errors[1] == pytest.approx(100, rel=0.05)
    assert errors[0] < 1e-4
    assert resting.linearize(u + 2 * direction)[1].blocks[0] is not first.blocks[0]


def test_resting_leaves_the_waveforms_as_they_are(monkeypatch):
    analysis, rests, at = Transient(1e-10, 6e-10), [], Tangent.at
    monkeypatch.setattr(
        Tangent, "at", lambda own, t, *at_: rests.append(t.name) or at(own, t, *at_)
    )
    resting = Simulation(two_stages()).run(analysis)
    monkeypatch.setattr(Tangent, "holds", lambda *_: False)
    restless = Simulation(two_stages()).run(analysis)
    assert rests.count("m2") > max(5, 3 * rests.count("m1"))
    for name in "v(a)", "v(b)", "id(m1)":
        wanted = np.interp(resting["time"], restless["time"], restless[name])
        assert resting[name] == pytest.approx(wanted, abs=1e-3 * np.ptp(wanted))
