"""The command as a process: signals, pipes, terminals and what it imports."""

import os
import signal
import subprocess
import sys

import pytest
from command_line import MOSFET, RC, dsim, read_summary, read_table, start, write_deck

from dsim.cli.terminal import console, interruption

LONG = RC + ".dc v1 0 1 1e-5\n"


@pytest.mark.parametrize(
    ("sent", "status", "state"),
    [(signal.SIGTERM, 130, "interrupted"), (signal.SIGKILL, -signal.SIGKILL, "running")],
)
def test_a_stopped_run_keeps_its_points(tmp_path, sent, status, state):
    with start("run", write_deck(tmp_path, LONG), "-o", tmp_path) as process:
        for _ in range(4):
            process.stdout.readline()
        process.send_signal(sent)
        complaint = process.communicate()[1]
    assert process.returncode == status and "Traceback" not in complaint
    table = read_table(tmp_path / "dc.csv")
    assert 3 <= len(table["v1"]) < 100_000
    assert table["v(out)"] == pytest.approx(table["v1"] / 2)
    assert read_summary(tmp_path)["status"] == state


def test_ctrl_c_completes_the_rawfile(tmp_path, monkeypatch):
    monkeypatch.setattr(console, "say", lambda text: signal.raise_signal(signal.SIGINT))
    assert dsim("run", write_deck(tmp_path, RC + ".dc v1 0 9 1\n"), "-r", tmp_path / "a.raw") == 130
    assert b"No. Points: 1\n" in (tmp_path / "a.raw").read_bytes()


def test_an_interruption_that_turns_into_another_error_is_still_one():
    with pytest.raises(KeyboardInterrupt), interruption.watching():
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise SystemError("returned a result with an exception set") from None


@pytest.mark.parametrize("writes_files", [False, True])
def test_a_closed_pipe_ends_the_run_unless_it_writes_files(tmp_path, monkeypatch, writes_files):
    deck = write_deck(tmp_path, RC + ".dc v1 0 9 1\n" if writes_files else LONG)
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert dsim("run", deck, *["-o", tmp_path] * writes_files) == 0
    assert not writes_files or len(read_table(tmp_path / "dc.csv")["v1"]) == 10


@pytest.mark.parametrize("is_terminal", [False, True])
def test_progress_shows_only_on_a_terminal(tmp_path, capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    dsim("run", write_deck(tmp_path, RC + ".dc v1 0 9 1\n"))
    assert ("%|" in capsys.readouterr().err) == is_terminal


def test_commands_import_only_what_they_need(tmp_path):
    script = f"""
import sys
from dsim.cli import main
for command, unwanted in [
    (["--help"], ["numpy"]),
    (["check", {str(write_deck(tmp_path, MOSFET + ".op" + os.linesep))!r}], ["numba", "scipy"]),
    (["run", "deck.cir", "-o", "out"], ["matplotlib", "tqdm"]),
]:
    assert main(command) == 0
    assert not set(unwanted) & set(sys.modules), command
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
