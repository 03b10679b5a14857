"""The Jacobian against numerical differences, for every law and every way to sample it."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from junctions import bipolar
from transistors import biased, mosfet, with_every_model

from dsim.analysis.workbench import Workbench
from dsim.circuit import CircuitSystem
from dsim.device import BaseLink, Box, Interface
from dsim.discrete import Rates
from dsim.errors import DsimWarning
from dsim.netlist import Controlled, Passive
from dsim.physics.mobility import LAWS
from dsim.results import Statistics
from dsim.solver.options import SolverOptions

EVERYTHING = dict.fromkeys(["concmob", "fieldmob", "srh", "conctau", "auger", "bgn"], True)


def worst_error(deck, options=None, rate=0.0):
    """Along random directions, near a solution, in rows scaled to unit maximum."""
    with warnings.catch_warnings(action="ignore", category=DsimWarning):
        bench = Workbench(deck, SolverOptions(), Statistics())
    circuit, random = bench.circuit, np.random.default_rng(1)
    u = bench.from_equilibrium(circuit, circuit.dc_values).u
    charges = bench.system(circuit, circuit.dc_values).read(u).charges
    rates = Rates(rate, -rate * charges)
    system = CircuitSystem(circuit, options or SolverOptions(), circuit.dc_values, rates)
    u = u + 0.05 * random.standard_normal(len(u))
    _, jacobian = system.linearize(u)
    errors = []
    for direction in random.standard_normal((3, len(u))):
        residuals = [system.linearize(u + k * 1e-6 * direction)[0] for k in (-2, -1, 1, 2)]
        slope = np.dot([1, -8, 8, -1], np.subtract(residuals, residuals[0])) / 12e-6
        errors.append(abs(slope / jacobian.scale - jacobian @ direction).max())
    return max(errors)


@pytest.mark.parametrize("sampling", ["edge", "cell"])
@pytest.mark.parametrize("law", ["bulk", *LAWS])
def test_every_law(law, sampling):
    device = mosfet(0.2, 0.003, film=0.012, surfmodel=law, sampling=sampling, **EVERYTHING)
    device = replace(device, interfaces=[Interface(Box(), charge=1e11, electron_velocity=1e3)])
    assert worst_error(biased(device, (0.8, 1.2, 0, -2))) < 1e-6


@pytest.mark.parametrize("polarity", [1, -1])
@pytest.mark.parametrize("sampling", ["edge", "cell"])
def test_current_flow_reference(sampling, polarity):
    models = {"surfmodel": "local", "reference": "current", "sampling": sampling}
    device = mosfet(polarity=polarity, **models, **EVERYTHING)
    assert worst_error(biased(device, polarity * np.array([1.0, 2, 0, 0]))) < 1e-6


@pytest.mark.parametrize("polarity", [1, -1])
def test_thornber_saturation_and_a_forward_biased_junction(polarity):
    device = mosfet(polarity=polarity, surfmodel="hybrid", **EVERYTHING)
    *oxides, silicon = device.regions
    silicon = replace(silicon, material=replace(silicon.material, fieldmodel="sg", concmodel="sg"))
    device = replace(device, regions=[*oxides, silicon])
    assert worst_error(biased(device, polarity * np.array([2, 2, 0, 0.9]))) < 1e-6


def test_a_transistor_in_a_circuit_during_a_time_step():
    deck = biased(mosfet(film=0.05, surfmodel="hybrid", **EVERYTHING), (2, 1, 0, 0))
    deck = replace(
        deck,
        transistors=(replace(deck.transistors[0], nodes=("out", "in", "tail", "b")),),
        passives=(
            Passive("r1", "r", ("d", "out"), 1e4),
            Passive("r2", "r", ("g", "in"), 1e3),
            Passive("l1", "l", ("tail", "s"), 1e-9),
            Passive("c1", "c", ("in", "out"), 1e-15),
        ),
    )
    assert worst_error(deck, rate=1e11) < 1e-6


@pytest.mark.parametrize("polarity", [1, -1])
def test_a_base_link(polarity):
    device = bipolar(polarity, BaseLink(position=3, length=1), spaces=8, fermi=True, **EVERYTHING)
    assert worst_error(biased(device, polarity * np.array([2, 0.9, 0])), rate=1e9) < 1e-6


def test_a_transistor_among_controlled_sources():
    deck = biased(mosfet(surfmodel="hybrid", **EVERYTHING), (1, 1, 0, 0))
    deck = replace(
        deck,
        transistors=(replace(deck.transistors[0], nodes=("d", "in", "tail", "body")),),
        controlled=(
            Controlled("e1", "e", ("in", "0"), ("g", "tail"), 1.5),
            Controlled("g1", "g", ("tail", "0"), ("tail", "s"), 1e-3),
            Controlled("f1", "f", ("0", "tail"), "vd", 0.5),
            Controlled("h1", "h", ("body", "b"), "vd", 1e3),
        ),
    )
    assert worst_error(deck, rate=1e10) < 1e-6


def test_the_check_notices_missing_mobility_derivatives():
    deck = biased(mosfet(surfmodel="hybrid", **EVERYTHING), (1, 2, 0, 0))
    assert worst_error(deck, SolverOptions(mobility_derivatives=False)) > 1e-3


@pytest.mark.parametrize(
    ("changes", "bias", "rate"),
    [
        ({}, (2, 1.2, 0, -1), 0.0),
        ({"coefficients": {"avalanche.drift": 3e4}}, (1.1, 1.2, 0, 0), 0.0),  # within both limits
        ({"polarity": -1, "sampling": "cell", "quantum": "holes"}, (-2, -1.2, 0, -0.8), 1e11),
        ({"film": 0.012, "reference": "current"}, (1, 1.2, 0, -2), 1e11),
    ],
)
def test_every_model_at_once(changes, bias, rate):
    assert worst_error(biased(with_every_model(**changes), bias), rate=rate) < 1e-6
