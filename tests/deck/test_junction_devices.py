"""D and Q elements, their models, and MOS models with fewer than four contacts."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from command_line import dsim as command
from command_line import read_table, write_deck

import dsim
from dsim.device.base_link import base_node
from dsim.device.layout import Layout
from dsim.errors import DsimWarning, InputError
from dsim.shipped import shipped_folder

SILICON = """+ x.mesh l=0 n=1
+ x.mesh l=2 n=41
+ material num=1 silicon
+ domain num=1 material=1
+ doping unif n.type conc=1e16
+ doping gauss p.type conc=1e18 x.l=0.6 char.l=0.15
"""
PLANAR = "+ y.mesh w=1 n=2\n+ electrode x.h=0\n+ electrode x.l=2\n"
MODELS = f""".model pn numd
+ options defa=2p defw=7
{SILICON}.model wide numd
+ level=2
+ options defa=10p defl=2u
{SILICON}{PLANAR}.model npn nbjt level=1
+ options defa=1p
{SILICON}"""
CAPACITOR = """.model cap numos
+ x.mesh w=1 n=1
+ y.mesh l=-0.1 n=1
+ y.mesh l=0 n=3
+ y.mesh w=5 h.s=0.0005 h.m=0.5 r=1.5
+ material num=1 oxide
+ material num=2 silicon
+ domain num=1 material=1 y.h=0
+ domain num=2 material=2 y.l=0
+ electrode num=2 iy.h=1
+ electrode num=4 y.l=5
+ contact num=2 n.polysilicon
+ doping unif p.type conc=1e15
"""
CAPACITORS = {
    "cider": "m1 0 g 0 0 cap w=1u\n" + CAPACITOR,
    "codecs": """m1 0 g 0 0 cap w=1u
.model cap numos xmesh 1 0 xmesh 2 1 ymesh 1 -0.1 ymesh 2 0 ydebye 1e15 20 ymesh 40 5
+ oxide 1 2 1 2 silicon 1 2 2 40 unif -1e15 0 1 0 5
+ contact 1 2 40 40 contact 1 2 1 1 workfunction 4.05
""",
    "one dimension": "d1 g 0 cap area=1p\n"
    + "\n".join(line for line in CAPACITOR.splitlines() if "x." not in line and "elec" not in line)
    .replace("numos", "numd")
    .replace("y.", "x.")
    .replace("num=2 n.poly", "num=1 n.poly"),
}


def read(elements, models=MODELS, **changes):
    return dsim.parse_deck(f"title\nva a 0 0.5\nvb b 0 1\n{elements}\n{models}\n.op\n", **changes)


@pytest.mark.parametrize(
    ("line", "nodes", "width"),
    [
        ("d1 a 0 pn", "a0", 2e-6),
        ("d1 a 0 pn area=0 off", "a0", 2e-6),
        ("d1 a 0 pn area=3", "a0", 6e-6),
        ("d1 a b wide area=2 w=3", "ab", 30e-6),
        ("q1 b a 0 npn 4", "ba0", 4e-6),
        ("q1 b a 0 substrate npn area=5", "ba0", 5e-6),
    ],
)
def test_nodes_and_sizes(line, nodes, width):
    device = read(line).transistor()
    assert (device.nodes, device.width) == (tuple(nodes), pytest.approx(width))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("d1 a 0 pn 3", "write area="),
        ("d1 a 0 pn w=1u", "parameter 'w'"),
        ("d1 a 0 pn m=2", "parameter 'm'"),
        ("q1 b a 0 npn ic=0.7", "parameter 'ic'"),
        ("q1 b a npn", "nodes for collector, base, emitter"),
        ("q1 b a 0 pn", "numd model, whose elements begin with D"),
        ("m1 b a 0 0 npn", "nbjt model, whose elements begin with Q"),
        ("d1 a 0 x\n.model x d is=1e-14", "type 'd'"),
        ("q1 b a 0 npn\n.print op id(q1)", "q1 has no id"),
        ("d1 a 0 pn\n.print op cqs(d1)", "for capacitors"),
        (f"q1 b a 0 x\n.model x nbjt level=2\n{SILICON}{PLANAR}", "no emitter contact"),
        (
            f"q1 b a 0 x\n.model x nbjt\n+ options base.depth=0\n{SILICON}",
            "base cannot be at x = 0",
        ),
        (f"q1 b a 0 x\n.model x nbjt\n{SILICON.replace('p.type', 'n.type')}", "has no base"),
        (f"d1 a 0 x\n.model x numd level=7\n{SILICON}", "the level is"),
        ("m1 0 a 0 0 cap\n" + CAPACITOR.replace("+ electrode num=2", "* "), "at least two"),
    ],
)
def test_bad_devices_are_refused(line, message):
    with pytest.raises(InputError, match=message) as error:
        read(line)
    assert error.value.origin


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"d1 a 0 x area=1p\n.model x numd\n{SILICON}+ y.mesh w=1 n=2", "level=2 gives two"),
        (f"d1 a 0 x\n.model x numd\n{SILICON}", "area is 1 m"),
        (f"q1 b a 0 x 1p\n.model x nbjt\n+ options base.depth=1.5\n{SILICON}", "not in the base"),
        (f"m1 b a 0 0 cap w=1u\n{CAPACITOR}", "no drain contact, so node b has no effect"),
    ],
)
def test_slips_are_warned_of(line, message):
    with pytest.warns(DsimWarning, match=message):
        read(line)


@pytest.mark.parametrize(("profile", "position"), [("", 0.55), ("p.type conc=5e18 x.l=0.8", 0.75)])
def test_the_automatic_base_is_the_node_before_the_densest(profile, position):
    further = f"+ doping gauss {profile} char.l=0.05\n" if profile else ""
    layout = Layout(read("q1 b a 0 npn", MODELS + further).transistor().device)
    link = base_node(layout)
    assert (layout.mesh.x[link.line], link.length) == pytest.approx((position, 0.05))


def test_devices_mix_in_subcircuits_and_a_surface_law_passes_them_by():
    inside = ".subckt pair c b\nq1 c b e npn\nd1 e 0 wide\n.ends\nx1 b a pair"
    text = f"title\nva a 0 1.3\nvb b 0 2\n{inside}\n{MODELS}.op\n"
    result = dsim.run(dsim.parse_deck(text, models={"surfmodel": "lombardi"}))["op"]
    assert result["ia(x1.d1)"][0] == pytest.approx(-result["ie(x1.q1)"][0], rel=1e-6, abs=0)
    assert result["ic(x1.q1)"][0] == pytest.approx(-result["i(vb)"][0], rel=1e-6, abs=0)


@pytest.mark.parametrize("form", CAPACITORS)
def test_a_mos_capacitor(form):
    """0.975 Cox at -3 V, from the exact charge of an accumulation layer."""
    with warnings.catch_warnings(action="error"):
        deck = dsim.parse_deck(f"title\nvg g 0 -3 ac 1\n{CAPACITORS[form]}\n.ac lin 1 1meg 1meg\n")
    capacitance = -dsim.run(deck)["ac"]["i(vg)"][0].imag / (2e6 * np.pi)
    assert capacitance == pytest.approx(3.366e-16, rel=1e-3, abs=0)


def test_a_capacitor_on_the_command_line(tmp_path):
    deck = write_deck(tmp_path, f"title\nvg g 0 0\n{CAPACITORS['cider']}.dc vg -3 3 3\n")
    assert command("run", deck, "--cv", "0", "-q", "-o", tmp_path / "out") == 0
    table = read_table(tmp_path / "out" / "dc.csv")
    np.testing.assert_allclose(table["cgg(m1)"], table["cqs(m1)"])
    assert table["cgg(m1)"][-1] > 3.3e-16


@pytest.mark.parametrize("name", ["diode", "bipolar"])
def test_the_examples_read_without_a_warning(name):
    with warnings.catch_warnings(action="error"):
        assert dsim.read_deck(shipped_folder() / "decks" / f"{name}.cir").transistor()


def test_a_suprem_export():
    """Its oxide is dropped, and its depths count from the silicon's surface."""
    path = Path(__file__).with_name("ngspice") / "suprem_diode.cir"
    doping = Layout(dsim.read_deck(path).transistor().device).net_doping[:, 0]
    np.testing.assert_allclose(doping[[0, 10, -1]], [2e16 - 1e19, 2e16 - 1e17, 2e16 - 1e12])


