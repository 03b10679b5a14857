"""`dsim mobility`, `convergence` and `figures`."""

import csv

import numpy as np
import pytest
from command_line import MOSFET, RC, dsim, write_deck

from dsim.deck import read_deck
from dsim.netlist import Sweep
from dsim.shipped import shipped_folder
from dsim.workflows import convergence

SWEEP = MOSFET + ".dc vg 0 3 1\n"


def rows_in(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def test_mobility_has_a_row_for_each_inverted_point_of_each_case(tmp_path):
    (tmp_path / "mine.csv").write_text("e_eff,mu_eff\n2e5,650\n")
    flags = "--vary", "surfmodel=hybrid,local", "--measured", tmp_path / "mine.csv"
    assert dsim("mobility", write_deck(tmp_path, SWEEP), "-o", tmp_path, *flags) == 0
    rows = rows_in(tmp_path / "mobility.csv")
    assert list(rows[0])[:8] == "vg e_eff mu_eff e_surf e_bulk n_inv e_eff_lab mu_eff_lab".split()  # noqa: SIM905
    assert [(row["case"], float(row["vg"])) for row in rows] == [
        (f"surfmodel={law}", gate) for law in ("hybrid", "local") for gate in (1, 2, 3)
    ]
    assert float(rows[5]["mu_eff"]) > float(rows[2]["mu_eff"])
    assert (tmp_path / "mobility.png").exists()


def test_mobility_keeps_its_points_when_one_fails(tmp_path, capsys):
    deck = write_deck(tmp_path, MOSFET + ".dc vd 0.1 1e30 1e30\n")
    assert dsim("mobility", deck, "-o", tmp_path, "--solver", "max_iterations=8") == 3
    assert len(rows_in(tmp_path / "mobility.csv")) == 1
    assert "no solution" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (MOSFET + ".dc vg 0 -1 -1\n", (), "never inverts"),
        (MOSFET + ".tran 1n 2n\n", (), "no .dc or .op"),
        (RC + ".op\n", (), "the deck has no transistor"),
        (SWEEP, ("--depth", "2n"), "plain number"),
        (SWEEP, ("--depth", "5"), "outside the body"),
        (SWEEP, ("--vary", "doping=1,2"), "doping"),
    ],
)
def test_mobility_refuses(tmp_path, capsys, text, flags, cause):
    assert dsim("mobility", write_deck(tmp_path, text), "-o", tmp_path, *flags) == 2
    assert cause in capsys.readouterr().err


def test_the_profile_of_the_local_law_follows_its_formula(tmp_path):
    flags = "--depth", "0.002", "--model", "surfmodel=local", "--model", "fieldmob=false"
    assert dsim("mobility", write_deck(tmp_path, SWEEP), "-o", tmp_path, *flags) == 0
    rows = rows_in(tmp_path / "profile.csv")
    field, mobility = (np.array([row[k] for row in rows], float) for k in ("e_normal", "mobility"))
    assert len(rows) == 4
    assert mobility == pytest.approx(991 / (1 + 2.67e-6 * field + 4.18e-14 * field**2), rel=1e-9)


def test_convergence_variants_change_the_work_and_not_the_answer(tmp_path):
    deck = write_deck(tmp_path, MOSFET + ".dc vg 2 5 0.5\n")
    assert dsim("convergence", deck, "-o", tmp_path, "--set", "vd=1") == 0
    rows = {row["variant"]: row for row in rows_in(tmp_path / "convergence.csv")}
    assert list(rows) == list(convergence.VARIANTS)
    assert {row["failures"] for row in rows.values()} == {"0"}
    for name in "no_mobility_derivatives", "no_prediction":
        assert int(rows[name]["iterations"]) > int(rows["complete"]["iterations"]), name
        assert float(rows[name]["current_change"]) < 1e-5
    assert 0 < float(rows["local_current_reference"]["current_change"]) < 0.03
    assert (tmp_path / "convergence.png").exists()


def test_eulers_mobility_terms_improve_the_guess_under_an_oxide_of_one_cell(monkeypatch):
    names = "complete", "euler_without_mobility"
    monkeypatch.setattr(convergence, "VARIANTS", {k: convergence.VARIANTS[k] for k in names})
    deck = read_deck(shipped_folder() / "decks" / "nmos_50um.cir")
    exact, cut = (t.runs[1][0][0] for t in convergence.trials(deck, (Sweep("vg", (20, 21)),)))
    assert exact < cut / 10


def test_a_variant_that_fails_is_a_result(tmp_path, monkeypatch):
    hopeless = {"complete": ({}, {}), "hopeless": ({"max_iterations": 1}, {})}
    monkeypatch.setattr(convergence, "VARIANTS", hopeless)
    monkeypatch.setattr(convergence, "BUDGET", 1)
    assert dsim("convergence", write_deck(tmp_path, SWEEP), "-o", tmp_path) == 0
    complete, failed = rows_in(tmp_path / "convergence.csv")
    assert (complete["failures"], failed["failures"]) == ("0", "4")
    assert "given up" in failed["outcome"]


def test_the_figure_of_drift_velocities_runs_from_ohmic_to_saturated(tmp_path):
    assert dsim("figures", "2.4", "-o", tmp_path) == 0
    rows = [row for row in rows_in(tmp_path / "figure_2_4.csv") if row["case"] == "bulk, (4.3)"]
    assert float(rows[0]["velocity"]) == pytest.approx(1360 * 100, rel=1e-3)
    assert float(rows[-1]["velocity"]) == pytest.approx(1.1e7, rel=1e-3)
    assert dsim("figures", "9.9", "-o", tmp_path) == 2
