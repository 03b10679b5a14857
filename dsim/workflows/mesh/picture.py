"""The picture of a device's regions, contacts, channels, doping and mesh."""

import numpy as np
from matplotlib.figure import Figure

from dsim.device import Device
from dsim.device.layout import Layout
from dsim.discrete.boxes import Boxes
from dsim.discrete.columns import channel_columns
from dsim.discrete.medium import Medium
from dsim.netlist import Options
from dsim.output.plots.structure import structure_figure


def structure_of(device: Device, options: Options) -> Figure:
    """Its channels are the cells that the solver gives to the inversion-layer law."""
    boxes = Boxes(Layout(device))
    medium = Medium(boxes, options.temperature, options.nominal_temperature)
    cells = np.zeros(boxes.cells.shape, bool)
    for columns in channel_columns(boxes, medium):
        cells.flat[columns.cells] = True
    return structure_figure(device, cells)
