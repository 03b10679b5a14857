"""The example notebook in a real kernel, and what Python shows of dsim's objects."""

import inspect
import pydoc
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from command_line import MOSFET, RC

import dsim

TOUR = Path(__file__).parents[2] / "docs/tour.ipynb"


@pytest.fixture(scope="module")
def deck():
    return dsim.parse_deck(MOSFET + ".dc vg 0 2 0.25 vd 0.1 0.2 0.1\n")


@pytest.fixture(scope="module")
def result(deck):
    return dsim.run(deck)["dc"]


def test_the_tour_is_stored_without_outputs_and_runs(tmp_path, monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    notebook = nbformat.read(TOUR, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(Path(dsim.__file__).parents[1]))
    nbclient.NotebookClient(notebook, timeout=900, startup_timeout=300).execute()
    for cell in cells:
        assert not [out.text for out in cell.outputs if out.get("name") == "stderr"]
        (shown,) = (out.data for out in cell.outputs if "data" in out)
        assert ("image/png" in shown) == ("dsim.plot" in cell.source)
        assert len(shown["text/plain"]) < 1500
    assert shown["text/plain"].count(" ok") == 2


def test_reprs_are_a_few_lines(deck, result):
    figures, device = dsim.figures_of_merit(deck, result), deck.transistor().device
    for thing in deck, device, result, result.fields, result.fields[-1], figures:
        assert len(repr(thing)) < 900


def test_negative_rows_of_fields_count_from_the_tables_end(result):
    assert result.fields[-1] is result.fields[17]
    with pytest.raises(KeyError, match=r"only <fields of m1 at rows \[17\]"):
        result.fields[-2]


def test_tables_and_fields_for_pandas_and_xarray(result):
    pytest.importorskip("xarray")
    assert list(result.to_pandas()) == list(result)
    assert result.to_xarray()["id(m1)"].sel(vg=1.0, vd=0.2) == result["id(m1)"][9 + 4]
    inside = result.fields[-1]["m1"]
    potential = inside.to_xarray()["potential"]
    assert (potential.units, potential.isel(x=5, y=3)) == ("V", inside["potential"][5, 3])
    row = inside.to_pandas().set_index(["x", "y"]).loc[inside.x[5], inside.y[3]]
    assert row["potential"] == inside["potential"][5, 3]
    point = dsim.run(dsim.parse_deck(RC + ".op\n"))["op"].to_xarray()
    assert point["v(out)"].values == pytest.approx([0.5])


def test_without_pandas_the_message_says_how_to_get_it(result, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(dsim.InputError, match="pip install pandas"):
        result.to_pandas()


def test_signatures_name_no_modules_and_help_lists_the_choices():
    for name in set(dsim.__all__) - {"DsimError", "DsimWarning", "ConvergenceError", "InputError"}:
        if callable(thing := getattr(dsim, name)):
            assert not re.search(r"numpy\.|dsim\.|abc\.", str(inspect.signature(thing))), name
    for thing, choice in (dsim.Models, "lombardi"), (dsim.Doping, "erfc"), (dsim.run, "none"):
        assert choice in pydoc.render_doc(thing)
    assert "polynomial" in dsim.SolverOptions.__doc__ and "euler" in dsim.SolverOptions.__doc__


def test_progress_is_a_bar_or_a_function(capsys):
    deck, seen = dsim.parse_deck(RC + ".op\n.dc v1 0 1 1\n"), []
    dsim.run(deck, progress=lambda *step: seen.append(step))
    assert seen == [("op", 1), ("dc", 0.5), ("dc", 1)]
    dsim.run(deck)
    assert capsys.readouterr() == ("", "")
    dsim.run(deck, progress=True)
    assert "%|" in "".join(capsys.readouterr())


def test_overlays_share_panels_and_differ_in_looks(result):
    def curve(scale):
        columns = {"vg": np.arange(3.0), "id(m1)": scale * np.arange(1, 4.0)}
        return dsim.Result("dc", ("vg",), columns)

    linear, logarithmic = dsim.plot({"one": curve(1), "two": curve(2)}).axes
    assert [(line.get_label(), line.get_ydata()[0]) for line in linear.lines] == [
        ("one", 1),
        ("two", 2),
    ]
    assert logarithmic.get_yscale() == "log"
    assert dsim.plot(curve(3), ax=linear, label="three") is linear.figure
    assert len({line.get_color() for line in linear.lines}) == 3
    families = dsim.plot([result, result]).axes[0]
    assert [line.get_linestyle() for line in families.lines] == ["-", "-", "--", "--"]


def test_a_sweep_without_current_is_drawn_as_capacitances(deck):
    curve = dsim.sweep(deck.transistor().device, gate=[-1, 0, 1], cv=1e6)
    assert "capacitance" in dsim.plot(curve).axes[0].get_ylabel()
