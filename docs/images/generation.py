"""Draws generation.png from the example decks. Run it from the project's root."""

import matplotlib.pyplot as plt
import numpy as np

import dsim


def curves(deck: str, x: str, y: str, step: str, **models: str) -> list[tuple]:
    """For each value of the stepped source: that value and the two columns."""
    result = dsim.run(dsim.read_deck(f"decks/{deck}.cir", models=models))["dc"]
    chosen = [(value, result[step] == value) for value in np.unique(result[step])]
    return [(value, result[x][rows], abs(result[y][rows])) for value, rows in chosen]


figure, ((bell, kink), (leak, snap)) = plt.subplots(2, 2, figsize=(9, 6.6), layout="constrained")
for drain, gate, current in curves("substrate_current", "vg", "ib(m1)", "vd"):
    bell.plot(gate, 1e6 * current, label=f"vd = {drain:g} V")
bell.set(title="substrate_current.cir", xlabel="vg (V)", ylabel="|ib| (µA)")
for gate, drain, current in curves("soi_kink", "vd", "id(m1)", "vg"):
    kink.plot(drain, 1e6 * current, label=f"vg = {gate:g} V")
for _, drain, current in curves("soi_kink", "vd", "id(m1)", "vg", avalanche="false"):
    (plain,) = kink.plot(drain, 1e6 * current, ":", color="gray")
plain.set_label("without avalanche")
kink.set(title="soi_kink.cir", xlabel="vd (V)", ylabel="id (µA)")
for drain, gate, current in curves("gidl", "vg", "id(m1)", "vd"):
    leak.semilogy(gate, current, label=f"vd = {drain:g} V")
leak.set(title="gidl.cir", xlabel="vg (V)", ylabel="id (A)")
for gate, drain, current in curves("snapback", "v(d)", "id(m1)", "v(g)"):
    snap.plot(drain, 1e3 * current, ".-", label=f"vg = {gate:g} V")
snap.set(title="snapback.cir", xlabel="vd (V)", ylabel="id (mA)")
for axes in bell, kink, leak, snap:
    axes.legend()
    axes.grid(alpha=0.3)
figure.savefig("docs/images/generation.png", dpi=90)
