"""Natori's current. The table comes from a separate evaluation of his formulas, in A/m."""

from dataclasses import replace

import mpmath
import numpy as np
import pytest

from dsim.compact import ballistic
from dsim.physics.constants import BOLTZMANN, CHARGE, ELECTRON_MASS, thermal_voltage
from dsim.physics.film import Film

pytestmark = pytest.mark.filterwarnings("error")
CAPACITANCE = ballistic.gate_capacitance(5e-7)
PER_VOLT = CAPACITANCE / CHARGE


@pytest.mark.parametrize("level", [-200, -20, 0, 3, 10, 39, 41, 120, 3000])
def test_the_fermi_integral_is_a_polylogarithm(level):
    exact = -mpmath.gamma(1.5) * mpmath.re(mpmath.polylog(1.5, -mpmath.exp(level)))
    assert ballistic.fermi_integral(level) == pytest.approx(float(exact), rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("temperature", "overdrive", "drain", "filling", "level", "current"),
    [
        (77, 1, 0.01, 6.547998, 3.977686, 191.577),
        (77, 1, 0.3, 6.547998, 6.546564, 855.589),
        (77, 0.2, 0.3, 1.309600, 0.994987, 103.581),
        (300, 1, 0.05, 1.680653, 1.035259, 635.710),
        (300, 1, 1, 1.680653, 1.474548, 1071.835),
        (4.2, 1, 0.3, 120.0466, 120.0466, 831.389),
    ],
)
def test_closed_form(temperature, overdrive, drain, filling, level, current):
    drop = drain / thermal_voltage(temperature)
    assert ballistic.source_level(filling, drop) == pytest.approx(level, rel=1e-4)
    both = ballistic.ballistic_current(overdrive * PER_VOLT, [drain, -drain], temperature)
    assert 100 * both == pytest.approx([current, -current], rel=1e-4)


def test_the_degenerate_limit():
    assert pytest.approx(6.906266e-7, rel=1e-4) == CAPACITANCE
    assert 100 * ballistic.degenerate_current(PER_VOLT) == pytest.approx(831.318, rel=1e-4)
    cold = ballistic.ballistic_current(PER_VOLT, 1, temperature=0.5)
    assert cold == pytest.approx(ballistic.degenerate_current(PER_VOLT), rel=1e-5)


def test_few_electrons_move_at_the_thermal_velocity():
    speed = np.sqrt(2 * BOLTZMANN * 300 / (np.pi * 0.19 * ELECTRON_MASS))
    expected = CHARGE * 1e6 * speed * np.tanh(0.02 / (2 * thermal_voltage(300)))
    assert ballistic.ballistic_current(1e6, 0.02) == pytest.approx(expected, rel=1e-6)
    assert list(ballistic.ballistic_current([0, -1e12], 0.1)) == [0, 0]


@pytest.mark.parametrize("temperature", [4, 20, 77, 400])
def test_the_current_rises_with_charge_and_drain_at_any_temperature(temperature):
    densities, drains = np.geomspace(1e-10, 5e13, 30), np.geomspace(1e-6, 5, 20)[:, None]
    current = ballistic.ballistic_current(densities, drains, temperature)
    assert (current > 0).all()
    assert (np.diff(np.log(current), axis=0) > -1e-9).all()
    assert (np.diff(np.log(current), axis=1) > -1e-9).all()


@pytest.mark.parametrize(("overdrive", "current"), [(-0.1, 1.8796e-5), (0, 6.5925), (1, 804.74)])
def test_the_subthreshold_tail(overdrive, current):
    found = ballistic.gated_current(overdrive, 0.3, CAPACITANCE, 77)
    assert 100 * found == pytest.approx(current, rel=1e-3)


@pytest.mark.parametrize("temperature", [4, 300])
@pytest.mark.parametrize("drain", [0, 0.01, -0.5])
def test_one_subband_gives_the_closed_form(temperature, drain):
    bands = Film(1e-7, temperature=temperature).holding(5e12)
    assert ballistic.effective_valleys(bands) == pytest.approx(2)
    closed = ballistic.ballistic_current(5e12, drain, temperature, valleys=2)
    assert ballistic.subband_current(bands, drain) == pytest.approx(closed, rel=1e-6)


def test_fourfold_valleys_move_with_both_their_masses():
    bands = Film(1e-6).holding(1e6)
    fourfold = replace(bands, energies=bands.energies + np.array([[5], [0]]))
    light = ballistic.ballistic_current(fourfold.sheet_density, 1.0)
    expected = light * (1 + np.sqrt(0.19 / 0.98)) / 2
    assert ballistic.subband_current(fourfold, 1.0) == pytest.approx(expected, rel=1e-5)
