"""`dsim run`: what it prints and writes."""

import os

import numpy as np
import pytest
from command_line import MOSFET, RC, UNSOLVABLE, dsim, read_summary, read_table, write_deck


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def visible(folder):
    return sorted(name for name in os.listdir(folder) if name != ".dsim-written")


def test_each_analysis_gets_a_table():
    analyses = ".op\n.dc v1 0 2 1\n.dc v1 4 0 -4\n.ac dec 2 1k 1meg\n.tran 0.1u 3u\n"
    assert dsim("run", write_deck(".", RC + analyses), "-o", "a/b") == 0
    summary = read_summary("a/b")
    assert summary["files"] == ["op.csv", "dc.csv", "dc2.csv", "ac.csv", "tran.csv"]
    assert visible("a/b") == sorted([*summary["files"], "summary.json"])
    assert (summary["format"], summary["status"], summary["points"]["dc2"]) == (1, "done", 2)
    assert 0 < summary["seconds"]["startup"] < summary["seconds"]["total"]
    dc, ac = read_table("a/b/dc.csv"), read_table("a/b/ac.csv")
    assert list(dc) == ["v1", "v(in)", "v(out)", "i(v1)"]
    assert dc["i(v1)"] == pytest.approx(-dc["v1"] / 2e3)
    gain = ac["re(v(out))"] + 1j * ac["im(v(out))"]
    assert gain == pytest.approx(0.5 / (1 + 2j * np.pi * ac["frequency"] * 1e-6))


def test_the_table_alone_goes_to_standard_output(capsys):
    deck = write_deck(".", RC + ".dc v1 0 2 1\n.print dc v(in,out) i(v1)\n")
    assert dsim("run", deck) == 0
    header, *rows = capsys.readouterr().out.splitlines()
    assert header.split() == ["v1", "v(in,out)", "i(v1)"]
    assert np.loadtxt(rows)[2] == pytest.approx([2, 1, -1e-3])
    assert os.listdir() == ["deck.cir"]


def test_quiet_hides_the_table_only_if_it_is_kept_elsewhere(capsys):
    deck = write_deck(".", RC + ".op\n")
    dsim("run", deck, "-q")
    assert "v(out) =  5.000000e-01" in capsys.readouterr().out
    dsim("run", deck, "-q", "-o", "out")
    assert capsys.readouterr() == ("", "")


def test_flags_reach_the_deck_and_the_solver():
    deck = write_deck(".", MOSFET + ".op\n")

    def run(*flags):
        assert dsim("run", deck, "-o", "out", *flags) == 0
        return read_table("out/op.csv"), read_summary("out")

    table, summary = run("--cv")
    assert table["ft(m1)"] == pytest.approx(table["gm(m1)"] / (2 * np.pi * table["cgg(m1)"]))
    assert run("--set", "VD=50m")[0]["v(d)"] == 0.05
    assert run("--model", "n.mus=400")[0]["id(m1)"] < 0.5 * table["id(m1)"]
    cold, changed = run("--temp", "-40")
    assert cold["id(m1)"] < table["id(m1)"]  # a higher threshold, at the same mobility
    assert changed["deck_hash"] != summary["deck_hash"]
    assert (summary["nodes"], run("--refine", 2)[1]["nodes"]) == (11 * 13, 21 * 25)
    plain = run("--solver", "plain_newton=true", "--solver", "tolerance=1n")[1]
    assert plain["factorizations"] >= plain["newton_iterations"]
    assert run("--solver", "record_residuals=on")[1]["residuals"] and "residuals" not in plain


def test_a_run_removes_the_files_of_the_last_one_and_no_others(tmp_path):
    dsim("run", write_deck(".", MOSFET + ".dc vg 0 1 1\n"), "-o", "out", "--fields", "all")
    assert {"dc_m1_0000.nc", "dc_m1_0001.vtk"} < set(os.listdir("out"))
    (tmp_path / "out/dc_mine.csv").write_text("mine")
    dsim("run", write_deck(".", RC + ".op\n"), "-o", "out")
    assert visible("out") == ["dc_mine.csv", "op.csv", "summary.json"]


def test_a_summary_cannot_point_outside_its_folder(tmp_path):
    deck = write_deck(".", RC + ".op\n")
    os.mkdir("out")
    (tmp_path / "out/summary.json").write_text('{"program": "dsim", "files": ["../deck.cir"]}')
    assert dsim("run", deck, "-o", "out") == 0
    assert deck.exists()


def test_no_convergence_names_the_bias_and_keeps_the_earlier_points(capsys):
    assert dsim("run", write_deck(".", UNSOLVABLE), "-o", "out", "-r", "a.raw", "--fields") == 3
    assert "vd = 1e+30 V" in capsys.readouterr().err
    assert list(read_table("out/dc.csv")["vd"]) == [0]
    assert read_summary("out")["status"] == "no convergence"
    assert os.path.exists("a.raw") and os.path.exists("out/dc_m1.nc")


def test_plots_go_to_the_default_folder():
    assert dsim("run", write_deck(".", RC + ".op\n.dc v1 0 1 1\n"), "--plot") == 0
    assert read_summary("out")["files"] == ["op.csv", "dc.csv", "dc.png"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-o deck.cir", "it is a file"),
        ("-o deck.cir/out", "cannot write"),
        ("-r .", "it is a folder"),
        ("-r deck.cir", "would overwrite"),
        ("--set v1", "NAME=VALUE"),
        ("--set nothing=1", "nothing"),
        ("--refine 0", "whole number"),
        ("--temp warm", "not a number"),
        ("--cv -1", "frequency"),
        ("--solver speed=11", "tolerance"),
        ("--solver plain_newton=maybe", "a value like false"),
        ("--plugin missing.py", "no file"),
    ],
)
def test_bad_flags_are_refused_before_solving(flags, cause, capsys):
    assert dsim("run", write_deck(".", RC + ".op\n"), *flags.split()) == 2
    printed, complaint = capsys.readouterr()
    assert cause in complaint and not printed


def test_a_deck_without_analyses_is_refused(capsys):
    assert dsim("run", write_deck(".", RC)) == 2
    assert "nothing to run" in capsys.readouterr().err
