"""Traps, tunnelling and impact ionisation against their closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad, trapezoid
from transistors import currents, graded, junction, mosfet, operate, reverse_biased, sweep

import dsim
from dsim.device import Box, Contact, Device, Doping, Interface, Mesh, Models, Region
from dsim.device.slips.temperature import beyond_the_models
from dsim.discrete import DeviceEquations, Rates
from dsim.physics import generation
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY, thermal_voltage
from dsim.physics.materials import OXIDE, SILICON

VT, NI = thermal_voltage(300.15), SILICON.intrinsic_density(300.15)
COX = 3.9 * VACUUM_PERMITTIVITY / 1e-6  # of 10 nm


def capacitor(**models):
    return Device(
        Mesh([0, 1], [-0.01, *graded(0.4, 1e-4, 60)]),
        [Region(OXIDE), Region(SILICON, Box(y0=0))],
        [Doping(-1e17)],
        [Contact("gate", Box(y1=-0.01)), Contact("bulk", Box(y0=0.4))],
        models=Models(**models),
    )


@pytest.mark.parametrize("dit", [0, 1e12, 4e12])
def test_the_swing_with_traps(dit):
    """At a bending of 1.5 Fermi potentials. The current goes as exp(bending) / sqrt(bending)."""
    gates = np.arange(-0.1, 0.9, 0.02)
    result = sweep(mosfet(20, 0.01, 1e17, dit=dit), (0.1, 0, 0, 0), "vg", gates, fields="all")
    fermi = VT * np.log(1e17 / NI)
    surfaces = [fields["m1"]["potential"][10, 2] for fields in result.fields.values()]
    slopes = np.gradient(np.log10(result["is(m1)"] * -1), gates)
    swing = 1 / np.interp(0.6 * fermi, surfaces, slopes)
    bending = 1.6 * fermi - VT
    depletion = np.sqrt(CHARGE * 11.7 * VACUUM_PERMITTIVITY * 1e17 / (2 * bending))
    wanted = np.log(10) * VT * (1 + (depletion + CHARGE * dit) / COX) / (1 - VT / (2 * bending))
    assert swing == pytest.approx(wanted, rel=0.02)


@pytest.mark.parametrize("models", [{}, {"fermi": True, "quantum": True}])
@pytest.mark.parametrize("gate", [0.0, -0.7])
def test_traps_hold_the_charge_between_the_fermi_and_the_intrinsic_level(gate, models):
    """A fixed charge of that size gives the same surface potential."""
    trapped = operate(capacitor(dit=1e12, **models), (0, gate, 0, 0)).fields()["m1"]["potential"]
    fixed = replace(capacitor(**models), interfaces=[Interface(charge=-1e12 * trapped[0, 1])])
    potential = operate(fixed, (0, gate, 0, 0)).fields()["m1"]["potential"]
    assert potential[0, 1] == pytest.approx(trapped[0, 1], abs=2e-5)


def test_traps_follow_a_slow_signal():
    gates = [-0.701, -0.7, -0.699]
    result = sweep(capacitor(dit=1e12), (0, 0, 0, 0), "vg", gates, fields="all", cv_frequency=1e-3)
    low, _, high = (fields["m1"]["potential"][0, 1] for fields in result.fields.values())
    assert result["cgg(m1)"][1] == pytest.approx(1e-8 * COX * (1 - (high - low) / 2e-3), rel=1e-3)


@pytest.mark.parametrize(("donors", "volts"), [(1e15, 252), (1e16, 52.5), (1e17, 14.8)])
def test_a_junction_breaks_down_where_its_ionisation_integral_is_one(donors, volts):
    """Those voltages are of the depletion approximation, and include the built-in one."""
    result = reverse_biased(junction(donors, avalanche=True), volts * np.array([0.9, 1.05]), 1e9)
    built_in = VT * np.log(1e20 * donors / NI**2)
    assert result["ic(m1)"][0] < 1e-13 < 1e-10 < result["ic(m1)"][1]
    assert result["v(k)"][1] + built_in == pytest.approx(volts, rel=0.05)


def test_ionisation_follows_the_temperature_under_tempmob_alone():
    def breakdown(temperature, **models):
        device = junction(1e17, avalanche=True, **models)
        return reverse_biased(device, [20], 1e6, temperature=temperature)["v(k)"][0]

    cooling = np.tanh(0.063 / (2 * thermal_voltage(300))) / np.tanh(
        0.063 / (2 * thermal_voltage(400))
    )
    names = {"an": 7.03e5, "bn": 1.231e6, "ap": 1.582e6, "bp": 2.036e6}
    names |= {"ap_high": 6.71e5, "bp_high": 1.693e6}
    scaled = {f"avalanche.{name}": cooling * value for name, value in names.items()}
    hot = breakdown(400, tempmob=True)
    assert hot == pytest.approx(breakdown(400, coefficients=scaled), rel=2e-3)
    assert hot > 1.05 * breakdown(400)


def test_a_built_in_field_does_not_latch_a_cold_floating_body():
    film = {"length": 0.158, "oxide": 0.0023, "doping": 7e17, "film": 0.0145, "fieldmob": True}
    plain, ionising = (
        currents(operate(mosfet(**film, avalanche=on), (0.3, 0.1, 0, 0), temperature=77))
        for on in (False, True)
    )
    assert ionising == pytest.approx(plain, rel=1e-6, abs=0)


def test_ionisation_sets_in_at_the_gap():
    def pairs(onset):
        device = mosfet(0.2, 0.003, 1e18, avalanche=True, coefficients={"avalanche.onset": onset})
        return sweep(device, (0, 1, 0, 0), "vd", volts)["ib(m1)"]

    volts = np.array([0.9, 1.1, 1.5])
    spread = volts + VT * np.log(2)  # the source and the bulk are equally low
    share = 1 / (1 + np.exp((SILICON.gap_at(300.15, 300.15) - spread) / VT))
    assert pairs(1) / pairs(0) == pytest.approx(share, rel=0.06)  # the new holes ionise too


def test_a_gate_pulse_ionises_with_no_voltage_between_contacts():
    def pairs(onset):
        device = capacitor(srh=True, avalanche=True, coefficients={"avalanche.onset": onset})
        equations = DeviceEquations(device, 300.15, 300.15)
        u, unknowns = equations.electrostatics.neutral.copy(), equations.boxes.unknowns
        depth = np.maximum(1 - device.mesh.y / 0.3, 0) ** 2
        u[unknowns.potential] += np.tile(8 / VT * depth, 2)
        u[unknowns.electrons.level[equations.carrier_nodes]] += np.tile(8 / VT * depth[1:], 2)
        equations.evaluate(u, Rates())
        return equations.generation.current("avalanche")

    assert 0.9 < pairs(1) / pairs(0) <= 1


def test_the_tunnelling_current_is_the_integral_over_the_depleted_layer():
    result = reverse_biased(junction(1e18, btbt=True), [4], 1.0)
    permittivity, bending = 11.7 * VACUUM_PERMITTIVITY, 4 + VT * (np.log(1e18 / NI) - 1)
    peak = np.sqrt(2 * CHARGE * 1e18 * bending / permittivity)  # where the holes fall below ni
    fields = result.fields[0]["m1"]
    rate = fields["btbt_generation"][0]
    assert result["ic(m1)"][0] == pytest.approx(
        CHARGE * 1e-12 * trapezoid(rate, fields.y), rel=1e-3
    )
    pairs = quad(lambda f: 4e14 * f**2.5 * np.exp(-1.9e7 / f), 1e5, peak)[0]
    assert result["ic(m1)"][0] == pytest.approx(1e-8 * permittivity / 1e18 * pairs, rel=0.1)


def test_cold_tunnelling_comes_with_a_warning():
    def warns(temperature):
        slips = beyond_the_models(junction(1e18, btbt=True), temperature, temperature)
        return any("btbt" in slip for slip in slips)

    assert warns(200)
    assert not warns(300)


def test_the_bulk_collects_the_pairs_that_the_fields_show():
    """A few holes are born inside the source and the drain, and reach those contacts."""
    device = mosfet(0.5, avalanche=True, fieldmob=True)
    point = operate(device, (3, 1.5, 0, 0))
    fields = point.fields()["m1"]
    silicon = fields.y >= 0
    pairs = trapezoid(
        trapezoid(fields["avalanche_generation"][:, silicon], fields.y[silicon]), fields.x
    )
    assert 0.98 < -currents(point)[3] / (CHARGE * 1e-12 * pairs) <= 1


@pytest.mark.filterwarnings("ignore::dsim.errors.DsimWarning")
def test_the_keywords_in_a_deck():
    cards = """t\nv1 a 0 1\nm1 a a 0 0 n\n.op\n.model n numos
