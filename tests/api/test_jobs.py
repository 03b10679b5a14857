"""Each command and its function give the same table, and wrong arguments get InputErrors."""

import csv
import filecmp
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import command_line
import numpy as np
import pytest
from command_line import MOSFET, RC, write_deck
from matplotlib.figure import Figure

import dsim
from dsim.shipped import shipped_folder

SWEEP = MOSFET + ".dc vg 1 2 0.5\n"
FILM = (
    f"a film\n.param lg=0.03\n.include '{shipped_folder()}/meshes/double_gate.inc'\n"
    "vd d 0 0\nvg g 0 1\nvb b 0 0\nm1 d g 0 b double_gate w=2u\n.dc vd 0 0.1 0.1\n"
)
#: The command, the file that it writes, and the same job in Python.
PAIRS = {
    "run deck.cir --cv 1k": ("dc", lambda: dsim.run("deck.cir", cv=1e3)["dc"]),
    "run deck.cir --error-estimate": ("mesh_error", lambda: dsim.mesh_error("deck.cir")),
    "run deck.cir --adapt 0.2": ("dc", lambda: dsim.run(dsim.adapt("deck.cir", 0.2))["dc"]),
    "mobility deck.cir": ("mobility", lambda: dsim.effective_mobility("deck.cir")),
    "mobility deck.cir --depth 0.002": (
        "profile",
        lambda: dsim.effective_mobility("deck.cir", depth=0.002),
    ),
    "convergence deck.cir": ("convergence", lambda: dsim.convergence("deck.cir")),
    "compare film.cir --fit mu0=500,400": (
        "compare",
        lambda: dsim.compare("film.cir", fit={"mu0": (500, 400)}),
    ),
    "film --gate 1 2 1 --thickness 8 --temp 20": (
        "film",
        lambda: dsim.film([1, 2], thickness=8, temperature=20),
    ),
    "cut deck.cir --along 0.01 --at vg=1.5": (
        "cut_along0.01",
        lambda: dsim.cut("deck.cir", "along", depth=0.01, at={"vg": 1.5}),
    ),
    "study deck.cir --vary vd=50m,1 --vary srh=true --no-plot": (
        "study",
        lambda: dsim.study("deck.cir", {"VD": np.array([0.05, 1]), "srh": [True]}),
    ),
}


@pytest.fixture(autouse=True)
def decks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_deck(".", SWEEP)
    Path("film.cir").write_text(FILM)


@pytest.fixture(scope="module")
def device():
    return dsim.parse_deck(SWEEP).transistor().device


@pytest.mark.filterwarnings("ignore::dsim.errors.DsimWarning")
@pytest.mark.parametrize("command", PAIRS)
def test_a_command_and_its_function_give_the_same_table(command, monkeypatch):
    name, job = PAIRS[command]
    monkeypatch.setattr("dsim.output.plots.canvas.save_figure", lambda *_: None)
    assert command_line.dsim(*command.split(), "-o", "out") == 0
    header, *rows = csv.reader(Path(f"out/{name}.csv").read_text().splitlines())
    dsim.save(job(), "result.npz")
    result = dsim.load("result.npz")
    assert list(result) == header
    for column, cells in zip(header, zip(*rows, strict=True), strict=True):
        if result[column].dtype.kind == "U":
            assert result[column].tolist() == list(cells)
        elif column != "seconds":
            np.testing.assert_array_equal(result[column], [float(cell or "nan") for cell in cells])
    panel = Figure().subplots()
    dsim.plot(result, ax=panel)
    assert any(np.isfinite(line.get_ydata()).any() for line in panel.lines) and panel.get_ylabel()


def test_view_and_its_function_write_the_same_page():
    pytest.importorskip("plotly")
    assert command_line.dsim("view", "deck.cir", "--points", 2, "-o", "out") == 0
    page = dsim.view("deck.cir", "page.html", points=2)
    assert filecmp.cmp(page, "out/view.html", shallow=False)


@pytest.mark.filterwarnings("ignore::dsim.errors.DsimWarning")
def test_a_device_gives_what_its_deck_gives(device):
    bias = {"gate": [1, 1.5, 2], "drain": 0.1}
    from_deck = dsim.effective_mobility(Path("deck.cir"))
    assert dsim.effective_mobility(device, **bias)["mu_eff"] == pytest.approx(from_deck["mu_eff"])
    deck = dsim.parse_deck(MOSFET.replace("w=1u", "w=5u") + ".dc vg 0 2 0.1\n")
    curve = dsim.sweep(device, gate=np.linspace(0, 2, 21), drain=0.1, width=5e-6)
    figures = dsim.figures_of_merit(deck, dsim.run(deck))
    assert dict(dsim.figures_of_merit(device, curve)) == pytest.approx(dict(figures), 1e-4, 0)
    table = dsim.study(device, {"drain": [0.1], "fieldmob": [True, False]}, gate=2, width=5e-6)
    assert table["id(m1)"][0] == pytest.approx(curve["id(m1)"][-1], rel=1e-5)
    assert table["id(m1)"][1] > table["id(m1)"][0]


