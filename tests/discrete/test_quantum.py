"""Fermi statistics and the density gradient, against Schroedinger-Poisson and closed forms."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad, trapezoid
from scipy.optimize import brentq
from transistors import both_ends, currents, graded, mosfet, operate, sweep

from dsim.device import Box, Contact, Device, Doping, Mesh, Models, Region
from dsim.device.layout import Layout
from dsim.device.slips import likely_slips
from dsim.discrete import DeviceEquations, Rates
from dsim.physics import fermi
from dsim.physics.constants import MICRON, VACUUM_PERMITTIVITY, thermal_voltage
from dsim.physics.film import Film
from dsim.physics.materials import OXIDE, SILICON, Insulator

ROOM = 300.15
VT, (NC, NV) = thermal_voltage(ROOM), SILICON.states_at(ROOM)
TABLE = np.genfromtxt(
    Path(__file__).parents[1] / "reference" / "mos_quantum.csv", None, delimiter=",", names=True
)
CAPACITORS = pytest.mark.parametrize("rows", TABLE.reshape(-1, 5), ids=range(len(TABLE) // 5))
QUANTUM = {"fermi": True, "quantum": True}


def fermi_integral(eta):
    def filled(t):
        return t * t * np.exp(-np.logaddexp(0, t * t - eta))

    edge = np.sqrt(max(eta, 0))
    return 4 / np.sqrt(np.pi) * quad(filled, 0, edge + 7, points=[edge], epsabs=0, epsrel=1e-11)[0]


def level_in_band(filling):
    return brentq(lambda eta: fermi_integral(eta) - filling, -40, 200, xtol=1e-12)


def capacitor(doping, oxide, first=1e-5, rows=150, **models):
    """With a metal gate that leaves the bands flat at zero bias. Acceptors are negative."""
    y = graded(0.2 * np.sqrt(1e17 / abs(doping)), first, rows)
    filling = abs(doping) / (NC if doping > 0 else NV)
    eta = level_in_band(filling) if models.get("fermi") else np.log(filling)
    level = SILICON.affinity + (-eta * VT if doping > 0 else SILICON.gap + eta * VT)
    return Device(
        Mesh([0, 1], [-oxide, *y]),
        [Region(OXIDE), Region(SILICON, Box(y0=0))],
        [Doping(doping)],
        [Contact("gate", Box(y1=-oxide), workfunction=level), Contact("bulk", Box(y0=y[-1]))],
        models=Models(**models),
    )


def sheets(device, gates, carrier="electron"):
    """Of the silicon below y = 0, in cm^-2."""
    result = sweep(device, (0, 0, 0, 0), "vg", gates, fields="all")
    inside = device.mesh.y >= 0
    densities = [each["m1"][f"{carrier}_density"][0, inside] for each in result.fields.values()]
    return trapezoid(densities, device.mesh.y[inside] * MICRON)


def tabulated(rows, beyond=0.0, **models):
    """The sheets at the table's biases, or a little `beyond` them."""
    sign, carrier = (1, "electron") if rows["carrier"][0] == "n" else (-1, "hole")
    device = capacitor(-sign * rows["doping"][0], 1e-3 * rows["tox_nm"][0], **models)
    return sheets(device, sign * (rows["v_above_flat_band"] + beyond), carrier)


def test_the_fermi_integral_and_its_slope():
    eta = np.append(np.random.default_rng(1).uniform(-35, 70, 40), [-0.06, 1.3, 63.99, 64, 150])
    log_g, response = fermi.degeneracies(eta)
    assert np.exp(eta + log_g) == pytest.approx([fermi_integral(x) for x in eta], rel=1e-7)
    rise = fermi.degeneracies(eta + 1e-4)[0] - fermi.degeneracies(eta - 1e-4)[0]
    assert response == pytest.approx(1 + rise / 2e-4, abs=1e-6)


@pytest.mark.parametrize(("doping", "temperature"), [(1e20, ROOM), (-1e21, 77.0), (1e15, 600.0)])
def test_a_degenerate_resistor_is_neutral_and_ohmic(doping, temperature):
    device = Device(
        Mesh(np.linspace(0, 1, 6), [0, 1]),
        [Region(SILICON)],
        [Doping(doping)],
        [Contact("drain", Box(x1=0)), Contact("source", Box(x0=1))],
    )
    classical, degenerate = (
        operate(replace(device, models=Models(fermi=on)), (0.1, 0, 0, 0), temperature=temperature)
        for on in (False, True)
    )
    fields = degenerate.fields()["m1"]
    assert fields["electron_density"] - fields["hole_density"] == pytest.approx(doping, rel=1e-9)
    assert currents(degenerate) == pytest.approx(currents(classical), rel=1e-3)


@CAPACITORS
def test_classical_capacitors(rows):
    assert tabulated(rows) == pytest.approx(rows["sheet_boltzmann"], rel=3e-3)
    assert tabulated(rows, fermi=True) == pytest.approx(rows["sheet_fermi"], rel=3e-3)


