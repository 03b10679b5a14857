"""Band diagrams against what is known without them, and cuts through devices of any shape."""

import csv
import math
from dataclasses import replace
from pathlib import Path

import command_line
import numpy as np
import pytest
from command_line import MOSFET, write_deck
from junctions import bipolar, capacitor, diode
from shapes import orientations, shaped

import dsim
from dsim.physics.constants import thermal_voltage

KELVIN = 300.15
KT = thermal_voltage(KELVIN)
NC, NV = dsim.SILICON.states_at(KELVIN)
RELEASED = Path(__file__).parents[1] / "output" / "result_format_1.npz"


@pytest.fixture(scope="module")
def nmos():
    return dsim.parse_deck(MOSFET).transistor().device


@pytest.fixture(scope="module")
def biased(nmos):
    return dsim.solve(nmos, gate=2, drain=1)


def test_a_diode_in_equilibrium_has_a_flat_fermi_level_and_its_built_in_voltage():
    cut = dsim.cut(diode())
    conduction, valence = cut["conduction_band"], cut["valence_band"]
    assert abs(cut["electron_fermi_level"]).max() + abs(cut["hole_fermi_level"]).max() < 1e-9
    assert conduction - valence == pytest.approx(1.1245, abs=1e-9)
    built_in = KT * math.log(1e17 * 2e16 / 1.137613e10**2)
    assert conduction[0] - conduction[-1] == pytest.approx(built_in, abs=1e-6)
    assert conduction[-1] == pytest.approx(KT * math.log(NC / 2e16), abs=1e-6)
    assert valence[0] == pytest.approx(-KT * math.log(NV / 1e17), abs=1e-6)


def test_forward_bias_splits_the_fermi_levels_and_the_edges_give_the_densities():
    cut = dsim.cut(diode(bgn=True), anode=0.5)
    split = cut["electron_fermi_level"] - cut["hole_fermi_level"]
    assert np.interp(2, cut["position"], split) == pytest.approx(0.5, abs=1e-3)
    electrons = NC * np.exp((cut["electron_fermi_level"] - cut["conduction_band"]) / KT)
    holes = NV * np.exp((cut["valence_band"] - cut["hole_fermi_level"]) / KT)
    assert (electrons, holes) == (
        pytest.approx(cut["electron_density"], rel=1e-9),
        pytest.approx(cut["hole_density"], rel=1e-9),
    )
    gap = cut["conduction_band"][0] - cut["valence_band"][0]
    assert gap == pytest.approx(1.1245 - 0.0097 * math.sqrt(0.5), abs=1e-9)  # Slotboom, at 1e17


def test_a_heterojunction_has_andersons_offsets():
    wide = replace(dsim.SILICON, name="wide", affinity=3.85, gap=1.5)
    device = diode()
    cut = dsim.cut(replace(device, regions=[*device.regions, dsim.Region(wide, dsim.Box(x0=2))]))
    affinity = cut["conduction_band"] + cut["potential"]
    assert affinity[-1] - affinity[0] == pytest.approx(0.2, abs=1e-9)
    assert cut["conduction_band"][-1] - cut["valence_band"][-1] == pytest.approx(1.5)


def test_the_barriers_at_an_oxide_and_gauss_law():
    cut = dsim.cut(capacitor(), gate=0.3)
    oxide, silicon = np.flatnonzero(cut["position"] == 0)
    assert list(cut["material"][[oxide, silicon]]) == ["oxide", "silicon"]
    conduction, valence = cut["conduction_band"], cut["valence_band"]
    assert conduction[oxide] - conduction[silicon] == pytest.approx(3.1)
    assert valence[silicon] - valence[oxide] == pytest.approx(9 - 3.1 - 1.1245)
    assert (cut["contact"][0], cut["metal_fermi_level"][0]) == ("gate", pytest.approx(-0.3))
    assert conduction[0] - cut["metal_fermi_level"][0] == pytest.approx(4.1 - 0.95)
    field = cut["field_along"]
    assert field[oxide] == pytest.approx((conduction[oxide] - conduction[0]) / 0.02e-4)
    assert 3.9 * field[oxide] == pytest.approx(11.7 * field[silicon], rel=0.01)


