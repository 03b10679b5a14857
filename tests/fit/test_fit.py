"""Fits to curves that dsim made itself, with noise, so that the right values are known."""

import csv
import json
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from command_line import dsim as command

import dsim
from dsim.deck.standalone import standalone
from dsim.workflows.fit import solving
from dsim.workflows.fit.fixture import Fixture
from dsim.workflows.fit.job import fit
from dsim.workflows.fit.matching import matched
from dsim.workflows.fit.samples import sample_of
from dsim.workflows.fit.surrogate import Surrogate

ROOT = Path(__file__).parents[2]
MODEL = """* The mesh is coarse, to keep the tests quick.
.param length=1 tox=0.02  $ um
.param nsub=5e16
.model n numos
+ xmesh 1 -0.4 xmesh 3 0 xmesh 9 {length} xmesh 11 {length+0.4}
+ ymesh 1 {-tox} ymesh 2 0 ymesh 6 0.008 ymesh 9 0.1 ymesh 13 0.8
+ oxide 3 9 1 2 silicon 1 11 2 13 channel 0 3 9 2 8
+ unif {-nsub} -1 99 0 1 unif 1e19 -1 0 0 0.1 unif 1e19 {length} 99 0 0.1
+ contact 10 11 2 2 contact 3 9 1 1 contact 1 2 2 2 contact 1 11 13 13
+ concmob fieldmob surfmob
"""
DECK = """a wafer
.include model.inc
.param rs=300 unused=1
vd d 0 0
vg g 0 0
vb b 0 0
rs s 0 {rs}
m1 d g s b n w=1u
.free tox=0.01:0.04 nsub=1e16:1e18 rs=0:2k n.mus=500:1500
.dc vg 0 3 0.125 vd 0.1 2.1 2
"""
TRUE = {"tox": 0.016, "nsub": 9e16, "rs": 700, "n.mus": 800}


def simulated(folder, analysis="", **more):
    (folder / "true.cir").write_text(DECK.replace(".dc", f"{analysis}\n*") if analysis else DECK)
    params = {name: value for name, value in TRUE.items() if "." not in name} | more
    deck = dsim.read_deck(folder / "true.cir", params=params, models={"n.mus": TRUE["n.mus"]})
    return dsim.run(deck, cv=0)["dc"]


def write(path, settings, seed, **columns):
    """The last column gets 1 % of noise, and is that of a gate ten times as wide."""
    table = np.transpose(list(columns.values()))
    table[:, -1] *= 10 * np.random.default_rng(seed).normal(1, 0.01, len(table))
    header = f"W = 10 um, {settings}\n{','.join(columns)}"
    np.savetxt(path, table, delimiter=",", header=header)
    return path


