"""Mobility and figures of transistors that are not flat and lateral."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from shapes import orientations, shaped

import dsim
from dsim.device import Box
from dsim.netlist import DC, Sweep
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY

pytestmark = pytest.mark.filterwarnings("ignore::dsim.DsimWarning")


def at_gate(deck, *gates):
    return replace(deck, analyses=(DC((Sweep("vg", gates),)),))


def mobility(deck, *gates, **keywords):
    return dsim.effective_mobility(at_gate(deck, *gates), **keywords)


def bulk_mobility(doping):
    """Of electrons under `concmob`, in CIDER's dialect."""
    return 88 + (1340 - 88) / (1 + (doping / 1.26e17) ** 0.88)


def test_a_raised_source_and_drain_leave_the_front_interface_its_mobility():
    raised, flat = (mobility(shaped("raised_soi", vb=3, rise=rise), 1.5) for rise in (0.02, 0))
    for name, value in {"mu_eff": 354, "e_eff": 7.30e5, "n_inv": 9.8e12}.items():
        assert raised[name] == pytest.approx(flat[name], rel=1e-4)
        assert raised[name] == pytest.approx([value], rel=0.01)


@pytest.mark.parametrize(
    ("name", "gate", "doping"),
    [("recessed", 3, 1e17), ("dmos", 3, 1.1e17), ("poly_stack", 1, 5e17), ("trench", 4, None)],
)
def test_the_layer_has_its_own_mobility_in_any_orientation(name, gate, doping):
    deck = shaped(name)
    images = list(orientations(deck.transistors[0].device))[::3]
    found = [mobility(deck.with_devices(lambda _, d=device: d), gate) for device in images]
    for other in found[1:]:
        assert dict(other) == {key: pytest.approx(v, rel=1e-4) for key, v in found[0].items()}
    assert found[0]["e_eff_lab"] == pytest.approx(found[0]["e_eff"], rel=0.03)
    if doping:
        assert found[0]["mu_eff"] == pytest.approx([bulk_mobility(doping)], rel=1e-3)


def test_a_position_counts_on_round_the_corners_of_a_recess():
    floor, *walls = (mobility(shaped("recessed"), 3, position=x) for x in (0.2, -0.12, 0.52))
    assert walls[0]["n_inv"] == pytest.approx(walls[1]["n_inv"], rel=0.01)
    assert walls[0]["e_surf"] == pytest.approx(floor["e_surf"], rel=0.01)  # the same oxide
    assert walls[0]["e_bulk"] < floor["e_bulk"]  # the source depletes part of the wall's body


def test_two_channels_in_parallel_measure_as_one_of_them():
    whole = shaped("dmos")

    def halved(device):
        contacts = [c for c in device.contacts if c.box.x1 > 0]
        regions = [replace(r, box=Box(0, r.box.x1, r.box.y0, r.box.y1)) for r in device.regions]
        return replace(device, contacts=contacts, regions=regions)

    both, one = (mobility(deck, 3, split_cv=True) for deck in (whole, whole.with_devices(halved)))
    for name in "mu_eff_lab", "mu_eff_cv", "n_inv_cv":
        assert both[name] == pytest.approx(one[name], rel=1e-3)


def test_the_threshold_of_a_trench():
    deck = at_gate(shaped("trench"), *np.arange(1.8, 2.9, 0.1))
    figures = dsim.figures_of_merit(deck, dsim.run(deck))
    assert figures.details["threshold_current"] == pytest.approx(1e-5)
    assert figures["vth_cc"] == pytest.approx(2.332, abs=0.002)  # from steps of 5 mV


def test_an_undoped_film_has_the_threshold_of_a_lightly_doped_one():
    decks = [at_gate(shaped("fdsoi", film=n), *np.arange(0.2, 0.6, 0.05)) for n in (1e12, 1e15)]
    undoped, light = (dsim.figures_of_merit(deck, dsim.run(deck))["vth_cc"] for deck in decks)
    assert undoped == pytest.approx(light, abs=0.004)


def test_the_field_counts_a_back_gate_and_series_resistance_is_voiced():
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = mobility(shaped("fdsoi", vb=-2), 0.6, 1.0)
    messages = " ".join(str(warning.message) for warning in caught)
    assert "series resistance" in messages
    assert "see mu_eff_lab" not in messages
    assert found["e_eff_lab"] == pytest.approx(found["e_eff"], rel=0.15)  # which has 50 mV of vds


def test_a_junctionless_film_accumulates_or_says_that_it_does_not():
    found = mobility(shaped("junctionless"), 1.5, 2.5)
    assert found["e_eff_lab"] == pytest.approx(found["e_eff"], rel=0.02)
    with pytest.raises(dsim.InputError, match="carriers lie deeper"):
        mobility(shaped("junctionless"), 0.8)


def test_a_chosen_length_scales_the_laboratorys_mobility():
    deck = shaped("poly_stack")
    longer = replace(deck, options=replace(deck.options, channel_length=0.96))
    usual, doubled = (mobility(each, 1.0) for each in (deck, longer))
    assert doubled["mu_eff_lab"] == pytest.approx(2 * usual["mu_eff_lab"])
    assert doubled["mu_eff"] == usual["mu_eff"]


def test_a_layer_that_is_set_back_from_the_interface_is_counted_whole():
    found = mobility(shaped("poly_stack", {"quantum": "electrons"}, vd=1e-3), 1.2)
    assert found["mu_eff"] == pytest.approx([bulk_mobility(5e17)], rel=1e-3)
    assert found["e_eff_lab"] == pytest.approx(found["e_eff"], rel=0.02)
    gauss = CHARGE * found["n_inv"] / (11.7 * VACUUM_PERMITTIVITY)
    assert 0.85 < gauss[0] / (found["e_surf"] - found["e_bulk"])[0] < 1  # the rest is dopants
