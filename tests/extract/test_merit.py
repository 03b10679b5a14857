"""Figures of merit: of simulated devices against closed forms, and of curves from a formula."""

from dataclasses import replace

import numpy as np
import pytest
from command_line import dsim, read_summary
from transistors import biased, mosfet, sweep

from dsim import figures_of_merit
from dsim.extract.merit.channel import channel_of
from dsim.netlist import Options
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY, thermal_voltage
from dsim.physics.materials import SILICON
from dsim.results import Result
from dsim.shipped import shipped_folder

VT, NI = thermal_voltage(300.15), SILICON.intrinsic_density(300.15)
COX = 3.9 * VACUUM_PERMITTIVITY / 1e-6
DOPING, LENGTH = 1e17, 20.0
FERMI = VT * np.log(DOPING / NI)
BODY = np.sqrt(2 * CHARGE * 11.7 * VACUUM_PERMITTIVITY * DOPING) / COX


@pytest.fixture(scope="module", params=[1, -1], ids=["nmos", "pmos"])
def long_channel(request):
    sign = request.param
    device = mosfet(LENGTH, polarity=sign, rows=30)
    result = sweep(device, (sign * 0.02, 0, 0, 0), "vg", sign * np.arange(-0.2, 2.01, 0.05))
    work = device.contacts[1].workfunction - SILICON.intrinsic_level(300.15)
    return sign, sign * work - FERMI, figures_of_merit(biased(device), result), result


def charge_sheet(flat_band):
    """Gate voltage and inversion charge over Cox, from weak to strong inversion."""
    bending = 2 * FERMI + np.linspace(-0.3, 0.3, 6001)
    total = BODY * np.sqrt(bending - VT + VT * np.exp((bending - 2 * FERMI) / VT))
    return flat_band + bending + total, total - BODY * np.sqrt(bending - VT)


def test_long_channel_threshold(long_channel):
    """At a constant mobility gm levels off, so the tangent is that at the sweep's end."""
    sign, flat_band, figures, _ = long_channel
    gate, charge = charge_sheet(flat_band)
    intercept = np.interp(2.0, gate, gate - charge / np.gradient(charge, gate))
    assert sign * figures["vth"] == pytest.approx(intercept, abs=0.005)


def test_long_channel_swing(long_channel):
    _, flat_band, figures, _ = long_channel
    gate, charge = charge_sheet(flat_band)
    assert figures["swing"] == pytest.approx(
        1e3 * np.gradient(gate, np.log10(charge)).min(), rel=0.005
    )
    textbook = 1e3 * np.log(10) * VT * (1 + BODY / (2 * np.sqrt(2 * FERMI)))  # 1 + Cd/Cox
    assert figures["swing"] == pytest.approx(textbook, rel=0.05)


def test_long_channel_currents(long_channel):
    sign, _, figures, result = long_channel
    mobility = 1360 if sign > 0 else 520
    assert figures["gm_max"] == pytest.approx(mobility * COX * 0.02 / LENGTH, rel=0.05)
    assert [figures["ioff"], figures["ion"]] == pytest.approx(
        abs(result["id(m1)"][[4, -1]]), rel=1e-12, abs=0
    )


# Curves from EKV's formula, whose figures are known, on the structure of a 1 um square transistor.
DECKS = {sign: biased(mosfet(polarity=sign)) for sign in (1, -1)}
SLOPE, BETA, DIBL, THETA, EARLY = 1.3, 2e-4, 0.04, 0.1, 20.0


def ekv(vgs, vds, threshold=0.5):
    drive = (vgs - threshold + DIBL * vds) / SLOPE
    forward, reverse = (np.logaddexp(0, (drive - v) / (2 * VT)) ** 2 for v in (0, vds))
    degraded = 1 + THETA * 2 * SLOPE * VT * np.sqrt(forward)
    return 2 * SLOPE * BETA * VT**2 * (forward - reverse) * (1 + vds / EARLY) / degraded


def table(vgs, vds, inner="gate", sign=1, source=0.0, floor=0.0, threshold=0.5):
    grids = np.meshgrid(*((vgs, vds) if inner == "gate" else (vds, vgs)))
    first, second = (grid.ravel() for grid in grids)
    vgs, vds = (first, second) if inner == "gate" else (second, first)
    current, base = sign * ekv(vgs, vds, threshold), np.full(len(vgs), source)
    columns = {"va": first, "vb": second, "id(m1)": current + sign * floor, "is(m1)": -current}
    columns |= {"v(g)": base + sign * vgs, "v(d)": base + sign * vds, "v(s)": base, "v(b)": base}
    return Result("dc", ("va", "vb"), columns)


