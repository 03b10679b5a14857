"""Screened mobility. The spot values are from an independent implementation of the formulas."""

from types import SimpleNamespace

import numpy as np
import pytest
from transistors import currents, mosfet, operate, screened_mosfet

import dsim
from dsim.errors import InputError
from dsim.physics.mobility import darwish, klaassen
from dsim.physics.mobility.saturation import NONE

pytestmark = pytest.mark.filterwarnings("ignore:the bulk's work function")


def constants(electron, donors, acceptors, temperature=300, **changes):
    given = {key: pair[not electron] for key, pair in darwish.COEFFICIENTS.items()} | changes
    given |= {"electron": electron, "temperature": temperature, "saturation": NONE}
    given |= {"doping": donors + acceptors, "net_doping": donors - acceptors}
    arrays = {key: np.array([float(value)]) for key, value in given.items()}
    return SimpleNamespace(**{key: v[0] for key, v in (arrays | darwish.prepare(arrays)).items()})


@pytest.mark.parametrize(
    ("sample", "n", "p", "field", "bulk", "mobility"),
    [
        ((True, 1e17, 0, 300), 1e17, 0, 1e4, 727.1, 643.2),
        ((True, 0, 1e18, 300), 1e12, 0, 6e5, 429.5, 235.3),
        ((True, 0, 1e18, 300), 2e19, 0, 8e5, 1151.2, 304.7),
        ((True, 0, 1e17, 400), 1e19, 0, 4e5, 702.6, 265.5),
        ((False, 5e17, 0, 300), 0, 1e19, 6e5, 420.9, 78.1),
    ],
)
def test_spot_values(sample, n, p, field, bulk, mobility):
    c = constants(*sample)
    assert 1 / klaassen.inverse_mobility(n, p, c) == pytest.approx(bulk, abs=0.05)
    assert darwish.low_field(field, n, p, c) == pytest.approx(mobility, abs=0.05)


@pytest.mark.parametrize("temperature", [200, 300, 500])
@pytest.mark.parametrize("electron", [True, False])
def test_g_is_held_at_its_minimum(electron, temperature):
    c = constants(electron, 0, 1e18, temperature)
    everywhere = klaassen.repulsion(np.linspace(-6, 6, 20001), c)
    assert c.least_g == pytest.approx(everywhere.min(), abs=1e-7)


@pytest.mark.parametrize("density", [0.0, 1e24])
def test_it_stays_finite_without_dopants(density):
    assert 0 < darwish.low_field(1e7, density, density, constants(True, 0, 0)) < 1417


@pytest.mark.parametrize("change", [{"mx": 40}, {"delta": 0}, {"a1": -1e-21}])
def test_senseless_coefficients_are_refused(change):
    with pytest.raises(InputError, match="darwish: "):
        constants(True, 0, 1e17, **change)


@pytest.mark.parametrize("polarity", [1, -1])
def test_the_current_falls_with_temperature(polarity):
    device = mosfet(polarity=polarity, surfmodel="darwish", fieldmob=True)
    bias = polarity * np.array([0.05, 3, 0, 0])
    cold, room, hot = (currents(operate(device, bias, temperature=t))[0] for t in (230, 300, 400))
    assert cold / room > 1.1
    assert hot / room < 0.9


def curve(doping, gates, **models):
    return dsim.effective_mobility(screened_mosfet(doping, **models), gate=gates)


def test_effective_mobility_rolls_off_and_joins_one_curve():
    light, heavy = curve(1e16, [5, 6, 7]), curve(1e18, [1.8, 2.5, 5, 6, 7])
    assert heavy["mu_eff"][0] < 0.95 * heavy["mu_eff"][1]
    joined = [np.interp(1e6, each["e_eff"], each["mu_eff"]) for each in (light, heavy)]
    assert joined[0] == pytest.approx(joined[1], rel=0.04)


def test_a_layer_that_is_set_back_has_the_mobility_that_its_terminals_show():
    result = curve(1e17, [2, 5], fermi=True, quantum=True)
    assert result["mu_eff"] == pytest.approx(result["mu_eff_lab"], rel=0.03)
    assert result["e_eff"] == pytest.approx(result["e_eff_lab"], rel=0.03)


@pytest.mark.parametrize(("polarity", "own"), [(1, "electrons"), (-1, "holes")])
def test_the_law_of_the_channels_own_carrier_decides_the_current(polarity, own):
    def current(**models):
        device = mosfet(polarity=polarity, fieldmob=True, **models)
        return currents(operate(device, polarity * np.array([1, 3, 0, 0])))[0]

    both, bulk = current(surfmodel="darwish"), current(surfmodel="bulk")
    other = {"electrons": "holes", "holes": "electrons"}[own]
    assert current(surfmodel="darwish", surfcarriers=own) == pytest.approx(both, rel=1e-6)
    assert current(surfmodel="darwish", surfcarriers=other) == pytest.approx(bulk, rel=1e-6)
    assert abs(both) < 0.8 * abs(bulk)
