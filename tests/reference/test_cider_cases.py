"""Agreement with CIDER, to 0.1 % in DC currents."""

import csv
from pathlib import Path

import numpy as np
import pytest

from dsim.analysis import Simulation
from dsim.deck import read_deck

CASES = Path(__file__).parent / "cases"
AC = "ldd_ac", "diode1d_ac"
TRANSIENT = {"inverter_tran": ["v(out)"], "pin1d_recovery": ["v(a)", "v(k)"]}


def solved(name):
    deck = read_deck(CASES / f"{name}.cir")
    header, *rows = csv.reader((CASES / f"{name}.csv").read_text().splitlines())
    cider = dict(zip(header, np.array(rows, float).T, strict=True))
    return Simulation(deck).run(deck.analyses[0], "none"), cider


@pytest.mark.parametrize(
    "name", sorted({deck.stem for deck in CASES.glob("*.cir")} - {*AC, *TRANSIENT})
)
def test_dc(name):
    result, cider = solved(name)
    if name == "nmos2um_output":
        # Here CIDER's noise reaches 5e-13 A, even through the gate oxide. The bulk's junction is
        # in reverse, with nothing to generate carriers: only its diffusion current can flow.
        del cider["i(vbb)"], cider["i(vgg)"]
        assert not result["i(vgg)"].any()
        assert ((result["i(vbb)"] > -1e-20) & (result["i(vbb)"] < 1e-16)).all()
    for column, values in cider.items():
        noise = 2e-13 if column.startswith("i(") else 1e-3
        np.testing.assert_allclose(result[column], values, rtol=1e-3, atol=noise, err_msg=column)


@pytest.mark.parametrize("name", AC)
def test_ac(name):
    result, cider = solved(name)
    for column in (real[3:-1] for real in cider if real.startswith("re(")):
        values = cider[f"re({column})"] + 1j * cider[f"im({column})"]
        np.testing.assert_allclose(result[column], values, rtol=5e-3, atol=1e-12, err_msg=column)


@pytest.mark.parametrize("name", TRANSIENT)
def test_transient(name):
    result, cider = solved(name)
    for column in TRANSIENT[name]:
        output = np.interp(cider["time"], result["time"], result[column])
        np.testing.assert_allclose(output, cider[column], atol=0.01 * np.ptp(cider[column]))
