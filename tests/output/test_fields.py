"""Field files, stored results and pictures."""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
import xarray
from command_line import MOSFET, RC
from matplotlib.colors import Normalize

import dsim
from dsim.output.field_files import write_netcdf, write_vtk
from dsim.output.plots.canvas import panels, save_figure
from dsim.output.plots.gallery import figures_of
from dsim.output.plots.section import Section

STORED = Path(__file__).with_name("result_format_1.npz")


@pytest.fixture(scope="module")
def result():
    analysis = ".dc vd 0 1 0.25 vg 1 2 1\n.print dc cgg(m1)\n"
    return dsim.run(dsim.parse_deck(MOSFET + analysis))["dc"]


@pytest.fixture(scope="module")
def fields(result):
    return result.fields[9]["m1"]


def test_xarray_opens_netcdf(tmp_path, fields):
    write_netcdf(tmp_path / "a.nc", fields, "2 µm", {"vg": 2.0, "x1.ib": 1e-6})
    with xarray.open_dataset(tmp_path / "a.nc") as data:
        assert set(data) == set(fields) and data.coords["vg"] == 2
        assert (data.vg.units, data.x1_ib.units) == ("V", "A")
        assert (data.x.units, data.hole_density.units) == ("um", "cm^-3")
        np.testing.assert_array_equal(data.field_y.transpose("x", "y"), fields["field_y"])


def test_vtk_opens_its_file(tmp_path, fields):
    legacy = pytest.importorskip("vtkmodules.vtkIOLegacy")
    from vtkmodules.util.numpy_support import vtk_to_numpy

    write_vtk(tmp_path / "a.vtk", fields, "title\nof two lines")
    reader = legacy.vtkRectilinearGridReader()
    reader.SetFileName(str(tmp_path / "a.vtk"))
    reader.Update()
    grid = reader.GetOutput()
    point = grid.FindPoint((fields.x[5], fields.y[2], 0))
    potential = vtk_to_numpy(grid.GetPointData().GetArray("potential [V]"))
    field = vtk_to_numpy(grid.GetPointData().GetArray("field [V/cm]"))
    assert potential[point] == fields["potential"][5, 2]
    assert list(field[point]) == [fields["field_x"][5, 2], fields["field_y"][5, 2], 0]


def test_a_saved_result_comes_back_whole(tmp_path, result, fields):
    dsim.save(result, tmp_path / "a")
    loaded = dsim.load(tmp_path / "a")
    assert (loaded.kind, loaded.axes, loaded.title) == ("dc", ("vd", "vg"), "a coarse NMOS")
    assert loaded.statistics == result.statistics
    np.testing.assert_equal(dict(loaded), dict(result))
    np.testing.assert_equal(asdict(loaded.fields[9]["m1"]), asdict(fields))


def test_format_1_still_loads():
    """The file is `dsim.save` of `.dc vg 0 2 1` on the tests' coarse NMOS. Never write it anew."""
    stored = dsim.load(STORED)
    assert list(stored["vg"]) == [0, 1, 2] and stored.statistics.nodes == 143
    assert stored["id(m1)"] == pytest.approx(-stored["i(vd)"], rel=1e-9, abs=0)
    assert stored.fields[2]["m1"]["net_doping"][5, -1] == -5e16


def test_newer_damaged_and_pickled_files_are_refused(tmp_path):
    np.savez(tmp_path / "new", header=np.frombuffer(json.dumps({"format": 2}).encode(), "u1"))
    np.savez(tmp_path / "pickled", header=np.array([{}]))
    (tmp_path / "cut.npz").write_bytes(STORED.read_bytes()[:999])
    for name, cause in {
        "new": "upgrade",
        "pickled": "not a",
        "cut": "damaged",
        "no": "read",
    }.items():
        with pytest.raises(dsim.InputError, match=cause):
            dsim.load(tmp_path / f"{name}.npz")


def test_a_sweep_has_a_curve_for_each_outer_value_and_maps(result):
    figures = dict(figures_of(result))
    assert list(figures) == ["curves", "m1_cv", "m1_maps"]
    linear, log = figures["curves"].axes
    assert [line.get_label() for line in linear.lines] == ["vg = 1 V", "vg = 2 V"]
    assert list(linear.lines[1].get_ydata()) == list(result["id(m1)"][5:])
    assert log.get_yscale() == "log" and np.isnan(log.lines[1].get_ydata()[0])


def test_stretching_gives_a_thin_layer_room():
    panel = panels()[1][0]
    layer = np.array([[1.0, 1.0, 0.0]] * 2)
    section = Section(panel, np.array([0, 1.0]), np.array([0, 1e-4, 1.0]), stretched=True)
    section.shade(layer, np.ones((1, 2), bool), Normalize(0, 1), "gray")
    assert np.mean(panel.images[0].get_array() == 1) == pytest.approx(0.5, abs=0.01)


def test_circuits_get_bode_plots_and_waveforms_and_titles_stay_text(tmp_path):
    text = RC.replace("low pass", r"a$\frac{$b") + ".ac dec 2 1k 1meg\n.tran 1u 2u\n"
    results = dsim.run(dsim.parse_deck(text))
    ((_, bode),) = figures_of(results["ac"], ["vdb(out)"])
    magnitude, phase = (panel.lines[0].get_ydata() for panel in bode.axes)
    assert (magnitude[0], phase[-1]) == pytest.approx((-6.02, -80.96), abs=0.01)
    save_figure(bode, tmp_path / "a.svg")  # as mathtext, the title would not parse
    assert [line.get_label() for line in dsim.plot(results["tran"]).axes[0].lines] == [
        "v(in)",
        "v(out)",
    ]
