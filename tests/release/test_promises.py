"""What was released keeps working. `make.py` says how each release's folder here was made."""

import csv
import json
import os
import shutil
from pathlib import Path

import command_line
import numpy as np
import pytest
from command_line import read_summary, read_table
from release import make
from scipy.io import netcdf_file

import dsim

WIDER = {"+": "*", None: "?"}  # a word that was needed may become optional
RELEASES = [path.parent for path in Path(__file__).parent.glob("*/python.json")]


@pytest.fixture(params=RELEASES, ids=lambda path: path.name, autouse=True)
def release(request, tmp_path, monkeypatch):
    """A copy to work in. Its files are equally old, whatever the checkout made of them."""
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)
    for path in tmp_path.rglob("*"):
        os.utime(path, (1e9, 1e9))
    monkeypatch.chdir(tmp_path)
    return request.param.name


def stored(name):
    return json.loads(Path(name).read_text())


def test_public_names_attributes_and_arguments_stay():
    now = make.python_surface()
    for name, then in stored("python.json").items():
        for key in {"attributes", "bases"} & set(then):
            assert set(then[key].split()) <= set(now[name][key].split()), name
        old, new = then.get("parameters", []), now[name].get("parameters", [])
        for place, parameter in enumerate(old):
            keyword, kind, *default = parameter.split(" ", 2)
            (found,) = (k for k, text in enumerate(new) if text.split()[0] == keyword)
            _, kind_now, *default_now = new[found].split(" ", 2)
            assert kind == "KEYWORD_ONLY" or (found, kind_now) == (place, kind), (name, keyword)
            assert default in (default_now, ["required"]), (name, keyword)
        assert {text for text in new if text.endswith(" required") and " VAR_" not in text} <= set(
            old
        ), name


def test_commands_and_flags_stay():
    now = make.command_surface()
    for command, flags in stored("commands.json").items():
        for flag, (words, default, constant, *choices) in flags.items():
            assert now[command][flag][0] in (words, WIDER.get(words, words)), (command, flag)
            assert now[command][flag][1:3] == [default, constant], (command, flag)
            assert set(choices) <= set(now[command][flag][3:]), (command, flag)


def test_saved_results_open_whole():
    for name, result in dsim.run("deck.cir").items():
        old = dsim.load(f"{name}.npz")
        assert (old.kind, old.axes, old.title) == (result.kind, result.axes, result.title)
        assert list(result)[: len(old)] == list(old)
        assert old["id(m1)"] == pytest.approx(result["id(m1)"], rel=1e-5, abs=1e-15)
        assert old.statistics.newton_iterations > 0
        inside = result.fields[-1]["m1"]
        assert set(old.fields[-1]["m1"]) <= set(inside)
        np.testing.assert_allclose(old.fields[-1]["m1"]["potential"], inside["potential"], 0, 1e-6)
        assert dsim.plot(old).axes[0].lines


def test_a_run_replaces_its_old_folder_by_files_that_old_readers_understand(capsys):
    shutil.copytree("run", "old")
    assert command_line.dsim("run", "deck.cir", "--fields", "-o", "run") == 0
    assert "kept" not in capsys.readouterr().err
    old, new = read_summary("old"), read_summary("run")
    assert {key: type(new[key]) for key in old} == {key: type(old[key]) for key in old}
    for key in "format", "deck_hash", "points", "files", "status":
        assert new[key] == old[key]
    assert new["ion"] == pytest.approx(old["ion"], rel=1e-5)
    for name in "dc.csv", "ac.csv":
        assert list(read_table(f"run/{name}")) == list(read_table(f"old/{name}"))
    with netcdf_file("old/dc_m1.nc", mmap=False) as then, netcdf_file("run/dc_m1.nc") as now:
        assert then.format_version == now.format_version
        for name, variable in then.variables.items():
            assert variable.units == now.variables[name].units
            assert variable.dimensions == now.variables[name].dimensions
    then, now = (Path(folder, "dc_m1.vtk").read_bytes() for folder in ("old", "run"))
    assert now.startswith(then.partition(b"FIELD fields")[0])
    assert all(word in now for word in then.split() if b"%20[" in word)


def test_an_edit_in_an_old_folder_is_kept():
    Path("run/dc.csv").write_text("mine")
    assert command_line.dsim("run", "deck.cir", "-o", "run") == 0
    assert Path("run/dc.kept1.csv").read_text() == "mine"
    assert not Path("run/dc_m1.nc").exists()


def test_an_edited_old_summary_is_kept():
    Path("run/summary.json").write_text(json.dumps(stored("run/summary.json") | {"note": "mine"}))
    assert command_line.dsim("run", "deck.cir", "-o", "run") == 0
    assert stored("run/summary.kept1.json")["note"] == "mine"


def test_an_adapted_mesh_can_be_included():
    text = Path("deck.cir").read_text().replace("+ concmob", ".include adapt/mesh.inc\n+ concmob")
    result = dsim.run(dsim.parse_deck(text))["dc"]
    assert result.statistics.nodes == read_summary("adapt")["nodes"]
    assert result["id(m1)"][-1] == pytest.approx(read_table("adapt/dc.csv")["id(m1)"][-1], 1e-5)


def test_a_study_resumes_from_its_store(release, capsys, monkeypatch):
    """Another version solves its cases again, by design; so this one poses as the release."""
    monkeypatch.setattr("dsim.workflows.study.plan.__version__", release)
    old = list(csv.DictReader(Path("study/study.csv").read_text().splitlines()))
    assert command_line.dsim(*make.STUDY.split()) == 0
    assert "resuming: 2 cases already finished" in capsys.readouterr().err
    new = csv.DictReader(Path("study/study.csv").read_text().splitlines())
    assert [{name: row[name] for name in old[0]} for row in new] == old