+ x.mesh l=0 n=1\n+ x.mesh l=1 n=4\n+ y.mesh l=-0.01 n=1\n+ y.mesh l=0 n=2\n+ y.mesh l=1 n=9
+ material num=1 oxide\n+ material num=2 silicon
+ domain num=1 material=1\n+ domain num=2 material=2 y.l=0\n+ doping uniform p.type conc=1e17
+ electrode num=1 ix.l=4 iy.l=2 iy.h=2\n+ electrode num=2 iy.h=1
+ electrode num=3 ix.h=1 iy.l=2 iy.h=2\n+ electrode num=4 y.l=1
+ interface domain=2 neighbor=1 dit=2e11
+ models aval btbt btbt.b=2e7 dit=1e11
"""
    device = dsim.parse_deck(cards).transistors[0].device
    wanted = {"avalanche": True, "btbt": True, "coefficients": {"btbt.b": 2e7}, "dit": 1e11}
    assert device.models == Models(sampling="cell", **wanted)
    assert device.interfaces[0].trap_density == 2e11
    with pytest.warns(dsim.DsimWarning, match="btbt.b has no effect without btbt"):
        dsim.parse_deck(cards.replace("aval btbt", ""))


@pytest.mark.parametrize(
    ("models", "cause"),
    [
        ({"dit": -1}, "dit must lie between"),
        ({"coefficients": {"avalanche.a": 1}}, "no coefficient"),
        ({"coefficients": {"btbt.b": -1}}, "negative"),
        ({"generation": ("light",)}, "not one of"),
    ],
)
def test_senseless_values_are_refused(models, cause):
    with pytest.raises(dsim.InputError, match=cause):
        Models(**models)


def test_a_law_of_the_users_own(request):
    """Every pair that is made in the depleted layer is collected."""
    request.addfinalizer(lambda: generation.LAWS.pop("glow", None))
    with pytest.raises(dsim.InputError, match="loses its derivative"):
        dsim.register_generation("glow", lambda site, c: abs(site.n))
    with pytest.raises(dsim.InputError, match="add 'field' to uses"):
        dsim.register_generation("glow", lambda site, c: 1.0 * (site.field.real > 1))

    def glow(site, c):
        return c.rate if site.field.real > 1e4 else 0.0

    dsim.register_generation("glow", glow, {"rate": 1.0}, uses=("field",))
    diode = junction(1e16, generation=("glow",), coefficients={"glow.rate": 1e20})
    depleted = np.sqrt(2 * 11.7 * VACUUM_PERMITTIVITY * 20.9 / (CHARGE * 1e16))
    current = reverse_biased(diode, [20], 1.0)["ic(m1)"][0]
    assert current == pytest.approx(CHARGE * 1e20 * 1e-8 * depleted, rel=0.1)
