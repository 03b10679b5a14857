"""Sensitivities against closed forms, and against differences of whole runs."""

import numpy as np
import pytest
from command_line import dsim as command
from command_line import read_summary, read_table, write_deck

import dsim
from dsim.deck.adjustable import value_of, with_values

EXACT = dsim.SolverOptions(tolerance=1e-10)
AMPLIFIER = """a coarse NMOS with a load
.param length=1 tox=0.02 nsub=5e16 xj=0.1 shift=0 load=2k width=1u
.model n numos
+ xmesh 1 -0.4 xmesh 3 0 xmesh 9 {length} xmesh 11 {length+0.4}
+ ymesh 1 {-tox} ymesh 2 0 ymesh 6 0.008 ymesh 9 {xj} ymesh 13 0.8
+ oxide 3 9 1 2 silicon 1 11 2 13 channel 0 3 9 2 8
+ unif {-nsub} -1 9 0 1 unif 1e19 -1 0 0 {xj} unif 1e19 {length} 9 0 {xj}
+ contact 10 11 2 2 contact 3 9 1 1 workfunction {4.1+shift}
+ contact 1 2 2 2 contact 1 11 13 13
+ concmob fieldmob surfmob srh
vd top 0 0.1
vg g 0 2
rd top d {load}
m1 d g 0 0 n w={width}
"""
NAMES = ["length", "tox", "nsub", "xj", "shift", "load", "width", "vd", "temp", "n.mus", "n.vsat"]


def difference(deck, name, read):
    value = value_of(name, deck)
    step = 1e-4 * (abs(value) or 1)
    up, down = (with_values(deck, {name: value + sign * step}) for sign in (1, -1))
    return (read(up) - read(down)) / (2 * step)


def column_of(deck, name="id(m1)"):
    return dsim.run(deck, solver=EXACT)["dc"][name]


