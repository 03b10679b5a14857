"""Lombardi's, Yamamura's and Dai's laws. Tables come from a separate evaluation of the formulas."""

import warnings
from types import SimpleNamespace

import numpy as np
import pytest

from dsim.errors import DsimWarning, InputError
from dsim.physics.film import PERMITTIVITY, SHEET_FIELD, Film
from dsim.physics.mobility import LAWS, lombardi, total_field, valleys
from dsim.physics.mobility.law import Field
from dsim.physics.mobility.saturation import CAUGHEY_THOMAS, NONE

NM = 1e-7
pytestmark = pytest.mark.filterwarnings("error", "ignore:total_field is our reconstruction")


def law_of(name, electron=True, doping=1e17, **changes):
    """The law as a function of the four fields, for one sample of a p-type film."""
    law = LAWS[name]
    given = {key: pair[not electron] for key, pair in law.coefficients.items()}
    given |= {"electron": electron, "temperature": 300, "doping": doping, "net_doping": -doping}
    given |= {"source_doping": 1e20, "permittivity": PERMITTIVITY, "thickness": 10 * NM}
    given |= {"bulk": 400, "vsat": 1e7, "vwarm": 5e6, "saturation": NONE} | changes
    arrays = {key: np.array([float(value)]) for key, value in given.items()}
    c = SimpleNamespace(**{key: v[0] for key, v in (arrays | law.prepare(arrays)).items()})
    return lambda *fields: law.mobility(Field(*np.pad(fields, (0, 4 - len(fields)))), c)


@pytest.mark.parametrize(
    ("field", "expected"), [(1e4, 1124.23), (1e5, 506.13), (3e5, 287.74), (1e6, 133.56)]
)
def test_undoped_lombardi(field, expected):
    assert lombardi.low_field(field, 4.75e7, 1.5e4, 1417, 5.82e14) == pytest.approx(expected, 1e-4)
    assert law_of("lombardi", doping=0)(-field) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("electron", "expected"), [(True, (537.75, 231.93)), (False, (158.26, 59.03))]
)
def test_doped_lombardi(electron, expected):
    law = law_of("lombardi", electron)
    assert (law(1e5), law(1e6)) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("electron", "bulk", "z"), [(True, 1417, 2.5), (False, 470.5, 2.2)])
def test_lombardi_when_warm(electron, bulk, z):
    law = law_of("lombardi", electron, doping=0, temperature=400, saturation=CAUGHEY_THOMAS)
    assert law(0.0) == pytest.approx(bulk * 0.75**z, rel=1e-3)
    assert 1e9 * law(0.0, 0, 1e9) == pytest.approx(2.4e7 / (1 + 0.8 * np.exp(2 / 3)), rel=1e-3)


@pytest.mark.parametrize(
    ("thickness", "field", "twofold", "fourfold", "exponent"),
    [
        (3, 0.1, 862.599, 212.839, 0.002542),
        (5, 0.1, 1023.713, 369.944, -0.023888),
        (5, 1.0, 618.411, 350.145, -0.023888),
        (10, 0.3, 915.897, 447.102, -0.065283),
        (20, 0.5, 808.520, 440.355, -0.088548),
    ],
)
def test_valley_mobilities(thickness, field, twofold, fourfold, exponent):
    fit = valleys.valley_fit(thickness * NM)
    assert fit.exponent == pytest.approx(exponent, rel=1e-3)
    assert valleys.valley_mobilities(field * 1e6, fit) == pytest.approx((twofold, fourfold), 1e-4)


@pytest.mark.parametrize("thickness", [2, 0.1 / 0.02546, 20])
def test_the_clamps_keep_the_valleys_finite_and_falling(thickness):
    fields = np.append(0, np.geomspace(1e2, 1e8, 200))
    twofold, fourfold = valleys.valley_mobilities(fields, valleys.valley_fit(thickness * NM))
    assert (np.diff(twofold) < 1e-9).all()
    assert 100 < fourfold.min() <= fourfold.max() < 700


@pytest.mark.parametrize(
    ("thickness", "density", "field", "expected"),
    [
        (3, 1e12, 0.0776, 868.1),
        (5, 5e12, 0.3870, 744.7),
        (10, 1e12, 0.0781, 756.3),
        (20, 5e12, 0.3882, 709.5),
    ],
)
def test_film_mobility(thickness, density, field, expected):
    surface = SHEET_FIELD * (density + 5e15 * thickness * NM)
    effective = valleys.effective_field(surface, SHEET_FIELD * density)
    assert effective == pytest.approx(field * 1e6, rel=1e-3)
    smooth, rough = (
        law_of("soi_phonon", doping=5e15, thickness=thickness * NM, roughness=r)(0, surface)
        for r in (0, 1)
    )
    assert smooth == pytest.approx(expected, rel=5e-3)
    assert 1 / rough - 1 / smooth == pytest.approx(effective**2 / 5.82e14, rel=1e-3)


