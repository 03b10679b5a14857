"""Devices built in Python, for the tests and for the stress run."""

from dataclasses import replace

import numpy as np

from dsim.analysis import Simulation
from dsim.device import Box, Channel, Contact, Device, Doping, Interface, Mesh, Models, Region
from dsim.netlist import DC, Deck, OperatingPoint, Options, Passive, Source, Sweep, Transistor
from dsim.netlist.deck import between_sources
from dsim.physics.materials import OXIDE, SILICON

SOURCES = ("vd", "vg", "vs", "vb")


def graded(length, first, spaces):
    """Lines from 0 to `length` whose spaces grow from about `first`."""
    if first * spaces >= length:
        return np.linspace(0, length, spaces + 1)
    stretch = 1.0
    for _ in range(30):
        stretch = np.log1p(length / first * np.expm1(stretch / spaces))
    return length * np.expm1(stretch * np.arange(spaces + 1) / spaces) / np.expm1(stretch)


def both_ends(length, first, spaces):
    """The same from both ends, with `spaces` in each half."""
    half = graded(length / 2, first, spaces)
    return np.append(half, length - half[-2::-1])


def mosfet(length=1.0, oxide=0.01, doping=1e17, polarity=1, film=None, rows=12, **models):
    """An NMOS (`polarity` 1) or PMOS (-1). With a `film`, SOI whose bulk is the back gate."""
    junction = film or float(np.clip(length / 5, 0.015, 0.3))
    pad, fine = 2 * junction + 0.02, min(junction / 4, length / 20)
    side = graded(pad, fine, 3)
    x = np.unique([*-side, *both_ends(length, fine, 7), *(length + side)])
    if film:
        y = [*both_ends(film, 2e-4, rows // 2), film + 0.05, film + 0.2]
    else:
        depth = 3 * junction + 1e8 / np.sqrt(doping)
        y = [*graded(junction, 2e-4, rows), *(junction + graded(depth, fine, 7))[1:]]
    mesh = Mesh(x, [-oxide, -oxide / 2, *y])
    left, right = x[1], x[-2]
    return Device(
        mesh,
        [
            Region(OXIDE, Box(x[2], x[-3], y1=0)),
            Region(OXIDE, Box(y0=0)),
            Region(SILICON, Box(y0=0, y1=film or y[-1])),
        ],
        [
            Doping(-polarity * doping),
            Doping(polarity * 1e20, Box(x1=0, y1=junction)),
            Doping(polarity * 1e20, Box(x0=length, y1=junction)),
        ],
        [
            Contact("drain", Box(x0=right, y0=0, y1=0)),
            Contact(
                "gate", Box(x[2], x[-3], y1=-oxide), workfunction=4.1 if polarity > 0 else 5.17
            ),
            Contact("source", Box(x1=left, y0=0, y1=0)),
            Contact("bulk", Box(y0=y[-1]), workfunction=4.6),
        ],
        channels=[Channel(Box(0, length, 0, junction))],
        models=Models(**models),
    )


def screened_mosfet(doping, polarity=1, rows=24, **models):
    """A long transistor under `darwish`, with rows thin enough for a classical inversion layer."""
    device = mosfet(20, 0.01, doping, polarity, rows=rows, surfmodel="darwish", **models)
    thin = np.geomspace(2e-5, 1e-3, 12)
    y = np.union1d(thin, [line for line in device.mesh.y if not 0 < line < 1.15 * thin[-1]])
    return replace(device, mesh=Mesh(device.mesh.x, y))


def with_every_model(**changes):
    """A short NMOS in which all the physics is on."""
    switches = "concmob fieldmob tempmob srh conctau auger bgn fermi quantum avalanche btbt"
    models = dict.fromkeys(switches.split(), True) | {"surfmodel": "darwish", "dit": 1e11}
    surface = Interface(Box(), charge=1e11, electron_velocity=1e3, hole_velocity=1e3)
    return replace(mosfet(0.15, 0.003, 1e18, **models | changes), interfaces=[surface])


def junction(donors, **models):
    """A one-sided p+n diode of 1 um^2, long enough to break down."""
    y = np.unique([*-graded(0.2, 2e-4, 12), *graded(27 * (donors / 1e15) ** -0.8, 2e-4, 100)])
    return Device(
        Mesh([0, 1], y),
        [Region(SILICON)],
        [Doping(donors), Doping(-1e20, Box(y1=0))],
        [Contact("anode", Box(y1=y[0])), Contact("cathode", Box(y0=y[-1]))],
        models=Models(srh=True, **models),
    )


def reverse_biased(diode, voltages, resistance, **options):
    """The result of a sweep through a resistor to the cathode, which is node k."""
    deck = Deck(
        title="junction",
        transistors=(Transistor("m1", ("0", "k"), diode, 1e-6),),
        sources=(Source("v1", "v", ("a", "0"), 0),),
        passives=(Passive("r1", "r", ("a", "k"), resistance),),
        options=Options(**options),
    )
    return Simulation(deck).run(DC((Sweep("v1", tuple(voltages)),)))


def biased(device, bias=(0, 0, 0, 0), width=1e-6, **options):
    """A deck of the device between the grounded SOURCES."""
    return between_sources(Transistor("m1", tuple("dgsb"), device, width), bias, Options(**options))


def operate(device, bias, solver=None, **options):
    """The one point at a bias."""
    return next(Simulation(biased(device, bias, **options), solver).points(OperatingPoint()))


def sweep(device, bias, source, values, solver=None, fields="none", **options):
    """The result of stepping one source."""
    simulation = Simulation(biased(device, bias, **options), solver)
    return simulation.run(DC((Sweep(source, tuple(values)),)), fields)


def currents(point):
    """Into the drain, gate, source and bulk."""
    return np.array([point.values[f"i{terminal}(m1)"] for terminal in "dgsb"])
