"""Diodes, bipolar transistors and MOS capacitors against their closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from junctions import bipolar, capacitor, diode
from scipy.optimize import brentq

import dsim
from dsim.device import BaseLink, Interface, Mesh, Region
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY, thermal_voltage
from dsim.physics.materials import OXIDE, SILICON

ROOM = 300.15
VT, NI = thermal_voltage(ROOM), SILICON.intrinsic_density(ROOM, ROOM)
EPSILON = SILICON.permittivity * VACUUM_PERMITTIVITY
DN, DP = SILICON.electrons.mumax * VT, SILICON.holes.mumax * VT
AREA = 1e-8  # cm^2: the default width of 1 um, times the strip's height


def depleted(own, other, voltage):
    """How far (cm) an abrupt junction's space charge reaches into the side with `own` doping."""
    barrier = VT * np.log(own * other / NI**2) - voltage - 2 * VT
    return np.sqrt(2 * EPSILON * barrier / CHARGE * other / (own * (own + other)))


def diffusion(diffusivity, doping, width, lifetime, shape=np.tanh):
    """The saturation current (A) of a neutral layer, whose far side holds no excess carriers."""
    length = np.sqrt(diffusivity * lifetime)
    return AREA * CHARGE * NI**2 / doping * diffusivity / length / shape(width / length)


@pytest.mark.parametrize("voltage", [-1, 0.05, 0.3, 0.5])
def test_the_short_diode(voltage):
    current = dsim.solve(diode((20, 1e17), (30, 2e16)), anode=voltage)["ia(d1)"][0]
    electrons = diffusion(DN, 1e17, 20e-4 - depleted(1e17, 2e16, voltage), 1.0)
    holes = diffusion(DP, 2e16, 30e-4 - depleted(2e16, 1e17, voltage), 1.0)
    assert current == pytest.approx((electrons + holes) * np.expm1(voltage / VT), rel=2e-3, abs=0)


def test_the_long_diode_and_its_diffusion_capacitance():
    device = diode((2000, 1e17), (1500, 1e17), lifetime=1e-5, spaces=100, srh=True)
    result = dsim.solve(device, anode=0.55, cv=0)
    saturation = diffusion(DN, 1e17, 0.2, 1e-5) + diffusion(DP, 1e17, 0.15, 1e-5)
    assert result["ia(d1)"][0] == pytest.approx(saturation * np.exp(0.55 / VT), rel=0.01, abs=0)
    depletion = AREA * EPSILON / (2 * depleted(1e17, 1e17, 0.55))
    stored = result["gd(d1)"][0] * 1e-5 / 2
    assert result["caa(d1)"][0] == pytest.approx(depletion + stored, rel=0.02, abs=0)


@pytest.mark.parametrize("polarity", [1, -1])
@pytest.mark.parametrize("lifetime", [0.1, 1e-7])
def test_the_gain_of_a_uniform_base(lifetime, polarity):
    device = bipolar(polarity, lifetime=lifetime, srh=True)
    result = dsim.solve(device, base=0.68 * polarity, collector=2 * polarity)
    in_base, in_emitter = (DN, DP)[::polarity]
    base = 2e-4 - depleted(1e17, 5e18, 0.68) - depleted(1e17, 2e16, -1.32)
    collected = diffusion(in_base, 1e17, base, lifetime, np.sinh)
    lost = diffusion(in_base, 1e17, base, lifetime) - collected
    lost += diffusion(in_emitter, 5e18, 2e-4, lifetime)
    # Recombination in the emitter junction peaks where n = p, in the field there (Sah's formula).
    density = NI * np.exp(0.34 / VT)
    field = np.sqrt(2 * CHARGE * 1e17 * VT * (np.log(1e17 / density) - 1) / EPSILON)
    lost += AREA * CHARGE * NI**2 / density * np.pi * VT / (2 * field * lifetime)
    collector, gain = polarity * result["ic(q1)"][0], (result["ic(q1)"] / result["ib(q1)"])[0]
    assert collector == pytest.approx(collected * np.exp(0.68 / VT), rel=0.01, abs=0)
    assert gain == pytest.approx(collected / lost, rel=0.01)


def test_the_transit_frequency_is_where_the_current_gain_would_reach_one():
    """Whatever the base's resistance, which the transconductance and capacitances do depend on."""
    weak = bipolar(link=BaseLink(position=3, length=1, area=1e-3))
    slow = dsim.solve(weak, base=0.8, collector=2, cv=0)
    inner = slow.fields[0]["q1"]["hole_fermi_potential"][np.argmin(abs(weak.mesh.x - 3)), 0]
    fast = dsim.solve(bipolar(), base=inner, collector=2, cv=0)
    assert slow["gm(q1)"][0] < fast["gm(q1)"][0] / 2
    assert slow["ft(q1)"][0] == pytest.approx(fast["ft(q1)"][0], rel=1e-3)
    assert fast["ft(q1)"][0] == pytest.approx(2 * DN / 1.9e-4**2 / (2 * np.pi), rel=0.15)


