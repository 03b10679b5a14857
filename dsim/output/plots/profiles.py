"""The inside of a one-dimensional device, as curves along x."""

import numpy as np
from matplotlib.figure import Figure

from dsim.output.plots.canvas import panels
from dsim.results import Fields

_CARRIERS = {"electron": "C0", "hole": "C3"}


def varies_along_x_alone(fields: Fields) -> bool:
    """Whether the fields are those of a strip with two rows of nodes that are alike."""
    rows = fields["potential"].T
    return len(rows) == 2 and np.array_equal(rows[0], rows[1], equal_nan=True)


def profile_figure(fields: Fields, title: str = "") -> Figure:
    """Potentials, densities, field and currents."""
    figure, axes = panels(2, 2, title)
    potentials, densities, field, currents = axes
    x, middles = fields.x, (fields.x[1:] + fields.x[:-1]) / 2
    along = {name: values[:, 0] for name, values in fields.raw.items()}
    potentials.plot(x, along["potential"], "k", label="electrostatic")
    densities.plot(x, abs(along["net_doping"]), "0.6", linewidth=3, label="|net doping|")
    field.plot(middles, along["field_x"], "k")
    for carrier, colour in _CARRIERS.items():
        level = along[f"{carrier}_fermi_potential"]
        potentials.plot(x, level, colour, linestyle="--", label=f"{carrier} quasi-Fermi")
        densities.plot(x, along[f"{carrier}_density"], colour, label=f"{carrier}s")
        currents.plot(middles, along[f"{carrier}_current_x"], colour, label=f"{carrier}s")
    densities.set_yscale("log")
    labels = "potential (V)", "density (cm⁻³)", "field (V/cm)", "current density (A/cm²)"
    for panel, label in zip(axes, labels, strict=True):
        panel.set(xlabel="x (µm)", ylabel=label, xlim=x[[0, -1]])
    for panel in potentials, densities, currents:
        panel.legend(fontsize="small")
    return figure