def test_a_switched_transistor_with_a_high_base_resistance():
    """In the first, very short steps, the base's voltage must not follow the solver's residue."""
    model = MODELS.replace("defa=1p", "defa=1p base.length=5 base.area=0.1")
    circuit = "vin in 0 pwl(0 4 1n 0)\nvcc vcc 0 5\nrb in b 8k\nrc vcc c 2.5k\nq1 c b 0 npn 100"
    result = dsim.run(dsim.parse_deck(f"title\n{circuit}\n{model}.tran 0.2n 1n\n"))["tran"]
    through = (result["v(in)"] - result["v(b)"]) / 8e3
    np.testing.assert_allclose(result["ib(q1)"], through, atol=1e-4 * abs(through).max())
    assert (np.diff(result["v(b)"]) < 0).all()


def test_a_bipolar_is_plotted_with_its_own_terminals():
    result = dsim.sweep(read("q1 b a 0 npn").transistor().device, base=[0.6, 0.7], collector=1)
    gummel = dsim.plot(result).axes[-1]
    assert [line.get_label() for line in gummel.lines] == ["ic(q1)", "ib(q1)"]
    fields = result.fields[1]["q1"]
    drawn = dsim.plot(fields).axes[0].lines[0].get_ydata()
    assert np.ptp(drawn + fields["potential"][:, 0]) < 1e-9  # a band edge mirrors the potential


def test_a_wide_pin_diode_behind_an_inductor_stays_quiet():
    """While its current falls along a line, the stored plasma lets its voltage fall smoothly."""
    text = """title
vin in 0 pwl(0 0.85 1n -40)
l1 in a 0.4u
r1 a snubber 80
c1 snubber 0 1n
d1 a 0 pin w=0.05 area=4
.model pin numd level=2
+ x.mesh w=1 n=10
+ y.mesh w=18 n=36
+ material num=1 silicon tn=30n tp=30n
+ domain num=1 material=1
+ electrode x.h=0.5 y.h=0
+ electrode y.l=18
+ doping gauss p.type conc=1e20 y.l=0 char.l=1 lat.unif
+ doping unif n.type conc=1e14
+ doping gauss n.type conc=1e20 y.l=18 char.l=1 lat.unif
+ models srh auger concmob fieldmob
.tran 0.05n 0.6n
"""
    voltage = dsim.run(dsim.parse_deck(text))["tran"]["v(a)"]
    assert np.diff(voltage).max() < 1e-7