@pytest.mark.parametrize("polarity", [1, -1])
def test_the_base_resistance(polarity):
    device = bipolar(polarity, BaseLink(position=3, length=5, area=1e-4))
    result = dsim.solve(device, base=0.6 * polarity, collector=polarity)
    name, carrier = ("hole", SILICON.holes) if polarity > 0 else ("electron", SILICON.electrons)
    inner = result.fields[0]["q1"][f"{name}_fermi_potential"][np.argmin(abs(device.mesh.x - 3)), 0]
    resistance = 5e-4 / (CHARGE * carrier.mumax * 1e17 * AREA * 1e-4)
    assert (0.6 * polarity - inner) / result["ib(q1)"][0] == pytest.approx(resistance, rel=1e-3)


def test_a_transistor_that_is_off_keeps_its_tiny_currents():
    """They are Ebers and Moll's saturation currents, ten decades below rounding at the link."""
    result = dsim.solve(bipolar(), base=-1, collector=1)
    emitter = diffusion(DP, 5e18, 2e-4, 1.0)
    collector = diffusion(DP, 2e16, 2e-4 - depleted(2e16, 1e17, -2), 1.0)
    assert result["ib(q1)"][0] == pytest.approx(-emitter - collector, rel=0.03, abs=0)


def test_one_dimension_is_a_strip():
    device = replace(
        capacitor(srh=True, fermi=True, quantum=True, dit=1e11, concmob=True),
        interfaces=[Interface(charge=1e11, electron_velocity=100)],
    )
    strip = replace(device, mesh=Mesh(device.mesh.x, [0, 1]))
    ours, wide = (dsim.sweep(one, gate=[-2, 0, 1], cv=1e3) for one in (device, strip))
    for column in "cgg(m1)", "cqs(m1)":
        np.testing.assert_allclose(ours[column], wide[column], rtol=1e-6)
    for name, values in wide.fields[2]["m1"].items():
        atol = 1e-9 if "current" in name or "fermi" in name else 1e-3 * ("field" in name)
        np.testing.assert_allclose(ours.fields[2]["m1"][name], values, 1e-6, atol, err_msg=name)


def quasi_static(gate, kelvin, oxide=0.02e-4, doping=1e16):
    """The exact capacitance (F) in equilibrium, from the first integral of Poisson's equation."""
    vt, ni = thermal_voltage(kelvin), SILICON.intrinsic_density(kelvin, ROOM)
    cox, minority = OXIDE.permittivity * VACUUM_PERMITTIVITY / oxide, (ni / doping) ** 2
    flat_band = 4.10 - SILICON.intrinsic_level(kelvin, ROOM) - vt * np.log(doping / ni)

    def charge(u):
        squared = np.expm1(-u) + u + minority * (np.expm1(u) - u)
        return np.sign(u) * np.sqrt(2 * EPSILON * CHARGE * doping * vt * squared)

    u = brentq(lambda u: flat_band + vt * u + charge(u) / cox - gate, -50, 300)
    silicon = EPSILON * CHARGE * doping * (minority * np.expm1(u) - np.expm1(-u)) / charge(u)
    return AREA / (1 / cox + 1 / silicon)


@pytest.mark.filterwarnings("ignore:at -196 C")
@pytest.mark.parametrize(("celsius", "srh"), [(27, True), (27, False), (-196, False)])
def test_the_quasi_static_capacitance(celsius, srh):
    gates = np.linspace(-2, 2, 17)
    result = dsim.sweep(capacitor(srh=srh), gate=gates, cv=1e6, temperature=celsius)
    exact = [quasi_static(gate, celsius + 273.15) for gate in gates]
    np.testing.assert_allclose(result["cqs(m1)"], exact, rtol=2e-3)
    assert result["cgg(m1)"][0] == pytest.approx(exact[0], rel=0.01, abs=0)
    assert result["cgg(m1)"][-1] < 0.25 * exact[-1]  # the inversion layer cannot follow 1 MHz


def test_a_frequency_of_zero_is_quasi_static():
    result = dsim.solve(capacitor(), gate=2, cv=0)
    wanted = quasi_static(2, ROOM)
    for column, sign in ("cgg", 1), ("cgb", -1), ("cbb", 1), ("cbg", -1):
        assert result[f"{column}(m1)"][0] == pytest.approx(sign * wanted, rel=1e-3, abs=0)


def test_refining_keeps_one_dimension_and_the_base_link():
    device = bipolar(link=BaseLink(area=1e-6))
    finer = device.refined(3)
    assert finer.mesh == Mesh(device.mesh.refined(3).x)
    coarse, fine = (dsim.solve(one, base=0.8, collector=2)["ib(q1)"][0] for one in (device, finer))
    assert fine == pytest.approx(coarse, rel=0.01, abs=0)


def test_any_number_of_terminals_by_name():
    """Five taps on a resistor."""
    taps = dict(zip(["left", "near", "middle", "far", "right"], range(0, 10, 2), strict=True))
    contacts = [dsim.Contact(name, dsim.Box(x, x)) for name, x in taps.items()]
    device = dsim.Device(Mesh(range(9), [0, 1]), [Region(SILICON)], [dsim.Doping(1e17)], contacts)
    result = dsim.solve(device, middle=0.01)
    current = 0.01 * CHARGE * SILICON.electrons.mumax * 1e17 * AREA / 2e-4
    got = [result[f"i{name}(m1)"][0] for name in taps]
    np.testing.assert_allclose(got, current * np.array([0, -1, 2, -1, 0]), 1e-6, 1e-15)
