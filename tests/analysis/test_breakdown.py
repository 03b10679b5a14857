"""A sweep into breakdown follows the curve, or stops and names the voltage."""

import re

import numpy as np
import pytest
from transistors import junction, mosfet, sweep

from dsim.analysis import Simulation, breakdown
from dsim.errors import ConvergenceError, DsimWarning
from dsim.netlist import DC, Deck, Passive, Source, Sweep, Transistor
from dsim.solver.newton import Diverged
from dsim.solver.tracing import Tracer

DEVICE = mosfet(0.8, 0.015, 1e17, srh=True, concmob=True, fieldmob=True, avalanche=True)


def driven(source, values, *passives, gate=2):
    deck = Deck(
        title="snapback",
        transistors=(Transistor("m1", ("d", "g", "0", "0"), DEVICE, 1e-6),),
        sources=(source, Source("vg", "v", ("g", "0"), gate)),
        passives=passives,
    )
    return Simulation(deck).run(DC((Sweep(source.name, tuple(values)),)), "none")


@pytest.fixture(scope="module")
def curve():
    return driven(Source("i1", "i", ("0", "d"), 0), np.geomspace(2e-4, 1e-2, 40))


def test_a_current_source_follows_the_snapback(curve):
    assert 0 < curve["v(d)"].argmax() < 20
    assert curve["v(d)"][-1] < curve["v(d)"].max() / 2


def test_a_voltage_source_stops_at_the_turn_and_keeps_its_points(curve):
    with pytest.raises(ConvergenceError, match="m1 breaks down at") as caught:
        sweep(DEVICE, (0, 2, 0, 0), "vd", [4, 8, 20])
    named = float(re.search(r"vds = (\S+) V", str(caught.value))[1])
    assert 1 <= named / curve["v(d)"].max() < 1.005  # the curve's points straddle its turn
    assert list(caught.value.partial["vd"]) == [4, 8]


def test_a_small_resistor_jumps_along_its_load_line_and_says_so(curve):
    load = Passive("r1", "r", ("a", "d"), 1e3)
    with pytest.warns(DsimWarning) as caught:
        result = driven(Source("v1", "v", ("a", "0"), 0), [9, 12, 9, 6], load)
    events = [re.search("m1 (.*?) at", str(warning.message))[1] for warning in caught]
    assert events == ["breaks down", "drops out of breakdown"]
    assert result["id(m1)"][2] > 10 * result["id(m1)"][0]
    on_curve = np.interp(np.log(result["id(m1)"][:3]), np.log(curve["i1"]), curve["v(d)"])
    assert result["v(d)"][:3] == pytest.approx(on_curve, rel=5e-3)


@pytest.mark.filterwarnings("error")
def test_a_large_resistor_follows_the_curve_in_silence(curve):
    load = Passive("r1", "r", ("a", "d"), 2e4)
    result = driven(Source("v1", "v", ("a", "0"), 0), [20, 30, 60], load)
    on_curve = np.interp(np.log(result["id(m1)"]), np.log(curve["i1"]), curve["v(d)"])
    assert result["v(d)"] == pytest.approx(on_curve, rel=5e-3)


def test_a_curve_that_is_lost_in_breakdown_stops_and_says_so(monkeypatch):
    def lost(*_):
        raise Diverged("the curve cannot be followed")

    monkeypatch.setattr(Tracer, "advance", lost)
    monkeypatch.setattr(breakdown, "MAX_LOST", 1)
    with pytest.raises(ConvergenceError, match="without impact ionisation") as caught:
        sweep(junction(1e17, avalanche=True), (0, 0), "vc", [10, 20])
    assert 10 < float(re.search(r"= -?(\S+) V and", str(caught.value))[1]) < 15
