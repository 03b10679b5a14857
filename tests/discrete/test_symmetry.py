"""Conservation and symmetry."""

from dataclasses import replace

import numpy as np
import pytest
from shapes import mirrored, transposed
from transistors import currents, mosfet, operate

from dsim.device import Box, Channel, Interface, Mesh

MODELS = {"concmob": True, "fieldmob": True, "srh": True, "bgn": True, "surfmodel": "hybrid"}


@pytest.mark.parametrize("sampling", ["edge", "cell"])
@pytest.mark.parametrize("law", [{}, {"surfmodel": "local", "reference": "current"}])
def test_all_eight_orientations_give_the_same_currents(law, sampling):
    device = mosfet(sampling=sampling, **MODELS | law)
    device = replace(device, interfaces=[Interface(charge=3e11)])
    expected, sides = currents(operate(device, (1, 2, 0, -1))), set()
    for turn in [mirrored, transposed] * 3 + [mirrored]:
        device = turn(device)
        sides.add(device.channels[0].side)
        assert currents(operate(device, (1, 2, 0, -1))) == pytest.approx(expected, rel=1e-6, abs=0)
    assert len(sides) == 4


@pytest.mark.parametrize("sampling", ["edge", "cell"])
def test_the_gates_of_a_symmetric_film_can_be_swapped(sampling):
    film = mosfet(0.2, 0.002, 1e15, film=0.01, sampling=sampling, **MODELS)
    y = film.mesh.y[film.mesh.y <= 0.01]
    drain, gate, source, _ = film.contacts
    device = replace(
        film,
        mesh=Mesh(film.mesh.x, [*y, 0.011, 0.012]),
        regions=[replace(film.regions[0], box=Box(gate.box.x0, gate.box.x1)), film.regions[2]],
        contacts=[
            *(replace(c, box=replace(c.box, y1=0.01)) for c in (drain, source)),
            gate,
            replace(gate, terminal="bulk", box=Box(gate.box.x0, gate.box.x1, 0.012)),
        ],
        channels=[Channel(Box(0, 0.2, 0, 0.01), side) for side in ("top", "bottom")],
    )
    front, back = (operate(device, bias).values for bias in [(1, 1, 0, 0.2), (1, 0.2, 0, 1)])
    assert front["id(m1)"] == pytest.approx(back["id(m1)"], rel=1e-6)


@pytest.mark.parametrize("film", [None, 0.05])
@pytest.mark.parametrize("gate", [-2, 0, 3])
def test_no_current_without_a_bias_between_the_ohmic_contacts(gate, film):
    assert abs(currents(operate(mosfet(film=film, **MODELS), (0, gate, 0, 0)))).max() < 1e-18


@pytest.mark.parametrize("bias", [(0.05, -1, 0, 0), (3, 3, 0, -2), (-0.8, 0, 0, 0)])
def test_currents_sum_to_zero_and_change_places_with_the_terminals(bias):
    device, (drain, gate, source, bulk) = mosfet(**MODELS), bias
    into = currents(operate(device, bias))
    assert abs(into.sum()) < 1e-12 * abs(into).max()
    swapped = currents(operate(device, (source, gate, drain, bulk)))
    assert swapped[[2, 1, 0, 3]] == pytest.approx(into, rel=1e-5, abs=0)


def test_the_terminal_current_crosses_every_section_of_the_channel():
    point = operate(device := mosfet(**MODELS), (1, 2, 0, 0))
    density = point.fields()["m1"].raw["electron_current_x"][4:-4, 2:]
    through = -np.trapezoid(density, device.mesh.y[2:] * 1e-4) * 1e-4
    assert through == pytest.approx(point.values["id(m1)"], rel=1e-5)


def test_a_common_offset_leaves_an_attoampere_current_as_it_is():
    device, bias = mosfet(doping=1e18, **MODELS), np.array([0.05, 0, 0, 0])
    into = currents(operate(device, bias))
    assert 0 < into[0] < 1e-17
    assert currents(operate(device, bias + 3)) == pytest.approx(into, rel=1e-5, abs=0)
