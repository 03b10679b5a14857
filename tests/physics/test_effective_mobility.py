"""The hybrid expressions against the relation (D.3) that they are derived from."""

import numpy as np
import pytest
from scipy.integrate import quad

from dsim.physics.mobility import HYBRID, LOCAL, effective
from dsim.physics.mobility.law import Field

LAYERS = [(1e5, 1e4), (7.4e5, 9.5e4), (1.9e6, 1e4), (1.9e6, 2.5e5)]  # surface and bulk fields


def universal(electron, surface, bulk):
    """(4.2) at (5.6), with the report's numbers."""
    if electron:
        field = (surface + bulk) / 2
        return 991 / (1 + 2.67e-6 * field + 4.18e-14 * field**2)
    return 240 / (1 + 3.07e-6 * (surface + 2 * bulk) / 3)


@pytest.mark.parametrize("electron", [True, False])
@pytest.mark.parametrize(("surface", "bulk"), LAYERS)
def test_each_approach_averages_to_the_universal_curve(electron, surface, bulk):
    c = effective.published_constants(electron)
    approaches = {
        "D.5": lambda e: effective.bulk_field_hybrid(e, bulk, c),
        "D.7": lambda e: HYBRID.mobility(Field(e, surface, 0.0, 0.0), c),
        "effective field": lambda e: effective.effective_field_mobility(surface, bulk, c),
    }
    for name, local in approaches.items():
        mean = quad(local, bulk, surface)[0] / (surface - bulk)
        assert mean == pytest.approx(universal(electron, surface, bulk), rel=1e-9), name


def test_expected_mobility_of_the_local_law_for_holes_is_a_logarithm():
    c = effective.published_constants(False, LOCAL)
    surface, bulk = np.transpose(LAYERS)
    exact = 240 / 2.4e-6 * np.log((1 + 2.4e-6 * surface) / (1 + 2.4e-6 * bulk)) / (surface - bulk)
    found = effective.expected_mobility(
        lambda e: LOCAL.mobility(Field(e, 0.0, np.float64(0), 0.0), c), surface, bulk
    )
    assert found == pytest.approx(exact, rel=1e-12)


def test_expected_mobility_of_an_empty_layer_is_the_local_one():
    assert effective.expected_mobility(np.sqrt, 4e4, 4e4) == pytest.approx(200)
