"""The CODECS dialect, and the keywords that both dialects have."""

import pytest
from sample_decks import CIDER, CODECS, changed, device_of, marked, quietly, refusal

from dsim.deck import parse_deck
from dsim.device import Box, Channel, Models
from dsim.errors import DsimWarning
from dsim.physics.mobility import LAWS
from dsim.physics.mobility.law import Law

BOTH = pytest.mark.parametrize("start", [CODECS + "+", CIDER + "+ models"], ids=["codecs", "cider"])


def silicon(device):
    return device.regions[1].material


def test_codecs_indices_become_positions():
    device = device_of(changed(CODECS, "3 9 1 1", "3 {3*3} 1 1 workfunction p.polysilicon"))
    assert device.mesh.x == pytest.approx([0.2 * k for k in range(11)])
    assert device.channels == (Channel(Box(0.4, 1.6, 0, 0.201), "top"),)
    assert [c.terminal for c in device.contacts] == ["drain", "gate", "source", "bulk"]
    assert device.contacts[1].box == Box(0.4, 1.6, -0.02, -0.02)
    assert device.contacts[1].workfunction == pytest.approx(4.05 + 1.1245)
    assert device.models == Models(concmob=True, fieldmob=True, surfmodel="hybrid")


def test_codecs_words_flow_freely():
    netlist, model = CODECS.split("numos\n+")
    one_line = model.replace("\n+", "")
    assert quietly(f"{netlist}numos{one_line}") == quietly(CODECS)
    assert quietly(f"{netlist}numos" + one_line.replace(" ", "\n+ ")) == quietly(CODECS)


@pytest.mark.parametrize(
    ("old", "new", "word", "cause"),
    [
        ("silicon", "silcon", "silcon", "did you mean 'silicon'"),
        ("oxide 3 9", "oxide 3 12", "12", "off the mesh"),
        ("oxide 3 9", "oxide 9 3", "3", "out of order"),
        ("oxide 3 9", "oxide 3 3", "oxide", "holds no cell"),
        ("oxide 3 9", "oxide 3 8.5", "8.5", "whole number"),
        ("oxide 3 9 1 2", "oxide 3 9 1", "silicon", "expected a number for IY1"),
        ("ymesh 7 0.201", "ymesh 2 0.201", "ymesh", "out of order"),
        ("ymesh 7 0.201", "ymesh 7 -1", "ymesh", "out of order"),
        ("ymesh 7 0.201", "ymesh 7 0,201", "201", "decimal point"),
        ("xmesh 11 2", "xmesh 1e9 2", "xmesh", "limit"),
        ("ymesh 9 1", "ymesh 99999 1", "nch", "limit of 1,000,000 nodes"),
        ("+ contact 1 11 9 9\n", "+ contact 1 11 9 9 contact 1 1 5 5\n", "contact", "too many"),
        ("contact 1 2 2 2", "contact 1 10 2 2", "contact", "overlap"),
        ("contact 1 2 2 2", "contact 1 2 1 1", "contact", "touches no region"),
        ("channel 0 3 9 2", "channel 0 3 9 3", "channel", "no interface"),
        ("channel 0", "channel 2", "channel", "no interface"),
        ("channel 0", "channel 4", "4", "0 (top)"),
        ("+ channel 0 3 9 2 7\n", "", "surfmob", "needs a channel"),
        ("", "+ avalanche avalanche.an=-1", "-1", "cannot be negative"),
        ("", "+ surfmodel=locl", "locl", "did you mean 'local'"),
        ("", "+ reference=current", "reference", "surfmodel=local"),
        ("", "+ n.vsta=1e7", "n.vsta", "did you mean 'n.vsat'"),
        ("", "+ n.vsat=-1", "n.vsat", "must be positive"),
        ("", "+ xlines 0.5 3", "3", "off the mesh"),
    ],
)
def test_bad_codecs_models_are_marked(old, new, word, cause):
    error = refusal(changed(CODECS, old, new))
    assert marked(error) == word
    assert cause in error.cause


@BOTH
def test_own_keywords(start):
    deck = quietly(
        f"{start} surfmodel=local reference=current sampling=edge nfz=1e8 fieldmodel=sg"
        " muns 800 p.ta=1e-6 p.vsat=8e6 ^concmob srh=true bgn={1-1} devtol 1e-9"
    )
    device = deck.transistors[0].device
    assert device.models == Models(
        fieldmob=True, srh=True, surfmodel="local", reference="current", nfz=1e8
    )
    material = silicon(device)
    assert (material.electrons.surface, material.holes.surface) == ({"mus": 800}, {"ta": 1e-6})
    assert (material.holes.vsat, material.fieldmodel, deck.options.tolerance) == (8e6, "sg", 1e-9)


