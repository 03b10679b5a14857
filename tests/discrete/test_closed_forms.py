"""Devices whose behaviour is known without a simulator."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad, trapezoid
from scipy.optimize import brentq
from transistors import graded, operate, sweep

from dsim.device import Box, Contact, Device, Doping, Interface, Mesh, Models, Region
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY, thermal_voltage
from dsim.physics.materials import OXIDE, SILICON

VT, NI = thermal_voltage(300.15), SILICON.intrinsic_density(300.15)
EPS = 11.7 * VACUUM_PERMITTIVITY
COX = 3.9 * VACUUM_PERMITTIVITY / 1e-6  # of 10 nm
ACCEPTORS = 1e17
FERMI = VT * np.log(ACCEPTORS / NI)
FLAT_BAND = 4.10 - SILICON.intrinsic_level(300.15) - FERMI


def capacitor(rows=150, **extras):
    return Device(
        Mesh([0, 1], [-0.01, *graded(0.4, 2e-3 / rows, rows)]),
        [Region(OXIDE), Region(SILICON, Box(y0=0))],
        [Doping(-ACCEPTORS)],
        [Contact("gate", Box(y1=-0.01)), Contact("bulk", Box(y0=0.4))],
        **extras,
    )


def field(bending, channel=0.0):
    """The first integral of the Poisson-Boltzmann equation."""
    u, minority = bending / VT, (NI / ACCEPTORS) ** 2
    energy = np.expm1(-u) + u + minority * (np.exp(-channel / VT) * np.expm1(u) - u)
    return np.sign(u) * np.sqrt(2 * CHARGE * ACCEPTORS * VT / EPS * abs(energy))


def bending(gate, channel=0.0):
    return brentq(lambda s: FLAT_BAND + s + EPS * field(s, channel) / COX - gate, -1, 4, xtol=1e-14)


def simulated_bending(device, gate):
    fields = operate(device, (0, gate, 0, 0)).fields()["m1"]
    return np.interp(0, fields.y, fields["potential"][0]) + FERMI


@pytest.mark.parametrize("gate", [-3.0, -0.5, 0.2, 3.0])
def test_surface_potential_of_a_capacitor(gate):
    assert simulated_bending(capacitor(), gate) == pytest.approx(bending(gate), abs=1e-4)


def test_second_order_under_refinement():
    errors = [simulated_bending(capacitor(25).refined(n), 1.0) - bending(1.0) for n in (2, 4, 8)]
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx(2, abs=0.1)


def test_fixed_charge_shifts_the_threshold():
    charged = capacitor(interfaces=[Interface(charge=1e11)])
    gate = FLAT_BAND + 2 * FERMI + EPS * field(2 * FERMI) / COX
    wanted = simulated_bending(capacitor(), gate)
    shifted = brentq(lambda v: simulated_bending(charged, v) - wanted, gate - 0.1, gate, xtol=1e-6)
    assert gate - shifted == pytest.approx(46.4e-3, abs=0.05e-3)


def bar(x, dopings, material=SILICON, **extras):
    """1 um thick, between a source at its start and a drain at its end."""
    contacts = [Contact("source", Box(x1=x[0])), Contact("drain", Box(x0=x[-1]))]
    return Device(Mesh(x, [0, 1]), [Region(material)], dopings, contacts, **extras)


@pytest.mark.parametrize(("doping", "mobility"), [(1e17, 1360), (-1e17, 520)])
def test_resistor(doping, mobility):
    current = operate(bar(np.linspace(0, 2, 6), [Doping(doping)]), (1, 0, 0, 0)).values["id(m1)"]
    assert current == pytest.approx(CHARGE * abs(doping) * mobility * 1e-8 / 2e-4, rel=1e-9)


@pytest.mark.parametrize(
    ("fieldmodel", "doping", "velocity"),
    [
        ("ct", 1e17, lambda e: 1360 * e / np.hypot(1, 1360 * e / 1.1e7)),
        ("ct", -1e17, lambda e: 520 * e / (1 + 520 * e / 9.5e6)),
        (
            "sg",
            1e17,
            lambda e: (
                (v := 1360 * e)
                / np.sqrt(1 + (v / 4.9e6) ** 2 / (v / 4.9e6 + 8.8) + (v / 1.1e7) ** 2)
            ),
        ),
    ],
)
def test_velocity_saturation(fieldmodel, doping, velocity):
    material = replace(SILICON, fieldmodel=fieldmodel)
    device = bar([0, 1, 2], [Doping(doping)], material, models=Models(fieldmob=True))
    current = operate(device, (4, 0, 0, 0)).values["id(m1)"]
    assert current == pytest.approx(CHARGE * 1e17 * velocity(2e4) * 1e-8, rel=1e-7)


def test_second_order_current_in_a_smoothly_doped_resistor():
    dopings = [Doping(1e17), Doping(1e18, Box(10, 10), "gaussian", length=3)]
    device = bar(np.linspace(0, 20, 41), dopings, models=Models(concmob=True))
    i = [operate(device.refined(n), (1, 0, 0, 0)).values["id(m1)"] for n in (2, 4, 8)]
    assert np.log2((i[0] - i[1]) / (i[1] - i[2])) == pytest.approx(2, abs=0.1)


SHORT_LIVED = replace(
    SILICON,
    electrons=replace(SILICON.electrons, lifetime=1e-8),
    holes=replace(SILICON.holes, lifetime=3e-9),
)


@pytest.mark.parametrize(
    ("acceptors", "lifetime", "extras"),
    [
        (1e17, 1e-8, {"material": SHORT_LIVED, "models": Models(srh=True)}),
        (1e17, 0.5e-8, {"material": SHORT_LIVED, "models": Models(srh=True, conctau=True)}),
        (2e19, 1 / (8.3e-32 * 2e19**2), {"models": Models(auger=True)}),
        (
            1e17,
            1e-4 / (2 * 3e3),
            {
                "interfaces": [
                    Interface(Box(1), electron_velocity=3e3, hole_velocity=3e3, neighbor=-1)
                ]
            },
        ),
    ],
    ids=["srh", "conctau", "auger", "surface"],
)
def test_injected_electrons_decay_over_a_diffusion_length(acceptors, lifetime, extras):
    length = np.sqrt(1360 * VT * lifetime) * 1e4
    x = np.concatenate(
        [[-1, -0.1, -0.01, 0], graded(1, 0.002, 20)[1:-1], 1 + np.linspace(0, 10 * length, 501)]
    )
    device = bar(x, [Doping(1e20, Box(x1=0)), Doping(-acceptors)], **extras)
    fields = operate(device, (0.6, 0, 0, 0)).fields()["m1"]
    near, far = np.searchsorted(x, [1 + length, 1 + 3 * length])
    excess = fields["electron_density"][[near, far], 0] - NI**2 / acceptors
    assert (x[far] - x[near]) / np.log(excess[0] / excess[1]) == pytest.approx(length, rel=1e-3)


def test_long_channel_current_is_pao_and_sahs():
    length, half = 200.0, graded(100.0, 0.01, 60)
    x = np.concatenate([[-0.2, -0.1], half, length - half[-2::-1], [length + 0.1, length + 0.2]])
    device = Device(
        Mesh(x, [-0.01, *graded(0.4, 5e-5, 50)]),
        [Region(OXIDE, Box(-0.1, length + 0.1)), Region(SILICON, Box(y0=0))],
        [Doping(-ACCEPTORS), Doping(1e20, Box(x1=0, y1=0.05)), Doping(1e20, Box(length, y1=0.05))],
        [
            Contact("drain", Box(length + 0.2, y0=0, y1=0)),
            Contact("gate", Box(y1=-0.01)),
            Contact("source", Box(x1=-0.2, y0=0, y1=0)),
            Contact("bulk", Box(y0=0.4)),
        ],
    )

    def sheet_density(gate, channel):
        def per_volt(s):
            return NI**2 / ACCEPTORS * np.exp((s - channel) / VT) / field(s, channel)

        return quad(per_volt, 0.1, bending(gate, channel))[0]

    gates, channel = [0.2, 0.5, 2.0], 0.5 * np.linspace(0, 1, 201) ** 2
    charges = [trapezoid([sheet_density(gate, v) for v in channel], channel) for gate in gates]
    current = sweep(device, (0.5, 0, 0, 0), "vg", gates)["id(m1)"]
    assert current == pytest.approx(CHARGE * 1360 * np.array(charges) / length, rel=0.01, abs=0)
