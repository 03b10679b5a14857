"""Whole studies, with real workers: on one core, on two, and on a Dask cluster on loopback."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psutil
import pytest
from command_line import MOSFET, RC, dsim, read_summary, read_table, start, write_deck

from dsim import jit
from dsim.shipped import shipped_folder
from dsim.workflows.study.solving import _compiling_in_turn

FLAGS = ["--vary", "vd=50m,1", "--vary", "temp=27,85,125", "--solver", "tolerance=1e-7"]
FLAGS += ["--plugin", "spy.py", "--no-plot"]
#: In a worker, it logs each case, and holds up the fourth for as long as the file `hold` exists.
SPY = """
import os, pathlib, sys, time
from dsim.workflows.study.plan import Plan
here, read = pathlib.Path(__file__).parent, Plan.deck
def deck(plan, case):
    print("a plugin may print")
    with open(here / "log", "a") as log:
        threads = os.environ["OMP_NUM_THREADS"], os.environ["OPENBLAS_NUM_THREADS"]
        print(case.folder, os.getpid(), os.getppid(), *threads, file=log)
    while case.folder == "temp=27_vd=1" and (here / "hold").exists():
        time.sleep(0.02)
    return read(plan, case)
if sys.argv[0].endswith("serving.py"):
    Plan.deck = deck