@BOTH
def test_overrides_come_last(start):
    models = {"CONCMOB": False, "srh": "on", "n.mus": 700, "sampling": "edge"}
    device = device_of(f"{start} muns=800", models=models)
    assert device.models == Models(fieldmob=True, srh=True, surfmodel="hybrid")
    assert silicon(device).electrons.surface == {"mus": 700}
    assert device_of(f"{start} surfmodel=local", models={"surfmob": 0}).models.surfmodel == "bulk"
    assert "did you mean 'surfmodel'" in refusal(start, models={"surfmodl": "local"}).cause


@BOTH
def test_another_law_keeps_only_the_coefficients_that_mean_the_same(start, monkeypatch):
    law = Law(lambda field, c: c.mus, {"mus": (1, 1), "alpha": (1, 1), "Beta": (1, 1)})
    monkeypatch.setitem(LAWS, "mine", law)
    text = f"{start} n.alpha=0.4 n.mus=800 n.tb=0"
    device = device_of(text, models={"surfmodel": "mine", "n.beta": 3})
    assert silicon(device).electrons.surface == {"mus": 800, "Beta": 3}
    assert "n.alpha" in refusal(text, models={"surfmodel": "local", "n.alpha": 1}).cause


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (CODECS, "ymesh 3 0.001 ymesh 7 0.201 ymesh 9 1", "ydebye 2.3e16 ymesh 20 1"),
        (CIDER, "+ y.mesh width", "+ y.mesh debye=2.3e16\n+ y.mesh width"),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_debye_rows_are_those_of_the_report(text, old, new):
    rows = parse_deck(changed(text, old, new)).transistors[0].device.mesh.y[2:13]
    report = [0.1, 0.175, 0.306, 0.536, 0.938, 1.64, 2.87, 5.03, 8.81, 15.4, 27.0]  # nm
    assert 1e3 * rows == pytest.approx(report, rel=3e-3)


@pytest.mark.parametrize("text", [CODECS, CIDER], ids=["codecs", "cider"])
def test_further_lines_move_nothing(text):
    files = {"more.inc": b"+ xlines 1.75 0.3 0.4\n+ ylines -0.01\n"}
    before, after = device_of(text), device_of(text + ".include more.inc", files=files)
    assert sorted({*after.mesh.x} - {*before.mesh.x}) == [0.3, 1.75]
    assert after.mesh.shape == (13, before.mesh.shape[1] + 1)
    assert after.remeshed(before.mesh) == before


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (CODECS, "w=10u", "w=10", "4: the transistor is 10 m wide"),
        (CODECS, "w=10u", "w=10u l=2u", "4: 'l' has no effect"),
        (CODECS, "unif 1e19 0", "unif 1e25 0", r"12: a doping of 1e\+25 looks like m\^-3"),
        (CODECS, "", "+ unif 1e17 0.5 0.55 0 1", "20: this doping reaches no"),
        (CODECS, "", "+ unif 1e17 0 2 0 10nm", "20: lengths in a model are in um"),
        (CODECS, "contact 1 11 9 9", "contact 1 2 3 3", "17: the source and bulk contacts touch"),
        (CODECS, "+ unif 1e19 0 0.4 0 0.15", "+", "16: the source has no junction"),
        (CODECS, "ymesh 3 0.001", "ymesh 3 0.01", "18: the mesh is too coarse"),
        (CODECS, "channel 0 3", "channel 0 1", "18: part of the channel"),
        (CIDER, "iy.high=1", "iy.high=2", "17: the gate contact is on the transistor's semi"),
        (
            CIDER,
            "",
            "+ interface domain=2 neighbor=1 qf=1e-8",
            "25: the fixed charge of this interface",
        ),
        (CIDER, "", "+ interface domain=2 neighbor=1 y.low=0.5 qf=1e11", "25: no such interface"),
        (CIDER, "", "+ mobility material=2 hole mumax=400", "25: majority mobilities have no"),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_likely_slips_are_warned_of(text, old, new, message):
    if "iy.high=2" in new:
        text = changed(text, "surfmob transmob", "")
    with pytest.warns(DsimWarning, match=f"<deck>:{message}"):
        parse_deck(changed(text, old, new))


def test_a_slip_in_a_subcircuit_is_told_once():
    cell = "x1 d cell\nx2 d cell\n.subckt cell d\nm1 d d 0 0 nch w=10\n.ends"
    with pytest.warns(DsimWarning) as caught:
        parse_deck(changed(CODECS, "m1 d g 0 0 nch w=10u", cell).replace("-3e16", "-3e22"))
    assert len(caught) == len({str(warning.message) for warning in caught}) >= 2