def merit(*arguments, sign=1, **keywords):
    return figures_of_merit(DECKS[sign], table(*arguments, sign=sign, **keywords))


def steps(start, stop, step):
    return np.arange(start, stop + 1e-9, step)


GATE, DRAINS = steps(-0.2, 2, 0.05), [0.05, 1.5]


def test_figures_of_the_formula():
    figures = merit(GATE, DRAINS)
    assert not figures.left_out
    assert ekv(figures["vth_cc"], 0.05) == pytest.approx(1e-7, rel=0.005)
    assert figures["swing"] == pytest.approx(1e3 * np.log(10) * VT * SLOPE, rel=1e-3)
    assert figures["ion"] == pytest.approx(ekv(2, 1.5))
    assert figures["ioff"] == pytest.approx(ekv(0, 1.5), rel=1e-9, abs=0)
    fine = steps(0, 2, 1e-4)
    gm = np.gradient(ekv(fine, 0.05), fine)
    assert figures["gm_max"] == pytest.approx(gm.max(), rel=0.002)
    intercept = (fine - ekv(fine, 0.05) / gm)[gm.argmax()]
    assert figures["vth"] == pytest.approx(intercept - 0.05 / 2, abs=0.001)
    low, high = (np.interp(1e-7, ekv(fine, vds), fine) for vds in DRAINS)
    assert figures["dibl"] == pytest.approx(1e3 * (low - high) / 1.45, rel=0.005)
    assert [curve["vds"] for curve in figures.curves] == DRAINS
    assert figures.curves[1]["vth"] == pytest.approx(0.5 - DIBL * 1.5, abs=0.02)


@pytest.mark.parametrize(
    "change",
    [
        {"sign": -1},
        {"sign": -1, "source": 2.5},
        {"vgs": GATE[::-1], "vds": DRAINS[::-1], "source": -0.7},
        {"inner": "drain"},
    ],
)
def test_polarity_direction_and_order_do_not_matter(change):
    usual, figures = merit(GATE, DRAINS), merit(**{"vgs": GATE, "vds": DRAINS} | change)
    signs = {"vth": change.get("sign", 1), "vth_cc": change.get("sign", 1)}
    wanted = {name: signs.get(name, 1) * value for name, value in usual.items()}
    assert dict(figures) == pytest.approx(wanted, rel=1e-8, abs=0)


def test_source_and_drain_may_change_places():
    result = table(GATE, DRAINS)
    twins = {"v(d)": "v(s)", "v(s)": "v(d)", "id(m1)": "is(m1)", "is(m1)": "id(m1)"}
    turned = replace(result, columns={twins.get(name, name): result[name] for name in result})
    assert figures_of_merit(DECKS[1], turned) == merit(GATE, DRAINS)


def test_a_second_gate_may_follow_the_first():
    result = table(GATE, DRAINS)
    tied = replace(result, columns=dict(result) | {"v(b)": result["v(g)"]})
    assert figures_of_merit(DECKS[1], tied) == merit(GATE, DRAINS)


def test_separate_analyses_add_up():
    results = {"dc": table(GATE, [0.05]), "dc2": table(GATE, [1.5])}
    assert figures_of_merit(DECKS[1], results) == merit(GATE, DRAINS)


@pytest.mark.parametrize("step", [0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1.0])
def test_whatever_the_step_a_figure_is_right_or_left_out(step):
    exact = merit(steps(-0.2, 4, 0.002), DRAINS)
    for offset in np.linspace(0, step, 7, endpoint=False):
        figures = merit(steps(-0.2 - offset, 4, step), DRAINS)
        assert step > 0.1 or not figures.left_out
        for name in set(figures) - {"ion"}:
            volts, share = (0.005, 0.02) if step <= 0.1 else (0.02, 0.05)
            slack = {"abs": volts} if name.startswith("vth") else {"rel": share, "abs": 0}
            assert figures[name] == pytest.approx(exact[name], **slack), name