"""
HELD = "temp=27_vd=1"


def prepare(folder):
    title, circuit = MOSFET.split("\n", 1)
    (folder / "circuit.inc").write_text(circuit)
    (folder / "spy.py").write_text(SPY)
    write_deck(folder, f"{title}\n.include circuit.inc\n.dc vg 0 2 0.1\n")


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    """The folder of the study, run in the plainest way."""
    folder = tmp_path_factory.mktemp("serial")
    prepare(folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert dsim("study", "deck.cir", *FLAGS) == 0
    return folder / "out"


@pytest.fixture
def here(tmp_path, monkeypatch):
    prepare(tmp_path)
    (tmp_path / "hold").touch()
    monkeypatch.chdir(tmp_path)
    yield tmp_path
    (tmp_path / "hold").unlink(missing_ok=True)


def rows(folder):
    return list(csv.DictReader((folder / "study.csv").read_text().splitlines()))


def tables(folder):
    return {path.relative_to(folder): path.read_text() for path in folder.rglob("*.csv")}


def log(folder):
    path = folder / "log"
    return [line.split() for line in path.read_text().splitlines()] if path.exists() else []


def until(condition):
    deadline = time.monotonic() + 300
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def held_worker(folder, finished):
    """The process that solves the held case and its parent, once so many cases are stored."""
    until(lambda: len(list(folder.glob("out/cases/*/case.json"))) >= finished)
    line = until(lambda: [line for line in log(folder) if line[0] == HELD])[0]
    # A result that has not yet been fetched would die with its worker, and be computed again.
    earlier = [case for case, solver, *_ in log(folder) if solver == line[1] and case != HELD]
    until(lambda: all((folder / "out/cases" / case / "case.json").exists() for case in earlier))
    return psutil.Process(int(line[1])), psutil.Process(int(line[2]))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def ending(process):
    with process:
        try:
            yield process
        finally:
            process.kill()


def test_a_case_is_what_a_single_run_gives(serial, tmp_path):
    flags = ["--set", "vd=1", "--temp", 85, "--solver", "tolerance=1e-7", "-o", tmp_path]
    assert dsim("run", serial.parent / "deck.cir", *flags) == 0
    row, summary = rows(serial)[4], read_summary(tmp_path)
    assert (row["vd"], row["temp"], row["status"]) == ("1.0", "85.0", "ok")
    for name in "vth", "vth_cc", "ion", "ioff":
        assert float(row[name]) == pytest.approx(summary[name], rel=1e-12, abs=0)
    assert row["dibl"] == ""
    assert "no dibl: it needs" in row["reason"]
    assert list(read_table(serial / row["folder"] / "dc.csv")) == list(
        read_table(tmp_path / "dc.csv")
    )
    assert {tuple(line[3:]) for line in log(serial.parent)} == {("1", "1")}


def test_two_jobs_give_the_same_tables_though_a_worker_is_killed(serial, here):
    with ending(start("study", "deck.cir", *FLAGS, "--jobs", 2)) as study:
        worker, _ = held_worker(here, finished=3)
        worker.kill()
        (here / "hold").unlink()
        assert "its worker was killed by signal 9" in study.communicate()[1]
    assert study.returncode == 0
    assert tables(here / "out") == tables(serial)
    assert len(log(here)) == 7


@pytest.mark.parametrize(("how", "status"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_a_killed_study_resumes_and_leaves_no_worker(how, status, serial, here, capsys):
    with ending(start("study", "deck.cir", *FLAGS)) as study:
        worker, _ = held_worker(here, finished=3)
        study.send_signal(how)
        assert "Traceback" not in study.communicate()[1]
    assert study.returncode == status
    until(lambda: has_ended(worker))
    assert [row["status"] for row in rows(here / "out")[3:]] == ["pending"] * 3
    (here / "hold").unlink()
    if how == signal.SIGKILL:
        assert dsim("study", "deck.cir", *FLAGS) == 0
        assert "resuming: 3 cases already finished" in capsys.readouterr().err
        assert len(log(here)) == 7
        assert tables(here / "out") == tables(serial)


def test_failing_cases_are_rows_and_the_rest_go_on(here):
    write_deck(here, MOSFET + ".param top=1\n.dc vd 0 {top} {top}\n")
    assert dsim("study", "deck.cir", "--vary", "top=1e30,high,1", "--no-plot") == 3
    unsolved, refused, solved = rows(here / "out")
    assert (unsolved["status"], refused["status"]) == ("no convergence", "bad input")
    assert "vd = 1e+30 V" in unsolved["reason"]
    assert "'high': not a number" in refused["reason"]
    assert solved["status"] == "ok"
    assert read_table(here / "out" / unsolved["folder"] / "dc.csv")["vd"].tolist() == [0]


def test_a_case_that_always_kills_its_worker_is_a_row_and_an_op_gives_columns(here):
    write_deck(here, RC + ".op\n")
    (here / "spy.py").write_text(
        SPY.replace("    while", '    if "=2" in case.folder: os._exit(7)\n    while')
    )
    assert dsim("study", "deck.cir", "--vary", "v1=2,3", "--plugin", "spy.py", "--no-plot") == 3
    lost, solved = rows(here / "out")
    assert (lost["status"], solved["status"]) == ("failed", "ok")
    assert "status 7" in lost["reason"]
    assert float(solved["v(out)"]) == pytest.approx(1.5)


def test_workers_compile_in_turn():
    """Two that both find the cache cold, as dsim.jit tells them."""
    fcntl = pytest.importorskip("fcntl")
    with _compiling_in_turn() as let_others_on, open(jit.__file__) as other:
        jit._announce.__wrapped__()
        with pytest.raises(BlockingIOError):
            fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB)
        let_others_on()
        fcntl.flock(other, fcntl.LOCK_EX)


def test_the_example_shows_roll_off_and_dibl(tmp_path):
    deck = shipped_folder() / "decks/rolloff.cir"
    assert dsim("study", deck, "--vary", "length=0.06,0.3", "-o", tmp_path) == 0
    short, long = rows(tmp_path)
    assert short["reason"] == long["reason"] == ""
    assert float(short["vth"]) < float(long["vth"]) - 0.1
    assert float(short["dibl"]) > 5 * float(long["dibl"]) > 0
    assert (tmp_path / "trend_length.png").exists()


def test_without_dask_the_message_says_how_to_get_it(here, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert dsim("study", "deck.cir", "--vary", "vd=1", "--scheduler", "tcp://127.0.0.1:0") == 2
    assert "pip install 'dsim[dask]'" in capsys.readouterr().err


def dask(program, *arguments, cwd):
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *map(str, arguments)]
    command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(cwd)}
    return ending(subprocess.Popen(command, cwd=cwd, env=environment, stderr=subprocess.DEVNULL))


def test_dask_gives_the_same_tables_though_a_worker_is_killed(serial, here, capsys):
    """The cluster runs in another folder, where the deck's paths lead nowhere."""
    pytest.importorskip("distributed")
    (away := here / "away").mkdir()
    card = away / "scheduler.json"
    with dask("scheduler", "--port", 0, "--scheduler-file", card, cwd=away) as scheduler:
        until(lambda: card.exists() and card.read_text().strip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        worker = "worker", address, "--nthreads", 1, "--no-nanny"
        study = "study", "deck.cir", *FLAGS, "--scheduler", address
        with (
            dask(*worker, cwd=away) as one,
            dask(*worker, cwd=away) as other,
            ThreadPoolExecutor() as thread,
        ):
            status = thread.submit(dsim, *study, "--wait", 60)
            until(lambda: len({line[2] for line in log(here)}) == 2)
            solver, parent = held_worker(here, finished=3)
            {one.pid: one, other.pid: other}[parent.pid].kill()
            until(lambda: has_ended(solver))
            (here / "hold").unlink()
            assert status.result() == 0
        assert tables(here / "out") == tables(serial)
        assert len(log(here)) == 7
        assert dsim(*study, "--refine", 2, "--wait", 0.1) == 2
        assert "has had no worker" in capsys.readouterr().err
        with ending(start(*study)) as waiting:
            until(lambda: "waiting up to" in waiting.stderr.readline())
            scheduler.kill()
            complaint = waiting.communicate()[1]
        assert (
            complaint
            == f"error: the scheduler at {address} was lost; run the study again to resume\n"
        )
        assert waiting.returncode == 2
