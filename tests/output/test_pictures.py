"""What the pictures say: their units, frames, outlines and marks."""

import numpy as np
import pytest
from command_line import MOSFET
from matplotlib.figure import Figure

import dsim
from dsim.extract.cuts.landmarks import active_frame
from dsim.output import outlines
from dsim.output.plots.canvas import panels


def read_axis(axis):
    """Its label, and the number that is written at each tick."""
    axis.figure.draw_without_rendering()
    texts = (label.get_text().replace("\u2212", "-") for label in axis.get_majorticklabels())
    return axis.get_label_text(), axis.get_majorticklocs(), np.array([*map(float, texts)])


@pytest.mark.parametrize(
    ("label", "values", "shown", "unit"),
    [
        ("c (F)", [1e-14, 1.0004e-14], "c (fF)", 1e-15),
        ("i (A)", [0, -3e-4], "i (µA)", 1e-6),
        ("x (µm)", [-0.02, 0.18], "x (nm)", 1e-3),
        ("v (V)", [0, 0.9], "v (V)", 1),
        ("field (V/cm)", [0, 4e6], "field (MV/cm)", 1e6),
        ("n (cm⁻³)", [0, 5e17], "n (10¹⁷ cm⁻³)", 1e17),
        ("nsub", [1e17, 5e17], "nsub (10¹⁷)", 1e17),
    ],
)
def test_ticks_times_the_labels_unit_are_the_data(label, values, shown, unit):
    _, (panel,) = panels()
    panel.plot(values)
    panel.set_ylabel(label)
    for _ in range(2):  # drawing again must not add a second prefix
        text, places, numbers = read_axis(panel.yaxis)
        assert text == shown and numbers * unit == pytest.approx(places, rel=1e-9, abs=1e-9 * unit)


def test_the_prefix_follows_a_users_own_label_and_limits():
    panel = Figure().subplots()
    dsim.plot(dsim.Result("dc", ("vg",), {"vg": np.arange(3.0), "id(m1)": np.ones(3)}), ax=panel)
    panel.set(ylabel="mine (A)", ylim=(0, 5e-9))
    text, places, numbers = read_axis(panel.yaxis)
    assert text == "mine (nA)" and numbers == pytest.approx(places * 1e9)


def test_a_curve_under_another_is_wider():
    gate = np.linspace(0, 1, 20)
    results = [dsim.Result("dc", ("vg",), {"vg": gate, "id(m1)": k * gate}) for k in (1, 2, 1)]
    hidden, apart, top = (line.get_linewidth() for line in dsim.plot(results).axes[0].lines)
    assert hidden > top + 1 and apart == top


@pytest.fixture(scope="module")
def deck():
    return dsim.parse_deck(MOSFET + ".dc vg -0.5 2 0.1\n")


@pytest.fixture(scope="module")
def result(deck):
    return dsim.run(deck)["dc"]


def test_a_transfer_curve_is_marked_at_its_threshold(deck, result):
    threshold = dsim.figures_of_merit(deck, result)["vth"]
    for panel in *dsim.plot(result).axes, *dsim.plot(result, label="overlaid").axes:
        ((x, y),) = panel.collections[0].get_offsets()
        k = np.searchsorted(result["vg"], threshold)
        assert x == pytest.approx(threshold) and result["id(m1)"][k - 1] < y < result["id(m1)"][k]


def test_overlaid_cuts_keep_every_curve_in_their_own_colours(result):
    cuts = {depth: dsim.cut(result, depth=float(depth)) for depth in ("0", "0.01")}
    alone = [dsim.plot(cut).axes for cut in cuts.values()]
    for both, first, second in zip(dsim.plot(cuts).axes, *alone, strict=True):
        colours = [line.get_color() for line in both.lines]
        assert colours == ["C0"] * len(first.lines) + ["C1"] * len(second.lines)


def test_maps_frame_gate_and_junctions_and_outline_the_parts(result):
    fields = result.fields[-1]["m1"]
    _, (top, bottom) = active_frame([fields])
    assert top == -0.02 and 0.15 < bottom < 0.5  # of 0.8 um; the depletion layer is 0.15 um deep
    pads = {pad.terminal: (*pad.x, *pad.y) for pad in outlines.pads(fields)}
    assert pads["gate"] == (0, 1, -0.02, -0.02) and len(pads) == 4
    source, drain = sorted(outlines.junctions(fields), key=lambda line: line[:, 0].mean())
    assert 0 < source[:, 0].max() < 1 / 6 and 5 / 6 < drain[:, 0].min() < 1
    lengths = abs(np.diff(outlines.borders(fields), axis=1)).sum()
    assert lengths == pytest.approx(2 * (1.8 + 0.8) + 1 + 2 * 0.02)


def test_maps_show_generation_and_confinement_where_they_are_on(deck):
    device = deck.varied(models={"srh": True, "quantum": "electrons"}).transistor().device
    figure = dsim.plot(dsim.solve(device, gate=1, drain=1))
    labels = {panel.get_xlabel().partition(" (")[0] for panel in figure.axes}
    assert {"srh generation", "electron quantum potential"} <= labels
    assert "hole quantum potential" not in labels
