"""Operating points of circuits, with and without transistors."""

from dataclasses import replace

import numpy as np
import pytest
from transistors import mosfet, operate

from dsim.analysis import Simulation
from dsim.netlist import DC, Deck, OperatingPoint, Options, Passive, Source, Sweep, Transistor

NMOS, PMOS = (mosfet(polarity=sign, rows=8, concmob=True, srh=True) for sign in (1, -1))
SUPPLY = Source("vdd", "v", ("vdd", "0"), 2.0)


def solve(deck):
    return next(Simulation(deck).points(OperatingPoint())).values


def inverter(into, out):
    return (
        Transistor(f"mn{out}", (out, into, "0", "0"), NMOS, 1e-6),
        Transistor(f"mp{out}", (out, into, "vdd", "vdd"), PMOS, 2e-6),
    )


def test_floating_and_stacked_sources_with_spices_signs():
    values = solve(
        Deck(
            sources=(
                Source("v1", "v", ("0", "a"), -5),
                Source("v2", "v", ("b", "a"), 1),
                Source("v3", "v", ("c", "d"), 2),
                Source("i1", "i", ("0", "d"), 1e-3),
            ),
            passives=(
                Passive("r1", "r", ("b", "c"), 1e3),
                Passive("l1", "l", ("d", "e"), 1.0),
                Passive("r2", "r", ("e", "0"), 1e3),
            ),
        )
    )
    voltages = {"v(a)": 5, "v(b)": 6, "v(c)": 4.5, "v(d)": 2.5, "v(e)": 2.5}
    flows = {"i(v1)": 1.5e-3, "i(v2)": -1.5e-3, "i(v3)": 1.5e-3, "i(l1)": 2.5e-3}
    assert values == pytest.approx(voltages | flows)


@pytest.mark.parametrize(("current", "temperature"), [(1e-14, 300), (1e-3, 300), (1e-5, 77)])
def test_a_current_source_biases_a_diode_connected_transistor(current, temperature):
    deck = Deck(
        transistors=(Transistor("m1", ("d", "d", "0", "0"), NMOS, 1e-6),),
        sources=(Source("i1", "i", ("0", "d"), current),),
        options=Options(temperature=temperature),
    )
    voltage = solve(deck)["v(d)"]
    direct = operate(NMOS, (voltage, voltage, 0, 0), temperature=temperature).values["id(m1)"]
    assert direct == pytest.approx(current, rel=1e-5, abs=0)


def test_the_node_between_two_off_transistors_is_set_by_their_leakage():
    stack = [("vdd", "off", "mid", "0"), ("mid", "off", "0", "0")]
    deck = Deck(
        transistors=tuple(Transistor(f"m{k}", nodes, NMOS, 1e-6) for k, nodes in enumerate(stack)),
        sources=(SUPPLY, Source("vg", "v", ("off", "0"), -0.1)),
    )
    middle = solve(deck)["v(mid)"]
    upper = operate(NMOS, (2, -0.1, middle, 0)).values["is(m1)"]
    lower = operate(NMOS, (middle, -0.1, 0, 0)).values["id(m1)"]
    assert 0 < lower < 1e-13
    assert -upper == pytest.approx(lower, rel=1e-4, abs=0)


LATCH = Deck(transistors=(*inverter("a", "b"), *inverter("b", "a")), sources=(SUPPLY,))


@pytest.mark.parametrize(("high", "low"), ["ab", "ba"])
def test_nodeset_picks_the_state_of_a_latch(high, low):
    values = solve(replace(LATCH, nodeset={high: 1.7}))
    assert (values[f"v({high})"], values[f"v({low})"]) == pytest.approx((2, 0), abs=1e-6)


def test_a_nodeset_far_from_the_solution_does_no_harm():
    deck = Deck(transistors=inverter("0", "out"), sources=(SUPPLY,), nodeset={"out": 0.0})
    assert solve(deck)["v(out)"] == pytest.approx(2, abs=1e-6)


def test_a_sweep_jumps_where_a_latch_flips():
    deck = replace(
        LATCH,
        sources=(SUPPLY, Source("vin", "v", ("in", "0"))),
        passives=(Passive("r1", "r", ("in", "a"), 1e3),),
        nodeset={"a": 0.0},
    )
    up = np.linspace(0, 2, 9)
    output = Simulation(deck).run(DC((Sweep("vin", (*up, *up[-2::-1])),)))["v(b)"]
    assert output[[0, 8, 16]] == pytest.approx([2, 0, 2], abs=1e-3)
    assert (output[:8] - output[:8:-1]).max() > 1.5
