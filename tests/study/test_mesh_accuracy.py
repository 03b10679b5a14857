"""Mesh error estimates and adaptation, against much finer meshes."""

import math

import pytest
from command_line import MOSFET, RC, dsim, read_summary, read_table, write_deck

from dsim.analysis import Simulation
from dsim.deck import parse_deck
from dsim.extract.richardson import extrapolate, extrapolate_current
from dsim.netlist import OperatingPoint
from dsim.workflows.mesh.error import refined

pytestmark = pytest.mark.filterwarnings("ignore::dsim.errors.DsimWarning")


@pytest.fixture(scope="module")
def true_current():
    deck = parse_deck(MOSFET)
    points = list(Simulation(deck).points(OperatingPoint()))
    for factor in 2, 4, 8, 16:
        points.append(Simulation(refined(deck, factor)).repeat(points[-1]))
    return 2 * points[-1].values["id(m1)"] - points[-2].values["id(m1)"]


@pytest.mark.parametrize(("linear", "square", "order"), [(0.3, 0, 1), (0, -0.2, 2)])
def test_extrapolation_finds_the_limit_and_the_order(linear, square, order):
    found = extrapolate(*(5 + linear * h + square * h * h for h in (1, 0.5, 0.25)))
    assert (found.order, found.extrapolated) == pytest.approx((order, 5))
    assert found.error == pytest.approx(linear + square)


def test_a_current_is_extrapolated_on_a_logarithmic_scale():
    found = extrapolate_current(*(-1e-15 * math.exp(2 * h * h) for h in (1, 0.5, 0.25)))
    assert (found.order, found.extrapolated * 1e15) == pytest.approx((2, -1))


@pytest.mark.parametrize("values", [(1, 1.1, 1.05), (1, 1.1, 1.3), (1, 1.1, 1.1001)])
def test_irregular_convergence_gives_no_estimate(values):
    found = extrapolate(*values)
    assert (found.order, found.extrapolated, found.error) == (None, None, None)
    assert found.bound >= abs(values[0] - values[2])


def test_error_estimate(tmp_path, true_current, capsys):
    deck = write_deck(tmp_path, MOSFET + ".dc vg 0 2 0.1\n")
    assert dsim("run", deck, "--error-estimate", "-o", tmp_path / "out") == 0
    estimate = read_summary(tmp_path / "out")["mesh_error"]
    on = estimate["points"]["dc id(m1) vg=2"]
    assert 0.5 < on["error"] / (on["value"] - true_current) < 2
    assert estimate["figures"]["ion"] == pytest.approx(on)
    assert "extrapolated" in capsys.readouterr().out
    assert len((tmp_path / "out/mesh_error.csv").read_text().splitlines()) == 1 + 21 * 3


def test_adaptation_meets_its_tolerance_and_its_mesh_can_be_included(tmp_path, true_current):
    deck = write_deck(tmp_path, MOSFET + ".op\n")
    assert dsim("run", deck, "--adapt", "0.02", "-o", tmp_path / "adapted") == 0
    (current,) = read_table(tmp_path / "adapted/op.csv")["id(m1)"]
    assert current == pytest.approx(true_current, rel=0.02)
    write_deck(
        tmp_path, MOSFET.replace("+ concmob", ".include adapted/mesh.inc\n+ concmob") + ".op\n"
    )
    assert dsim("run", deck, "-o", tmp_path / "again") == 0
    assert read_table(tmp_path / "again/op.csv")["id(m1)"] == pytest.approx([current], rel=1e-6)
    assert read_summary(tmp_path / "again")["nodes"] == read_summary(tmp_path / "adapted")["nodes"]


def test_a_forced_current_leaves_the_error_in_the_voltage(tmp_path):
    diode = MOSFET.replace("vd d 0 0.1\nvg g 0 2\nm1 d g", "i1 0 d 50u\nm1 d d") + ".op\n"
    deck, errors = write_deck(tmp_path, diode), []
    for flags in [], ["--adapt", "0.1"]:
        assert dsim("run", deck, "--error-estimate", "-o", tmp_path / "out", *flags) == 0
        voltage = read_summary(tmp_path / "out")["mesh_error"]["points"]["op v(d)"]
        errors.append(abs(voltage["value"] - voltage["finest"]))
    assert errors[1] < 0.7 * errors[0]


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (RC + ".op\n", ["--error-estimate"], "there is none"),
        (MOSFET + ".op\n", ["--error-estimate", "--refine", "20"], "16 times its nodes"),
        (MOSFET + ".op\n", ["--adapt", "1"], "one per cent"),
        (MOSFET + ".op\n", ["--adapt", "0.01", "--set", "vd=0"], "no drain current"),
        (MOSFET + "m2 d g 0 0 n w=1u\n.op\n", ["--adapt", "0.01"], "only one transistor"),
    ],
    ids=["no transistor", "too large", "per cent", "unbiased", "two transistors"],
)
def test_what_cannot_be_done_is_refused(tmp_path, capsys, text, flags, cause):
    assert dsim("run", write_deck(tmp_path, text), "-o", tmp_path / "out", *flags) == 2
    assert cause in capsys.readouterr().err
