import csv
import math
from pathlib import Path

import numpy as np
import pytest
from sample_decks import CIDER, changed, device_of, marked, quietly, refusal

from dsim.deck import parse_deck
from dsim.device import Box, Channel, Interface
from dsim.device.doping import sample
from dsim.errors import DsimWarning

NGSPICE = Path(__file__).parent / "ngspice"
_, *MESH_LINES = csv.reader((NGSPICE / "mesh_lines.csv").read_text().splitlines())


def test_abbreviations_continuations_and_separators():
    short = CIDER
    for old, new in {
        "x.mesh location=2 number=11": "x.m (w 2), (n 10)",
        "h.start=0.001 ratio": "h1 = 1m\n+ * between\n+ + r",
        "domain number=1 material=1 y.high": "region n=1 m=1 y.h",
        "electrode number=1": "elec",
        "electrode number=3": "elec",
        "uniform p.type conc": "unif boron peak.conc",
        "interface domain=2 neighbor=1 layer.width": "int dom=2 nei=1 layer.w",
        "concmob fieldmob surfmob transmob": "conmob field surf trans aval\n+ model ^aval",
        "numos": "numos level=2\n+ title it's {only text\n+ comment so is this",
    }.items():
        short = changed(short, old, new)
    assert quietly(short + "+ end\n+ nonsense") == quietly(CIDER)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("card", "lines"), MESH_LINES)
def test_graded_meshes_are_ciders(card, lines):
    text = changed(CIDER, "width=1 h.start=0.001 ratio=2.5", card).replace("y.low=1", "y.low=9")
    lines = np.array(lines.split(), float)
    mesh = parse_deck(text).transistors[0].device.mesh
    assert mesh.y[1:] == pytest.approx(lines, abs=1e-5 * lines[-1])


def test_boxes_snap_with_ties_to_the_lower_line():
    contact = device_of(changed(CIDER, "x.low=0.4 x.high=1.6", "x.low=0.5 x.high=1.51")).contacts[1]
    assert contact.box == Box(0.4, 1.6, -0.02, -0.02)


def test_materials_contacts_and_options():
    text = changed(CIDER, "2 silicon", "2 silicon eg=1 perm=12 tn=1n cp=1e-30 deg.dc=0.01 deg.dp=0")
    deck = quietly(
        changed(text, "1 oxide", "1 insulator epsilon=8.854e-13")
        + "+ contact num=2 n.poly\n+ options mosfet defa=6 defl=2 tnom=50\n+ output psi ^jn\n"
        "+ method onec ac=direct devtol=1e-9\n+ boundary dom=2 sn=10 qf=1e10"
    )
    (transistor,) = deck.transistors
    oxide, silicon = (region.material for region in transistor.device.regions)
    assert (oxide.permittivity, silicon.permittivity) == pytest.approx((10, 12))
    assert (silicon.gap, silicon.electrons.lifetime, silicon.holes.auger) == (1, 1e-9, 1e-30)
    assert (silicon.electrons.narrowing, silicon.holes.narrowing) == (0.01, 0)
    assert transistor.device.contacts[1].workfunction == 4.05
    assert transistor.device.interfaces[1].neighbor == Interface.OUTSIDE
    assert transistor.width == pytest.approx(30e-6)
    assert (deck.options.nominal_temperature, deck.options.tolerance) == (323.15, 1e-9)
    assert deck.wants_fields


@pytest.mark.parametrize(
    ("cards", "electrons", "holes", "formula"),
    [
        ([], (1340, 1.38e7), (500, 9e6), "ct"),
        (["concmod=sg"], (1340, 1.38e7), (500, 9e6), "sg"),
        (["init"], (1360, 1.1e7), (500, 9e6), "ct"),
        (["concmod=sg fieldmod=sg", "hole init"], (1340, 1.38e7), (500, 1.2e7), "sg"),
        (["hole minor concmod=ar fieldmod=ct init"], (1340, 1.38e7), (461.3, 9e6), "ct"),
        (["init mumax=900", "minor mumax=1 vsat=5e6"], (900, 5e6), (500, 9e6), "ct"),
    ],
)
def test_mobility_sets(cards, electrons, holes, formula):
    text = CIDER + "".join(f"+ mobility material=2 {card}\n" for card in cards)
    silicon = device_of(text).regions[1].material
    assert [(c.mumax, c.vsat) for c in (silicon.electrons, silicon.holes)] == [electrons, holes]
    assert silicon.concmodel == formula


