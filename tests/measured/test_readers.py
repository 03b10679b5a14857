"""The same made-up curves, as each kind of instrument would save them."""

import random

import numpy as np
import pytest
from mutations import COUNT, mutated, outcome

from dsim import DsimWarning, InputError
from dsim.measured import NothingToCompare, read_measurement

GATES, DRAINS = [0.6, 0.8, 1.0, 1.2], [0.05, 1.2]


def current(vg, vd):
    return float(f"{1.234e-4 * (vg - 0.45) ** 2 * np.tanh(vd * 3):.6e}")


def rows(pattern, drains=DRAINS):
    points = [(vg, vd, current(vg, vd)) for vd in drains for vg in GATES]
    return "".join(pattern.format(vg=vg, vd=vd, id=i, ua=i * 1e6) + "\n" for vg, vd, i in points)


MDM = """! VERSION = 6.00
BEGIN_HEADER
 ICCAP_INPUTS
  vg V G GROUND SMU2 0.001 LIN 1 0.6 1.2 4 0.2
  vd V D GROUND SMU1 0.1 LIST 2 2 0.05 1.2
  vb V B GROUND SMU4 0.1 CON -1
 ICCAP_OUTPUTS
  id I D GROUND SMU1 B
 ICCAP_VALUES
  MAIN.L "130.0n"
  MAIN.W "5.000u"
  MAIN.M "2"
  TEMP "85"
END_HEADER
""" + "".join(
    f"BEGIN_DB\n ICCAP_VAR vd {vd}\n #vg id\n{rows(' {vg} {id}', [vd])}END_DB\n" for vd in DRAINS
)
TAGGED = """SetupTitle, Id-Vg
TestParameter, Channel.VName, Vd, Vg, Vsub
TestParameter, Channel.Mode, V, V, V
TestParameter, Channel.Func, VAR2, VAR1, CONST
TestParameter, Measurement.Secondary.Start, 0.05
TestParameter, Measurement.Secondary.Step, 1.15
TestParameter, Measurement.Bias.Source, 0, 0, -1
DutParameter, Name, Lg, Wg, Temp
DutParameter, Value, 1.3E-07, 1E-05, 85
Dimension1, 4, 4
Dimension2, 2, 2
DataName, Vg, Id
""" + rows("DataValue, {vg}, {id}")
UNTAGGED = """Setup title,"a transistor"
Name,Polarity,Lg,Wg,Temp
Value,1,1.3E-07,1E-05,85
Vgate,Idrain,Vsubs,Vdrain,IdrainPerWg
""" + rows("{vg},{id},-1,{vd},0")
SETTINGS = "# W = 10 um, L = 130 nm, T = 358.15 K, Vb = -1 V\n"
FORMATS = {
    "mdm": MDM,
    "tagged": TAGGED,
    "untagged": UNTAGGED,
    "units in the header": SETTINGS + "V_GS (V),V_DS (V),I_D (uA)\n" + rows("{vg},{vd},{ua}"),
    "units in the cells": SETTINGS + "GateV\tDrainV\tDrainI\n" + rows("{vg} V\t{vd} V\t{ua} uA"),
    "decimal commas": SETTINGS + "Vg;Vd;Id\n" + rows("{vg};{vd};{id}").replace(".", ","),
    "side by side": SETTINGS
    + "Vg,Id (Vd=0.05),Id (Vd=1.2)\n"
    + "".join(f"{vg},{current(vg, 0.05)},{current(vg, 1.2)}\n" for vg in GATES),
}


@pytest.fixture
def read(tmp_path):
    def read(text, name="data.txt", encoding="utf-8", **given):
        (tmp_path / name).write_text(text, encoding=encoding)
        return read_measurement(tmp_path / name, **given)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_gives_the_same(read, kind, encoding):
    data = read(FORMATS[kind], encoding=encoding)
    assert (data.width, data.length, data.temperature) == pytest.approx((10e-6, 0.13e-6, 85))
    assert data.bias == pytest.approx(np.array([[d, g, 0, -1] for d in DRAINS for g in GATES]))
    assert data.values["id"] == pytest.approx([current(g, d) for d in DRAINS for g in GATES])
    assert data.curve.tolist() == [1] * 4 + [2] * 4
    assert not any(data.left_out["id"])


