"""Redraw the pictures of docs/confinement.md and print its tables. Run it from anywhere."""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from thin_films import publish

import dsim
from dsim.output.plots.canvas import panels, save_figure

sys.path.append(str(Path(__file__).resolve().parents[2] / "tests"))
from transistors import screened_mosfet

STATISTICS = {
    "Boltzmann": {},
    "fermi": {"fermi": True},
    "fermi quantum": {"fermi": True, "quantum": True},
}


def capacitor(folder):
    """The layer under a 1.5 nm oxide, and the capacitance that it gives."""
    figure, (layer, curve) = panels(1, 2, "1.5 nm of oxide on 2e18 acceptors", size=(4.6, 3.4))
    depth = np.append(0, np.geomspace(5e-5, 0.06, 80))
    gates = np.linspace(-2.5, 1.5, 161)
    for label, models in STATISTICS.items():
        device = dsim.Device(
            dsim.Mesh([0, 1], [-0.0015, *depth]),
            [dsim.Region(dsim.OXIDE), dsim.Region(dsim.SILICON, dsim.Box(y0=0))],
            [dsim.Doping(-2e18)],
            [dsim.Contact("gate", dsim.Box(y1=-0.0015)), dsim.Contact("bulk", dsim.Box(y0=0.06))],
            models=dsim.Models(**models),
        )
        result = dsim.sweep(device, gate=gates, cv=0, width=1e-6, fields="last")
        density = result.fields[len(gates) - 1]["m1"]["electron_density"][0, 1:]
        layer.plot(1e3 * depth, density / 1e19, label=label)
        curve.plot(gates, 1e15 * result["cgg(m1)"])
    layer.set(
        xlim=(0, 4), ylim=(0, 20), xlabel="depth (nm)", ylabel="electrons at 1.5 V (1e19 cm⁻³)"
    )
    layer.legend()
    curve.axhline(3.9 * 8.854 / 1.5, color="gray", linestyle=":")
    curve.set(xlabel="gate (V)", ylabel="quasi-static capacitance (fF/µm²)", ylim=(0, 24))
    save_figure(figure, folder / "confinement.png")
    publish(folder / "confinement.png", "confinement")


def mobility(doping, polarity, **models):
    """Of a long transistor with 10 nm of oxide."""
    device = screened_mosfet(doping, polarity, rows=40, **models)
    gates = np.append(np.arange(-0.1, 3, 0.05), np.arange(3, 8, 0.25))
    return dsim.effective_mobility(device, gate=polarity * gates)


def screening(folder):
    figure, axes = panels(1, 2, "surfmodel=darwish; dashed: with fermi quantum", size=(4.6, 3.6))
    for panel, polarity, carriers in zip(axes, (1, -1), ("electrons", "holes"), strict=True):
        universal = []
        for doping in 1e16, 1e17, 1e18:
            classical = mobility(doping, polarity)
            confined = mobility(doping, polarity, **STATISTICS["fermi quantum"])
            (line,) = panel.loglog(classical["e_eff"], classical["mu_eff"], label=f"{doping:.0e}")
            panel.loglog(confined["e_eff"], confined["mu_eff"], "--", color=line.get_color())
            universal += zip(classical["e_eff"], classical["mu_universal"], strict=True)
            for field in 3e5, 6e5, 1e6:
                values = [
                    np.interp(field, curve["e_eff"], curve[column], np.nan, np.nan)
                    for curve, column in (
                        (classical, "mu_universal"),
                        (classical, "mu_eff"),
                        (confined, "mu_eff"),
                    )
                ]
                print(carriers, f"{doping:g} {field:g}", np.round(values, 1))
        panel.loglog(*np.transpose(sorted(universal)), "k:", label="universal fit")
        panel.set(title=carriers, xlabel="effective field (V/cm)", ylabel="mu_eff (cm²/Vs)")
        panel.yaxis.set_major_formatter("{x:g}")
        panel.yaxis.set_minor_formatter("{x:g}")
        panel.legend(loc="lower left")
    save_figure(figure, folder / "darwish.png")
    publish(folder / "darwish.png", "darwish")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        capacitor(Path(scratch))
        screening(Path(scratch))
