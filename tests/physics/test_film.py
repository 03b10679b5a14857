"""The Schrodinger-Poisson solver against closed forms and an independent solver."""

import math

import numpy as np
import pytest
from scipy.special import ai_zeros

from dsim.errors import InputError
from dsim.physics.film import PERMITTIVITY, SHEET_FIELD, Film
from dsim.physics.subbands import LADDERS

NM = 1e-7
KINETIC = 0.0380998 * NM**2  # hbar^2 / (2 m0), in eV cm^2


def test_an_empty_film_is_a_square_well():
    bands = Film(5 * NM).holding(1.0)
    for valleys, energies, states in zip(LADDERS, bands.energies, bands.states, strict=True):
        exact = KINETIC / valleys.normal_mass * (np.arange(1, 9) * math.pi / (5 * NM)) ** 2
        assert energies[:8] - bands.band_edge[0] == pytest.approx(exact, rel=1e-4)
        sine = np.sin(math.pi * bands.depth / (5 * NM))
        assert abs(states[:, 0]) == pytest.approx(sine / np.linalg.norm(sine))


@pytest.mark.parametrize("field", [2e5, 1e6])
def test_a_uniform_field_gives_airy_levels(field):
    bands = Film(30 * NM).holding(1.0, back_field=field)
    wall = bands.band_edge[0] - field * bands.depth[0]
    for valleys, energies in zip(LADDERS, bands.energies, strict=True):
        exact = -ai_zeros(4)[0] * (KINETIC / valleys.normal_mass * field**2) ** (1 / 3)
        assert energies[:4] - wall == pytest.approx(exact, rel=2e-4)


# From a finite-difference solver with 200 intervals and 24 levels; NA = 5e15, no back field.
@pytest.mark.parametrize(
    ("thickness", "density", "share"),
    [(3, 1e12, 0.995), (5, 5e12, 0.765), (10, 1e12, 0.474), (20, 5e12, 0.623)],
)
def test_twofold_share(thickness, density, share):
    bands = Film(thickness * NM, 5e15).holding(density)
    assert bands.sheet_density == pytest.approx(density)
    assert bands.twofold_share == pytest.approx(share, abs=0.003)


def test_a_thick_flat_film_tends_to_the_classical_third():
    assert Film(100 * NM, temperature=500).holding(1.0).twofold_share == pytest.approx(1 / 3, 0.02)


def test_the_band_edge_obeys_poissons_equation():
    bands = Film(10 * NM, 1e18).holding(5e12, back_field=1e5)
    curvature = np.diff(bands.band_edge, 2) / bands.depth[0] ** 2
    density = bands.density[1:-1] + np.diff(bands.density, 2) / 12
    assert curvature == pytest.approx(-SHEET_FIELD * (density + 1e18), rel=1e-3)


def test_gates_and_a_given_density_agree():
    film, oxides, edges = Film(8 * NM, 1e17), (1e-6, 2e-7), (-0.7, 0.3)
    gated = film.gated(edges, oxides)
    front, back = (2 * gated.band_edge[k] - gated.band_edge[j] for k, j in ((0, 1), (-1, -2)))
    fields = np.array([front - edges[0], edges[1] - back]) * oxides / PERMITTIVITY
    charge = gated.sheet_density + 1e17 * 8 * NM
    assert fields[0] - fields[1] == pytest.approx(SHEET_FIELD * charge, rel=1e-3)
    held = film.holding(gated.sheet_density, fields[1])
    assert held.energies[:, :3] == pytest.approx(gated.energies[:, :3], abs=1e-4)


@pytest.mark.parametrize("temperature", [4.2, 77, 400])
def test_two_equal_gates_fill_both_interfaces_alike(temperature):
    film = Film(20 * NM, temperature=temperature)
    for bands in film.gated((-1, -1), (3e-6, 3e-6)), film.holding(1e13, -5e12 * SHEET_FIELD):
        assert bands.density == pytest.approx(bands.density[::-1], abs=2e-3 * bands.density.max())


def test_shares_outlast_an_underflow_of_the_density():
    bands = Film(5 * NM, temperature=4).gated((1, 1), (1e-6, 1e-6))
    assert (bands.sheet_density, bands.twofold_share) == (0, 1)


@pytest.mark.parametrize("thickness", [0, -NM, 101 * NM, math.nan])
def test_impossible_thicknesses_are_refused(thickness):
    with pytest.raises(InputError, match="at most 100 nm"):
        Film(thickness)
