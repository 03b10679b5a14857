"""A picture of a device: regions, contacts, channels, doping and mesh."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import ListedColormap, SymLogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from dsim.arrays import Mask
from dsim.device import Box, Contact, Device
from dsim.device.base_link import base_node
from dsim.device.layout import Layout
from dsim.device.mesh import nodes_in
from dsim.output.plots.canvas import panels, verbatim
from dsim.output.plots.section import Section

_MATERIALS = {"silicon": "#dde3ea", "oxide": "#fbeab0", "polysilicon": "#e6c8dc"}
_OTHER_MATERIALS = "#c9e7c4", "#f7cdb0", "#c4e4ea", "#d8d0f0"
_TERMINALS = "#d62728", "#9467bd", "#1f77b4", "#333333", "#ff7f0e", "#17becf", "#8c564b"
_CHANNEL = "#2ca02c"


def structure_figure(device: Device, channel: Mask) -> Figure:
    """On linear axes above, and stretched below. `channel` marks the inversion layer's cells."""
    layout, mesh = Layout(device), device.mesh
    title = f"{device.name}: {mesh.size_text} mesh lines"
    figure, axes = panels(2, 2, title, size=(6.4, 4.2), grid=False)
    names = list(dict.fromkeys(region.material.name for region in device.regions))
    colours = [_MATERIALS.get(n, _OTHER_MATERIALS[k % 4]) for k, n in enumerate(names)]
    material = layout.by_region([names.index(r.material.name) for r in device.regions], np.nan)
    peak = max(abs(layout.net_doping).max(), 1e15)
    scale = SymLogNorm(1e13, linscale=0.5, vmin=-peak, vmax=peak)
    for index, panel in enumerate(axes):
        stretched, shows_doping = divmod(index, 2)
        section = Section(panel, mesh.x, mesh.y, bool(stretched))
        kind = "every mesh space equally wide" if stretched else "linear axes"
        panel.set_title(kind, size=9, color="0.35")
        section.fill(material, cmap=ListedColormap(colours), vmin=-0.5, vmax=len(names) - 0.5)
        if shows_doping:
            image = section.shade(layout.net_doping, layout.semiconductor, scale, "RdBu")
        else:
            section.fill(np.where(channel, 0, np.nan), cmap=ListedColormap([_CHANNEL]), alpha=0.4)
            _draw_mesh(section)
        _draw_contacts(section, device)
    bar = figure.colorbar(
        image, ax=axes[1::2], label="net doping (cm⁻³): donors +, acceptors \u2212"
    )
    bar.minorticks_off()
    bar.set_ticks([s * 10.0**e for s in (-1, 1) for e in range(14, 23, 2) if 10.0**e <= peak] + [0])
    key: list[Artist] = [
        Patch(color=c, label=verbatim(n)) for n, c in zip(names, colours, strict=True)
    ]
    key += [Patch(color=_CHANNEL, alpha=0.4, label="channel")] if channel.any() else []
    present = [name for name in device.terminals if name in device.connected]
    key += [Line2D([], [], color=_colour(device, name), lw=4, label=name) for name in present]
    figure.legend(handles=key, loc="outside lower center", ncols=len(key), frameon=False)
    return figure


def _colour(device: Device, terminal: str) -> str:
    return _TERMINALS[device.terminals.index(terminal) % len(_TERMINALS)]


def _draw_mesh(section: Section) -> None:
    x, y = section.x, section.y
    width = min(0.4, 20 / max(len(x), len(y)))
    section.panel.vlines(x, y[0], y[-1], color="0.3", linewidth=width)
    section.panel.hlines(y, x[0], x[-1], color="0.3", linewidth=width)


def _draw_contacts(section: Section, device: Device) -> None:
    contacts = list(device.contacts)
    if device.base_link:
        position = device.mesh.x[base_node(Layout(device)).line]
        contacts.append(Contact("base", Box(position, position)))
    for contact in contacts:
        columns, rows = nodes_in(device.mesh, contact.box)
        x, y = section.x[columns][[0, -1, -1, 0, 0]], section.y[rows][[0, 0, -1, -1, 0]]
        colour = _colour(device, contact.terminal)
        section.panel.fill(x, y, color=colour, alpha=0.5, linewidth=0)
        section.panel.plot(x, y, "s-", color=colour, lw=4, markersize=3, clip_on=False, zorder=3)