def test_the_user_overrules_the_file(read):
    data = read(MDM, length=0.5e-6, width=1e-6, temperature=27, vb=-2)
    assert (data.width, data.length, data.temperature) == (1e-6, 0.5e-6, 27)
    assert set(data.bias[:, 3]) == {-2}


def test_the_name_gives_sizes_and_doubts_the_header(read):
    data = read("Vg,Vd,Id\n" + rows("{vg},{vd},{id}"), "nfet_w7u_l0p15u.csv")
    assert (data.width, data.length) == pytest.approx((7e-6, 0.15e-6))
    with pytest.warns(DsimWarning, match="name says L = 0.5 um"):
        assert read(MDM, "W5u0_L0u5.mdm").length == pytest.approx(0.13e-6)


def test_columns_can_be_named(read):
    text = "a,b\n" + rows("{vg},-{id}", [0.05])
    data = read(text, vg="a", id="-b", vd=0.05)
    assert data.values["id"] == pytest.approx([current(vg, 0.05) for vg in GATES])
    with pytest.raises(NothingToCompare, match="id=NAME"):
        read(text)


def test_noise_and_compliance_are_left_out_and_counted(read):
    gates = np.linspace(-0.5, 1.5, 41)
    true = 1e-6 * np.log1p(np.exp((gates - 0.5) / 0.06)) ** 2
    noise = np.random.default_rng(0).normal(0, 1e-12, len(gates))
    seen = np.minimum(true + noise, 1e-4)
    data = read("Vg,Id\n" + "".join(f"{g},{i}\n" for g, i in zip(gates, seen, strict=True)), vd=1)
    kept = data.left_out["id"] == ""
    assert data.values["id"][kept] == pytest.approx(true[kept], rel=0.2)
    assert kept[(true > 1e-10) & (true < 9e-5)].all()
    assert f"{(true >= 1e-4).sum()} at compliance" in data.describe()
    assert "at the noise floor" in data.describe()


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("Vg,Id\n1,1e-6\n2,2e-6\n", 1, "does not give vd"),
        ("Vg,Vd,Id,Idrain\n1,1,1e-6,2e-6\n2,1,2e-6,3e-6\n", 1, "both"),
        ("Vg,Vd,Id\n1,1,30\n2,1,90\n", 1, "cannot be in A"),
        ("Vg,Cgg\n1,3.1\n2,3.5\n", 1, "cannot be in F"),
        ("Vg,Vd,Id (V)\n1,1,1\n", 1, "converts to A"),
        ("Vg,Vd,Id\n1,1,1e-6\n,1,2e-6\n", 3, "voltage is missing"),
        ("L = 2\nVg,Vd,Id\n1,1,1e-6\n", 1, "give its unit"),
        (MDM.removesuffix("END_DB\n"), 23, "cut short"),
        (MDM.replace(f" 0.8 {current(0.8, 0.05)}\n", ""), 15, "3 points.*4"),
        (TAGGED.replace("Dimension1, 4", "Dimension1, 5"), 12, "5 points"),
    ],
)
def test_what_is_ambiguous_is_refused(read, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert caught.value.origin.line == line


@pytest.mark.parametrize("kind", FORMATS)
def test_mutated_files(read, kind):
    chance, words = random.Random(kind), " ".join(FORMATS.values()).replace(",", " ").split()
    texts = [mutated(FORMATS[kind], chance, words) for _ in range(COUNT)]
    outcomes = {outcome(lambda text=text: read(text).describe(), text) for text in texts}
    assert outcomes == {"read", "refused"}