@pytest.fixture(scope="module")
def wafer(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wafer")
    (folder / "model.inc").write_text(MODEL)
    (folder / "deck.cir").write_text(DECK)
    (data := folder / "data").mkdir()
    for length, bulk in (1, 0), (4, -2):
        dc = simulated(folder, length=length, vb=bulk)
        settings = f"L = {length} um, Vb = {bulk} V"
        write(data / f"l{length}.csv", settings, length, vg=dc["vg"], vd=dc["vd"], id=dc["id(m1)"])
    dc = simulated(folder, ".dc vg -2 2.5 0.075", length=4)
    write(data / "cv.csv", "L = 4 um", 0, vg=dc["vg"] - 0.1, cgg=dc["cgg(m1)"])
    return folder


@pytest.fixture(scope="module")
def fitted(wafer):
    arguments = wafer / "deck.cir", wafer / "data", "--given", "cv:offset=free", "-o", wafer / "out"
    assert command("fit", *arguments, "-j", 2) == 0
    return json.loads((wafer / "out/fit.json").read_text())


class Here:
    """Takes the place of the workers."""

    def map(self, function, tasks, advance=None):
        return [function(task) for task in tasks]


def data_of(wafer):
    offsets = {"cv": "free", "l1": None, "l4": None}
    return [dsim.read_measurement(wafer / f"data/{n}.csv", offset=o) for n, o in offsets.items()]


def test_known_values_come_back_within_their_uncertainties(fitted):
    assert (fitted["format"], fitted["status"]) == (1, "done")
    for own, true in zip(fitted["parameters"].values(), [*TRUE.values(), 0.1], strict=True):
        assert abs(own["value"] - true) < 3 * own["uncertainty"] < 0.2 * true
        assert own["determined"] and not own["at_bound"]
    for series in fitted["errors"]:
        assert series["rms"].get("on", series["rms"].get("capacitance")) < 0.015


def test_the_table_has_every_point_as_the_fitted_deck_gives_it(wafer, fitted, tmp_path):
    with open(wafer / "out/fit.csv") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 2 * 50 + 61
    alone = tmp_path / "alone.cir"
    alone.write_text((wafer / "out/fitted.cir").read_text())
    deck = dsim.read_deck(alone)
    assert deck.parameter_values["tox"] == fitted["parameters"]["tox"]["value"]
    own = [row for row in rows if row["file"].endswith("l1.csv")]
    assert {(row["curve"], row["quantity"]) for row in own} == {("1", "id"), ("2", "id")}
    wanted = 10 * dsim.run(deck)["dc"]["id(m1)"]
    assert [float(row["simulated"]) for row in own] == pytest.approx(wanted, rel=1e-3)
    assert all((wafer / "out" / name).stat().st_size for name in fitted["files"])


def test_python_gives_the_same_on_one_core(wafer, fitted):
    result = dsim.fit(wafer / "deck.cir", data_of(wafer), jobs=1)
    assert result.parameters == {name: own["value"] for name, own in fitted["parameters"].items()}
    assert result.deck.parameter_values["nsub"] == result.parameters["nsub"]
    assert dsim.plot(result).axes


def test_no_fit_only_compares(wafer, fitted, tmp_path):
    files = sorted(wafer.glob("data/l*"))
    assert command("fit", wafer / "out/fitted.cir", *files, "--no-fit", "-o", tmp_path) == 0
    record = json.loads((tmp_path / "fit.json").read_text())
    for own, earlier in zip(record["errors"], fitted["errors"][1:], strict=True):
        assert own["rms"] == pytest.approx(earlier["rms"], rel=0.01)
    assert not record["parameters"] and "fitted.cir" not in record["files"]


def test_it_says_what_the_data_do_not_determine(wafer):
    free = {"unused": (0.1, 10), "rs": (0, 100), "tox": (0.01, 0.04), "n.mus": (500, 1500)}
    deck = dsim.read_deck(wafer / "deck.cir", params={"rs": 50, "nsub": TRUE["nsub"]})
    found = fit(deck, data_of(wafer)[1:2], free=free, pool=Here()).details["parameters"]
    assert not found["unused"]["determined"] and found["unused"]["value"] == pytest.approx(1)
    assert found["rs"]["at_bound"] == "high"
    text = DECK.replace("{rs}", "{rs+unused}").replace(".include model.inc", MODEL)
    twins = {"rs": (0, 1e3), "unused": (0, 1e3)}
    deck = dsim.parse_deck(text, params={"tox": 0.016, "nsub": 9e16}, models={"n.mus": 800})
    (pair,) = fit(deck, data_of(wafer)[1:2], free=twins, pool=Here()).details["trade_offs"]
    assert pair["between"] == ["rs", "unused"] and pair["correlation"] < -0.99


def one_unknown(wafer):
    """A deck in which only the oxide is wrong and free, and one file."""
    text = DECK.replace(".include model.inc", MODEL).replace(" nsub=1e16:", "\n* ")
    deck = dsim.parse_deck(text, params={"nsub": 9e16, "rs": 700}, models={"n.mus": 800})
    return deck, data_of(wafer)[1:2]


def test_an_interrupted_fit_keeps_its_best_and_resumes(wafer, tmp_path):
    quick, misfits = partial(fit, *one_unknown(wafer), pool=Here(), folder=tmp_path), []

    def watch(step, stop_at=None):
        misfits.extend([step.row["misfit"]] if step.row else [])
        if len(misfits) == stop_at:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        quick(progress=lambda s: watch(s, 2))
    kept = json.loads((tmp_path / "fit.json").read_text())
    assert (kept["status"], kept["misfit"]) == ("unfinished", misfits[-1])
    tox = dsim.read_deck(tmp_path / "fitted.cir").parameter_values["tox"]
    assert tox == kept["parameters"]["tox"]["value"]
    result = quick(progress=watch)
    assert misfits[2] == pytest.approx(misfits[1], rel=1e-2)
    assert result.parameters["tox"] == pytest.approx(TRUE["tox"], rel=0.01)


def test_a_trial_without_a_solution_shortens_the_step(wafer, monkeypatch):
    states, failed = solving._states, []

    def failing(bench, task):
        if task.values["tox"] < 0.0195 and not failed:
            failed.append(task.values["tox"])
            return iter([None])
        return states(bench, task)

    monkeypatch.setattr(solving, "_states", failing)
    result = fit(*one_unknown(wafer), pool=Here())
    assert failed and result.parameters["tox"] == pytest.approx(TRUE["tox"], rel=0.01)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--free tax=1:2", "did you mean 'tox'"),
        ("--free tox=2:1", "not below"),
        ("--free vd=0:1", "cannot be fitted"),
        ("--free length=1:9", "several lengths"),
        ("--given l9:w=1u", "no measured file"),
        ("--given l1:vg=-vg,vd=-vd", "voltages of a PMOS"),
    ],
)
def test_refusals(wafer, tmp_path, capsys, flags, cause):
    assert command("fit", wafer / "deck.cir", wafer / "data", *flags.split(), "-o", tmp_path) == 2
    assert cause in capsys.readouterr().err


