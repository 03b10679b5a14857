"""CSV, printed tables, rawfiles, and replacing files."""

import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from spicelib import RawRead

from dsim import Result
from dsim.output.csv_table import write_csv
from dsim.output.files import replacing, write_json, write_text
from dsim.output.printing import evaluate
from dsim.output.rawfile import write_rawfile
from dsim.results.table import rows_of

STEPS = np.array([1.0, 2.0, 3.0])
RESULTS = [
    Result("op", (), {"v(a)": np.array([0.25])}, "title\nCommand: echo injected"),
    Result("dc", ("vg",), {"vg": STEPS, "id(m1)": STEPS / 3e6}),
    Result("dc", ("vg",), {}),
    Result("ac", ("frequency",), {"frequency": STEPS, "v(a)": STEPS * (1 - 2j)}),
    Result("tran", ("time",), {"time": STEPS, "v(x1.a)": -STEPS}),
]


def test_csv_keeps_every_digit_and_disarms_formulas(tmp_path):
    columns = {"x": np.array([1 / 3]), "v(a,b)": [1 - 2j], "n": [-3], "why": ["=1+\n1"]}
    write_csv(tmp_path / "a.csv", [*rows_of(columns), {"n": 4}])
    assert (tmp_path / "a.csv").read_text().splitlines() == [
        'x,"re(v(a,b))","im(v(a,b))",n,why',
        "0.3333333333333333,1.0,-2.0,-3,'=1+ 1",
        ",,,4,",
    ]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("vdb(a)", 20),
        ("vp(a)", 90),
        ("vr(a,b)", -1),
        ("vm(0,b)", 1),
        ("ii(v1)", 4),
        ("idb(v1)", 20 * np.log10(5)),
        ("iddb(m1)", -20),
        ("ibr(m1)", 7),
    ],
)
def test_printed_forms(expression, value):
    row = {"v(a)": 10j, "v(b)": 1 + 0j, "i(v1)": 3 + 4j, "id(m1)": 0.1j, "ib(m1)": 7 + 1j}
    assert evaluate(expression, row) == pytest.approx(value)


def test_spicelib_reads_the_rawfile(tmp_path):
    write_rawfile(tmp_path / "a.raw", RESULTS)
    plots = RawRead(tmp_path / "a.raw", verbose=False).plots
    for plot, result in zip(plots, [r for r in RESULTS if r.points], strict=True):
        assert plot.get_trace_names() == list(result)
        for name, values in result.items():
            assert list(plot.get_trace(name).get_wave()) == list(values)


@pytest.mark.skipif(not shutil.which("ngspice"), reason="needs ngspice")
def test_ngspice_reads_the_rawfile(tmp_path):
    write_rawfile(tmp_path / "a.raw", RESULTS)
    shown = "v(x1.a)[2]", "imag(v(a)[1])", "vg[2]", "v(a)"
    script = "".join(f"print {item}\nsetplot previous\n" for item in shown)
    (tmp_path / "a.cir").write_text(f"load\n.control\nload a.raw\n{script}quit\n.endc\n.end\n")
    done = subprocess.run(["ngspice", "-b", "a.cir"], cwd=tmp_path, capture_output=True, text=True)
    assert [float(x) for x in re.findall(r" = (\S+e[-+]\d+)", done.stdout)] == [-3, -4, 3, 0.25]
    assert "Error" not in done.stderr and "injected" not in done.stdout.splitlines()


def test_a_failed_write_leaves_the_old_file(tmp_path):
    write_text(tmp_path / "a", "old")
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "a") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert os.listdir(tmp_path) == ["a"] and (tmp_path / "a").read_text() == "old"


def test_links_and_pipes_stay_what_they_are(tmp_path):
    (tmp_path / "link").symlink_to("real")
    write_text(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "real").read_text() == "new"
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        write_text(tmp_path / "pipe", "through")
        assert pipe.read() == "through"


def test_json_is_strict(tmp_path):
    write_json(tmp_path / "a", {"x": np.array([1, np.nan]), "n": np.int64(2)})
    assert json.loads((tmp_path / "a").read_text()) == {"x": [1, None], "n": 2}
