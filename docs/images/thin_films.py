"""Redraw the pictures of docs/thin-films.md and print its tables. Run it from anywhere."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
from PIL import Image

from dsim.analysis import Simulation
from dsim.cli import main
from dsim.deck import read_deck
from dsim.errors import DsimWarning
from dsim.output.plots.canvas import panels, save_figure

HERE = Path(__file__).resolve().parent
DECKS = HERE.parents[1] / "decks"


def command(folder, name, *arguments):
    """The table of a dsim command."""
    if main([name, *map(str, arguments), "-q", "-o", str(folder)]):
        raise SystemExit(f"dsim {name} failed")
    return np.genfromtxt(folder / f"{name}.csv", delimiter=",", names=True)


def simulate(name, **changes):
    """Gate voltages and drain currents (uA) of a deck."""
    with warnings.catch_warnings(action="ignore", category=DsimWarning):
        deck = read_deck(DECKS / f"{name}.cir", **changes)
        result = Simulation(deck).run(deck.analyses[0], "none")
    return result["vg"], result["id(m1)"] * 1e6


def publish(picture, name):
    Image.open(picture).convert("RGB").quantize(64).save(HERE / f"{name}.png", optimize=True)


def double_gates(folder):
    for length in 130, 30:
        for drain in 0.005, 1.2:
            deck = DECKS / f"double_gate_{length}nm.cir"
            table = command(folder, "compare", deck, "--set", f"vd={drain}")
            gap = 100 * (table["id_compact"] / table["id"] - 1)
            higher = np.maximum(table["vg"], table["vb"])
            bands = higher <= 0.4, (higher > 0.4) & (higher < 0.9), higher >= 0.9
            spans = [f"{gap[band].min():+.0f} to {gap[band].max():+.0f} %" for band in bands]
            ratios = f"{table['ballistic_ratio'][-1]:.2f}", f"{table['ballistic_ratio'].max():.2f}"
            print("|", " | ".join([f"{length} nm", f"{drain} V", *spans, *ratios]), "|")
            if (length, drain) in ((130, 0.005), (30, 1.2)):
                publish(folder / "compare.png", f"double_gate_{length}nm")


def films(folder):
    figure, axes = panels(1, 2, size=(4.6, 3.4))
    for panel, thickness in zip(axes, (20, 5), strict=True):
        for roughness, color in enumerate(("C0", "C1")):
            table = command(folder, "film", "--thickness", thickness, *["--roughness"] * roughness)
            gate, current = simulate(f"soi_{thickness}nm", models={"n.roughness": roughness})
            label = "with roughness" if roughness else "phonons only"
            panel.plot(gate, current, color, label=f"2D, {label}")
            panel.plot(table["vg"], table["id"] * 1e6, f"{color}--", label=f"(10), {label}")
            print(f"{thickness} nm, {label}: {current[-1]:.1f} uA; (10) {table['id'][-1]:.4g} A")
            if (thickness, roughness) == (5, 0):
                publish(folder / "film.png", "film_5nm")
        panel.set(title=f"{thickness} nm", xlabel="gate voltage (V)", ylabel="drain current (uA)")
    axes[0].legend(fontsize="small")
    save_figure(figure, folder / "soi.png")
    publish(folder / "soi.png", "soi_films")


def bulk(folder):
    figure, axes = panels(1, 2, size=(4.6, 3.4))
    for k, doping in enumerate(("3e17", "5e17", "1e18", "3e18")):
        for law, style in ("lombardi", "-"), ("total_field", "--"):
            curve = simulate("nmos_80nm", params={"nsub": doping}, models={"surfmodel": law})
            for panel in axes:
                panel.plot(*curve, f"C{k}{style}", label=f"{doping}, {law}")
    for panel, scale in zip(axes, ("linear", "log"), strict=True):
        panel.set(xlabel="gate voltage (V)", ylabel="drain current (uA)", yscale=scale)
        panel.locator_params("x", nbins=5)
    axes[1].legend(fontsize="x-small")
    save_figure(figure, folder / "bulk.png")
    publish(folder / "bulk.png", "nmos_80nm")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for draw in double_gates, films, bulk:
            draw(Path(scratch))