def test_a_script_needs_no_main_guard_and_its_laws_reach_the_workers():
    Path("script.py").write_text(
        "import dsim\n"
        "print('started')\n"
        "@dsim.compilable\n"
        "def level(c): return c.mu0\n"
        "dsim.register_mobility('flat', lambda f, c: level(c) + 0 * f.normal, {'mu0': 100})\n"
        "deck = dsim.read_deck('deck.cir', models={'surfmodel': 'flat', 'fieldmob': False})\n"
        "table = dsim.study(deck, {'n.mu0': [100, 200]}, jobs=1)\n"
        "print(*table['status'], round(table['ion'][1] / table['ion'][0], 1))\n"
    )
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert done.stdout == "started\nok ok 2.0\n", done.stderr
    assert not Path("out").exists()


def test_a_study_with_a_folder_resumes_and_warns_of_failures():
    deck = dsim.parse_deck(RC + ".op\n")
    with pytest.warns(dsim.DsimWarning, match="1 of 2 cases failed"):
        assert dsim.study(deck, {"v1": [1, "high"]}, output="out").details["solved"] == 2
    assert dsim.study(deck, {"v1": [1]}, output="out").details["solved"] == 0
    edited = replace(deck, analyses=deck.analyses * 2)
    assert dsim.study(edited, {"v1": [1]}, output="out").details["solved"] == 1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("run(3)", "deck must be a Deck or a Device or a path, not 3"),
        ("run(device)", "dsim.sweep"),
        ("run('a title\\nv1 1 0 1')", "parse_deck"),
        ("run('deck.cir', cv=-1)", "frequency"),
        ("run('deck.cir', solver={'tolerance': 1})", "SolverOptions"),
        ("run('deck.cir', feilds='all')", "did you mean 'fields'"),
        ("read_deck('deck.cir', params={'vd': [1]})", "params must be"),
        ("read_deck('deck.cir', temperature='hot')", "temperature must be a finite number"),
        ("read_deck(device)", "a path"),
        ("study('deck.cir')", "nothing is varied"),
        ("study('deck.cir', {'vd': []})", "no values"),
        ("study('deck.cir', {'vdd': [1]})", "unknown parameter"),
        ("study('deck.cir', {'vd': [1]}, jobs=0)", "jobs"),
        ("study('deck.cir', ['vd'])", "vary must be a dict"),
        ("effective_mobility(device)", "gate"),
        ("effective_mobility('deck.cir', gate=[1])", "go with a Device"),
        ("mesh_error(device, gaet=1)", "did you mean 'gate'"),
        ("adapt('deck.cir', 5)", "per cent"),
        ("compare('film.cir', ballistic='open')", "'closed', 'subbands'"),
        ("compare('film.cir', analysis='ac')", "not one of dc"),
        ("film(thickness='5n')", "finite number"),
        ("film(thicknes=5)", "did you mean 'thickness'"),
        ("film([])", "at least one"),
        ("figures_of_merit(device, run('deck.cir'))", "give that deck"),
        ("figures_of_merit('deck.cir', [1])", "results must be"),
        ("figures_of_merit('deck.cir', film(1))", "not the result"),
        ("plot(3)", "subject must be"),
        ("plot([])", "no curves"),
        ("plot(film(1), ax='left')", "Axes"),
        ("load(None)", "a path"),
        ("Box('0', 1)", "x0 must be"),
        ("Mesh('fine', [0, 1])", "x must be a list"),
        ("Models(srh='yes')", "True or False"),
        ("Models(shr=True)", "did you mean 'srh'"),
        ("SolverOptions(tolerance='1u')", "finite number"),
        ("solve(replace(device, regions=[Region('silicon')]))", "regions.material must be"),
    ],
)
def test_a_wrong_argument_gets_an_input_error(call, cause, device):
    names = {name: getattr(dsim, name) for name in dsim.__all__}
    with pytest.raises(dsim.InputError, match=cause):
        eval(call, names | {"device": device, "replace": replace})


def test_python_gets_the_warnings_of_decks_at_its_own_line(device):
    with pytest.warns(dsim.DsimWarning, match="in metres") as caught:
        dsim.solve(device, width=10)
    assert caught[0].filename == __file__
    with pytest.warns(dsim.DsimWarning, match="m\\^-3"):
        dsim.solve(
            replace(device, dopings=[dsim.Doping(5e21, dsim.Box(x1=0, y1=0.05)), *device.dopings])
        )
    with pytest.warns(dsim.DsimWarning, match="not CSV"):
        dsim.save(dsim.Result("op", (), {}), "x.csv")


def test_surfmob_means_the_hybrid_law():
    assert dsim.Models(surfmob=True) == dsim.Models(surfmodel="hybrid")
    assert dsim.Models(surfmob=True, surfmodel="local").surfmodel == "local"
    assert replace(dsim.Models(surfmob=True), surfmodel="bulk") == dsim.Models()
