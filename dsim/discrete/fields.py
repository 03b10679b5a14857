"""A solution as named arrays in physical units."""

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.discrete.equations import DeviceEquations, Rates
from dsim.results import Fields
from dsim.results.fields import GENERATION


def fields_of(device: DeviceEquations, u: Floats) -> Fields:
    """The inside of a device in the state `u`."""
    device.evaluate(u, Rates())
    boxes, volts = device.boxes, device.medium.thermal_voltage
    layout, nodes = boxes.layout, device.carrier_nodes

    def spread(where: Ints, values: Floats, size: int) -> Floats:
        full = np.full(size, np.nan)
        full[where] = values
        return full

    count = len(boxes.area)
    solved = np.flatnonzero(boxes.solved)
    potential = spread(solved, volts * u[device.electrostatics.potentials], count)[boxes.owner]
    at_nodes = {
        "potential": potential,
        "net_doping": spread(nodes, layout.net_doping.flat[nodes], count),
    }
    for law, rates in device.generation.rates.items():
        at_nodes[law + GENERATION] = spread(nodes, rates, count)
    field = (potential[boxes.tail] - potential[boxes.head]) / boxes.length
    on_edges = {"field": np.where(boxes.at_sides(layout.region >= 0).any(1), field, np.nan)}
    for transport in device.electrons, device.holes:
        name, level = transport.species.name, transport.species.level[nodes]
        at_nodes[f"{name}_density"] = spread(nodes, device.densities.value[level], count)
        at_nodes[f"{name}_fermi_potential"] = spread(nodes, volts * u[level], count)
        if name in layout.device.models.confined:
            species, electrostatic = transport.species, boxes.unknowns.potential[nodes]
            lift = species.sign * (u[species.potential[nodes]] - u[electrostatic])
            at_nodes[f"{name}_quantum_potential"] = spread(nodes, volts * lift, count)
        edges, state = transport.edges, transport.state
        per_face = state.conductance / boxes.face[edges].sum(1)
        on_edges[f"{name}_current"] = spread(edges, per_face * state.flux, len(field))
        on_edges[f"{name}_mobility"] = spread(edges, per_face / transport.unit, len(field))
    for name, edge in device.medium.band_edges(potential).items():
        at_nodes[name] = spread(nodes, edge[nodes], count)
    raw = {
        name: values[boxes.owner].reshape(layout.mesh.shape) for name, values in at_nodes.items()
    }
    for name, values in on_edges.items():
        raw[f"{name}_x"], raw[f"{name}_y"] = boxes.split(values)
    if layout.mesh.one_dimensional:
        _fill_across(raw)
    return Fields(layout.mesh.x, layout.mesh.y, raw, device.medium.anatomy)


def _fill_across(raw: dict[str, Floats]) -> None:
    """Complete a one-dimensional strip. Nothing flows across it, at the mobility found along it."""
    for carrier in "electron", "hole":
        for name in f"{carrier}_current_x", f"{carrier}_mobility_x":
            raw[name][:, 1] = raw[name][:, 0]
        along = np.pad(raw[f"{carrier}_mobility_x"][:, :1], ((1, 1), (0, 0)), "edge")
        raw[f"{carrier}_mobility_y"] = np.fmax(along[:-1], along[1:])
        raw[f"{carrier}_current_y"] = 0 * raw[f"{carrier}_mobility_y"]
