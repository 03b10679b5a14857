"""The automatic mesh, and doping averaged over the boxes."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from command_line import dsim as command
from sample_decks import CIDER, CODECS, NETLIST, device_of, marked, refusal

import dsim
from dsim import OXIDE, SILICON, AutoMesh, Box, Contact, Device, Doping, InputError, Mesh, Region
from dsim.device.automesh.spacing import Demand, Stretch
from dsim.device.layout import Layout, around_nodes
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY, thermal_voltage

pytestmark = pytest.mark.filterwarnings("error::dsim.DsimWarning")


def mosfet(mesh, length=0.5, xj=0.1, shape="uniform"):
    ends = [Box(x1=0.02, y1=xj), Box(x0=length - 0.02, y1=xj)]
    return Device(
        mesh,
        [Region(SILICON, Box(-0.3, length + 0.3, 0, 1)), Region(OXIDE, Box(0, length, -0.01, 0))],
        [Doping(-1e17), *(Doping(1e19, box, shape, length=0.02) for box in ends)],
        [
            Contact("drain", Box(length + 0.2, y0=0, y1=0)),
            Contact("gate", Box(0, length, -0.01, -0.01)),
            Contact("source", Box(x1=-0.2, y0=0, y1=0)),
            Contact("bulk", Box(y0=1)),
        ],
    )


def dose(device):
    """Of donors, in um^2 cm^-3."""
    layout, mesh = Layout(device), device.mesh
    quarters = np.outer(np.diff(mesh.x), np.diff(mesh.y)) / 4 * layout.semiconductor
    return (layout.donors * around_nodes(quarters)).sum()


def slab(doping, lines=4):
    mesh = Mesh(np.linspace(0, 1, lines), np.linspace(0, 1, lines) ** 2)
    contacts = [Contact("bulk", Box(y0=1))]
    return Device(mesh, [Region(SILICON)], [doping], contacts, average_doping=True)


POINT, WIDTH = Box(0.43, 0.43, 0.52, 0.52), 0.013


@pytest.mark.parametrize(
    ("doping", "area"),
    [
        (Doping(1e18, Box(0.21, 0.64, 0.13, 0.14)), 0.43 * 0.01),
        (Doping(1e18, POINT, location=0.1, lateral_ratio=0.5), 0.2 * 0.1),
        (Doping(1e18, POINT, "gaussian", length=WIDTH), math.pi * WIDTH**2),
        (Doping(1e18, POINT, "linear", length=WIDTH, lateral_ratio=2), 2 * WIDTH**2),
        (Doping(1e18, POINT, "erfc", length=WIDTH), 4 / math.pi * WIDTH**2),
        (
            Doping(1e18, POINT, "exponential", length=WIDTH, lateral="rotate"),
            2 * math.pi * WIDTH**2,
        ),
        (Doping(1e18, POINT, table=((0, 1), (0.01, 1), (0.02, 0))), 0.03**2),
    ],
)
def test_the_boxes_hold_the_whole_dose_of_a_profile_that_misses_every_node(doping, area):
    assert dose(slab(doping)) == pytest.approx(1e18 * area, rel=2e-3)


def test_the_mean_of_a_box_tends_to_the_value_at_its_node_in_second_order():
    doping = Doping(1e18, POINT, "gaussian", length=0.3)

    def miss(lines):
        averaged = slab(doping, lines)
        sampled = replace(averaged, average_doping=False)
        return abs(Layout(averaged).donors - Layout(sampled).donors)[1:-1, 1:-1].max()

    assert miss(21) / miss(41) == pytest.approx(4, rel=0.1)


def test_averaging_keeps_a_doping_within_its_domain():
    regions = [Region(SILICON, domain=1), Region(SILICON, Box(x0=2 / 3), domain=2)]
    device = replace(slab(Doping(1e18, domains=(2,))), regions=regions)
    assert dose(device) == pytest.approx(1e18 / 3)


def test_lines_from_a_growing_demand_are_a_geometric_series():
    stretch = Stretch(0.0, 1.0, [Demand([0.0], [0.01], 0.3)])
    spaces = np.diff([0, *stretch.lines(10)])
    assert spaces[1:] / spaces[:-1] == pytest.approx(31**0.1)
    assert stretch.count(1) == round(math.log(31) / 0.3)


@pytest.mark.parametrize("shape", ["uniform", "gaussian"])
def test_every_side_has_a_line_and_a_symmetric_device_a_symmetric_mesh(shape):
    device = mosfet(AutoMesh(), shape=shape)
    x, y = device.mesh.x, device.mesh.y
    assert {-0.3, -0.2, 0, 0.5, 0.7, 0.8} <= set(x) and {-0.01, 0, 1} <= set(y)
    assert x + x[::-1] == pytest.approx(0.5, abs=1e-9)
    assert y[y > 0][0] < 3e-4 and device.average_doping


@pytest.mark.parametrize("shape", ["uniform", "gaussian"])
@pytest.mark.parametrize("name", ["length", "xj"])
def test_lines_have_a_derivative(shape, name):
    start = {"length": 0.5, "xj": 0.25}[name]

    def lines(step):
        mesh = mosfet(AutoMesh(), shape=shape, **{name: start * (1 + step)}).mesh
        return np.append(mesh.x, mesh.y)

    small, large = ((lines(step) - lines(0)) / step for step in (1e-7, 1e-4))
    assert abs(small).max() > 0.05 and small == pytest.approx(large, abs=2e-3)


def test_counts_change_rarely_and_can_be_pinned():
    meshes = [mosfet(AutoMesh(), 0.3 * 1.03**k, shape="gaussian").mesh for k in range(24)]
    assert len({mesh.shape for mesh in meshes}) <= 3  # over a factor of two
    pinned = mosfet(AutoMesh(like=meshes[0]), 5, shape="gaussian").mesh
    assert pinned.shape == meshes[0].shape != mosfet(AutoMesh(), 5, shape="gaussian").mesh.shape
    with pytest.raises(InputError, match="other sides"):
        mosfet(AutoMesh(like=meshes[0]))


def test_the_mesh_follows_a_changed_device_and_refinement_keeps_the_averaging():
    device = pickle.loads(pickle.dumps(mosfet(AutoMesh())))
    deeper = mosfet(AutoMesh(), xj=0.2)
    assert replace(device, dopings=deeper.dopings).mesh == deeper.mesh != device.mesh
    finer = device.refined(2)
    assert np.array_equal(finer.mesh.x[::2], device.mesh.x)
    assert dose(finer) == pytest.approx(dose(device)) == pytest.approx(1e19 * 2 * 0.32 * 0.1)
    assert np.prod(mosfet(AutoMesh(0.5)).mesh.shape) < np.prod(device.mesh.shape) / 3


def test_a_device_turned_on_its_side_gets_the_same_lines():
    device = mosfet(AutoMesh(), shape="gaussian")

    def turned(parts):
        return [replace(p, box=Box(-p.box.y1, -p.box.y0, p.box.x0, p.box.x1)) for p in parts]

    other = Device(AutoMesh(), *map(turned, (device.regions, device.dopings, device.contacts)))
    assert other.mesh.y == pytest.approx(device.mesh.x, abs=1e-7)
    assert -other.mesh.x[::-1] == pytest.approx(device.mesh.y, abs=1e-7)


def test_a_diode_in_one_dimension_has_the_capacitance_of_its_depleted_layer():
    diode = Device(
        AutoMesh(one_dimensional=True),
        [Region(SILICON, Box(0, 4))],
        [Doping(-1e16, Box(x1=2)), Doping(1e16, Box(x0=2))],
        [Contact("anode", Box(0, 0)), Contact("cathode", Box(4, 4))],
    )
    result = dsim.solve(diode, anode=-3, cv=1e3)
    kt = thermal_voltage(300.15)
    bending = 3 + 2 * kt * math.log(1e16 / SILICON.intrinsic_density(300.15)) - 2 * kt
    per_area = math.sqrt(CHARGE * 11.7 * VACUUM_PERMITTIVITY * 5e15 / (2 * bending))
    capacitance = next(result[name][0] for name in result if name.startswith("caa"))
    assert capacitance == pytest.approx(per_area * 1e-8, rel=0.02)


WITHOUT_LINES = {
    "codecs": """+ automesh
