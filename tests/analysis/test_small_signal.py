"""AC analysis against closed forms and against the slopes of DC curves."""

from dataclasses import replace

import numpy as np
import pytest
from transistors import SOURCES, biased, currents, mosfet, operate

from dsim.analysis import Simulation
from dsim.netlist import AC, Deck, Passive, Source
from dsim.physics.constants import VACUUM_PERMITTIVITY

DEVICE = mosfet(concmob=True, fieldmob=True, srh=True, surfmodel="hybrid")
BIAS = np.array([1.0, 1.5, 0, -0.5])


def excited(deck, name):
    return replace(deck, sources=tuple(replace(s, ac=s.name == name) for s in deck.sources))


def capacitances(values):
    return np.array([[values[f"c{i}{j}(m1)"] for j in "dgsb"] for i in "dgsb"])


def test_series_rlc():
    deck = Deck(
        sources=(Source("v1", "v", ("in", "0"), ac=2j),),
        passives=(
            Passive("r1", "r", ("in", "a"), 50),
            Passive("l1", "l", ("a", "out"), 1e-6),
            Passive("c1", "c", ("out", "0"), 1e-10),
        ),
    )
    result = Simulation(deck).run(AC(tuple(np.logspace(3, 10, 15))))
    s = 2j * np.pi * result["frequency"]
    current = 2j / (50 + s * 1e-6 + 1 / (s * 1e-10))
    assert result["v(out)"] == pytest.approx(current / (s * 1e-10), rel=1e-9, abs=0)
    assert result["i(v1)"] == pytest.approx(-current, rel=1e-9, abs=0)
    assert result["i(l1)"] == pytest.approx(current, rel=1e-9, abs=0)


@pytest.mark.parametrize(("terminal", "column"), [(0, "gds"), (1, "gm"), (3, "gmb")])
def test_low_frequency_is_the_slope_of_the_dc_curve(terminal, column):
    nudge = 1e-3 * np.eye(4)[terminal]
    above, below = (currents(operate(DEVICE, BIAS + change))[0] for change in (nudge, -nudge))
    slope = (above - below) / 2e-3
    result = Simulation(excited(biased(DEVICE, BIAS), SOURCES[terminal])).run(AC((1.0,)))
    assert result["id(m1)"][0] == pytest.approx(slope, rel=1e-4)
    values = operate(DEVICE, BIAS, cv_frequency=1e6).values
    assert values[f"{column}(m1)"] == pytest.approx(slope, rel=1e-4)


@pytest.mark.parametrize("film", [None, 0.05])
@pytest.mark.parametrize("gate", [-2, 0.3, 2])
def test_rows_and_columns_of_the_capacitance_matrix_sum_to_zero(gate, film):
    device = mosfet(film=film, srh=True)
    matrix = capacitances(operate(device, (0.5, gate, 0, 0), cv_frequency=1e6).values)
    assert abs(matrix.sum(0)).max() < 1e-6 * matrix[1, 1]
    assert abs(matrix.sum(1)).max() < 1e-6 * matrix[1, 1]


def test_in_equilibrium_the_matrix_is_symmetric_and_the_gate_sees_its_oxide():
    device = mosfet(length=10.0, oxide=0.05)
    matrix = capacitances(operate(device, (0, 20, 0, 0), cv_frequency=1e3).values)
    assert matrix == pytest.approx(matrix.T, abs=1e-6 * matrix[1, 1])
    gate = device.contacts[1].box
    oxide = 3.9 * VACUUM_PERMITTIVITY * 1e-4 * (gate.x1 - gate.x0) / 0.05
    assert 0.98 * oxide < matrix[1, 1] < oxide


def test_the_current_gain_is_one_at_ft():
    ft = operate(DEVICE, BIAS, cv_frequency=1e6).values["ft(m1)"]
    result = Simulation(excited(biased(DEVICE, BIAS), "vg")).run(AC((ft / 100,)))
    assert abs(result["id(m1)"] / result["ig(m1)"]) == pytest.approx(100, rel=1e-3)


def test_gain_of_a_common_source_stage():
    deck = excited(biased(DEVICE, (3, 1.5, 0, 0), cv_frequency=1e6), "vg")
    transistor = replace(deck.transistors[0], nodes=("out", "g", "s", "b"))
    deck = replace(
        deck, transistors=(transistor,), passives=(Passive("r", "r", ("d", "out"), 1e4),)
    )
    result = Simulation(deck).run(AC((10.0,)))
    drain = result.fields[0]["m1"]["electron_fermi_potential"][-1, 2]
    values = operate(DEVICE, (drain, 1.5, 0, 0), cv_frequency=1e6).values
    gain = -values["gm(m1)"] / (values["gds(m1)"] + 1e-4)
    assert result["v(out)"][0] == pytest.approx(gain, rel=1e-5)
