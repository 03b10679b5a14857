"""The public API."""

import math
import re
from dataclasses import replace
from pathlib import Path

import command_line
import numpy as np
import pytest
from command_line import MOSFET, UNSOLVABLE, read_table, write_deck

import dsim
from dsim.physics.mobility import LAWS


@pytest.fixture(scope="module")
def device():
    return dsim.parse_deck(MOSFET + ".op\n").transistors[0].device


def test_the_public_names_load():
    assert set(dsim.__all__) <= set(dir(dsim))
    assert all(getattr(dsim, name) for name in dsim.__all__)
    assert not hasattr(dsim, "Simulation")


def test_solve_sweep_and_a_deck_agree(tmp_path, device):
    from_deck = dsim.run(write_deck(tmp_path, MOSFET + ".temp 60\n.op\n"))["op"]["id(m1)"][0]
    point = dsim.solve(device, drain=0.1, gate=2, temperature=60, width=2e-6)
    curve = dsim.sweep(device, drain=0.1, gate=[0, 2], temperature=60, fields="all")
    assert point["ID(M1)"][0] == pytest.approx(2 * from_deck, rel=1e-5)
    assert curve["id(m1)"][1] == pytest.approx(from_deck, rel=1e-5)
    assert (list(point.fields), list(curve.fields)) == ([0], [0, 1])


def test_the_longer_sweep_is_the_inner_one_unless_told(device):
    bias = {"drain": [0.1, 0.2], "gate": range(3)}
    assert list(dsim.sweep(device, **bias)["vg"]) == [0, 1, 2, 0, 1, 2]
    assert dsim.sweep(device, **bias, inner="drain").axes == ("vd", "vg")


def test_a_capacitor_needs_only_two_terminals():
    capacitor = dsim.Device(
        dsim.Mesh([0, 1], [-0.1, 0, *np.geomspace(1e-4, 1, 25)]),
        [dsim.Region(dsim.OXIDE, dsim.Box(y1=0)), dsim.Region(dsim.SILICON, dsim.Box(y0=0))],
        [dsim.Doping(-1e17)],
        [dsim.Contact("gate", dsim.Box(y1=-0.1)), dsim.Contact("bulk", dsim.Box(y0=1))],
    )
    accumulated = dsim.solve(capacitor, gate=-20, cv=1e3)["cgg(m1)"][0]
    assert accumulated / (3.9 * 8.854e-12 * 1e-12 / 1e-7) == pytest.approx(1, abs=0.01)
    with pytest.raises(dsim.InputError, match="no drain"):
        dsim.solve(capacitor, drain=1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "one or two"),
        ({"gate": [1], "drain": [1], "bulk": [0]}, "one or two"),
        ({"gate": []}, "finite number"),
        ({"gate": [math.nan]}, "finite number"),
        ({"gate": "1"}, "finite number"),
        ({"gate": [1], "inner": "drain"}, "inner"),
        ({"gate": [1], "width": 0}, "width"),
        ({"gate": [1], "temperature": -300}, "temperature"),
        ({"gate": [1], "temperature": -270}, "temperature"),
        ({"gate": [1], "cv": True}, "frequency"),
        ({"gate": [1], "fields": True}, "fields"),
    ],
)
def test_bad_arguments_are_input_errors(device, arguments, cause):
    with pytest.raises(dsim.InputError, match=cause):
        dsim.sweep(device, **arguments)


def test_a_mesh_is_refined_only_by_whole_numbers(device):
    with pytest.raises(dsim.InputError, match="cannot be refined"):
        device.refined(1.5)


def test_save_takes_one_result(tmp_path):
    with pytest.raises(dsim.InputError, match="one Result"):
        dsim.save({"dc": dsim.Result("dc", (), {})}, tmp_path / "all.npz")


def test_a_convergence_error_carries_the_finished_points():
    with pytest.raises(dsim.ConvergenceError, match=r"vd = 1e\+30") as caught:
        dsim.run(dsim.parse_deck(UNSOLVABLE.replace(".dc", ".op\n.dc")))
    assert list(caught.value.finished) == ["op"]
    assert list(caught.value.partial["vd"]) == list(caught.value.partial.fields) == [0]


def test_the_documented_law_runs_as_a_plugin(tmp_path, device, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")
    (tmp_path / "power_law.py").write_text(re.search(r"# power_law.py.*?(?=```)", page, re.S)[0])
    monkeypatch.setitem(LAWS, "power", None)
    flags = ["--plugin", tmp_path / "power_law.py", "--model", "surfmodel=power", "-o", tmp_path]
    deck = write_deck(tmp_path, MOSFET + ".op\n")
    assert command_line.dsim("run", deck, *flags, "--model", "n.mu0=335") == 0
    own = replace(device, models=replace(device.models, surfmodel="power"))
    point = dsim.solve(own, drain=0.1, gate=2)
    halved = read_table(tmp_path / "op.csv")["id(m1)"] / point["id(m1)"]
    assert halved == pytest.approx(0.5, abs=0.02)
    inside = point.fields[0]["m1"]
    at_surface = 670 / (1 + (inside.raw["field_y"][5, 0] * 3.9 / 11.7 / 6.7e5) ** 1.6)
    assert inside["electron_mobility_x"][5, 1] == pytest.approx(at_surface, rel=0.04)


@pytest.mark.parametrize(
    ("name", "formula", "coefficients", "cause"),
    [
        ("hybrid", lambda f, c: 500, {}, "dsim's own"),
        ("My Law", lambda f, c: 500, {}, "lower-case"),
        ("mine", lambda f, c: 500, {"vsat": 1}, "every law has"),
        ("mine", lambda f, c: 500, {"a": (1, 2, 3)}, "electrons, holes"),
        ("mine", lambda f, c: c.missing, {}, "missing"),
        ("mine", lambda f, c: -1, {}, "a mobility of -1"),
        ("mine", lambda f, c: 1e8 / abs(f.normal), {}, "magnitude"),
        ("mine", lambda f, c: 1e5 / math.sqrt(f.normal), {}, "complex"),
        ("mine", lambda f, c: 500 + 1e-4 * f.back, {}, "add 'back'"),
    ],
)
def test_a_law_that_would_go_wrong_is_refused(name, formula, coefficients, cause):
    before = dict(LAWS)
    with pytest.raises(dsim.InputError, match=cause):
        dsim.register_mobility(name, formula, coefficients)
    assert before == LAWS