def test_the_data_are_never_overwritten(wafer, tmp_path):
    (tmp_path / "fit.csv").write_text(text := (wafer / "data/l1.csv").read_text())
    assert command("fit", wafer / "deck.cir", tmp_path, "-o", tmp_path) == 2
    assert (tmp_path / "fit.csv").read_text() == text


@pytest.mark.filterwarnings("ignore::dsim.errors.DsimWarning")
@pytest.mark.parametrize("name", ["decks/nmos_transfer.cir", "tests/deck/ngspice/poly_gate.cir"])
def test_a_deck_written_out_stands_alone(name):
    changes = {"models": {"n.vsat": 9e6, "auger": True}, "temperature": 50}
    deck = dsim.read_deck(ROOT / name, **changes)
    deck = deck.varied(params={key: 1.1 * value for key, value in deck.parameter_values.items()})
    assert dsim.read_deck("x.cir", files=standalone(deck, "x.cir")) == deck


def test_a_point_without_a_solution_leaves_the_others(wafer, monkeypatch):
    states = solving._states

    def failing(bench, task):
        return (None if k == 3 else u for k, u in enumerate(states(bench, task)))

    monkeypatch.setattr(solving, "_states", failing)
    with pytest.warns(dsim.DsimWarning, match="1 point.* no solution"):
        result = fit(*one_unknown(wafer), pool=Here())
    assert np.isnan(result["simulated"]).sum() == 1
    assert result.parameters["tox"] == pytest.approx(TRUE["tox"], rel=0.01)


@pytest.mark.parametrize(
    ("family", "oxide"), [("hv_pmos", 0.00695), ("hv_nmos", 0.00743), ("lv_nmos", 0.00224)]
)
def test_the_shipped_fits_have_physical_values(family, oxide):
    """The oxides are those of IHP's model cards."""
    values = dsim.read_deck(ROOT / f"decks/sg13g2_{family}.cir").parameter_values
    assert values["tox"] == pytest.approx(oxide, rel=0.15)
    factors = [value for name, value in values.items() if name.startswith(("mu_", "velocity"))]
    assert len(factors) == 6 and all(1 / 1.5 <= factor <= 1.5 for factor in factors)


def test_an_output_curve_below_threshold_is_not_judged_as_on(wafer, tmp_path):
    dc = simulated(wafer, ".dc vd 0.5 2 0.5 vg 0.7 2.7 2", length=1)
    low = np.where(dc["vg"] < 1, 2, 1)
    columns = {"vg": dc["vg"], "vd": dc["vd"], "id": low * dc["id(m1)"]}
    data = dsim.read_measurement(write(tmp_path / "out.csv", "L = 1 um", 0, **columns), floor=0)
    deck = one_unknown(wafer)[0].varied(params={"tox": TRUE["tox"]})
    (errors,) = fit(deck, [data], free={}, pool=Here()).details["errors"]
    assert errors["rms"] == pytest.approx({"on": 0, "below": np.log10(2)}, abs=0.02)


def test_a_saved_fit_keeps_its_deck(wafer, tmp_path):
    read = dsim.read_deck(wafer / "deck.cir", params={"nsub": 9e16}, models={"n.mus": 800})
    for deck, data in one_unknown(wafer), (read, data_of(wafer)[1:2]):
        result = fit(deck, data, free={"tox": (0.01, 0.04)}, points=1, pool=Here())
        dsim.save(result, tmp_path / "fit.npz")
        loaded = dsim.load(tmp_path / "fit.npz")
        assert loaded.deck == result.deck and loaded.parameters == result.parameters
        assert loaded.deck.varied(params={"rs": 1}) == result.deck.varied(params={"rs": 1})


