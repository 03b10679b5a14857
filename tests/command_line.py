"""Small decks, and ways to run `dsim` on them, for the tests of the command line and the API."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np

from dsim.cli import main

RC = """low pass
v1 in 0 dc 1 ac 1 pulse(0 1 0 1n 1n 1)
r1 in out 1k
r2 out 0 1k
c1 out 0 2n
"""
MOSFET = """a coarse NMOS
.model n numos
+ xmesh 1 -0.4 xmesh 3 0 xmesh 9 1 xmesh 11 1.4
+ ymesh 1 -0.02 ymesh 2 0 ymesh 6 0.008 ymesh 9 0.1 ymesh 13 0.8
+ oxide 3 9 1 2 silicon 1 11 2 13 channel 0 3 9 2 8
+ unif -5e16 -1 2 0 1 unif 1e19 -1 0 0 0.1 unif 1e19 1 2 0 0.1
+ contact 10 11 2 2 contact 3 9 1 1 contact 1 2 2 2 contact 1 11 13 13
+ concmob fieldmob surfmob
vd d 0 0.1
vg g 0 2
m1 d g 0 0 n w=1u
"""
#: A sweep whose second point no double-precision number can hold.
UNSOLVABLE = MOSFET + ".dc vd 0 1e30 1e30\n"


def write_deck(folder, text):
    path = Path(folder, "deck.cir")
    path.write_text(text + ".end\n", encoding="utf-8")
    return path


def dsim(*arguments):
    """The exit status of a command, run in this process."""
    return main([str(argument) for argument in arguments])


def start(*arguments, **options):
    """A command in a process of its own."""
    command = [sys.executable, "-m", "dsim", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, **pipes | options)


def read_table(path):
    with open(path, newline="") as file:
        header, *rows = csv.reader(file)
    return dict(zip(header, np.array(rows, float).T, strict=True))


def read_summary(folder):
    return json.loads(Path(folder, "summary.json").read_text())