@pytest.fixture(scope="module")
def swept():
    deck = dsim.parse_deck(AMPLIFIER + ".dc vg 0 2.4 0.15\n")
    return deck, dsim.run(deck, sensitivity=NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_currents_voltages_and_figures_agree_with_whole_runs(swept, name):
    deck, results = swept
    ranked = results["sensitivity"]
    rows = ranked["parameter"] == name
    figures = ranked["quantity"][rows]
    assert {"vth", "swing", "ion"} <= set(figures)

    def read(varied):
        dc = dsim.run(varied, solver=EXACT)["dc"]
        found = dsim.figures_of_merit(varied, dc)
        return np.concatenate([dc["id(m1)"], dc["v(d)"], [found[key] for key in figures]])

    dc, wanted = results["dc"], difference(deck, name, read)
    found = [dc[f"d(id(m1))/d({name})"], dc[f"d(v(d))/d({name})"], ranked["derivative"][rows]]
    size = np.concatenate([dc["id(m1)"], dc["v(d)"], ranked["value"][rows]])
    nothing = 1e-6 * abs(size / (value_of(name, deck) or 1))  # for what hardly depends on it
    assert (abs(np.concatenate(found) - wanted) <= 1e-3 * abs(wanted) + nothing).all()


def test_they_take_no_further_newton_iteration(swept):
    deck, results = swept
    plain = dsim.run(deck)["dc"].statistics.newton_iterations
    assert results["dc"].statistics.newton_iterations == plain


def test_a_divider_has_its_closed_form():
    text = "t\n.param a=1k\nv1 in 0 2\nr1 in out {a}\nr2 out 0 3k\n.op\n"
    results = dsim.run(dsim.parse_deck(text), sensitivity="a,v1")
    assert results["op"]["d(v(out))/d(a)"] == pytest.approx([-2 * 3e3 / 4e3**2], rel=1e-5)
    assert results["op"]["d(i(v1))/d(v1)"] == pytest.approx([-1 / 4e3], rel=1e-5)
    ranked = results["sensitivity"]
    rows = ranked["quantity"] == "v(out)"
    assert ranked["parameter"][rows].tolist() == ["v1", "a"]
    assert ranked["per_percent"][rows] == pytest.approx([0.015, -0.00375], rel=1e-4)


def test_by_a_swept_source_it_is_the_conductance():
    deck = dsim.parse_deck(AMPLIFIER.replace("{load}", "1u") + ".dc vg 1 2 0.5\n")
    dc = dsim.run(deck, cv=1e3, sensitivity=["vg"])["dc"]
    assert dc["d(id(m1))/d(vg)"] == pytest.approx(dc["gm(m1)"], rel=1e-4)


def test_along_a_sweep_of_a_parameter():
    deck = dsim.parse_deck(AMPLIFIER + ".dc tox 0.01 0.02 0.01\n")
    dc = dsim.run(deck, sensitivity=["nsub", "tox"])["dc"]
    assert dc["d(id(m1))/d(nsub)"] == pytest.approx(difference(deck, "nsub", column_of), rel=1e-3)
    at_end = dsim.run(dsim.parse_deck(AMPLIFIER + ".op\n"), sensitivity="tox")["op"]
    assert dc["d(id(m1))/d(tox)"][-1] == pytest.approx(at_end["d(id(m1))/d(tox)"][0], rel=1e-4)


@pytest.mark.parametrize("name", ["length", "xj", "halo", "tox", "dit", "rsd", "quantum.mn"])
def test_on_an_automatic_mesh_with_every_model(name):
    text = dsim.new("nmos", length=0.1).files
    text = next(iter(text.values())).decode().replace(".dc", ".dc vg 0.3 1.2 0.9\n*", 1)
    deck = dsim.parse_deck(text, params={"vd": 1}, models={"automesh": 0.4})
    found = dsim.run(deck, sensitivity=name)["dc"][f"d(id(m1))/d({name})"]
    assert found == pytest.approx(difference(deck, name, column_of), rel=1e-3)


def test_the_command_writes_the_same_tables_and_a_plot(swept, tmp_path):
    path = write_deck(tmp_path, AMPLIFIER + ".dc vg 0 2.4 0.15\n")
    assert command("run", path, "--sensitivity", "TOX, nsub", "-o", tmp_path) == 0
    column = "d(id(m1))/d(tox)"
    assert read_table(tmp_path / "dc.csv")[column] == pytest.approx(swept[1]["dc"][column])
    assert {"sensitivity.csv", "sensitivity.png"} <= set(read_summary(tmp_path)["files"])


@pytest.mark.parametrize(
    ("analysis", "name", "cause"),
    [
        (".op", "tax", "did you mean 'tox'"),
        (".op", "surfmodel", "not a number"),
        (".op", "n.delta", "with surfmodel=hybrid"),
        (".tran 1n 2n", "tox", "neither"),
    ],
)
def test_what_has_no_derivative_is_refused(analysis, name, cause):
    with pytest.raises(dsim.InputError, match=cause):
        dsim.run(dsim.parse_deck(f"{AMPLIFIER}{analysis}\n"), sensitivity=name)


def test_the_ranking_does_not_stand_in_the_way_of_the_figures(swept):
    deck, results = swept
    assert dsim.figures_of_merit(deck, results) == dsim.figures_of_merit(deck, results["dc"])


@pytest.mark.filterwarnings("ignore::dsim.DsimWarning")  # of the coarse rows
def test_by_a_coefficient_of_confinement_that_the_deck_leaves_at_its_default():
    deck = dsim.parse_deck(AMPLIFIER + ".dc vg 2 2 1\n", models={"quantum": "electrons"})
    found = dsim.run(deck, sensitivity="quantum.mn")["dc"]["d(id(m1))/d(quantum.mn)"]
    assert found == pytest.approx(difference(deck, "quantum.mn", column_of), rel=1e-3)


def test_a_surface_coefficient_passes_a_diode_by():
    diode = """d1 0 d junction area=1p
.model junction numd
+ x.mesh w=1 n=20
+ material num=1 silicon
+ domain num=1 material=1
+ doping unif p.type conc=1e17 x.h=0.52
+ doping unif n.type conc=1e17 x.l=0.53
"""
    deck = dsim.parse_deck(f"{AMPLIFIER}{diode}.dc vg 2 2 1\n")
    found = dsim.run(deck, sensitivity="n.mus")["dc"]["d(id(m1))/d(n.mus)"]
    assert found == pytest.approx(difference(deck, "n.mus", column_of), rel=1e-3)
