"""Mobility from "measurements" of a simulated transistor, whose own curve is known."""

import numpy as np
import pytest
from command_line import dsim as command
from command_line import read_table

import dsim

MODEL = """a long transistor
.param sign=1
.model m numos
+ xmesh 1 -0.4 xmesh 3 0 xmesh 6 0.5 xmesh 12 49.5 xmesh 15 50 xmesh 17 50.4
+ ymesh 1 -0.01 ymesh 2 0 ydebye 2e17 ymesh 24 0.12 ymesh 28 0.8
+ oxide 3 15 1 2 silicon 1 17 2 28 channel 0 3 15 2 24
+ unif {-2e17*sign} -1 99 0 1 unif {1e20*sign} -1 0 0 0.1 unif {1e20*sign} 50 99 0 0.1
+ contact 16 17 2 2 contact 3 15 1 1 workfunction {4.61-0.56*sign}
+ contact 1 2 2 2 contact 1 17 28 28
+ concmob surfmob
vd d 0 {0.05*sign}
vg g 0 0
m1 d g 0 0 m w=10u
.dc vg {-2*sign} {4*sign} {0.1*sign}
"""


@pytest.fixture(scope="module", params=[1, -1], ids=["nmos", "pmos"])
def bench(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bench")
    (path := folder / "deck.cir").write_text(MODEL.replace("sign=1", f"sign={request.param}"))
    on, cv = dsim.run(path)["dc"], dsim.run(dsim.read_deck(path, params={"vd": 0}), cv=0)["dc"]
    for name, header, columns in (
        ("iv", "vg,vd,id", [on["vg"], on["v(d)"], on["id(m1)"]]),
        ("cv", "vg,cgg,cgc", [cv["vg"], cv["cgg(m1)"], -cv["cgs(m1)"] - cv["cgd(m1)"]]),
    ):
        header = f"W=10um L=50um\n{header}"
        np.savetxt(folder / f"{name}.csv", np.transpose(columns), delimiter=",", header=header)
    return folder, dsim.effective_mobility(path)


def worst(found, own, least_sheet):
    strong = (found["n_inv"] > least_sheet) & (found["e_eff"] < own["e_eff"].max())
    assert strong.sum() > 10
    wanted = np.interp(found["e_eff"], own["e_eff"], own["mu_eff"])
    return abs(found["mu_eff"] / wanted - 1)[strong].max()


@pytest.mark.filterwarnings("error::dsim.errors.DsimWarning")
def test_split_cv_recovers_the_devices_own_curve(bench):
    folder, own = bench
    found = dsim.measured_mobility([folder / "iv.csv", folder / "cv.csv"])
    assert worst(found, own, 5e11) < 0.03
    assert found.details["doping"] == pytest.approx(2e17, rel=0.1)


def test_an_oxide_thickness_gives_the_mobility_of_a_textbook_transistor(tmp_path):
    gate, oxide = np.linspace(0, 3, 31), 3.9 * 8.854e-14 / 1e-6
    current = np.maximum(400 * oxide * (gate - 0.6 - 0.025) * 0.05, 1e-12)
    header = "W=10um L=10um vd=50mV\nvg,id"
    np.savetxt(tmp_path / "iv.csv", np.transpose([gate, current]), delimiter=",", header=header)
    found = dsim.measured_mobility(tmp_path / "iv.csv", tox=0.01)
    assert found["mu_eff"] == pytest.approx(400, rel=1e-3)
    assert found["e_eff"] == pytest.approx((found["vg"] - 0.025 + 0.6) / 6e-6, rel=1e-3)


def test_thresholds_that_differ_are_named_and_can_be_aligned(bench):
    folder, own = bench
    table = np.loadtxt(folder / "cv.csv", delimiter=",") + np.array([0.15, 0, 0])
    np.savetxt(folder / "far.csv", table, delimiter=",", header="W=10um L=50um\nvg,cgg,cgc")
    with pytest.warns(dsim.DsimWarning, match="differ by -1[3-7]. mV"):
        dsim.measured_mobility([folder / "iv.csv", folder / "far.csv"])
    aligned = dsim.read_measurement(folder / "far.csv", offset="free")
    assert worst(dsim.measured_mobility([folder / "iv.csv", aligned]), own, 1e12) < 0.04


def test_the_command_works_alone_and_beside_a_deck(bench, tmp_path, capsys):
    folder, _ = bench
    data = ["--data", folder / "iv.csv", folder / "cv.csv", "-o", tmp_path]
    assert command("mobility", *data) == 0
    alone = read_table(tmp_path / "mobility.csv")["mu_eff"]
    assert command("mobility", folder / "deck.cir", *data) == 0
    assert read_table(tmp_path / "mobility_measured.csv")["mu_eff"] == pytest.approx(alone)
    assert command("mobility", "--data", folder / "iv.csv", "-o", tmp_path) == 2
    assert "--tox" in capsys.readouterr().err
