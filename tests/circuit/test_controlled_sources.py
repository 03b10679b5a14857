"""E, F, G and H against closed forms, alone and around a transistor."""

import numpy as np
import pytest
from sample_decks import CODECS, marked, quietly, refusal

from dsim.analysis import Simulation

MODEL = CODECS[CODECS.index(".model") :]
DRIVE = "t\nv1 in 0 2 ac 1\nr1 in 0 1k\nr2 out 0 100\n"


def run(text):
    deck = quietly(text)
    return Simulation(deck).run(deck.analyses[0], "none")


@pytest.mark.parametrize(
    ("line", "volts"),
    [
        ("e1 out 0 in 0 3", 6),
        ("e1 0 out (0,in) gain=3", 6),
        ("g1 out 0 in 0 1m", -0.2),
        ("g1 0 out vccs in 0 1m m=2", 0.4),
        ("f1 out 0 v1 5", 1),  # i(v1) is -2 mA
        ("h1 out 0 v1 1k", -2),
    ],
)
def test_signs_at_dc_and_in_ac(line, volts):
    point = run(f"{DRIVE}{line}\n.op")
    assert (point["v(out)"][0], point["i(v1)"][0]) == pytest.approx((volts, -2e-3))
    if line[0] in "eh":
        assert abs(point[f"i({line[:2]})"][0]) == pytest.approx(abs(volts) / 100)
    assert run(f"{DRIVE}{line}\n.ac lin 1 1k 1k")["v(out)"][0] == pytest.approx(volts / 2)


def test_copies_of_a_subcircuit_act_as_so_many_in_parallel():
    cell = """.subckt cell a b
        vs a n 0
        rs n 0 500
        f1 0 b vs 2
        h1 p 0 vs 100
        g1 0 b p 0 3m
        e1 q 0 a 0 2
        rq q b 1k
        i1 0 b 1m
        .ends
        .op"""
    stacked = run(f"{DRIVE}x1 in out cell m=3\n{cell}")
    apart = run(DRIVE + "".join(f"x{k} in out cell\n" for k in (1, 2, 3)) + cell)
    for column in "v(out)", "i(v1)", "v(x1.p)":
        assert stacked[column] == pytest.approx(apart[column])


def test_controlled_sources_that_stand_for_resistors():
    by_current = run("t\nv1 a 0 1\nvs a b 0\nh1 b 0 vs 1k\n.op")
    assert by_current["i(vs)"][0] == pytest.approx(1e-3)
    assert run("t\ni1 0 a 1m\ng1 a 0 a 0 1m\n.op")["v(a)"][0] == pytest.approx(1)


def test_a_gyrator_turns_a_capacitor_into_an_inductor():
    gyrator = "t\nv1 in 0 {}\nr1 in a 1k\ng1 0 b a 0 1m\ng2 a 0 b 0 1m\nc1 b 0 1n\n"  # 1 mH
    response = run(gyrator.format("ac 1") + ".ac dec 2 10k 1meg")
    impedance = 2j * np.pi * response["frequency"] * 1e-3
    assert response["v(a)"] == pytest.approx(impedance / (1e3 + impedance))
    step = run(gyrator.format("1") + ".tran 10n 3u uic")
    assert step["v(a)"] == pytest.approx(np.exp(-step["time"] / 1e-6), abs=1e-3)


def test_a_sensed_current_includes_displacement():
    ramp = run("t\nv1 a 0 pwl(0 0 1u 1)\nc1 a 0 1n\nh1 b 0 v1 -1k\n.tran 50n 1u")
    assert ramp["v(b)"][1:] == pytest.approx(1)


@pytest.mark.parametrize(
    ("circuit", "volts"),
    [
        ("r1 in x 1\nr2 x 0 1\ne1 y 0 x 0 8\nc1 y out 1n\nc2 out 0 3n", 1),
        ("c1 in x 2n\nc2 x out 1n\ne1 out 0 0 x 1e9", -2),
    ],
)
def test_under_uic_capacitors_share_what_a_controlled_source_forces(circuit, volts):
    assert run(f"t\nv1 in 0 1\n{circuit}\n.tran 1n 10n uic")["v(out)"] == pytest.approx(volts)


def test_an_amplifier_finds_the_gate_voltage_for_a_current():
    servo = f"""t
        vd p 0 0.1
        vs p d 0
        m1 d g 0 0 nch w=10u
        h1 sense 0 vs 1e6
        vref ref 0 1
        e1 g 0 ref sense 1e5
        {MODEL}.op"""
    point = run(servo)
    gate = point["v(g)"][0]
    assert point["id(m1)"][0] == pytest.approx(1e-6 * (1 - gate / 1e5), rel=1e-7)
    alone = run(f"t\nvd d 0 0.1\nvg g 0 {gate}\nm1 d g 0 0 nch w=10u\n{MODEL}.op")
    assert alone["id(m1)"] == pytest.approx(point["id(m1)"], rel=1e-5)


def test_a_transient_passes_the_corners_of_a_sensed_displacement_current():
    ramp = f"t\nvd d 0 1\nvg g 0 pwl(0 1 1n 1 3n 2)\nm1 d g s 0 nch w=10u\nrs s 0 100\n{MODEL}"
    plain, sensed = (run(f"{ramp}{h}\n.tran 0.1n 2n") for h in ("", "h1 out 0 vg 1meg"))
    assert sensed["v(out)"][-1] == pytest.approx(1e6 * plain["i(vg)"][-1], rel=1e-3)
    assert sensed.points < 2 * plain.points


def test_a_sensed_leakage_current_keeps_its_digits():
    off = f"t\nvd d 0 1\nvg g 0 0\nm1 d g 0 0 nch w=10u\n{MODEL}.dc vg 0 -0.6 -0.2\n"
    leakage = run(off)["i(vd)"]
    assert abs(leakage[-1]) < 1e-15
    assert run(off + "h1 out 0 vd 1e9")["v(out)"] == pytest.approx(1e9 * leakage, rel=1e-4, abs=0)


@pytest.mark.parametrize(
    ("line", "word", "cause"),
    [
        ("e1 out 0 poly(1) in 0 0 1", "poly", "is linear"),
        ("e1 out 0 value={v(in)}", "value", "is linear"),
        ("e1 out 0 table {v(in)} = (0,0) (1,1)", "table", "is linear"),
        ("g1 out 0 cur='v(in)'", "cur", "is linear"),
        ("f1 out 0 poly (1) v1 0 1", "poly", "is linear"),
        ("e1 out 0 in 0 laplace 1", "laplace", "not supported"),
        ("e1 out 0 in 0", "0", "the gain is missing"),
        ("f1 out 0 r1 2", "f1", "unknown voltage source 'r1'"),
        ("e1 out 0 lost 0 2", "e1", "'lost' is floating"),
        ("g1 lost 0 in 0 2", "g1", "'lost' is floating"),
        ("e1 in 0 out 0 2", "e1", "loop of voltage sources"),
    ],
)
def test_refusals(line, word, cause):
    error = refusal(DRIVE + line)
    assert marked(error) == word
    assert cause in error.cause