+ silicon -0.3 0.8 0 1   oxide 0 0.5 -0.01 0
+ unif -1e17 -9 9 -9 9   unif 1e19 -9 0.02 -9 0.1   unif 1e19 0.48 9 -9 0.1
+ contact 0.7 0.8 0 0   contact 0 0.5 -0.01 -0.01   contact -0.3 -0.2 0 0   contact -0.3 0.8 1 1
""",
    "cider": """+ material num=1 silicon
+ material num=2 oxide
+ domain num=1 material=1 x.l=-0.3 x.h=0.8 y.l=0 y.h=1
+ domain num=2 material=2 x.l=0 x.h=0.5 y.l=-0.01 y.h=0
+ doping unif p.type conc=1e17
+ doping unif conc=1e19 x.h=0.02 y.h=0.1
+ doping unif conc=1e19 x.l=0.48 y.h=0.1
+ electrode x.l=0.7 y.l=0 y.h=0
+ electrode x.l=0 x.h=0.5 y.h=-0.01
+ electrode x.h=-0.2 y.l=0 y.h=0
+ electrode y.l=1
+ models automesh
""",
}


@pytest.mark.parametrize("dialect", WITHOUT_LINES)
def test_both_dialects_and_python_give_the_same_mesh(dialect):
    text = f"{NETLIST}.model nch numos\n{WITHOUT_LINES[dialect]}"
    assert dsim.parse_deck(text).transistor().device.mesh == mosfet(AutoMesh()).mesh
    assert "or else `automesh`" in refusal(text, models={"automesh": False}).cause


@pytest.mark.parametrize("text", [CODECS, CIDER], ids=["codecs", "cider"])
def test_a_deck_with_lines_of_its_own_keeps_its_geometry(text):
    own, automatic = device_of(text), device_of(text, models={"automesh": True})
    assert automatic.mesh.automatic and automatic.average_doping and not own.average_doping
    assert (automatic.regions, automatic.contacts) == (own.regions, own.contacts)
    assert device_of(text, models={"avgdoping": True}).average_doping
    assert not device_of(text, models={"automesh": 1, "avgdoping": False}).average_doping


def test_what_cannot_be_meshed_is_refused():
    cider = f"{NETLIST}.model nch numos\n{WITHOUT_LINES['cider']}"
    assert "give positions" in refusal(cider.replace("electrode y.l=1", "electrode iy.l=3")).cause
    error = refusal(cider + "+ models automesh=500")
    assert "density" in error.cause and marked(error) == "automesh"
    with pytest.raises(InputError, match="where x begins and ends"):
        Device(AutoMesh(), [Region(SILICON)], [], [Contact("bulk", Box(y0=1))])


def test_adapted_lines_can_be_included_in_an_automatic_mesh(tmp_path):
    model = f".model nch numos\n{WITHOUT_LINES['codecs']}".replace("automesh", "automesh=0.3")
    circuit = "title\nvd d 0 0.1\nvg g 0 2\nm1 d g 0 0 nch w=1u\n.op\n"
    (deck := tmp_path / "deck.cir").write_text(circuit + model)
    assert command("run", deck, "--adapt", 0.01, "-o", tmp_path, "-q") == 0
    before = dsim.read_deck(deck).transistor().device.mesh
    deck.write_text(circuit + model + ".include mesh.inc\n")
    after = dsim.read_deck(deck)
    assert set(before.x) <= set(after.transistor().device.mesh.x)
    assert after.transistor().device.mesh.shape != before.shape
    current, finer = (dsim.run(after.varied(refine=n))["op"]["id(m1)"][0] for n in (1, 3))
    assert current == pytest.approx(finer, rel=0.01)