def test_critical_fields_and_a_missing_transmob():
    text = CIDER + "+ mobility material=2 mus=800 ec.a=2e5 ec.b=-1e6\n"
    surface = device_of(text).regions[1].material.electrons.surface
    assert surface == pytest.approx({"mus": 800, "ta": 5e-6, "tb": -1e-12}, abs=0)
    with pytest.warns(DsimWarning, match="without transmob"):
        device = parse_deck(changed(text, " transmob", "")).transistors[0].device
    assert device.regions[1].material.electrons.surface == {"mus": 800, "ta": 0, "tb": 0}


def test_channels_are_laid_only_for_a_surface_law():
    bulk = changed(CIDER, "surfmob transmob", "")
    assert device_of(bulk).channels == ()
    channels = device_of(bulk, models={"surfmodel": "local"}).channels
    assert channels == (Channel(Box(0.4, 1.6, 0, 1), "top", depth=0.1),)
    bare = changed(CIDER, " layer.width=0.1", "")
    with pytest.warns(DsimWarning, match="surfmob has no effect"):
        assert parse_deck(bare).transistors[0].device.models.surfmodel == "bulk"
    assert "layer.width" in refusal(bare, models={"surfmodel": "local"}).cause


def test_a_trench_has_a_channel_on_each_wall():
    device = device_of((NGSPICE / "trench.cir").read_text())
    boxes = {channel.side: list(vars(channel.box).values()) for channel in device.channels}
    assert boxes == {
        "top": pytest.approx([0.4, 0.7, 0.5, 1]),
        "right": pytest.approx([0, 0.4, 0, 0.5]),
        "left": pytest.approx([0.7, 1.1, 0, 0.5]),
    }


@pytest.mark.parametrize(
    ("card", "expected"),
    [
        ("gauss x.l=0.2 x.h=0.8 y.l=-0.3", math.exp(-(0.5**2) - 0.75**2)),
        ("erfc lat.lin x.l=1.4 y.l=-0.2 ratio=2", math.erfc(0.5) * 0.5),
        ("exp lat.unif y.l=0 location=0.2", math.exp(-0.5)),
        ("lin lat.rotate x.l=0.88 y.h=-0.08 ratio=2", 0.75),
        ("gauss x.axis lat.unif x.l=0.6", math.exp(-1)),
        ("gauss", math.exp(-((0.49 / 0.4) ** 2))),  # from the middle of the mesh
        ("unif lat.gauss x.l=0.8 y.h=0", math.exp(-0.25)),
        ("ascii infile=p lat.unif y.l=-0.06", 2.5),
        ("ascii infile=p lat.unif y.l=-1", 3),  # the last value holds
        ("ascii infile=p x.l=0.92 y.l=0", 1 * 3),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_doping_at_the_middle_of_the_surface(card, expected):
    text = f"{CIDER}+ doping p.type conc=1e16 char.l=0.4 {card}"
    deck = parse_deck(text, files={"p": b"2\n0.1 2e16\n0.2 3e16\n"})
    device = deck.transistors[0].device
    assert sample(device.dopings[-1], device.mesh)[5, 1] == pytest.approx(-1e16 * expected)


@pytest.mark.parametrize(
    ("card", "word", "cause"),
    [
        ("dopping unif conc=1", "dopping", "did you mean 'doping'"),
        ("doping guass conc=1", "guass", "did you mean 'gauss"),
        ("doping gauss conc=1e17 char.l=0,2", "2", "decimal point"),
        ("doping gauss conc=1e17 l=1", "l", "ambiguous"),
        ("doping gauss", "doping", "needs concentration="),
        ("doping conc=1e17", "doping", "needs a shape"),
        ("doping unif conc=1e17 x.l=2 x.h=1", "1", "inside out"),
        ("doping unif conc=1e17 domains=2,3", "3", "no domain card"),
        ("doping suprem3 infile=a", "suprem3", "not supported"),
        ("conc=1e17", "conc", "`+ +`"),
        ("material num=3 gaas", "gaas", "not supported"),
        ("material num=2 oxide", "2", "defined twice"),
        ("mobility mat=2 fieldmod=ga", "ga", "not supported"),
        ("mobility mat=7", "7", "no material card"),
        ("models conc", "conc", "ambiguous"),
        ("electrode", "electrode", "1 (drain)"),
        ("electrode num=4 ix.l=12", "12", "off the mesh"),
        ("x.mesh l=1 n=20", "x.mesh", "out of order"),
        ("x.mesh w=1", "x.mesh", "needs number"),
        ("x.mesh w=1 h.s=1e-8", "x.mesh", "limit"),
    ],
)
def test_bad_cards_are_marked(card, word, cause):
    error = refusal(f"{CIDER}+ {card}")
    assert marked(error) == word
    assert cause in error.cause
