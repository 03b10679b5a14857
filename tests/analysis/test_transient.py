"""Transients against closed forms, and the conservation of charge."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from transistors import biased, mosfet, sweep

from dsim.analysis import Simulation
from dsim.deck import read_deck
from dsim.discrete.overdraft import without_overdraft
from dsim.netlist import Deck, Options, Passive, Source, Transient
from dsim.netlist.waveforms import PiecewiseLinear, Pulse, Sine
from dsim.solver.options import SolverOptions


def low_pass(waveform, **extras):
    """With a time constant of 1 us."""
    return Deck(
        sources=(Source("v1", "v", ("in", "0"), waveform=waveform),),
        passives=(Passive("r1", "r", ("in", "out"), 1e3), Passive("c1", "c", ("out", "0"), 1e-9)),
        **extras,
    )


def tank(**extras):
    """A charged capacitor that rings down through an inductor and a resistor."""
    passives = (
        Passive("c1", "c", ("a", "0"), 1e-9, initial=1.0),
        Passive("l1", "l", ("a", "b"), 1e-3),
        Passive("r1", "r", ("b", "0"), 400),
    )
    return Deck(passives=passives, **extras)


def ringing(time):
    decay, omega = 2e5, np.sqrt(1e12 - 4e10)
    return np.exp(-decay * time) * (np.cos(omega * time) + decay / omega * np.sin(omega * time))


def sine_response(time):
    x = time * 1e6
    return (np.sin(x) - np.cos(x) + np.exp(-x)) / 2


SINE = Sine(0, 1, 1e6 / (2 * np.pi))


@pytest.mark.parametrize(
    ("circuit", "node", "exact", "order"),
    [(partial(low_pass, SINE), "v(out)", sine_response, 3), (tank, "v(a)", ringing, 2)],
    ids=["rc", "rlc"],
)
def test_the_order_in_the_step_is_three_or_with_an_inductor_two(circuit, node, exact, order):
    errors = []
    for step in 4e-8, 2e-8, 1e-8:
        deck = circuit(options=Options(reltol=1e3, vntol=1.0, abstol=1.0))
        result = Simulation(deck).run(Transient(step, 5e-6, max_step=step, uic=True))
        errors.append(abs(result[node] - exact(result["time"]))[result["time"] > 4e-6].max())
    assert errors[-1] < 2e-4
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx(order, abs=0.2)


def test_the_step_follows_the_tolerance():
    runs = [
        Simulation(tank(options=Options(reltol=reltol))).run(
            Transient(1, 2e-5, max_step=1, uic=True)
        )
        for reltol in (1e-3, 1e-5)
    ]
    coarse, fine = (abs(run["v(a)"] - ringing(run["time"])).max() for run in runs)
    assert fine < coarse / 5 and coarse < 1e-2
    assert len(runs[0]["time"]) < len(runs[1]["time"]) < 1500


def test_steps_land_on_corners_and_respect_start_and_limit():
    deck = low_pass(Pulse(0, 1, 1e-6, 1e-7, 2e-7, 1e-6, 3e-6))
    result = Simulation(deck).run(Transient(1e-6, 8e-6, start=2e-6, max_step=1e-7))
    time = result["time"]
    assert (time[0], time[-1]) == (2e-6, 8e-6)
    assert np.diff(time).min() > 0 and np.diff(time).max() <= 1e-7 * (1 + 1e-6)
    for corner in 2.1e-6, 2.3e-6, 4e-6, 4.1e-6, 5.1e-6, 5.3e-6, 7e-6, 7.1e-6:
        assert abs(time - corner).min() < 1e-18


def test_a_stiff_circuit_does_not_ring_and_takes_long_steps():
    result = Simulation(low_pass(PiecewiseLinear((0, 1e-9), (0, 1)))).run(Transient(1, 1))
    assert len(result["time"]) < 300
    assert result["v(out)"].max() < 1 + 1e-3
    assert result["v(out)"][-1] == pytest.approx(1, abs=1e-9)


def test_an_inductors_voltage_jumps_with_the_slope_of_its_current():
    ramp = PiecewiseLinear((1e-6, 2e-6), (0, 1e-3))
    deck = Deck(
        sources=(Source("i1", "i", ("0", "a"), waveform=ramp),),
        passives=(Passive("l1", "l", ("a", "0"), 1e-3),),
    )
    result = Simulation(deck).run(Transient(1e-7, 3e-6))
    rising = (result["time"] > 1e-6) & (result["time"] <= 2e-6)
    assert result["v(a)"] == pytest.approx(1.0 * rising, abs=1e-9)


@pytest.mark.parametrize("uic", [False, True])
def test_initial_condition_is_let_go(uic):
    result = Simulation(low_pass(None, initial={"out": 2.0})).run(Transient(1e-8, 3e-6, uic=uic))
    assert result["v(out)"] == pytest.approx(2 * np.exp(-1e6 * result["time"]), abs=2e-4)
    assert result["i(v1)"][0] == pytest.approx(2e-3)


@pytest.mark.parametrize("order", [1, -1])
def test_capacitors_in_a_loop_share_their_charge(order):
    passives = [
        Passive("c1", "c", ("in", "out"), 1e-12),
        Passive("c2", "c", ("out", "0"), 2e-12, initial=2.0),
        Passive("c3", "c", ("0", "out"), 1e-12),
        Passive("r1", "r", ("out", "0"), 1e3),
    ]
    deck = Deck(sources=(Source("v1", "v", ("in", "0"), 1.0),), passives=tuple(passives[::order]))
    result = Simulation(deck).run(Transient(2e-11, 4e-9, uic=True))
    assert result["v(out)"] == pytest.approx(1.25 * np.exp(-result["time"] / 4e-9), rel=1e-4)


def test_inductors_in_series_share_their_flux():
    passives = (
        Passive("l1", "l", ("a", "b"), 1e-8, initial=1e-3),
        Passive("l2", "l", ("b", "0"), 3e-8),
        Passive("r1", "r", ("a", "0"), 20),
    )
    result = Simulation(Deck(passives=passives)).run(Transient(1e-11, 2e-9, uic=True))
    assert result["i(l2)"] == pytest.approx(0.25e-3 * np.exp(-result["time"] / 2e-9), rel=1e-4)


def gate_driven(waveform, stop):
    device = mosfet(concmob=True, srh=True)
    deck = biased(device, (0.1, 0, 0, 0))
    sources = [replace(s, waveform=waveform) if s.name == "vg" else s for s in deck.sources]
    return device, Simulation(replace(deck, sources=tuple(sources))).run(
        Transient(stop / 200, stop)
    )


def test_a_closed_cycle_returns_the_gates_charge():
    cycle = PiecewiseLinear((0, 1e-10, 3e-10, 4e-10), (0, 2, 2, 0))
    _, result = gate_driven(cycle, 1.5e-9)
    time, into = result["time"], np.array([result[f"i{t}(m1)"] for t in "dgsb"])
    charge = np.cumsum(np.diff(time) * (into[1, 1:] + into[1, :-1]) / 2)
    assert abs(charge[-1]) < 2e-3 * charge.max()
    assert abs(into.sum(0)).max() < 1e-6 * abs(into).max()


def test_a_slow_ramp_draws_the_current_of_the_gate_capacitance():
    device, result = gate_driven(PiecewiseLinear((0, 1e-3), (1, 3)), 1e-3)
    capacitance = sweep(device, (0.1, 0, 0, 0), "vg", [1.5, 2.5], cv_frequency=1e3)["cgg(m1)"]
    current = np.interp([1.5, 2.5], result["v(g)"], result["ig(m1)"])
    assert current == pytest.approx(capacitance * 2e3, rel=1e-3, abs=0)


def test_an_overdrawn_node_is_repaid_by_its_own_well():
    latest = np.array([-8.0, 1.0, -1.0, 4.0, -5.0, 2.0])  # electrons and holes of three nodes
    start = np.array([-9.0, -1.0, 2.0, 4.0, -5.0, 3.0])
    pocket = np.array([1, 0, 1, 1, 1, 0])
    groups = SimpleNamespace(terminals=np.array([0, 3, 0, 3, 2, 3]), ports=4, pockets=[pocket])
    repaid = without_overdraft(start, latest, np.arange(6), groups)
    assert repaid == pytest.approx([-6.9, 0.1, -0.1, 4.0, -5.0, 1.9])


def test_a_floating_gate_keeps_its_charge_through_fast_edges():
    """The channel fills and empties in picoseconds, and Newton's method stops early."""
    deck = biased(mosfet(concmob=True, srh=True), (0, 0, 0, 0))
    clock = Source("vc", "v", ("c", "0"), waveform=Pulse(0, 4, 0, 2e-11, 2e-11, 3e-10, 1e-9))
    coupling = Passive("c1", "c", ("c", "g"), 1e-14), Passive("r1", "r", ("g", "0"), 1e18)
    sources = (*(s for s in deck.sources if s.name != "vg"), clock)
    result = Simulation(replace(deck, sources=sources, passives=coupling)).run(Transient(1, 3e-9))
    assert result["v(g)"].max() > 1
    assert abs(result["v(g)"][-1]) < 1e-5
    assert result.statistics.cut_steps < len(result["time"]) / 5


def test_old_factors_put_no_spike_into_the_currents():
    """What a step leaves wrong, the next one turns into a current, the larger the shorter it is."""
    edge = PiecewiseLinear((1e-10, 3e-10), (0, 3.3))
    sampler = read_deck(Path(__file__).parents[2] / "benchmarks" / "decks" / "sample_hold.cir")
    deck = biased(sampler.transistors[0].device, (3.3, 0, 0, 0))
    sources = tuple(replace(s, waveform=edge) if s.name == "vg" else s for s in deck.sources)
    usual, careful = (
        Simulation(replace(deck, sources=sources), options).run(Transient(5e-11, 1.5e-10, 0, 3e-11))
        for options in (SolverOptions(), SolverOptions(plain_newton=True, tolerance=1e-9))
    )
    wanted = np.interp(usual["time"], careful["time"], careful["ig(m1)"])
    assert usual["ig(m1)"] == pytest.approx(wanted, abs=0.02 * wanted.max())
