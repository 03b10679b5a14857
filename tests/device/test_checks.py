"""Devices built in Python, which have no deck to be checked by."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from dsim.device import Box, Channel, Contact, Device, Doping, Interface, Mesh, Models, Region
from dsim.device.checks import validated_layout
from dsim.device.pieces import conducting_terminals, edges_of, pieces
from dsim.errors import InputError
from dsim.physics.materials import OXIDE, SILICON

BODY, COVER = Region(SILICON, Box(y0=0)), Region(OXIDE, Box(y1=0))
GATE, BULK = Contact("gate", Box(y1=-2)), Contact("bulk", Box(y0=4))
CAPACITOR = Device(Mesh(range(5), range(-2, 5)), [BODY, COVER], [Doping(-1e16)], [GATE, BULK])


def test_terminals_may_be_left_out():
    assert conducting_terminals(validated_layout(CAPACITOR)) == [{"bulk"}]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"mesh": [0, 1]}, "is a Mesh"),
        ({"regions": [COVER]}, "no semiconductor"),
        ({"regions": [SILICON]}, "expected a Region"),
        ({"regions": [Region("silicon")]}, "Semiconductor or Insulator"),
        ({"regions": [Region(replace(SILICON, permittivity=0))]}, "must be positive"),
        ({"regions": [BODY, COVER, Region(OXIDE, Box(1.1, 1.2))]}, "holds no cell"),
        ({"regions": [BODY, COVER, Region(OXIDE, Box(y0=1, y1=2))]}, "no ohmic contact"),
        ({"regions": [BODY, Region(OXIDE, Box(y1=-1))], "contacts": [BULK]}, "piece of insulator"),
        ({"contacts": [GATE]}, "no ohmic contact"),
        ({"contacts": [BULK, Contact("Top Gate", Box())]}, "word in lower case"),
        ({"contacts": [BULK, Contact("drain", Box(x1=0))]}, "overlap"),
        ({"contacts": [BULK, replace(GATE, workfunction=math.nan)]}, "work function"),
        ({"dopings": [Doping(math.inf)]}, "concentration"),
        ({"dopings": [Doping("1e16")]}, "must be a number"),
        ({"dopings": [Doping(1e16, shape="gauss")]}, "not one of uniform"),
        ({"dopings": [Doping(1e16, length=0)]}, "must be positive"),
        ({"dopings": [Doping(1e16, table=((1, 1), (0, 1)))]}, "must increase"),
        ({"interfaces": [Interface(hole_velocity=-1)]}, "recombination velocity"),
        ({"channels": [Channel(Box(y0=0), "up")]}, "not one of top"),
        ({"channels": [Channel(Box(y0=1))]}, "no interface"),
        ({"models": Models(surfmodel="hybrid")}, "needs a channel"),
    ],
)
def test_what_cannot_be_simulated_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        validated_layout(replace(CAPACITOR, **change))


@pytest.mark.parametrize(
    ("side", "oxide"),
    [("top", Box(y1=1)), ("bottom", Box(y0=4)), ("left", Box(x1=1)), ("right", Box(x0=4))],
)
def test_a_channel_needs_its_insulator_on_its_own_side(side, oxide):
    regions, contact = [Region(SILICON), Region(OXIDE, oxide)], Contact("bulk", Box(2, 2, 2, 2))
    device = Device(Mesh(range(6), range(6)), regions, [], [contact])
    accepted = []
    for tried in ("top", "bottom", "left", "right"):
        try:
            validated_layout(replace(device, channels=[Channel(Box(1, 4, 1, 4), tried)]))
        except InputError:
            continue
        accepted.append(tried)
    assert accepted == [side]


@pytest.mark.parametrize("seed", range(5))
def test_pieces_are_those_that_scipy_finds(seed):
    cells = np.random.default_rng(seed).random((30, 20)) < 0.35
    theirs, count = ndimage.label(cells, np.ones((3, 3)))  # cells that share a corner share a node
    ours = pieces(*edges_of(cells))[:-1, :-1]
    assert len({*zip(ours[cells], theirs[cells], strict=True)}) == len({*ours[cells]}) == count