@CAPACITORS
def test_quantum_capacitors(rows):
    wanted = rows["sheet_quantum"]
    assert tabulated(rows[3:], **QUANTUM) == pytest.approx(wanted[3:], rel=0.02)
    assert all(tabulated(rows[:2], -0.005, **QUANTUM) < wanted[:2])
    assert all(tabulated(rows[:2], +0.005, **QUANTUM) > wanted[:2])


def test_half_a_nanometre_is_fine_enough():
    fine = sheets(capacitor(-2e18, 0.0015, **QUANTUM), [1.296, 1.304, 2.2])
    coarse = sheets(capacitor(-2e18, 0.0015, 5e-4, 14, **QUANTUM), [1.3, 2.2])
    assert fine[0] < coarse[0] < fine[1]
    assert coarse[1] == pytest.approx(fine[2], rel=0.01)


def test_one_dimension_is_the_same_as_two():
    flat = capacitor(-1e18, 0.002, 2e-4, 30, **QUANTUM)
    gate, bulk = flat.contacts
    line = Device(
        Mesh(flat.mesh.y),
        [Region(OXIDE), Region(SILICON, Box(x0=0))],
        flat.dopings,
        [replace(gate, box=Box(x1=-0.002)), replace(bulk, box=Box(x0=flat.mesh.y[-1]))],
        models=flat.models,
    )
    one, two = (operate(d, (0, 2, 0, 0)).fields()["m1"]["electron_density"] for d in (line, flat))
    assert one[1:, 0] == pytest.approx(two[0, 1:], rel=1e-5)


def test_each_carrier_is_confined_on_its_own():
    def layers(quantum):
        device = capacitor(-1e18, 0.002, 2e-4, 30, quantum=quantum)
        return sheets(device, [2.0])[0], sheets(device, [-1.5], "hole")[0]

    neither, both = layers(False), layers("both")
    assert both[0] < 0.9 * neither[0]
    assert layers("electrons") == pytest.approx([both[0], neither[1]], rel=2e-3)
    assert layers("holes") == pytest.approx([neither[0], both[1]], rel=2e-3)


@pytest.mark.parametrize("doping", [1e15, 1e17, 2e18])
def test_the_reach_is_far_enough(doping):
    near, far = (
        sheets(capacitor(doping, 0.003, 2e-4, 40, coefficients=given, **QUANTUM), [-1, -2], "hole")
        for given in ({}, {"quantum.reach": 10})
    )
    assert near == pytest.approx(far, rel=4e-3)  # 0.1 mV


def test_only_the_capacitance_of_a_stack_counts():
    plain = capacitor(-1e18, 0.0015, 2e-4, 30, **QUANTUM)
    top = -0.0005 - 0.001 * 20 / 3.9
    stack = replace(
        plain,
        mesh=Mesh([0, 1], [top, -0.0005, *plain.mesh.y[1:]]),
        regions=[*plain.regions, Region(Insulator(permittivity=20), Box(y1=-0.0005))],
        contacts=[replace(plain.contacts[0], box=Box(y1=top)), plain.contacts[1]],
    )
    assert sheets(stack, [1.2, 2]) == pytest.approx(sheets(plain, [1.2, 2]), rel=1e-6)


def test_a_polysilicon_gate_is_confined_as_the_body_is():
    """Two equal bodies face each other, so a bias and its reverse give mirror images."""
    y = 0.001 + graded(0.03, 2e-4, 25)
    device = Device(
        Mesh([0, 1], [*-y[::-1], *y]),
        [Region(SILICON), Region(OXIDE, Box(y0=-0.001, y1=0.001))],
        [Doping(5e19)],
        [Contact("gate", Box(y1=-y[-1])), Contact("bulk", Box(y0=y[-1]))],
        models=Models(**QUANTUM),
    )
    up, down = (operate(device, (0, v, 0, 0)).fields()["m1"] for v in (1, -1))
    assert up["electron_density"] == pytest.approx(down["electron_density"][:, ::-1], rel=1e-5)
    accumulated = up["electron_density"][0, len(y) :]
    assert accumulated[0] < 0.01 * accumulated.max()
    assert 5e-4 < y[accumulated.argmax()] - y[0] < 2e-3


@pytest.mark.filterwarnings("ignore:.*too coarse")
@pytest.mark.parametrize("spacing", [0.005, 0.02, 0.1])
def test_a_coarse_wall_takes_no_more_carriers_than_a_fine_one(spacing):
    """Lightly doped, so that the bands stay flat: the dark space is about 2 nm deep."""

    def missing(y):
        device = capacitor(1e13, 0.01, quantum="electrons")
        contacts = [device.contacts[0], Contact("bulk", Box(y0=0.2))]
        device = replace(device, mesh=Mesh([0, 1], [-0.01, *y]), contacts=contacts)
        return 0.2 - sheets(device, [0.0])[0] / 1e13 / MICRON

    fine = missing(graded(0.2, 1e-4, 60))
    assert 0.001 < fine < 0.004
    assert missing(np.arange(0, 0.2001, spacing)) == pytest.approx(fine, rel=0.4)


