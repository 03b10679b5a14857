"""`dsim compare` and `dsim film`, as a user runs them."""

import numpy as np
import pytest

from dsim.cli import main
from dsim.compact.double_gate import DoubleGate, MobilityFit
from dsim.physics.constants import CHARGE
from dsim.shipped import shipped_folder


@pytest.fixture
def deck(tmp_path):
    """A short double gate, with only a few points."""
    path = tmp_path / "short.cir"
    path.write_text(
        f"$\\bad{{ title$\n.param lg=0.03\n.include '{shipped_folder()}/meshes/double_gate.inc'\n"
        "vd d 0 5m\nvg g 0 0\nvb b 0 0\nm1 d g 0 b double_gate w=2u\n.dc vd 0 0.1 0.1 vg 0 1 1\n"
    )
    return path


@pytest.fixture
def no_pictures(monkeypatch):
    monkeypatch.setattr("dsim.output.plots.canvas.save_figure", lambda *_: None)


def table_of(command, folder, *arguments):
    assert main([command, *map(str, arguments), "-o", str(folder)]) == 0
    return np.genfromtxt(folder / f"{command}.csv", delimiter=",", names=True)


def test_compare_writes_its_table_and_plot(deck, tmp_path, capsys):
    table = table_of("compare", tmp_path, deck)
    assert table.dtype.names == ("vd", "vg", "id", "id_ballistic", "ballistic_ratio", "id_compact")
    assert np.isnan(table["ballistic_ratio"][::2]).all()
    assert table["ballistic_ratio"][1::2] == pytest.approx(
        table["id"][1::2] / table["id_ballistic"][1::2]
    )
    assert (tmp_path / "compare.png").read_bytes().startswith(b"\x89PNG")
    assert "warning" not in capsys.readouterr().err


@pytest.mark.usefixtures("no_pictures")
def test_compare_warns_above_the_ballistic_limit(deck, tmp_path, capsys):
    table = table_of(
        "compare", tmp_path, deck, "--model", "surfmodel=bulk", "--model", "fieldmob=0"
    )
    assert np.nanmax(table["ballistic_ratio"]) > 1
    assert "exceeds the ballistic limit" in capsys.readouterr().err


@pytest.mark.usefixtures("no_pictures")
def test_compare_offers_the_published_forms(deck, tmp_path):
    closed = table_of("compare", tmp_path, deck)[-1]
    fit = "--fit", "mu0=500,400", "b=0.8", "--vsat", "2e7"
    summed = table_of("compare", tmp_path, deck, "--ballistic", "subbands", *fit)[-1]
    assert 0.7 < summed["id_ballistic"] / closed["id_ballistic"] < 1  # four-fold ones are slower
    model = DoubleGate(30e-7, 1e-6, (1e-7, 1e-7), fit=MobilityFit((500, 400), b=0.8), vsat=2e7)
    assert summed["id_compact"] == pytest.approx(2e-4 * model.current(1, 0, 0.1), rel=0.02)
    two, eight = (
        table_of("compare", tmp_path, deck, "--ballistic", "degenerate", "--valleys", count)[-1]
        for count in (2, 8)
    )
    assert two["id_ballistic"] == pytest.approx(2 * eight["id_ballistic"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--transistor", "m2"], "m1"),
        (["--fit", "d=1"], "--fit takes"),
        (["--fit", "mu0=-1"], "positive mu0"),
        (["--ballistic", "subbands", "--valleys", "2"], "no meaning"),
    ],
)
def test_compare_refuses(deck, tmp_path, capsys, arguments, message):
    assert main(["compare", str(deck), "-o", str(tmp_path), *arguments]) == 2
    assert message in capsys.readouterr().err


def test_film_gives_equation_10(tmp_path, capsys):
    table = table_of("film", tmp_path, "--gate", 2, 0, 0.1, "--width", 3, "--levels", 2)
    mean = table["mu_2fold"] * table["share_2fold"] + table["mu_4fold"] * table["share_4fold"]
    assert table["id"] == pytest.approx(3 / 0.5 * 0.1 * CHARGE * table["n_inv"] * mean, 1e-9, 0)
    assert (table["id"] < table["id_ballistic"]).all()
    oxide = 3.9 * 8.854e-14 / 3e-7
    assert 0.8 < CHARGE * (table["n_inv"][0] - table["n_inv"][1]) / (0.1 * oxide) < 1
    swing = 0.1 / np.log10(table["n_inv"][-2] / table["n_inv"][-1])
    assert swing == pytest.approx(0.0595 * (1 + (3 + 2.5 / 3) / (200 + 2.5 / 3)), rel=2e-3)
    assert table.dtype.names[-1] == "energy_4fold_1"
    assert (tmp_path / "film.png").exists()
    assert "warning" not in capsys.readouterr().err


@pytest.mark.usefixtures("no_pictures")
@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--thickness", "25", "--gate", "1", "1", "1"], 0, "2 to 20 nm"),
        (["--temp", "-269"], 0, "fit at 300 K"),
        (["--gate", "6", "6", "1"], 0, "0.02 to 1 MV/cm"),
        (["--gate", "-1", "-1", "1"], 0, "holes would gather"),
        (["--gate", "1", "1", "1", "--drain", "1"], 0, "small drain voltages"),
        (["--thickness", "500"], 2, "at most 100 nm"),
        (["--temp", "-300"], 2, "at least 1 K"),
        (["--gate", "0", "1", "0"], 2, "needs a step"),
    ],
)
def test_film_outside_its_range(tmp_path, capsys, arguments, status, message):
    assert main(["film", "-o", str(tmp_path), *arguments]) == status
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("flag", ["--length", "--thickness"])
def test_a_film_length_takes_no_suffix(tmp_path, capsys, flag):
    assert main(["film", flag, "50n", "-o", str(tmp_path)]) == 2
    assert "plain number" in capsys.readouterr().err