def test_a_bipolars_base_sets_its_hole_level():
    cut = dsim.cut(bipolar(), base=0.6, collector=2)
    (base,) = np.flatnonzero(cut["contact"] == "base")
    assert cut["hole_fermi_level"][base] == pytest.approx(-0.6, abs=1e-3)
    assert cut["electron_fermi_level"][[0, -1]] == pytest.approx([0, -2])


def test_cuts_follow_the_channel_in_any_orientation(nmos, biased):
    for turned in list(orientations(nmos))[1:]:
        result = dsim.solve(turned, gate=2, drain=1)
        for line in "across", "along":
            ours, theirs = dsim.cut(biased, line), dsim.cut(result, line)
            for name in "position", "conduction_band", "electron_fermi_level":
                np.testing.assert_allclose(theirs[name], ours[name], atol=1e-6)
            np.testing.assert_allclose(theirs["field_along"], ours["field_along"], 1e-4, 1)
            assert theirs.details["shown"] == pytest.approx(ours.details["shown"])
    assert dsim.cut(biased, "along")["electron_fermi_level"][[0, -1]] == pytest.approx([0, -1])


def test_a_capacitor_is_cut_from_its_gate_in_any_orientation():
    strip = capacitor()
    device = replace(strip, mesh=dsim.Mesh(strip.mesh.x, [0, 0.5, 1]))
    expected = dsim.cut(strip, gate=1)["conduction_band"]
    for turned in list(orientations(device))[:4]:
        np.testing.assert_allclose(dsim.cut(turned, gate=1)["conduction_band"], expected, atol=1e-6)


def test_a_capacitors_depth_counts_from_its_body_and_not_from_a_polysilicon_gate():
    cut = dsim.cut(dsim.new("moscap", tox=0.01), at={"vg": 1})
    assert cut["position"][cut["material"] == "oxide"][[0, -1]] == pytest.approx([-0.01, 0])
    low, high = cut.details["shown"]
    assert low < -0.01 and 0.05 < high < cut["position"][-1]


def test_a_cut_goes_round_a_recessed_gate():
    device = shaped("recessed").transistor().device
    cut = dsim.cut(device, depth=0.002, drain=0.1)
    assert len(cut.details["corners"]) > 2 and set(cut["material"]) == {"silicon"}
    assert cut["electron_fermi_level"][[0, -1]] == pytest.approx([0, -0.1], abs=1e-3)


def test_a_slanted_cut_interpolates_and_projects_the_field(biased):
    from scipy.interpolate import RegularGridInterpolator

    fields = biased.fields[-1]["m1"]
    cut = dsim.cut(fields, [(-0.2, 0.02), (0.9, 0.6)])
    exact = RegularGridInterpolator((fields.x, fields.y), fields["potential"])
    assert cut["potential"] == pytest.approx(exact((cut["x"], cut["y"])))
    assert cut["position"][-1] == pytest.approx(math.hypot(1.1, 0.58))
    uniform = {f"field_{a}": 0 * fields.raw[f"field_{a}"] + f for a, f in [("x", 5), ("y", 10)]}
    slanted = dsim.cut(replace(fields, raw={**fields.raw, **uniform}), [(0.4, 0.1), (0, 0.4)])
    assert slanted["field_along"] == pytest.approx(-0.8 * 5 + 0.6 * 10)
    on_a_line = dsim.cut(fields, y=fields.y[4])
    np.testing.assert_allclose(on_a_line["electron_density"], fields["electron_density"][:, 4])


