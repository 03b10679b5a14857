"""The pool of workers, with functions of the standard library and of dsim."""

import operator
import os
import time
from functools import partial
from pathlib import Path, PureWindowsPath

import pytest

from dsim import DsimWarning, InputError
from dsim.deck import parse_number
from dsim.errors import warn
from dsim.workflows.plugins import read_plugin
from dsim.workflows.workers.pool import Pool


def test_one_pool_serves_many_maps():
    with Pool(1) as pool:
        assert pool.map(parse_number, ["1k", "2"]) == [1e3, 2]
        (first,) = pool.map(operator.call, [os.getpid])
        with pytest.warns(DsimWarning, match="look out"):
            pool.map(partial(warn, origin=None), ["look out"])
        with pytest.raises(InputError):
            pool.map(parse_number, ["much"])
        # Standard input is not the pipe, so that nothing which touches it can block.
        assert pool.map(partial(os.read, 0), [1]) == [b""]
        assert pool.map(operator.call, [os.getpid]) == [first] != [os.getpid()]
        with pytest.raises(TypeError):  # the task under way is dropped with its process
            pool.map(time.sleep, ["long", 600])
        assert pool.map(abs, []) == [] and pool.map(abs, [-1]) == [1]


def test_no_backslash_travels_to_a_worker(tmp_path, monkeypatch):
    (tmp_path / "law.py").touch()
    monkeypatch.setattr(Path, "resolve", lambda path: PureWindowsPath(r"C:\laws", path.name))
    name = read_plugin(tmp_path / "law.py").name
    monkeypatch.undo()
    assert name == "C:/laws/law.py"
