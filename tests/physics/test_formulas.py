"""Local formulas against exact arithmetic and tabulated values."""

from decimal import Decimal, localcontext

import numpy as np
import pytest

from dsim.physics.bernoulli import bernoulli, scharfetter_gummel
from dsim.physics.materials import SILICON
from dsim.physics.mobility import bulk
from dsim.physics.mobility.hybrid import KNEE, keep_positive


@pytest.mark.parametrize("size", [1e-30, 1e-9, 1e-3, 0.0999, 0.1001, 1, 30, 700, 1e5])
@pytest.mark.parametrize("sign", [1, -1])
def test_bernoulli_against_big_floats(size, sign):
    with localcontext(prec=120):
        x = Decimal(sign * size)
        exact = x / (x.exp() - 1), -x / ((-x).exp() - 1), (1 - x / (x.exp() - 1)) / x
    assert bernoulli(sign * size) == pytest.approx([float(v) for v in exact], rel=1e-13, abs=0)


@pytest.mark.parametrize("deepening", [-40.0, 0.0, 3.0])
def test_no_flux_in_equilibrium(deepening):
    assert scharfetter_gummel(1e19, 1e19 * np.exp(deepening), deepening, 0.0)[0] == 0


def test_flux_is_diffusion_without_a_field_and_drift_without_a_gradient():
    assert scharfetter_gummel(5.0, 2.0, 0.0, np.log(2 / 5))[0] == pytest.approx(3)
    assert scharfetter_gummel(5.0, 5.0, 0.02, -0.02)[0] == pytest.approx(0.1, rel=1e-13)


def test_silicon_at_room_temperature_has_ciders_values():
    assert SILICON.intrinsic_density(300.15) == pytest.approx(1.137613e10, rel=1e-6)
    assert SILICON.intrinsic_level(300.15) == pytest.approx(4.612949, abs=1e-6)


@pytest.mark.parametrize("formula", ["ct", "sg"])
def test_bulk_mobility_falls_from_its_maximum_to_its_minimum(formula):
    mobility = bulk.doped_mobility(SILICON.electrons, np.logspace(5, 30), formula)
    assert mobility[[0, -1]] == pytest.approx([1360, 92], rel=1e-6)
    assert (np.diff(mobility) < 0).all()


def test_the_hybrid_limit_is_positive_and_has_no_kink():
    assert keep_positive(0.7) == 0.7
    assert 0 < keep_positive(-1e6) < keep_positive(-1.0) < KNEE
    assert keep_positive(KNEE - 1e-6) == pytest.approx(KNEE - 1e-6, abs=1e-10)
