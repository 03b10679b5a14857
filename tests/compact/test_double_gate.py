"""Reyboz's model. The table comes from a separate evaluation and a Poisson-Boltzmann solver."""

from dataclasses import replace

import numpy as np
import pytest

from dsim.compact.double_gate import DoubleGate, MobilityFit
from dsim.errors import DsimWarning, InputError
from dsim.physics.constants import thermal_voltage

pytestmark = pytest.mark.filterwarnings("error")
PAPER = DoubleGate(130e-7, 10e-7, (1e-7, 1e-7))


@pytest.mark.parametrize(
    ("gates", "threshold", "coupling", "charge", "boltzmann", "mobility", "current"),
    [
        ((0.3, 0), 0.63719, 1.8750e5, 2.7392e-12, 2.746e-12, 369.50, 1.8750e-4),
        ((0.6, 0), 0.65894, 3.7192e5, 1.3833e-8, 1.488e-8, 252.75, 0.70155),
        ((1.2, 0), 0.66508, 4.5184e5, 1.4780e-6, 1.495e-6, 127.44, 242.00),
        ((1.2, 0.6), 0.48699, 1.1861e4, 2.1449e-6, 2.190e-6, 180.31, 562.63),
        ((1.2, 1.2), 0.48322, 0, 3.8536e-6, 3.909e-6, 183.18, 1157.9),
    ],
)
def test_table(gates, threshold, coupling, charge, boltzmann, mobility, current):
    state = PAPER.charges(*gates)
    total = state.drive @ PAPER.stack.oxides
    found = state.threshold[0], state.coupling_field[0], total, PAPER.mobilities(state)[0]
    assert found == pytest.approx((threshold, coupling, charge, mobility), rel=1e-3, abs=0)
    assert 100 * PAPER.current(*gates, 1.2) == pytest.approx(current, rel=1e-3)
    assert 0.92 < total / boltzmann < 1.06


def test_the_swing_under_tied_gates_is_ideal():
    low, high = PAPER.current(np.array([0.0, 0.1]), np.array([0.0, 0.1]), 1.0)
    assert np.log(high / low) == pytest.approx(0.1 / thermal_voltage(300), rel=1e-3)


def test_symmetries():
    uneven = replace(PAPER, oxides=(1e-7, 5e-7), flat_bands=(0.1, -0.2))
    flipped = replace(PAPER, oxides=(5e-7, 1e-7))
    assert uneven.current(1.0, 0.4, 0.3) == pytest.approx(flipped.current(0.6, 0.9, 0.3))
    assert uneven.current(1.0, 0.4, 0.3) == pytest.approx(-uneven.current(0.7, 0.1, -0.3))
    assert uneven.current(1.0, 0.4, 0.0) == 0


def test_the_fitted_form_has_no_pole_and_stays_near_the_default():
    fitted = replace(PAPER, fit=MobilityFit())
    front, back = np.meshgrid(*[np.linspace(-0.4, 1.2, 33)] * 2)
    mobility = fitted.mobilities(fitted.charges(front, back))
    assert 0 < mobility.min() <= mobility.max() <= 650
    own = 3.8536e-6 / 4 / PAPER.stack.permittivity
    assert mobility[-1, -1] == pytest.approx(1 / (1 / 650 + own / 2.7e8 + own**2 / 5.82e14), 1e-3)
    assert fitted.current(1.2, 0, 0.005) == pytest.approx(PAPER.current(1.2, 0, 0.005), rel=0.23)


def test_a_very_short_channel_carries_its_charge_at_the_saturation_velocity():
    short = replace(PAPER, length=1e-11)
    assert short.current(1.2, 1.2, 1.2) == pytest.approx(3.8536e-6 * 1e7, rel=1e-3)
    assert replace(PAPER, vsat=np.inf).current(1.2, 1.2, 1.2) > PAPER.current(1.2, 1.2, 1.2)


def test_its_range_is_guarded():
    with pytest.raises(InputError, match="positive oxides"):
        replace(PAPER, oxides=(1e-7, 0))
    with pytest.warns(DsimWarning, match="fit at 300 K"):
        replace(PAPER, temperature=77)
