"""Figures of merit of a transistor in a circuit, and under several sweeps."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from command_line import dsim as command
from shapes import FOLDER, shaped
from transistors import biased, mosfet

import dsim
from dsim.device import Box, Contact, Doping
from dsim.extract.merit.wiring import leads
from dsim.netlist import DC, Sweep
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY

MODEL = ".param" + (FOLDER / "series.cir").read_text().partition(".param")[2]
SWEEP = ".dc vg 0 2 0.1"


def figures(deck):
    return dsim.figures_of_merit(deck, dsim.run(deck))


def circuit(*lines):
    return figures(dsim.parse_deck("\n".join(["title", "vg g 0 0", *lines, MODEL])))


@pytest.fixture(scope="module")
def bare():
    return circuit("vd d 0 0.05", "m1 d g 0 0 nch w=10u", SWEEP)


def test_the_details(bare):
    assert bare.details == {
        "vth_method": "linear",
        "channel_length": pytest.approx(1),
        "threshold_current": pytest.approx(1e-6),
    } | {f"{name}_per_um": pytest.approx(bare[name] / 10) for name in ("ion", "ioff", "gm_max")}


@pytest.mark.parametrize(
    "wiring",
    [
        ["rd dd d 20", "rs s 0 20"],
        ["r1 dd a 20", "r2 dd a 20", "va a b 0", "l1 b c 1n", "r3 c d 10", "rs s 0 20"],
    ],
)
def test_series_resistors_give_extrinsic_figures(bare, wiring):
    found = circuit("vd dd 0 0.05", *wiring, "m1 d g s 0 nch w=10u", SWEEP)
    assert found.details["extrinsic"]
    assert "vds = 0.05 V, extrinsic" in found.conditions["ion"]
    assert 0.05 / found["ion"] == pytest.approx(0.05 / bare["ion"] + 40, rel=0.002)
    assert found["vth_cc"] == pytest.approx(bare["vth_cc"], abs=0.001)


def test_a_floating_body(bare):
    found = circuit("vd d 0 0.05", "m1 d g 0 b nch w=10u", SWEEP)
    assert found.details["floating_body"]
    assert found["vth_cc"] == pytest.approx(bare["vth_cc"], abs=0.02)


def test_the_sweep_that_turns_the_transistor_on_gives_the_figures():
    deck = shaped("two_dc")
    results = dsim.run(deck)
    both, first = (dsim.figures_of_merit(deck, given) for given in (results, results["dc"]))
    assert dict(both) == dict(first)
    assert both.details["vth_method"] == "sqrt"


@pytest.mark.parametrize("sign", [1, -1])
def test_the_body_effect_of_a_long_channel(sign):
    gates, bulks = tuple(sign * np.arange(0, 1.6, 0.1)), (0, -sign, -2 * sign)
    deck = biased(mosfet(10, polarity=sign, rows=24), (sign * 0.05, 0, 0, 0))
    found = figures(replace(deck, analyses=(DC((Sweep("vg", gates), Sweep("vb", bulks))),)))
    gamma = np.sqrt(2 * CHARGE * 11.7 * VACUUM_PERMITTIVITY * 1e17) / (3.9e6 * VACUUM_PERMITTIVITY)
    # The same charge needs more band bending over a deeper depletion: kT/q ln of the depths' ratio.
    near, far = 0.827, 2.827
    bending = 0.0259 * np.log(far / near) / 2
    shift = bending + gamma * (np.sqrt(far + bending) - np.sqrt(near))
    assert found["body_effect"] == pytest.approx(1e3 * shift / 2, rel=0.015)
    assert found["gamma"] == pytest.approx(shift / (np.sqrt(far) - np.sqrt(near)), rel=0.015)


def test_a_sweep_of_the_temperature_gives_each_curve_its_own():
    found = circuit("vd d 0 0.05", "m1 d g 0 0 nch w=10u", f"{SWEEP} temp 27 127 100")
    assert "changes the circuit" in found.left_out["vth"]
    _, hot = found.curves
    assert hot["at"] == {"temp": 127}
    alone = circuit("vd d 0 0.05", "m1 d g 0 0 nch w=10u", SWEEP, ".temp 127")
    assert {name: hot[name] for name in alone} == pytest.approx(dict(alone), rel=1e-4)


def test_a_junction_fet_takes_the_length_of_its_gates_contact():
    device = mosfet(film=0.1)
    drain, _, source, bulk = device.contacts
    dopings = [Doping(1e17), Doping(-1e19, Box(0.2, 0.8, y1=0.01))]
    gate = Contact("gate", Box(0.3, 0.7, 0, 0))
    deck = biased(
        replace(device, dopings=dopings, contacts=[drain, gate, source, bulk]), [0.05, 0, 0, 0]
    )
    found = figures(replace(deck, analyses=(DC((Sweep("vg", tuple(np.arange(-1, 0.5, 0.1))),)),)))
    assert "the gate touches the body" in found.notes["channel_length"]
    assert found["ion"] > 0


def test_the_length_and_the_current_can_be_set(bare):
    lines = "vd d 0 0.05", "m1 d g 0 0 nch w=10u", SWEEP
    shorter = circuit(*lines, ".options channel_length=0.5")
    higher = circuit(*lines, ".options threshold_current=2u")
    assert shorter["vth_cc"] == pytest.approx(higher["vth_cc"])
    assert higher["vth_cc"] > bare["vth_cc"] + 0.02
    unreached = circuit(*lines, ".options threshold_current=1")
    assert "never passes" in unreached.left_out["vth_cc"]
    assert unreached["vth"] == bare["vth"]
    with pytest.warns(dsim.DsimWarning, match="the channel length is in um"):
        circuit(*lines, ".options channel_length=1u")


def test_a_study_takes_the_flags_and_marks_the_method(tmp_path):
    flags = "--vary", "vd=0.2,0.21", "--channel-length", "2", "--no-plot", "-q", "-o", tmp_path
    assert command("study", FOLDER / "series.cir", *flags) == 0
    rows = list(csv.DictReader((tmp_path / "study.csv").read_text().splitlines()))
    assert [row["vth_method"] for row in rows] == ["linear", "sqrt"]
    assert float(rows[0]["threshold_current"]) == pytest.approx(5e-7)
    assert float(rows[0]["ion_per_um"]) == pytest.approx(float(rows[0]["ion"]) / 10)
    assert rows[0]["extrinsic"]


@pytest.mark.parametrize(("other", "outer"), [("", "dd"), ("g1 d 0 g 0 1u", "d")])
def test_a_resistor_that_carries_a_controlled_current_is_not_in_series(other, outer):
    lines = ["title", "vg g 0 0", "vd dd 0 1", "rd dd d 1k", other, "m1 d g 0 0 nch w=10u", MODEL]
    deck = dsim.parse_deck("\n".join(lines))
    assert leads(deck, deck.transistor(), ["vg"])[0].node == outer
