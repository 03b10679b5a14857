"""Geometry and barrier from devices, and the 2D laws against the one-dimensional models."""

from dataclasses import replace

import numpy as np
import pytest
from transistors import biased, mosfet

from dsim.analysis import Simulation
from dsim.compact.double_gate import UNDOPED
from dsim.compact.soi import SoiStack
from dsim.deck import read_deck
from dsim.device import Box, Doping, Mesh
from dsim.device.gating import find_channel
from dsim.errors import DsimWarning, InputError
from dsim.extract.comparison import Comparison
from dsim.extract.comparison.barrier import barrier_top
from dsim.netlist import OperatingPoint
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY
from dsim.physics.film import Film
from dsim.physics.mobility.lombardi import low_field
from dsim.shipped import shipped_folder

NM = 1e-7
pytestmark = pytest.mark.filterwarnings("ignore:.*the deck sweeps it")


def example(name, models=None, **params):
    return read_deck(shipped_folder() / "decks" / f"{name}.cir", params=params, models=models)


def solved(deck):
    point = next(Simulation(deck).points(OperatingPoint()))
    return point.values, point.fields()["m1"]


def compared(deck, **settings):
    return Comparison(deck.transistors[0], deck.options, **settings).row(*solved(deck))


def quarter_turned(device):
    """The channel along y, and the gate on the side of greatest x."""

    def turned(parts):
        return [replace(p, box=Box(-p.box.y1, -p.box.y0, p.box.x0, p.box.x1)) for p in parts]

    parts = {name: turned(getattr(device, name)) for name in ("regions", "dopings", "contacts")}
    return replace(device, mesh=Mesh(-device.mesh.y[::-1], device.mesh.x), channels=(), **parts)


@pytest.mark.parametrize(
    ("name", "length", "thickness", "oxides"),
    [
        ("double_gate_130nm", 130, 10, [1, 1]),
        ("double_gate_30nm", 30, 10, [1, 1]),
        ("soi_5nm", 500, 5, [3]),
        ("soi_20nm", 500, 20, [3]),
        ("nmos_80nm", 80, 300, [1.6]),
    ],
)
def test_the_papers_devices_are_measured(name, length, thickness, oxides):
    body = find_channel(example(name).transistors[0].device)
    metals = [gate for gate in (body.gate, body.back_gate) if gate and gate.workfunction]
    found = np.array([body.length, body.thickness, *(gate.oxide for gate in metals)])
    assert found * 1e3 == pytest.approx([length, thickness, *oxides])


def test_without_junctions_the_gate_marks_the_channel():
    device = example("double_gate_30nm").transistors[0].device
    body = find_channel(replace(device, dopings=[Doping(1e19)]))
    assert body.length * 1e3 == pytest.approx(30, abs=1.5)


@pytest.mark.filterwarnings("ignore:id_compact assumes")
@pytest.mark.parametrize("film", [None, 0.02])
def test_the_orientation_does_not_matter(film):
    device = mosfet(length=0.1, oxide=0.002, doping=1e18, film=film)
    rows = [compared(biased(d, (0.5, 0.8, 0, 0))) for d in (device, quarter_turned(device))]
    assert rows[1] == pytest.approx(rows[0], rel=1e-4)


def test_exchanging_source_and_drain_changes_signs_only():
    forward = compared(example("double_gate_30nm", vg=0.9, vb=0.3, vd=0.2))
    backward = compared(example("double_gate_30nm", vg=0.7, vb=0.1, vd=-0.2))
    expected = {name: -v for name, v in forward.items()} | {"ballistic_ratio": 0}
    assert backward | {"ballistic_ratio": 0} == pytest.approx(expected, rel=1e-4)


def test_the_barrier_holds_the_gates_charge_and_moves_to_the_source():
    deck = example("double_gate_130nm", vg=1.2, vb=1.2, vd=0)
    body = find_channel(deck.transistors[0].device)
    top = barrier_top(body, solved(deck)[1], 300.15)
    assert CHARGE * top.sheet_density == pytest.approx(3.909e-6, rel=0.03)  # Poisson-Boltzmann
    gauss = -CHARGE * top.sheet_density / (2 * 11.7 * VACUUM_PERMITTIVITY)
    assert top.back_field == pytest.approx(gauss, rel=1e-3)
    saturated = solved(example("double_gate_130nm", vg=0.8, vb=0.8, vd=1.2))[1]
    assert barrier_top(body, saturated, 300.15).position < 15 * NM


def test_a_long_double_gate_averages_lombardis_mobility_over_its_fields():
    """By Gauss's law each interface's electrons are spread evenly from zero to its field."""
    charge = 3.909e-6  # C/cm^2, by Poisson-Boltzmann
    fields = np.linspace(0, charge / (2 * 11.7 * VACUUM_PERMITTIVITY), 10001)
    values, _ = solved(example("double_gate_130nm", lg=1, vg=1.2, vb=1.2))
    expected = low_field(fields, *UNDOPED).mean() * charge * 5e-3
    assert values["id(m1)"] == pytest.approx(expected, rel=0.02)


def test_a_long_double_gate_agrees_with_the_compact_model():
    row = compared(example("double_gate_130nm", lg=1, vg=0, vb=1.2))
    assert row["id_compact"] == pytest.approx(row["id"], rel=0.08)  # the model's stated accuracy
    assert 0 < row["ballistic_ratio"] < 0.05


@pytest.mark.parametrize(("thickness", "roughness"), [(5, 0), (20, 1)])
def test_the_simulated_film_has_the_mobility_of_its_subbands(thickness, roughness):
    deck = example(f"soi_{thickness}nm", {"n.roughness": roughness}, vg=1.5, vd=1e-3)
    fields = solved(deck)[1]
    stack = SoiStack(Film(thickness * NM, 5e15), roughness=roughness)
    states = [stack.at(gate) for gate in (1.4, 1.6, 1.8)]
    body = find_channel(deck.transistors[0].device)
    density = barrier_top(body, fields, 300.15).sheet_density
    expected = np.interp(
        density, *np.transpose([(s.bands.sheet_density, s.mobility) for s in states])
    )
    lines, rows = body.main.lines, body.main.rows
    column = fields["electron_mobility_x"][lines[len(lines) // 2], rows[len(lines) // 2]]
    assert column == pytest.approx(expected, rel=0.01)


def test_what_the_models_do_not_cover_is_said():
    pmos = biased(mosfet(polarity=-1))
    with pytest.raises(InputError, match="electrons only"):
        Comparison(pmos.transistors[0], pmos.options)
    bulk = biased(mosfet())
    with pytest.raises(InputError, match="no compact model"):
        Comparison(bulk.transistors[0], bulk.options, vsat=2e7)
    doped = biased(mosfet(film=0.02, doping=1e18, surfmodel="lombardi", fieldmob=True))
    with pytest.warns(DsimWarning, match="no doping or fixed charge"):
        Comparison(doped.transistors[0], doped.options)
