"""`.dc` over the temperature, a parameter or a resistor."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from sample_decks import CODECS, changed, quietly, refusal

from dsim.analysis import Simulation
from dsim.deck import parse_deck
from dsim.errors import DsimWarning
from dsim.netlist import OperatingPoint
from dsim.results.table import axis_unit
from dsim.workflows.mesh.error import refined
from dsim.workflows.study.cases import listed
from dsim.workflows.study.plan import Plan

DIVIDER = "t\n.param top=1k level=1\nv1 in 0 {level}\nr1 in out {top}\nr2 out 0 2k m=2 tc1=0.01\n"
NMOS = changed(changed(CODECS, "surfmob", "tempmob"), "vg g 0 0", "vg g 0 1\n.param tox=0.02")
NMOS = changed(NMOS, "-0.02", "{-tox}")


def run(deck):
    return Simulation(deck).run(deck.analyses[0], "none")


def swept(sweeps):
    return changed(NMOS, "vg 0 1 0.5", sweeps)


@pytest.mark.parametrize(
    ("sweeps", "volts", "unit"),
    [
        ("top 1k 3k 2k", [1 / 2, 1 / 4], ""),
        ("level 1 2 1", [1 / 2, 1], ""),
        ("r2 2k 6k 4k", [1 / 2, 3 / 4], "ohm"),
        ("TEMP 27 127 100", [1 / 2, 2 / 3], "degC"),
        ("v1 1 2 1 top 3k 1k 2k", [1 / 4, 1 / 2, 1 / 2, 1], "V"),
        ("r2 2k 6k 4k temp 27 127 100", [1 / 2, 3 / 4, 2 / 3, 6 / 7], "ohm"),
        ("top 1k 3k 2k v1 1 2 1", [1 / 2, 1 / 4, 1, 1 / 2], ""),
    ],
)
def test_a_divider(sweeps, volts, unit):
    result = run(quietly(f"{DIVIDER}.dc {sweeps}"))
    assert result["v(out)"] == pytest.approx(volts)
    assert result.axes == tuple(sweeps.lower().split()[::4]) == tuple(result)[: len(result.axes)]
    assert axis_unit(result.axes[0], result) == unit


@pytest.mark.parametrize(
    "sweeps", ["temp -40 120 80", "tox 0.01 0.03 0.01", "vg 0 2 2 temp 0 100 100"]
)
def test_each_point_is_that_of_a_deck_with_its_values(sweeps):
    result = run(quietly(swept(sweeps)))
    for row in range(result.points):
        values = {axis: result[axis][row] for axis in result.axes}
        text = changed(NMOS, ".dc vg 0 1 0.5", ".op")
        alone = run(quietly(text, temperature=values.pop("temp", None), params=values))
        assert result["id(m1)"][row] == pytest.approx(alone["id(m1)"][0], rel=1e-5, abs=0)


def test_each_point_starts_from_the_one_before():
    deck = quietly(swept("temp 27 77 10"))
    cold_start = run(replace(deck, analyses=(OperatingPoint(),))).statistics.newton_iterations
    assert run(deck).statistics.newton_iterations - cold_start <= 5 * 5 < 5 * cold_start


def test_a_refined_mesh_stays_so_while_a_parameter_moves_its_lines():
    deck = refined(quietly(swept("tox 0.01 0.02 0.01")), 2)
    mesh = deck.swept_to([(deck.analyses[0].sweeps[0], 0.01)]).transistor().device.mesh
    assert (mesh.shape, mesh.y[0]) == ((21, 17), -0.01)


def test_overrides_hold_through_the_sweep():
    result = run(quietly(f"{DIVIDER}.dc temp 27 127 100", params={"top": 2000, "v1": 3}))
    assert result["v(out)"] == pytest.approx(3 * np.array([1 / 3, 1 / 2]))


def test_the_ends_of_a_sweep_are_judged_when_the_deck_is_read():
    with pytest.warns(DsimWarning, match="knows no temperature: at 125 C") as caught:
        parse_deck(changed(CODECS, "vg 0 1 0.5", "temp 25 125 10"))
    assert len(caught) == 1
    with pytest.warns(DsimWarning, match="same at both ends of idle"):
        parse_deck(f"{DIVIDER}.param idle=1\n.dc idle 1 2 1")
    assert "at an end of the sweep over tox" in refusal(swept("tox 0.02 0 0.01")).cause
    assert "outside the range" in refusal(swept("temp -300 0 100")).cause
    assert "cannot be zero" in refusal(f"{DIVIDER}.dc r1 0 1k 100").cause


@pytest.mark.parametrize(
    ("sweep", "name", "change"),
    [
        ("v1 1 2 1", "v1", {"params": {"v1": 3}}),
        ("top 1k 3k 2k", "top", {"params": {"top": 5}}),
        ("temp 27 127 100", "temp", {"temperature": 50}),
    ],
)
def test_setting_or_varying_what_is_swept_is_warned_of(sweep, name, change):
    text = f"{DIVIDER}.dc {sweep}\n"
    with pytest.warns(DsimWarning, match=f"setting {name} has no effect"):
        parse_deck(text, **change)
    with pytest.warns(DsimWarning, match=f"setting {name} has no effect"):
        Plan.of(parse_deck(text), listed(name, "1,2"))
    with warnings.catch_warnings(action="error"):
        parse_deck(f"{text}.op\n", **change)


def test_a_parameter_may_count_the_copies_of_a_current_source():
    deck = quietly("t\n.param k=1\ni1 0 a 1m m={k}\nr1 a 0 1k\n.dc k 1 3 1\n")
    assert run(deck)["v(a)"] == pytest.approx([1, 2, 3])


@pytest.mark.filterwarnings("ignore::dsim.DsimWarning")  # of rows too coarse for quantum
@pytest.mark.parametrize("keywords", ["resistance {1k*k} tempmob", "quantum={k} tempmob"])
@pytest.mark.parametrize("values", ["0 1 1", "1 0 1"])
def test_a_parameter_may_bring_further_unknowns(keywords, values):
    text = changed(changed(swept(f"k {values}"), "tempmob", keywords), ".param", ".param k=0")
    result = run(deck := parse_deck(text))
    for k, current in zip(result["k"], result["id(m1)"], strict=True):
        alone = replace(deck.varied(params={"k": k}), analyses=(OperatingPoint(),))
        assert current == pytest.approx(run(alone)["id(m1)"][0], rel=1e-5)