def double_gate(film, **models):
    """Between two gates whose work function is silicon's affinity, 1.5 nm away."""
    y = both_ends(film, 1e-4, 15)
    return Device(
        Mesh([0, 0.2, 0.4, 0.6, 0.8, 1], [-0.0015, *y, film + 0.0015]),
        [Region(OXIDE), Region(SILICON, Box(y0=0, y1=film))],
        [Doping(1e20, Box(x1=0))],
        [
            Contact("source", Box(x1=0, y0=0, y1=film)),
            Contact("gate", Box(x0=0.2, y1=-0.0015), workfunction=SILICON.affinity),
            Contact("gate", Box(x0=0.2, y0=film + 0.0015), workfunction=SILICON.affinity),
        ],
        models=Models(**models),
    )


def film_sheets(film, gates, **models):
    result = sweep(double_gate(film, **models), (0, 0, 0, 0), "vg", gates, fields="all")
    densities = [each["m1"]["electron_density"][-1, 1:-1] for each in result.fields.values()]
    return trapezoid(densities, result.fields[0]["m1"].y[1:-1] * MICRON)


def subband_sheets(film, gates):
    oxides = (3.9 * VACUUM_PERMITTIVITY / 1.5e-7,) * 2
    solver = Film(film * MICRON, temperature=ROOM)
    return np.array([solver.gated((-v, -v), oxides).sheet_density for v in gates])


@pytest.mark.parametrize("film", [0.005, 0.01])
def test_films_against_subbands(film):
    """The subbands' masses give a smaller Nc than dsim's, which alone is worth 3 mV."""
    weak, *strong = subband_sheets(film, [-0.25, 0.5, 1.0])
    below_threshold, *simulated = film_sheets(film, [-0.25, 0.5, 1.0], **QUANTUM)
    assert VT * np.log(below_threshold / weak) == pytest.approx(0.003, abs=0.008)
    assert simulated == pytest.approx(strong, rel=0.03)


def test_the_saved_quantum_potential_gives_the_density():
    device = capacitor(-1e18, 0.002, 2e-4, 30, quantum="electrons")
    fields = operate(device, (0, 2, 0, 0)).fields()["m1"]
    lift = fields["electron_quantum_potential"]
    energy = fields["potential"] - lift - fields["electron_fermi_potential"]
    expected = SILICON.intrinsic_density(ROOM) * np.exp(energy / VT)
    assert fields["electron_density"] == pytest.approx(expected, rel=1e-9, nan_ok=True)
    assert lift[0, 1] > 0.1
    assert lift[0, -1] == 0
    assert "hole_quantum_potential" not in fields


def test_newton_works_no_harder_than_classically():
    def iterations(**models):
        device = mosfet(0.2, 0.003, 5e17, rows=16, srh=True, fieldmob=True, **models)
        result = sweep(device, (1.5, 0, 0, 0), "vg", np.linspace(-0.75, 1.5, 16))
        return result.statistics.newton_iterations

    assert iterations(**QUANTUM) < 1.25 * iterations()


def test_the_quantum_potential_does_not_saturate_a_velocity():
    """If it did, the carriers at a finely meshed drain would break up into stripes."""
    device = DeviceEquations(mosfet(0.2, 0.003, 5e17, fieldmob=True, **QUANTUM), ROOM, ROOM)
    u, unknowns = device.electrostatics.neutral.copy(), device.boxes.unknowns
    device.evaluate(u, Rates())
    before = device.electrons.state.conductance.copy()
    own = np.setdiff1d(unknowns.electrons.potential, unknowns.potential)
    u[own] += np.random.default_rng(0).normal(size=len(own))
    device.evaluate(u, Rates())
    assert (device.electrons.state.conductance == before).all()


@pytest.mark.parametrize(
    ("first", "poly_row", "warned"), [(5e-4, 5e-4, False), (1e-3, 5e-4, True), (5e-4, 2e-3, True)]
)
def test_coarse_rows_beside_the_gate_insulator_are_named(first, poly_row, warned):
    """The buried oxide is too thick to count."""
    oxides = [Region(OXIDE, Box(y0=-0.002, y1=0)), Region(OXIDE, Box(y0=0.05, y1=0.15))]
    device = Device(
        Mesh([0, 1], [-0.05, -0.002 - poly_row, -0.002, 0, first, 0.01, 0.05, 0.15, 0.3]),
        [Region(SILICON), *oxides],
        [Doping(1e18)],
        [Contact("gate", Box(y1=-0.05)), Contact("bulk", Box(y0=0.3))],
        models=Models(quantum=True),
    )
    messages = [message for message, _ in likely_slips(Layout(device))]
    assert any("too coarse for quantum" in message for message in messages) == warned
