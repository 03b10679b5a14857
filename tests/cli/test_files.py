"""No command replaces what it reads, or loses what dsim did not write."""

import ast
import os
import re
import shutil
from pathlib import Path

import pytest
from command_line import MOSFET, RC, dsim, read_summary, write_deck

from dsim import cli
from dsim.output.files import guarded, write_text
from dsim.output.guard import notice_reads

OP = RC + ".op\n"
FILM = ["film", "--gate", 1, 1, 1]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("out").mkdir()


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def refused(capsys, *command):
    before = contents()
    assert dsim(*command) == 2
    assert "would overwrite" in capsys.readouterr().err
    assert contents() == before


@pytest.mark.parametrize(
    ("name", "text", "command"),
    [
        ("op.csv", OP, "run {}"),
        ("summary.json", OP, "run {}"),
        ("dc_m1_0001.nc", MOSFET + ".dc vg 0 1 1\n", "run {} --fields all"),
        ("dc_m1_maps.png", MOSFET + ".dc vg 0 1 1\n", "run {} --plot"),
        ("mesh.inc", MOSFET + ".op\n", "run {} --adapt 0.1"),
        ("mesh_error.csv", MOSFET + ".op\n", "run {} --error-estimate"),
        ("op.csv", "import dsim\n", "run deck.cir --plugin {}"),
        ("mobility.csv", "e_eff,mu_eff\n2e5,650\n", "mobility deck.cir --measured {}"),
        ("study.csv", "vd\n1\n", "study deck.cir --cases {}"),
        ("trend_vd.png", "vd\n1\n2\n", "study deck.cir --cases {}"),
        ("convergence.png", MOSFET + ".op\n", "convergence {}"),
        ("compare.csv", MOSFET + ".op\n", "compare {}"),
        ("mesh.png", MOSFET + ".op\n", "mesh {}"),
    ],
)
def test_an_input_in_the_place_of_an_output_is_refused_at_once(name, text, command, capsys):
    write_deck(".", MOSFET + ".op\n")
    Path("out", name).write_text(text)
    refused(capsys, *command.format(f"out/{name}").split(), "-o", "out")


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("folder", ["out", "alias", "out/../out", "./out/"])
def test_links_and_other_spellings_hide_nothing(link, folder, capsys):
    Path("part.inc").write_text("r9 out 0 1k\n")
    link(Path("part.inc").resolve(), "out/op.csv")
    os.symlink("out", "alias")
    refused(capsys, "run", write_deck(".", OP + ".include part.inc\n"), "-o", folder)
    refused(capsys, "run", "deck.cir", "-r", f"{folder}/op.csv")


def test_what_a_plugin_reads_is_an_input_too(capsys):
    assert dsim("run", write_deck(".", OP), "-o", "out") == 0
    Path("law.py").write_text("with open('out/op.csv') as file: file.read()\n")
    refused(capsys, "run", "deck.cir", "-o", "out", "--plugin", "law.py")


def test_a_rawfile_may_not_take_the_name_of_a_table(capsys):
    refused(capsys, "run", write_deck(".", OP), "-o", "out", "-r", "out/op.csv")


def test_an_earlier_output_that_is_now_included_stays():
    assert dsim("run", write_deck(".", MOSFET + ".op\n"), "--adapt", 0.3, "-o", "out") == 0
    lines = Path("out/mesh.inc").read_text()
    write_deck(".", MOSFET.replace("+ concmob", ".include out/mesh.inc\n+ concmob") + ".op\n")
    assert dsim("run", "deck.cir", "-o", "out") == dsim("run", "deck.cir", "-o", "out") == 0
    assert Path("out/mesh.inc").read_text() == lines


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("op.csv", ["run", "deck.cir"]),
        ("summary.json", ["run", "deck.cir"]),
        ("a.raw", ["run", "deck.cir", "-r", "out/a.raw"]),
        ("film.csv", FILM),
        (".dsim-written", FILM),
    ],
)
def test_a_file_of_the_user_is_kept_under_a_reported_name(name, command, capsys, monkeypatch):
    monkeypatch.setattr("dsim.output.plots.canvas.save_figure", lambda *_: None)
    write_deck(".", OP)
    for text in "mine", "mine again":
        Path("out", name).write_text(text)
        assert dsim(*command, "-o", "out", "-q") == 0
        kept = re.search(rf"kept \S*{name} as (\S+):", capsys.readouterr().err)[1]
        assert Path(kept).read_text() == text
    before = set(contents())
    assert dsim(*command, "-o", "out") == 0
    assert set(contents()) == before and "kept" not in capsys.readouterr().err