def test_a_column_has_one_mobility_seen_from_either_interface():
    law = law_of("soi_phonon", doping=0)
    for front, back in (8e5, -2e5), (8e5, 3e5), (1e5, 1e5):
        assert law(0, front, 0, back) == pytest.approx(law(0, -back, 0, -front), rel=1e-3)


@pytest.mark.parametrize("thickness", [5, 10, 20])
@pytest.mark.parametrize("back", [-3.9e5, 2e5])
def test_tabulated_shares_follow_a_back_field(thickness, back):
    share = Film(thickness * NM).holding(5e12, back).twofold_share
    surface = back + SHEET_FIELD * 5e12
    effective = valleys.effective_field(surface, surface - back)
    pair = valleys.valley_mobilities(effective, valleys.valley_fit(thickness * NM))
    law = law_of("soi_phonon", doping=0, thickness=thickness * NM)
    assert law(0, surface, 0, back) == pytest.approx(np.dot(pair, [share, 1 - share]), rel=0.03)


@pytest.mark.parametrize(
    ("doping", "critical", "published", "usable"),
    [
        (3e17, 3.04498e5, (-5542.2, 654.47), (604.77, 56.85)),
        (5e17, 4.82973e5, (-12837.6, 541.47), (551.36, 108.76)),
        (1e18, 8.04802e5, (-28696.8, 377.13), (443.16, 176.89)),
        (3e18, 1.52955e6, (-69885.5, 124.54), (298.72, 210.17)),
    ],
)
def test_total_field(doping, critical, published, usable):
    mu0, f0 = total_field.fitted(doping)
    assert (f0, mu0 * (1 - (f0 / 1e5) ** 2)) == pytest.approx((critical, published[0]), rel=1e-3)
    assert total_field.published_mobility(2e6, doping) == pytest.approx(published[1], rel=1e-3)
    with pytest.raises(InputError, match="no positive mobility at 1e\\+05"):
        total_field.published_mobility([2e6, 1e5], doping)
    law = law_of("total_field", doping=doping)
    assert (law(1e5), law(1e6)) == pytest.approx(usable, rel=1e-3)
    assert max(field * law(0, 0, field) for field in np.geomspace(1e4, 1e7)) < 1.035e7


def test_dais_table_is_interpolated_in_the_logarithm_and_held():
    assert total_field.fitted(np.sqrt(1e18 * 3e18))[0] == pytest.approx(375)
    assert total_field.fitted(np.array([0, 1e20]))[0] == pytest.approx([670, 300])


@pytest.mark.parametrize("electron", [True, False])
@pytest.mark.parametrize("name", ["lombardi", "soi_phonon", "total_field"])
def test_complex_steps_match_differences(name, electron):
    rough = {"roughness": 1} if name == "soi_phonon" else {}
    law = law_of(name, electron, doping=4e17, saturation=CAUGHEY_THOMAS, **rough)
    random = np.random.default_rng(7)
    for fields in random.choice([-1, 1], (40, 4)) * 10 ** random.uniform(2, 6.7, (40, 4)):
        value = law(*fields)
        assert value > 0
        for step in np.diag(1e-5 * fields):
            difference = (law(*(fields + step)) - law(*(fields - step))) / 2
            exact = law(*(fields + 1e-20j * step)).imag * 1e20
            assert exact == pytest.approx(difference, rel=1e-4, abs=1e-12 * value)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("lombardi", {"temperature": 77}, "temperature of 77 K"),
        ("soi_phonon", {"temperature": 350}, "fit at 300 K"),
        ("soi_phonon", {"thickness": 1 * NM}, "thickness of 1 nm"),
        ("soi_phonon", {"thickness": 1e-3}, "2 to 20 nm"),
        ("soi_phonon", {"electron": False, "source_doping": -1e20}, "electrons only"),
        ("total_field", {"electron": False, "source_doping": -1e20}, "electrons only"),
        ("total_field", {"doping": 1e18}, "our reconstruction"),
        ("total_field", {"doping": 1e15}, "doping of 1e+15"),
        ("total_field", {"temperature": 77}, "fit at 300 K"),
    ],
)
def test_a_law_outside_its_range_warns(name, changes, message):
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert law_of(name, **changes)(1e5, 1e5, 1e4) > 0
    assert any(w.category is DsimWarning and message in str(w.message) for w in caught)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("lombardi", {"delta": 0}),
        ("lombardi", {"mmax": -5000}),
        ("soi_phonon", {"thickness": 0}),
        ("soi_phonon", {"roughness": -1}),
        ("total_field", {"mass": 0}),
    ],
)
def test_senseless_coefficients_are_refused(name, changes):
    with pytest.raises(InputError, match="must be"):
        law_of(name, **changes)
