"""`dsim check`, `mesh`, `examples`, `--version` and `--plugin`."""

import re
from pathlib import Path

import pytest
from command_line import MOSFET, RC, dsim, write_deck

from dsim import __version__
from dsim.api.laws import LAWS  # loaded before a test adds a law, which it would take for its own
from dsim.cli import COMMANDS


def test_version(capsys):
    assert dsim("--version") == 0
    assert capsys.readouterr().out == f"dsim {__version__}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command, capsys):
    assert dsim(command, "--help") == 0
    assert f"usage: dsim {command}" in capsys.readouterr().out


def test_check_lists_devices_and_analyses(tmp_path, capsys):
    assert dsim("check", write_deck(tmp_path, MOSFET + ".dc vg 0 1 0.5 vd 1 2 1\n")) == 0
    printed = capsys.readouterr().out
    assert "11 x 13 mesh lines" in printed and "6 points" in printed


def test_a_bad_deck_is_blamed_by_file_and_line_without_escape_codes(tmp_path, capsys):
    assert dsim("check", write_deck(tmp_path, RC + "r3 in 0 \x1b[2Jmuch\n")) == 2
    complaint = capsys.readouterr().err
    assert "deck.cir:6:" in complaint and "\x1b" not in complaint


def test_warnings_show_even_when_quiet(tmp_path, capsys):
    assert dsim("check", write_deck(tmp_path, MOSFET + "+ l=1u\n.op\n"), "-q") == 0
    assert capsys.readouterr().err.startswith("warning: ")


def test_mesh_needs_a_transistor(tmp_path):
    assert dsim("mesh", write_deck(tmp_path, RC + ".op\n"), "-o", tmp_path / "out") == 2
    assert not (tmp_path / "out").exists()


def test_examples_keep_the_users_edits(tmp_path, capsys):
    deck = tmp_path / "decks/nmos_transfer.cir"
    assert dsim("examples", tmp_path) == dsim("check", deck) == 0
    shipped = deck.read_text()
    deck.write_text("mine")
    assert dsim("examples", tmp_path) == 0
    assert deck.read_text() == "mine" and "kept your" in capsys.readouterr().err
    assert dsim("examples", tmp_path, "--force") == 0
    assert deck.read_text() == shipped


def test_a_plugins_error_is_blamed_on_its_line(tmp_path, capsys):
    (tmp_path / "law.py").write_text("import dsim\n\n1 / 0\n")
    assert dsim("check", write_deck(tmp_path, RC), "--plugin", tmp_path / "law.py") == 2
    assert "law.py:3: ZeroDivisionError" in capsys.readouterr().err


def test_a_plugins_law_that_does_not_compile_is_bad_input(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(LAWS, "mine", None)
    (tmp_path / "law.py").write_text(
        "import dsim\n"
        "def helper(x): return 500 + 0 * x\n"
        "dsim.register_mobility('mine', lambda field, c: helper(field.normal))\n"
    )
    flags = "--plugin", tmp_path / "law.py", "--model", "surfmodel=mine"
    assert dsim("run", write_deck(tmp_path, MOSFET + ".op\n"), *flags) == 2
    complaint = capsys.readouterr().err
    assert "@dsim.compilable" in complaint and "helper" in complaint


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_lists_every_flag(command, capsys):
    page = (Path(__file__).parents[2] / "docs/command-line.md").read_text(encoding="utf-8")
    assert dsim(command, "--help") == 0
    flags = set(re.findall(r"(?<![\w-])--[a-z][a-z-]+", capsys.readouterr().out))
    assert f"`dsim {command}" in page
    assert "--help" in flags and flags <= set(re.findall(r"--[a-z][a-z-]+", page))
