"""One whole process of dsim, DEVSIM or ngspice: its time, its memory and its results."""

import csv
import importlib.metadata
import importlib.util
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

Columns = dict[str, np.ndarray]
MEGABYTE = 1024**2 if sys.platform == "darwin" else 1024  # in the units of ru_maxrss


class MissingPeer(Exception):
    """Another simulator is not installed."""


class RunFailed(Exception):
    """A simulator gave no result."""


@dataclass
class Run:
    seconds: float  # wall clock, from the start of the process to its end
    megabytes: float  # peak resident memory
    columns: Columns = field(default_factory=dict)
    summary: dict[str, Any] = field(default_factory=dict)


def run_dsim(
    deck: Path, refine: int = 1, flags: Sequence[str] = (), cold: bool = False, threads: int = 0
) -> Run:
    """With `cold`, the kernel cache is empty. `threads` limits those that it may use."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out")
        command = [sys.executable, "-m", "dsim", "run", deck, "-q", "-o", out, "--refine", refine]
        environment = {"DSIM_CACHE_DIR": f"{folder}/cache"} if cold else {}
        environment |= {"OMP_NUM_THREADS": str(threads)} if threads else {}
        environment["PYTHONDONTWRITEBYTECODE"] = ""  # an installed package has its byte code
        run = _timed([*command, *flags], folder, environment)
        table = min(out.glob("*.csv"), key=lambda path: path.stem not in ("dc", "tran"))
        header, *rows = csv.reader(table.read_text().splitlines())
        run.columns = dict(zip(header, np.array(rows, float).T, strict=True))
        run.summary = json.loads((out / "summary.json").read_text())
    return run


def run_devsim(refine: int, predict: bool) -> Run:
    """The twin of nmos2um_constant.cir."""
    if not importlib.util.find_spec("devsim"):
        raise MissingPeer("DEVSIM is not installed (pip install devsim mkl)")
    mkl = os.environ.get("DEVSIM_MATH_LIBS") or _installed_mkl()
    if not mkl:
        raise MissingPeer("DEVSIM needs MKL (pip install mkl, or name it in DEVSIM_MATH_LIBS)")
    with tempfile.TemporaryDirectory() as folder:
        script, out = Path(__file__).with_name("devsim_mosfet.py"), Path(folder, "out.json")
        command = [sys.executable, script, out, "--refine", refine, *["--predict"] * predict]
        run = _timed(command, folder, {"DEVSIM_MATH_LIBS": str(mkl)})
        result = json.loads(out.read_text())
    run.columns = {name: np.array(values) for name, values in result["columns"].items()}
    run.summary = {"newton_iterations": result["iterations"]}
    return run


def run_ngspice(deck: Path) -> Run:
    """The deck as it stands, in batch mode."""
    if not shutil.which("ngspice"):
        raise MissingPeer("ngspice is not on the PATH")
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out.raw")
        command = ["ngspice", "-b", "-n", "-r", out, deck]
        run = _timed(command, folder, {"SPICE_ASCIIRAWFILE": "1"})
        if not out.exists():
            raise RunFailed("ngspice wrote no results; was it built with CIDER?")
        run.columns = _read_rawfile(out.read_text())
    return run


def own_megabytes() -> float:
    """The peak of this process. A child inherits it, so a smaller peak cannot be measured."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MEGABYTE


def _installed_mkl() -> object:
    """The path of the library that `pip install mkl` brings, or None."""
    try:
        files = importlib.metadata.files("mkl") or []
    except importlib.metadata.PackageNotFoundError:
        return None
    return next((Path(file.locate()).resolve() for file in files if "mkl_rt" in file.name), None)


def _read_rawfile(text: str) -> Columns:
    """A text rawfile of one real analysis, whose points each begin with their number."""
    header, _, values = text.partition("Values:\n")
    names = [line.split()[1] for line in header.rpartition("Variables:\n")[2].splitlines()]
    table = np.array(values.split(), float).reshape(-1, len(names) + 1)
    return dict(zip(names, table.T[1:], strict=True))


def _timed(command: Sequence[object], folder: str, environment: dict[str, str]) -> Run:
    words, log = [str(word) for word in command], Path(folder, "log")
    with log.open("w") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            words,
            cwd=folder,
            env=os.environ | environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
        _, status, usage = os.wait4(process.pid, 0)  # the memory of this child alone
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        last = " ".join(log.read_text(errors="replace").strip().splitlines()[-3:])
        raise RunFailed(f"`{' '.join(words)}` ended with status {process.returncode}: {last}")
    return Run(seconds, usage.ru_maxrss / MEGABYTE)