def test_saved_results_can_be_cut_and_released_ones_too(tmp_path, biased):
    dsim.save(biased, tmp_path / "a.npz")
    np.testing.assert_equal(dict(dsim.cut(dsim.load(tmp_path / "a.npz"))), dict(dsim.cut(biased)))
    old = dsim.cut(dsim.load(RELEASED))
    assert "conduction_band" not in old and old["net_doping"][-1] == -5e16
    assert dsim.plot(old).axes[0].lines[0].get_label() == "intrinsic level"


def test_a_point_is_chosen_by_its_values():
    deck = dsim.parse_deck(MOSFET + ".dc vg 0 2 1\n")
    swept = dsim.run(deck, fields="all")["dc"]
    for cut in dsim.cut(swept, at={"vg": 1}), dsim.cut(deck, at={"VG": 1}):
        assert cut["metal_fermi_level"][0] == pytest.approx(-1) and "vg = 1 V" in cut.title
    with pytest.raises(dsim.InputError, match=r"vg = 0\.9; the nearest is 1"):
        dsim.cut(swept, at={"vg": 0.9})


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ({"x": 50}, "misses the device"),
        ({"x": 0, "y": 0}, "one of"),
        ({"line": "down"}, "not 'across'"),
        ({"line": [(0, 0)]}, "two or more"),
        ({"line": "across", "depth": 1}, "depth goes"),
        ({"transistor": "m2"}, "has m1"),
        ({"gate": 1}, "solved already"),
    ],
)
def test_wrong_cuts_are_refused(biased, where, cause):
    with pytest.raises(dsim.InputError, match=cause):
        dsim.cut(biased, **where)


def test_the_command_writes_tables_and_pictures(tmp_path, capsys):
    deck, out = write_deck(tmp_path, MOSFET + ".dc vg 0 2 1\n"), tmp_path / "out"
    assert command_line.dsim("cut", deck, "--set", "vg=0.5", "--at", "vd=0.7", "-o", out) == 0
    across, along = (
        list(csv.DictReader((out / f"cut_{name}.csv").read_text().splitlines()))
        for name in ("across", "along")
    )
    assert float(across[0]["metal_fermi_level"]) == pytest.approx(-0.5)
    assert float(along[-1]["electron_fermi_level"]) == pytest.approx(-0.7)
    assert (out / "cut_across.png").stat().st_size > 10_000
    assert command_line.dsim("cut", deck, "--at", "vx=1", "-o", out) == 2
    assert command_line.dsim("cut", deck, "--line", "-0.1", "0", "1", "-o", out) == 2
    assert "two or more points" in capsys.readouterr().err


def test_a_value_that_is_set_takes_the_place_of_its_sweep(tmp_path, capsys):
    text = MOSFET.replace("surfmob", "tempmob") + ".dc temp 0 100 100 vg 0 2 1\n"
    flags = "--set", "vg={1/2}", "--temp", "50", "--across", "-o", tmp_path / "out"
    assert command_line.dsim("cut", write_deck(tmp_path, text), *flags) == 0
    assert "no effect" not in capsys.readouterr().err
    rows = list(csv.DictReader((tmp_path / "out" / "cut_across.csv").read_text().splitlines()))
    wanted = dsim.cut(dsim.parse_deck(text), at={"vg": 0.5, "temp": 50})["electron_density"]
    assert float(rows[-1]["electron_density"]) == pytest.approx(wanted[-1])
    assert float(rows[0]["metal_fermi_level"]) == pytest.approx(-0.5)


@pytest.mark.parametrize(
    ("waveform", "gate"), [("pulse(0 1 0 0 0 5n)", 0.5), ("sin(0 1)", math.sin(math.pi / 10))]
)
def test_a_cut_in_time_sees_the_waveforms_of_the_whole_transient(waveform, gate):
    deck = dsim.parse_deck(MOSFET.replace("vg g 0 2", f"vg g 0 {waveform}") + ".tran 1n 10n\n")
    assert dsim.cut(deck, at={"time": 0.5e-9})["metal_fermi_level"][0] == pytest.approx(-gate)
