"""Mobility laws of the user's own may read the densities, and need not."""

import pytest
from transistors import currents, mosfet, operate

import dsim
from dsim.physics.mobility import LAWS


@pytest.fixture(autouse=True)
def own_laws_are_forgotten():
    before = dict(LAWS)
    yield
    LAWS.clear()
    LAWS.update(before)


def test_a_law_sees_the_density_of_its_edge():
    dsim.register_mobility("crowded", lambda field, c: 500 / (1 + field.n / 1e19), uses=["n"])
    point = operate(mosfet(surfmodel="crowded"), (0.01, 3, 0, 0))
    fields, middle = point.fields()["m1"], (10, slice(2, 8))
    expected = 500 / (1 + fields["electron_density"][10:12, 2:8].mean(0) / 1e19)
    assert fields.raw["electron_mobility_x"][middle] == pytest.approx(expected, rel=1e-9)
    assert currents(point)[0] > 0


def test_a_density_has_to_be_named_in_uses():
    with pytest.raises(dsim.InputError, match="add 'p' to uses"):
        dsim.register_mobility("crowded", lambda field, c: 500 / (1 + field.p / 1e19))
    with pytest.raises(dsim.InputError, match="add 'p' to uses"):
        dsim.register_mobility("crowded", lambda field, c: 1e21 / (field.n + field.p), uses=["n"])


def test_a_law_of_the_four_fields_may_unpack_them_and_be_called_darwish():
    def law(field, c):
        normal, _, _, _ = field
        return 500 / (1 + dsim.magnitude(normal) / 1e6)

    dsim.register_mobility("darwish", law)
    assert LAWS["darwish"].mobility is law
