"""All the models at once keep equilibrium still and charge conserved."""

from dataclasses import replace

import numpy as np
import pytest
from transistors import currents, mosfet, operate, sweep, with_every_model

from dsim.device import Box, Interface

pytestmark = pytest.mark.filterwarnings("ignore::dsim.errors.DsimWarning")


@pytest.mark.parametrize("gate", [-1.5, 0.0, 1.5])
def test_no_current_flows_in_equilibrium(gate):
    """A microvolt on the drain shows what the solver's tolerance could leave."""
    still, nudged = (currents(operate(with_every_model(), (v, gate, 0, 0))) for v in (0, 1e-6))
    assert abs(still).max() <= 1e-3 * abs(nudged).max()


@pytest.mark.parametrize("bias", [(2, 1, 0, 0), (2, -1.5, 0, 0), (0.1, 0.2, 0, 0.8)])
def test_the_currents_sum_to_zero(bias):
    into = currents(operate(with_every_model(), bias))
    assert abs(into.sum()) < 1e-12 * abs(into).max()


def test_small_signals_agree_with_the_curve():
    result = sweep(with_every_model(), (1, 0, 0, 0), "vg", [0.999, 1, 1.001], cv_frequency=1.0)
    assert result["gm(m1)"][1] == pytest.approx(np.ptp(result["id(m1)"]) / 2e-3, rel=1e-4)


def test_confinement_leaves_recombination_at_a_surface_as_it_is():
    """The wall empties the very nodes at which the surface recombines."""

    def bulk_current(quantum):
        device = mosfet(0.5, 0.005, 1e16, quantum=quantum)
        surface = Interface(Box(0.05, 0.45), electron_velocity=1e4, hole_velocity=1e4)
        point = operate(replace(device, interfaces=[surface]), (0, -0.45, 0, 0.3))
        return currents(point)[3] - currents(operate(device, (0, -0.45, 0, 0.3)))[3]

    assert bulk_current(True) == pytest.approx(bulk_current(False), rel=0.1)


def test_auger_recombination_does_not_run_away_in_a_cold_accumulation_layer():
    device = mosfet(0.778, 0.0521, 1.32e17, fieldmob=True, srh=True, auger=True, quantum="holes")
    into = currents(operate(device, (4.717, -22.737, 0, 0.828), temperature=77.0))
    assert into[3] > 0
    assert abs(into.sum()) < 1e-12 * into[3]
