"""The cache of compiled kernels."""

import os
import subprocess
import sys
import types
from unittest.mock import Mock

import pytest

from dsim import jit
from dsim.kernel_cache import store

posix = pytest.mark.skipif(os.name != "posix", reason="needs owners and modes")
LAW = """
from typing import NamedTuple
import numpy as np
from dsim.jit import compilable, kernel
class Pair(NamedTuple):
    left: float
    right: float
GAIN = (2.0, np.array([3.0]))
@compilable
def inner(x):
    return x * GAIN[0] + GAIN[1][0]
@kernel
def outer(pair):
    return inner(pair.left)
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("DSIM_CACHE_DIR", str(tmp_path))
    store.cache_folder.cache_clear()
    yield tmp_path / "kernels"
    store.cache_folder.cache_clear()


@pytest.fixture
def run(folder, monkeypatch):
    """Runs a user's source afresh; gives its result, and whether it had to be compiled."""

    def run(source, file="law.py"):
        misses, module = [], types.ModuleType("users_law")
        monkeypatch.setitem(sys.modules, "users_law", module)
        monkeypatch.setattr(jit, "_announce", lambda: misses.append(1))
        exec(compile(source, file, "exec"), vars(module))
        return module.outer(module.Pair(1.0, 10.0)), bool(misses)

    return run


def test_a_kernel_is_known_by_what_it_computes(run):
    assert run(LAW) == (5.0, True)
    assert run("# moved\n\n" + LAW + "UNUSED = 1", "elsewhere/law.py") == (5.0, False)
    assert run(LAW.replace("2.0", "4.0")) == (7.0, True)
    assert run(LAW.replace("3.0", "4.0")) == (6.0, True)
    assert run(LAW.replace("] + G", "] - G")) == (-1.0, True)
    swapped = LAW.replace("left: float\n    right", "right: float\n    left")
    assert run(swapped) == (23.0, True)
    assert run(LAW) == (5.0, False)


def test_a_kernel_is_known_by_the_source_of_its_intrinsics(run, tmp_path):
    emitted = """
from numba.extending import intrinsic
from dsim.jit import kernel
Pair = complex
@intrinsic
def inner(typing, x):
    return x(x), lambda context, builder, signature, values: builder.fadd(*values * 2)
@kernel
def outer(pair):
    return inner(pair.imag)
"""
    file, outcomes = tmp_path / "emitted.py", []
    for source in emitted, emitted, emitted.replace("fadd", "fmul"):
        file.write_text(source)
        outcomes.append(run(source, str(file)))
    assert outcomes == [(20.0, True), (20.0, False), (100.0, True)]


def test_a_kernel_that_names_what_we_cannot_read_is_not_kept(run, folder):
    source = LAW.replace("@compilable", "import numba\n@numba.njit")
    assert run(source)[0] == 5.0
    assert not list(folder.glob("*"))


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:999], lambda b: b[:-9] + b[:9]])
def test_a_damaged_entry_is_compiled_again(run, folder, damage):
    run(LAW)
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [run(LAW), run(LAW)] == [(5.0, True), (5.0, False)]


@posix
def test_what_others_can_write_is_not_trusted(folder, tmp_path, monkeypatch):
    store.write("entry", b"code")
    assert store.read("entry") == b"code"
    (folder / "entry.nbc").chmod(0o666)
    assert store.read("entry") is None
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    fallback = tmp_path / f"dsim-cache-{os.getuid()}"
    for spoiled, chosen in (folder, fallback), (fallback, None):
        spoiled.chmod(0o777)
        store.cache_folder.cache_clear()
        assert store.cache_folder() == chosen


def test_only_our_own_unused_files_are_removed(folder, tmp_path):
    names = "kernels/old.nbc kernels/used.nbc kernels/notes.txt 0123456789abcdef/lu/f.nbi"
    files = [tmp_path / name for name in (*names.split(), "0123456789abcde0/thesis.tex")]
    store.write("used", b"code")
    for file in files:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
        os.utime(file, (1e9, 1e9))
    store.read("used")
    store._remove_unused.cache_clear()
    store.write("new", b"code")
    assert [file.exists() for file in files] == [False, True, True, False, True]


@posix
def test_a_run_goes_on_with_a_full_disk_and_with_numba_switched_off(folder):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (512, 512))"
    program = f"{limit}{LAW}print(outer(Pair(1.0, 0.0)))"
    variables = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    run = subprocess.run([sys.executable, "-Bc", program], env=variables, capture_output=True)
    assert run.stdout == b"5.0\n", run.stderr
    assert not list(folder.iterdir())


def test_another_process_compiles_only_beside_the_first_run(folder, monkeypatch):
    started = []
    monkeypatch.setattr(subprocess, "Popen", lambda *words, **_: started.append(words) or Mock())
    jit.compile_beside("dsim.analysis.warm_up")
    store.write("entry", b"code")
    jit.compile_beside("dsim.analysis.warm_up")
    assert len(started) == 1
