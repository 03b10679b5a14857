"""Sources against time, as a transient sees them."""

import pytest

from dsim.analysis import Simulation
from dsim.deck import parse_deck
from dsim.netlist.waveforms import Pulse

pytestmark = pytest.mark.filterwarnings("ignore::dsim.errors.DsimWarning")


@pytest.mark.parametrize(
    ("waveform", "corners"),
    [
        ("pulse(0 1 1 1 2 1 5)", {1: 0, 2: 1, 3: 1, 5: 0, 6: 0, 7: 1, 8: 1, 10: 0, 11: 0, 12: 1}),
        ("pulse(0 1 -1 2 1 1 4)", {0: 0.5, 1: 1, 2: 1, 3: 0, 5: 1, 7: 0, 11: 0}),
        ("pulse(0 1 0 1 1 1 4 2)", {1: 1, 4: 0, 5: 1, 7: 0, 12: 0}),
        ("pulse(0 1 0 1 2 2 4)", {3: 1, 3.999: 0.5, 4: 0, 5: 1, 7.999: 0.5, 8: 0}),
        ("pwl(0 0 2 0 2 3 4 1)", {1.999: 0, 2: 3, 4: 1, 12: 1}),
        ("pwl(0 0 0 2)", {0: 0, 0.001: 2, 12: 2}),
        ("pwl(0 0 1 2 2 0 4 2) r=1 td=1", {1: 0, 2: 2, 3: 0, 5: 2, 6: 0, 8: 2, 9: 0, 11: 2}),
        ("pwl(0 0 3 3) r=0", {2.999: 3, 3: 0, 5.999: 3, 6: 0}),
    ],
)
def test_steps_land_on_every_corner(waveform, corners):
    deck = parse_deck(f"title\nv1 a 0 {waveform}\nr1 a b 1\nc1 b 0 0.1\n.tran 1 12\n")
    result = Simulation(deck).run(deck.analyses[0])
    seen = dict(zip(result["time"].round(9), result["v(a)"], strict=True))
    assert {time: seen.get(time) for time in corners} == pytest.approx(corners, abs=1e-9)


@pytest.mark.parametrize("period", [1e-9, 3e-9, 7e-7, 1e-3])
def test_a_pulse_that_began_whole_periods_ago_keeps_its_corners(period):
    for count in range(1, 40):
        delay = float(f"{-count * period:.6g}")
        line = Pulse(0, 1, delay, period / 10, period / 10, period / 3, period).within(period, 1)
        assert line.next_corner(0.0) == pytest.approx(period / 10, rel=1e-9, abs=0)
