"""Cores and memory: the first never change a result, and too little of the second is said early."""

import os
import threading
from dataclasses import replace

import numpy as np
import pytest
from transistors import biased, mosfet

from dsim.analysis import Simulation, memory, steady, workbench
from dsim.circuit import circuit
from dsim.errors import ConvergenceError, InputError
from dsim.netlist import DC, Sweep
from dsim.solver import factors
from dsim.solver.lu import threads
from dsim.solver.options import SolverOptions

DECK = biased(mosfet(concmob=True, srh=True))
FAMILY = DC((Sweep("vd", (0.0, 0.1, 0.2)), Sweep("vg", (0.0, 0.3, 0.6, 0.9))))


@pytest.fixture
def on_threads(monkeypatch):
    for module in steady, workbench, circuit, factors:
        monkeypatch.setattr(module, "WORTH_A_THREAD", 0)
    monkeypatch.setattr(threads, "core_count", lambda: 8)

    def run(count, deck, analysis, options=None):
        monkeypatch.setenv("OMP_NUM_THREADS", str(count))
        return Simulation(deck, options).run(analysis)

    return run


@pytest.mark.parametrize("transistors", [1, 3])
def test_a_family_has_the_same_bits_on_any_number_of_threads(on_threads, transistors):
    (first,) = DECK.transistors
    chain = ["d", *(f"n{k}" for k in range(1, transistors)), "s"]
    stack = [
        replace(
            first,
            name=f"m{k}",
            nodes=(chain[k], "g", chain[k + 1], "b"),
        )
        for k in range(transistors)
    ]
    one, many = (on_threads(n, replace(DECK, transistors=tuple(stack)), FAMILY) for n in (1, 3))
    assert len(one["vd"]) == 12
    assert all(np.array_equal(one[name], many[name]) for name in one.columns)
    assert one.statistics.newton_iterations == many.statistics.newton_iterations > 12


def test_the_curves_before_one_that_fails_are_kept(on_threads):
    analysis = DC((Sweep("vd", (0.0,)), Sweep("vg", (0.0, 5.0))))
    with pytest.raises(ConvergenceError, match="vg = 5 V") as caught:
        on_threads(2, DECK, analysis, SolverOptions(max_iterations=1, plain_newton=True))
    assert list(caught.value.partial["vg"]) == [0.0]


def test_a_later_stream_runs_ahead_and_fails_in_its_turn(monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: 5)
    ran, seen = threading.Event(), []

    def first():
        yield ran.wait(30)

    def second():
        yield 2
        ran.set()
        raise KeyError

    with pytest.raises(KeyError):
        seen.extend(threads.in_turn([first(), second()]))
    assert seen == [True, 2]


@pytest.mark.skipif(os.name != "posix", reason="no limits are read on Windows")
def test_a_mesh_beyond_the_memory_is_refused_with_its_size(monkeypatch):
    monkeypatch.setattr(memory, "_group_limits", lambda: [2 * 10**9])
    with pytest.raises(InputError, match=r"nodes need about \d.\d GB of memory, and the container"):
        Simulation(DECK.with_devices(lambda device: device.refined(31)))
    assert Simulation(DECK).statistics.nodes


def test_the_limits_of_control_groups_are_read_at_every_level(tmp_path):
    files = {
        "proc/self/cgroup": "0::/jobs/one\n4:cpu:/other\n5:memory:/old",
        "sys/fs/cgroup/jobs/one/memory.max": "max",
        "sys/fs/cgroup/jobs/memory.max": "3000\n",
        "sys/fs/cgroup/memory/old/memory.limit_in_bytes": "2000",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory._group_limits(tmp_path) == [3000, 2000]