@pytest.mark.parametrize(
    ("curve", "names", "reason"),
    [
        ({"vgs": steps(1, 3, 0.1)}, "vth_cc swing", "never turns off"),
        ({"vgs": steps(1, 3, 0.1)}, "vth gm_max", "first step"),
        ({"threshold": -1}, "ioff", "never turns off"),
        ({"vgs": steps(0.1, 2, 0.05)}, "ioff", "does not include"),
        ({"vgs": steps(0, 0.3, 0.05)}, "vth vth_cc ion gm_max", "never turns on"),
        ({"vgs": steps(0, 0.6, 0.02)}, "vth gm_max", "still rising"),
        ({"vds": [3.0]}, "gm_max", "still rising"),
        ({"vgs": steps(0.42, 2, 0.02)}, "swing", "straight decade"),
        ({"vgs": steps(-0.3, 5, 0.5)}, "vth vth_cc swing gm_max", "too coarse"),
        ({"floor": 1e-9}, "swing", "leakage"),
        ({"floor": 5e-8}, "vth_cc", "leakage"),
        ({"vds": [0.0]}, "vth ion", "vds is 0"),
        ({}, "dibl", "two drain voltages"),
    ],
)
def test_reasons(curve, names, reason):
    figures = merit(**{"vgs": GATE, "vds": [0.05]} | curve)
    for name in names.split():
        assert name not in figures
        assert reason in figures.left_out[name]


def test_a_low_leakage_floor_counts_in_ioff_and_not_in_the_swing():
    figures = merit(GATE, [0.05], floor=1e-12)
    assert figures["ioff"] == pytest.approx(1e-12 + ekv(0, 0.05), rel=1e-9, abs=0)
    assert figures["swing"] == pytest.approx(merit(GATE, [0.05])["swing"], rel=0.02)


@pytest.mark.parametrize("sign", [1, -1])
def test_output_curves(sign):
    figures = merit([1.0, 2.0], steps(0, 3, 0.1), inner="drain", sign=sign)
    assert set(figures) == {"ron", "gds"}
    assert figures["ron"] == pytest.approx(1e-6 / ekv(2, 1e-6), rel=1e-3)
    assert figures["gds"] == pytest.approx((ekv(2, 3.0001) - ekv(2, 2.9999)) / 2e-4, rel=1e-3)
    assert [curve["vgs"] for curve in figures.curves] == [sign, 2 * sign]


def test_output_curves_that_are_too_short_or_too_coarse():
    assert "saturates" in merit([2.0], steps(0, 0.5, 0.1), inner="drain").left_out["gds"]
    assert "linear region" in merit([1.0], steps(0, 5, 1), inner="drain").left_out["ron"]


def test_several_transistors_are_named_and_one_that_is_not_swept_is_passed_over():
    result, (first,) = table(GATE, DRAINS), DECKS[1].transistors
    diode = replace(first, name="m3", nodes=("g", "g", "s", "b"))
    deck = replace(DECKS[1], transistors=(first, replace(first, name="m2", width=2e-6), diode))
    more = {f"i{t}(m{n})": n * result[f"i{t}(m1)"] for t in "ds" for n in (2, 3)}
    figures = figures_of_merit(deck, replace(result, columns=dict(result) | more))
    assert {name.partition("(")[2] for name in figures} == {"m1)", "m2)"}
    assert figures["ion(m2)"] == 2 * figures["ion(m1)"]
    assert figures["vth_cc(m2)"] == pytest.approx(figures["vth_cc(m1)"])


@pytest.mark.parametrize("refine", [1, 3])
def test_the_constant_current_follows_the_doping_and_not_the_mesh(refine):
    (transistor,) = biased(mosfet(0.25).refined(refine), width=2e-6).transistors
    assert channel_of(transistor, Options()).threshold_current == pytest.approx(8e-7, rel=1e-3)


def test_a_run_shows_and_stores_them(tmp_path, capsys):
    assert dsim("run", shipped_folder() / "decks/nmos_transfer.cir", "-o", tmp_path) == 0
    summary, screen = read_summary(tmp_path), capsys.readouterr()
    for name in "vth", "vth_cc", "swing", "ion", "ioff", "gm_max":
        shown = screen.err.partition(f"{name:<6} = ")[2].split()[0]
        assert float(shown) == pytest.approx(summary[name], rel=1e-3, abs=0)
    assert "dibl" not in summary
    assert f"no dibl: {summary['left_out']['dibl']}" in screen.err
    assert "vth" not in screen.out
