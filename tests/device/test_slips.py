"""A finished device is judged however its numbers arrived, and a good one is left alone."""

import warnings
from dataclasses import replace
from pathlib import Path

import pytest
from sample_decks import CIDER, CODECS, changed, device_of, quietly, refusal

import dsim
from dsim.api.arguments import deck_of
from dsim.device import Box

ROOT = Path(__file__).parents[2]
TRANSFER = ROOT / "decks/nmos_transfer.cir"
GOOD = sorted(
    path
    for folder in ("decks", "tests/reference", "tests/deck/ngspice")
    for path in (ROOT / folder).rglob("*.cir")
)
HOT_WITH_THE_HYBRID_LAW = ("pmos_hot", "poly_gate")


def said(read, *arguments, **keywords):
    """The first line of each warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read(*arguments, **keywords)
    return [str(warning.message).splitlines()[0] for warning in caught]


def assert_says(messages, wanted):
    assert messages
    assert all(wanted in message for message in messages), messages


@pytest.mark.parametrize("path", GOOD, ids=lambda path: path.stem)
def test_a_good_deck_gets_no_warning(path):
    messages = said(dsim.read_deck, path)
    if path.stem in HOT_WITH_THE_HYBRID_LAW:
        assert "knows no temperature" in messages.pop()
    assert messages == []


@pytest.mark.parametrize(
    ("changes", "wanted"),
    [
        ({"params": {"length": "2u"}}, "in um already"),
        ({"params": {"length": 50e-6}}, "in um already"),
        ({"params": {"length": "2u"}, "models": {"automesh": 1}}, "in um already"),
        ({"params": {"tox": 2e-6}}, "the oxide region is only 2e-06 um"),
        ({"params": {"tox": 20}}, "the gate lies 20 um"),
        ({"models": {"n.mumax": 0.14}}, "mumax of electrons in silicon is 0.14"),
        ({"models": {"p.mumax": 40}}, "mumin of holes"),
        ({"models": {"muns": 0.05}}, "mus of electrons"),
        ({"models": {"n.ta": 2.67e-8}}, "critical field"),
        ({"models": {"p.vsat": 1e5}}, "cm/s is usual"),
        ({"models": {"n.lifetime": 20}}, "lifetime"),
        ({"models": {"n.ntref": 1e23}}, "ntref"),
        ({"models": {"surfmodel": "lombardi", "n.mmax": 0.14}}, "mmax of electrons"),
        ({"models": {"dit": 1e15}}, "trap density"),
        ({"models": {"avalanche": True, "avalanche.bn": 1.2e8}}, "avalanche.bn"),
        ({"temperature": 125}, "surfmodel=lombardi follows"),
        ({"temperature": -40, "models": {"tempmob": True, "surfmodel": "local"}}, "local law"),
        ({"temperature": 125, "models": {"surfmob": False}}, "with tempmob"),
        ({"temperature": -196, "models": {"surfmodel": "lombardi"}}, "freeze out"),
        ({"temperature": 400, "models": {"surfmob": False, "tempmob": True}}, "200 to 500 K"),
    ],
)
def test_values_from_outside_the_deck(changes, wanted):
    assert_says(said(dsim.read_deck, TRANSFER, **changes), wanted)
    assert_says(said(dsim.read_deck(TRANSFER).varied, **changes), wanted)


@pytest.mark.parametrize(
    "changes",
    [
        {"temperature": 20},
        {"temperature": 125, "models": {"surfmodel": "lombardi"}},
        {"temperature": 125, "models": {"surfmodel": "darwish"}},
        {"temperature": 125, "models": {"matchmob": True, "tempmob": True}},
        {"params": {"length": 0.02, "tox": 0.0008}, "refine": 4},
        {"models": {"n.tb": 0, "n.ta": 0, "muns": 300, "dit": 1e12, "automesh": 2}},
        {"models": {"btbt": True, "btbt.a": 3.5e21, "btbt.power": 2}},
        {"models": dict.fromkeys(["fermi", "quantum", "avalanche", "btbt"], True)},
    ],
)
def test_unusual_values_that_are_sound(changes):
    assert said(dsim.read_deck, TRANSFER, **changes) == []


def test_the_oxide_under_a_polysilicon_gate_is_measured_too():
    assert "the gate lies 5 um" in said(dsim.new("nmos").varied, params={"tox": 5})[0]


def test_a_length_too_small_for_a_mesh_is_refused_with_its_unit():
    for name, value in ("tox", "20nm"), ("xj", "200n"):
        with pytest.raises(dsim.InputError, match="lengths in a model are in um"):
            dsim.read_deck(TRANSFER, params={name: value})


@pytest.mark.parametrize(
    ("old", "new", "wanted"),
    [
        ("x.low=0.4 x.high=1.6", "x.low=100 x.high=1100", "outside the mesh, at x = 100"),
        ("x.low=0.4 x.high=1.6", "x.low=0.9 x.high=1.2", "moves from x = 0.9"),
        ("number=4 y.low=1", "number=4 y.low=300", "outside the mesh"),
        ("material=1 y.high=0", "material=1 y.low=-0.016 y.high=0", "moves from y = -0.016"),
        ("", "+ contact num=1 workfunction=4.9", "is ohmic"),
        ("", "+ contact num=2 workfunction=0.85", "work function of the gate"),
        ("", "+ interface domain=2 neighbor=1 qf=1e15", "fixed charge"),
        ("2 silicon", "2 silicon permittivity=1.04e-10", "permittivity"),
        ("x.high=0.41", "x.high=0.4", "computed mesh line"),
    ],
)
def test_cards(old, new, wanted):
    assert_says(said(dsim.parse_deck, changed(CIDER, old, new)), wanted)


def test_a_border_on_a_given_line_or_with_averaged_doping_is_in_no_doubt():
    on_line = changed(CIDER, "x.high=0.41", "x.high=0.4")
    quietly(changed(on_line, "+ x.mesh location=2", "+ x.mesh l=0.4 n=3\n+ x.mesh location=2"))
    quietly(on_line, models={"avgdoping": True})


def test_the_codecs_dialect_is_told_no_cider_cure():
    assert_says(said(dsim.parse_deck, changed(CODECS, "9 9", "9 9 workfunction 5")), "ohmic")
    assert "`channel SIDE" in refusal(changed(CODECS, "channel 0 3 9 2 7", "srh")).cause
    no_layer = changed(changed(CIDER, " layer.width=0.1", ""), "surfmob", "surfmodel=local")
    assert "layer.width" in refusal(no_layer).cause


def test_devices_and_decks_from_python():
    device = device_of(CODECS)
    assert said(deck_of, device) == []
    assert_says(said(deck_of, device, {"temperature": 125}), "knows no temperature")
    drain, gate, *others = device.contacts
    gate = replace(gate, box=Box(0.4, 1.6, -20, -20))
    moved = replace(device, contacts=[drain, gate, *others])
    assert_says(said(deck_of, moved), "the gate contact lies outside the mesh")
    deck = quietly(CODECS)
    assert said(deck_of, deck) == []
    assert_says(said(deck_of, deck.with_devices(lambda _: moved)), "outside the mesh")
