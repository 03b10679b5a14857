"""Effective mobility. The figures for the 50 um devices are an independent solver's."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from transistors import biased, mosfet

import dsim
from dsim.device import Box, Interface, Mesh
from dsim.measured.mobility_table import read_mobilities
from dsim.netlist import DC, OperatingPoint, Sweep
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY
from dsim.results.table import columns_of
from dsim.shipped import shipped_folder
from dsim.workflows.mobility.sweep import MobilitySweep

SILICON, OXIDE = 11.7 * VACUUM_PERMITTIVITY, 3.9 * VACUUM_PERMITTIVITY


def long_deck(kind, gates, model="hybrid", **params):
    path = shipped_folder() / "decks" / f"{kind}mos_50um.cir"
    deck = dsim.read_deck(path, params=params, models={"surfmodel": model})
    values = tuple(gate if kind == "n" else -gate for gate in gates)
    return replace(deck, analyses=(DC((Sweep("vg", values),)),))


def inside(deck, position=None):
    sweep = MobilitySweep(deck, deck.transistor(), position)
    return columns_of(list(sweep.rows(laboratory=False)))


def at_bias(device, drain=0.02, gate=2.0):
    return replace(biased(device, (drain, gate, 0, 0)), analyses=(OperatingPoint(),))


@pytest.mark.filterwarnings("ignore:.*pinched off")
@pytest.mark.parametrize(
    ("kind", "model", "nsub", "rows", "gate", "percent"),
    [
        ("n", "hybrid", 3e14, 11, 50, -3.1),
        ("p", "hybrid", 3e14, 11, 50, -4.7),
        ("n", "hybrid", 2.3e16, 44, 40, -0.6),
        ("p", "hybrid", 2.3e16, 44, 40, -0.9),
        ("n", "local", 3e14, 11, 50, 19),
        ("n", "local", 2e17, 11, 50, 9.5),
        ("p", "local", 2e17, 11, 8, 9.6),
    ],
)
def test_distance_from_the_universal_fit(kind, model, nsub, rows, gate, percent):
    found = inside(long_deck(kind, [gate], model, nsub=nsub, rows=rows))
    distance = 100 * (found["mu_eff"] / found["mu_universal"] - 1)
    assert distance == pytest.approx([percent], rel=0.025, abs=0.05)


@pytest.mark.parametrize(("model", "mobility"), [("hybrid", 460), ("local", 487)])
def test_spot_values(model, mobility):
    found = inside(long_deck("n", [20], model))
    assert found["e_eff"] == pytest.approx([0.418e6], abs=500)
    assert found["mu_eff"] == pytest.approx([mobility], abs=1)  # its last digit


def test_the_bulk_field_hybrid_meets_the_fit_on_a_fine_mesh():
    found = inside(long_deck("n", [20], rows=44))
    assert found["mu_bulk_hybrid"] == pytest.approx(found["mu_universal"], rel=0.01)


def test_the_routes_agree_on_a_long_channel():
    with warnings.catch_warnings(action="error"):
        found = dsim.effective_mobility(long_deck("p", [0, 10, 30], vd=0), split_cv=True)
    assert abs(found["vg"]).tolist() == [10, 30]
    for name, same in {
        "mu_eff_lab": "mu_eff",
        "mu_eff_cv": "mu_eff",
        "e_eff_lab": "e_eff",
        "n_inv_cv": "n_inv",
    }.items():
        assert found[name] == pytest.approx(found[same], rel=0.03), name
    gauss = CHARGE * found["n_inv"] / SILICON
    assert found["e_surf"] - found["e_bulk"] == pytest.approx(gauss, rel=0.05)
    assert np.diff(found["n_inv"]) * CHARGE == pytest.approx(OXIDE / 87.5e-7 * 20, rel=0.01)


def test_the_charge_falls_along_the_channel_as_its_voltage_rises():
    near, far = (inside(long_deck("n", [30]), x)["n_inv"][0] for x in (10, 40))
    bending = 0.95 + np.array([0.2, 0.8])  # V: that of strong inversion, plus the channel's voltage
    charges = OXIDE / 87.5e-7 * bending + np.sqrt(2 * CHARGE * SILICON * 2.3e16 * bending)
    assert [(near - far) * CHARGE] == pytest.approx(np.diff(charges), rel=0.05)


def turned(device, side):
    """The device with its channel on another side."""
    sense, swap = (-1 if side in ("bottom", "right") else 1), side in ("left", "right")

    def moved(part):
        box = part.box
        depths = [None if y is None else sense * y for y in (box.y0, box.y1)][::sense]
        edges = [*depths, box.x0, box.x1] if swap else [box.x0, box.x1, *depths]
        return replace(part, box=Box(*edges))

    lines = device.mesh.x, sense * device.mesh.y[::sense]
    parts = {
        name: [moved(part) for part in getattr(device, name)]
        for name in ("regions", "dopings", "contacts", "interfaces")
    }
    channels = [replace(moved(channel), side=side) for channel in device.channels]
    return replace(device, mesh=Mesh(*lines[:: -1 if swap else 1]), channels=channels, **parts)


@pytest.mark.parametrize(
    ("side", "polarity", "sampling"),
    [("bottom", 1, "edge"), ("left", -1, "cell"), ("right", 1, "cell")],
)
def test_any_side_gives_the_same_and_fixed_charge_obeys_gauss(side, polarity, sampling):
    device = mosfet(polarity=polarity, rows=16, surfmodel="hybrid", sampling=sampling)
    device = replace(device, interfaces=[Interface(charge=5e11)])
    top, other = (
        dsim.effective_mobility(at_bias(d, 0.02 * polarity, 2.0 * polarity))
        for d in (device, turned(device, side))
    )
    for name in top:
        assert other[name] == pytest.approx(top[name], rel=1e-5), name
    assert top["e_eff_lab"] == pytest.approx(top["e_eff"], rel=0.03)


def test_a_constant_mobility_is_recovered():
    found = dsim.effective_mobility(at_bias(mosfet(rows=24), gate=0.8))
    assert found["mu_eff"] == pytest.approx([1360])
    # Each junction lies somewhere within a mesh space of 5 % of the length.
    assert found["mu_eff_lab"] == pytest.approx([1360], rel=0.05)


@pytest.mark.parametrize(
    ("changes", "message"), [({"rows": 5}, "mesh is too coarse"), ({"vd": 12}, "pinched off")]
)
def test_doubts_are_voiced(changes, message):
    with pytest.warns(dsim.DsimWarning, match=message):
        inside(long_deck("n", [10], **changes))


def test_velocity_saturation_and_a_short_channel_are_voiced():
    device = mosfet(length=0.3, rows=16, surfmodel="hybrid", fieldmob=True)
    with pytest.warns(dsim.DsimWarning) as caught:
        dsim.effective_mobility(at_bias(device, drain=0.5), split_cv=True)
    messages = " ".join(str(warning.message) for warning in caught)
    assert "velocity saturation" in messages
    assert "needs a longer channel" in messages


def test_refusals():
    with pytest.raises(dsim.InputError, match=r"never inverts.*more negative"):
        inside(long_deck("p", [0]))
    with pytest.raises(dsim.InputError, match="outside the channel"):
        inside(long_deck("n", [10]), position=51)


@pytest.mark.parametrize(
    "text",
    [
        "e_eff,mu_eff\n2.5e5,600\n",
        "Wafer 7\nMobility (cm2/Vs);Eeff (MV/cm)\n600;0,25\n",
        "vg\tfield [V/\u00b5m]\t\u00b5 [m^2/Vs]\n3\t25\t0.06\n",
    ],
)
def test_measured_points_in_any_usual_form(tmp_path, text):
    (tmp_path / "data.csv").write_text(text, encoding="utf-8")
    assert np.ravel(read_mobilities(tmp_path / "data.csv")) == pytest.approx([2.5e5, 600])


@pytest.mark.parametrize(
    ("text", "cause"), [("e_eff,mu_eff\n0.25,600\n", "name their unit"), ("a,b\n1,2\n", "e_eff")]
)
def test_doubtful_measurements_are_refused(tmp_path, text, cause):
    (tmp_path / "data.csv").write_text(text)
    with pytest.raises(dsim.InputError, match=f"data.csv:1: .*{cause}"):
        read_mobilities(tmp_path / "data.csv")