def test_an_edited_output_is_kept_though_the_next_run_would_only_clear_it():
    assert dsim("run", write_deck(".", OP + ".dc v1 0 2 1\n"), "-o", "out") == 0
    shutil.copytree("out", "copy", copy_function=shutil.copy)
    with open("copy/dc.csv", "a") as table:
        table.write("# my note\n")
    assert dsim("run", write_deck(".", OP), "-o", "copy") == 0
    assert read_summary("copy")["kept"] == {"copy/dc.csv": "copy/dc.kept1.csv"}
    assert "my note" in Path("copy/dc.kept1.csv").read_text()


def test_without_its_ledger_a_folder_loses_nothing():
    assert dsim("run", write_deck(".", OP), "-o", "out") == 0
    Path("out/op.csv").write_text("mine")
    Path("out/summary.json").touch()
    Path("out/.dsim-written").unlink()
    assert dsim("run", "deck.cir", "-o", "out") == 0
    assert Path("out/op.kept1.csv").read_text() == "mine"


def test_a_link_to_a_file_of_the_user_is_not_written_through():
    Path("mine.csv").write_text("mine")
    os.symlink("../mine.csv", "out/op.csv")
    assert dsim("run", write_deck(".", OP), "-o", "out") == 0
    assert Path("mine.csv").read_text() == Path("out/op.kept1.csv").read_text() == "mine"


def test_a_rawfile_may_be_a_device():
    assert dsim("run", write_deck(".", OP), "-r", os.devnull) == 0
    assert not Path(os.devnull).is_file()


@pytest.mark.skipif(not os.path.isdir("/proc/self/fd"), reason="needs Linux")
def test_a_rawfile_may_be_an_open_descriptor():
    with open("a.raw", "wb") as file:
        assert dsim("run", write_deck(".", OP), "-r", f"/proc/self/fd/{file.fileno()}") == 0
    assert Path("a.raw").read_bytes().startswith(b"Title: low pass")


def test_a_command_that_reserves_nothing_is_guarded_all_the_same():
    Path("data.csv").write_text("mine")
    notice_reads()
    with guarded(), pytest.raises(cli.DsimError, match="would overwrite"):
        write_text("./data.csv", Path("data.csv").read_text().upper())


def test_only_the_guarded_code_writes_and_only_the_command_line_knows_flags():
    """Elsewhere a file is written only as the `scratch` that `replacing` hands out."""
    package = Path(cli.__file__).parents[1]
    allowed = "output/files.py", "output/guard.py", "output/ledger.py", "kernel_cache/"
    writing = re.compile(
        r"(\w[\w.]*\.(write_text|write_bytes|unlink|rename|rmdir|touch|savefig|to_csv|write_html)"
        r"|os\.(remove|replace)|shutil\.\w+|np\.save\w*)\(.*|.*\bopen\(.*'[wax]b?\+?'.*"
    )
    harmless = re.compile(r"scratch|devnull|fdopen|BytesIO|savez_compressed\(file")
    for path in package.rglob("*.py"):
        name, source = path.relative_to(package).as_posix(), path.read_text(encoding="utf-8")
        assert name.startswith("cli/") or "argparse" not in source, name
        if not name.startswith(allowed):
            calls = (ast.unparse(n) for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Call))
            assert not [c for c in calls if writing.match(c) and not harmless.search(c)], name
