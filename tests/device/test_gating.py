"""Finding the channel. The expected lengths are read off the structures."""

from dataclasses import replace

import numpy as np
import pytest
from shapes import orientations, shaped
from transistors import mosfet

from dsim.device import Box, Contact, Doping
from dsim.device.gating import NoChannel, find_channel


def device_of(name, **params):
    return shaped(name, **params).transistors[0].device


@pytest.mark.parametrize(
    ("name", "sides", "length", "gate_length", "oxide", "count"),
    [
        ("raised_soi", "top", 1.998, 2, 0.002, 1),
        ("trench", "left", 1, 1.55, 0.05, 1),
        ("recessed", "right top left", 0.8, 1, 0.01, 1),
        ("dmos", "top", 1, 4.4, 0.03, 2),
        ("junctionless", "top", 0.1, 0.1, 0.002, 1),
        ("poly_stack", "top", 0.48, 0.5, 0.002, 1),
    ],
)
def test_every_shape_in_all_eight_orientations(name, sides, length, gate_length, oxide, count):
    channels = [find_channel(device) for device in orientations(device_of(name))]
    assert [stretch.side for stretch in channels[0].stretches] == sides.split()
    assert len({channel.main.side for channel in channels}) == 4
    for channel in channels:
        found = channel.length, channel.gate_length, channel.gate.oxide, 1 + len(channel.others)
        assert found == pytest.approx((length, gate_length, oxide, count), rel=1e-6)


def test_the_channel_runs_from_the_source_to_the_drain():
    main = find_channel(device_of("trench")).main
    assert [*main.point(main.start), *main.point(main.end)] == pytest.approx([0, 0.35, 0, 1.35])


def test_a_doping_too_light_to_matter_does_not_move_the_junctions():
    devices = [
        d for film in (1e12, 1e14, 1e15) for d in orientations(device_of("fdsoi", film=film))
    ]
    lengths = [find_channel(device).length for device in devices]
    assert lengths == pytest.approx([lengths[0]] * 24, rel=1e-6)
    assert 0.018 < lengths[0] < 0.028
    assert find_channel(devices[0]).back_gate == ("bulk", pytest.approx(0.025), None)


@pytest.mark.parametrize("refine", [1, 3])
def test_a_junction_lies_where_the_dopings_cross_whatever_the_mesh(refine):
    device = mosfet(polarity=-1)
    tails = [replace(d, shape="gaussian", length=0.03) for d in device.dopings[1:]]
    channel = find_channel(replace(device, dopings=[device.dopings[0], *tails]).refined(refine))
    assert channel.polarity == -1
    assert channel.length == pytest.approx(1 - 2 * 0.03 * np.sqrt(np.log(1e20 / 1e17)), rel=1e-6)


def test_both_sides_of_a_double_gate_are_one_channel():
    device = device_of("junctionless")
    tied = [replace(c, terminal="gate") if c.terminal == "bulk" else c for c in device.contacts]
    channel = find_channel(replace(device, contacts=tied))
    assert (channel.others, channel.back_gate.terminal) == ((), "gate")


def test_why_there_is_no_channel_is_said():
    device = mosfet()
    drain, gate, source, bulk = device.contacts
    for cause, changes in {
        "it has no drain and no source": {"contacts": [gate, bulk]},
        "its terminals are anode, cathode": {
            "contacts": [replace(drain, terminal="anode"), replace(bulk, terminal="cathode")]
        },
        "the gate touches the body": {
            "contacts": [drain, Contact("gate", Box(0.4, 0.6, 0, 0)), source, bulk]
        },
        "not doped with one type": {"dopings": [*device.dopings[:2], Doping(-1e20, Box(x0=1))]},
    }.items():
        with pytest.raises(NoChannel, match=cause):
            find_channel(replace(device, **changes))