@pytest.mark.parametrize(
    ("lines", "resistances", "bulk"),
    [
        ("rs s 0 300\nvb b 0 0", [300], "b"),
        ("r1 s x 100\nr2 x y 60\nr3 x y 30\nva y z 0\nl1 z 0 1n\nc1 b 0 1p", [120], "floating"),
        ("vs s 0 0\nrb b 0 1k", [1000], "b"),
    ],
)
def test_the_transistor_keeps_its_series_resistance(lines, resistances, bulk):
    deck = dsim.parse_deck(f"t\n{MODEL}vd d 0 1\nvg g 0 0\nm1 d g s b n\n{lines}\n.op\n")
    fixture = Fixture(deck, "m1", {})
    assert [r.value for r in fixture.built({}).passives] == pytest.approx(resistances)
    assert fixture.pads == ["d", "g", "s", bulk]


def test_a_capacitors_length_is_that_of_its_gate(tmp_path):
    text = """a gate on a part of the wafer
    .param length=1
    vg g 0 0
    m1 0 g 0 0 cap w=1u
    .model cap numos
    + material num=1 silicon material num=2 oxide
    + domain num=1 material=1 x.l=-40 x.h={length+40} y.l=0 y.h=1
    + domain num=2 material=2 x.l=0 x.h={length} y.l=-0.01 y.h=0
    + electrode num=2 x.l=0 x.h={length} y.l=-0.01 y.h=-0.01
    + electrode num=4 y.l=1
    + doping uniform p.type conc=1e17 domains=1
    + models automesh=0.5
    """
    deck = dsim.parse_deck(text.replace("\n    ", "\n").replace("n material", "n\n+ material"))
    file = write(tmp_path / "cv.csv", "L = 3 um", 0, vg=[-3, -2.0], cgg=[1e-14, 1e-14])
    (series,) = matched(deck, deck.transistor(), [dsim.read_measurement(file)], [])
    assert series.fixture.sizing == {"length": 3}


def test_the_surrogate_learns_a_bend_and_has_its_own_slopes():
    def errors(x):
        return np.array([np.exp(x[0] + x[1]), x[0] * x[1]])

    def slopes(x):
        return np.array([[errors(x)[0]] * 2, x[::-1]])

    start, end = known = np.array([[0.2, 0.3], [0.5, 0.5]])
    surrogate = Surrogate([(x, errors(x)) for x in known], [(x, slopes(x)) for x in known])
    value, slope = surrogate(middle := (start + end) / 2)
    assert surrogate.doubt(end) < surrogate.doubt(middle) < surrogate.doubt(2 * end - middle) < 1
    flat = errors(end) + slopes(end) @ (middle - end)
    assert (abs(value - errors(middle)) < 0.1 * abs(flat - errors(middle))).all()
    differences = [(surrogate(middle + step)[0] - value) / 1e-7 for step in 1e-7 * np.eye(2)]
    assert slope == pytest.approx(np.transpose(differences), rel=1e-4)


@pytest.mark.filterwarnings("ignore::dsim.errors.DsimWarning")
def test_a_fit_on_a_thinned_mesh_ends_where_the_full_one_would(tmp_path):
    """The pile starts at zero, where it must have a slope although it has no profile yet."""
    start = dsim.new("nmos", length=0.8).varied(models={"automesh": 0.4})
    true = {"pile": 5e17, "mu_phonon": 0.8}
    dc = dsim.run(start.varied(params=true))["dc"]
    table = np.transpose([dc[name][10:60:3] for name in ("vg", "vd", "id(m1)")])
    np.savetxt(tmp_path / "iv.csv", table, delimiter=",", header="W = 1 um\nvg,vd,id")
    data, free = dsim.read_measurement(tmp_path / "iv.csv"), {k: start.free[k] for k in true}
    assert fit(start, [data], free=free, pool=Here()).parameters == pytest.approx(true, rel=0.02)


def test_samples_cover_every_curve_of_a_family_evenly(wafer, tmp_path):
    vb, vd, vg = np.meshgrid([0, -1, -2, -3], [0.1, 1, 2], np.linspace(1, 3, 41), indexing="ij")
    columns = {"vg": vg, "vd": vd, "vb": vb, "id": 1e-5 * vg * vd}
    file = write(tmp_path / "f.csv", "L = 1 um", 0, **{k: v.ravel() for k, v in columns.items()})
    deck = one_unknown(wafer)[0]
    (series,) = matched(deck, deck.transistor(), [dsim.read_measurement(file)], [])
    sample = sample_of(series, 60)
    counts = np.unique(series.data.curve[sample.rows], return_counts=True)[1]
    assert len(counts) == 12 and counts.max() <= 4 and sample.share.sum() == pytest.approx(1)
