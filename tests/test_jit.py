"""The cache of compiled kernels."""

import os
import subprocess
import sys

PROGRAM = """
import logging, numpy
logging.basicConfig(level=logging.INFO)
from dsim.solver.jacobian import _equilibrate
scale = numpy.zeros(1)
_equilibrate(numpy.array([0, 2], numpy.int32), numpy.array([2.0, -8.0]), scale)
print(scale[0])
"""


def announces(**variables):
    run = subprocess.run(
        [sys.executable, "-c", PROGRAM], env=os.environ | variables, capture_output=True, text=True
    )
    assert run.stdout == "8.0\n", run.stderr
    return "compiling" in run.stderr


def test_only_the_first_run_compiles_even_if_the_usual_folder_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    variables = {"DSIM_CACHE_DIR": str(tmp_path / "file/cache"), "TMPDIR": str(tmp_path)}
    assert [announces(**variables) for _ in range(2)] == [True, False]
    assert any(tmp_path.glob("dsim-cache-*/**/*.nbc"))
