"""The materials' properties at a temperature, sampled at nodes and cells."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from dsim.arrays import Floats, Mask
from dsim.device.layout import around_nodes, cell_mean
from dsim.discrete.anatomy import anatomy_of
from dsim.discrete.boxes import Boxes
from dsim.physics.constants import VACUUM_PERMITTIVITY, thermal_voltage
from dsim.physics.generation.auger import auger_coefficients
from dsim.physics.generation.srh import lifetime
from dsim.physics.materials import SILICON, Semiconductor
from dsim.physics.mobility import LAWS, bulk, saturation
from dsim.physics.narrowing import gap_narrowing, total_gap_narrowing
from dsim.results.anatomy import Anatomy


def records(columns: Mapping[str, Any], count: int) -> Floats:
    """A structured array, whose fields a kernel reads by name. Single values are repeated."""
    arrays = {name: np.asarray(values) for name, values in columns.items()}
    fields = [(name, array.dtype, array.shape[1:]) for name, array in arrays.items()]
    table = np.empty(count, np.dtype(fields, align=True))
    for name, array in arrays.items():
        table[name] = array
    return table


class Medium:
    """A device's semiconductors. Potentials are those of the first one's intrinsic level.

    `at_nodes` has, over all nodes, what the generation laws read, and `shift`: how far (in thermal
    voltages) the intrinsic level of the node's material lies below that reference.
    """

    def __init__(self, boxes: Boxes, temperature: float, nominal: float) -> None:
        self.boxes, self.temperature, self.nominal = boxes, temperature, nominal
        self.thermal_voltage = thermal_voltage(temperature)
        self.models = boxes.layout.device.models
        self.semiconductors: list[tuple[Semiconductor, Mask]] = [
            (region.material, boxes.layout.region == index)
            for index, region in enumerate(boxes.layout.device.regions)
            if isinstance(region.material, Semiconductor)
        ]
        first = self.semiconductors[0][0] if self.semiconductors else SILICON
        self.reference_level = first.intrinsic_level(temperature, nominal)
        self.at_nodes = self._node_properties()

    @cached_property
    def anatomy(self) -> Anatomy:
        return anatomy_of(self.boxes.layout, self.reference_level)

    def band_edges(self, potential: Floats) -> dict[str, Floats]:
        """In eV, at a potential (V) over all nodes. Narrowing moves each edge by half."""
        at, volts = self.at_nodes, self.thermal_voltage
        intrinsic = -potential - volts * at["shift"]
        above, below = (
            volts * (at[f"log_{band}_states"] - at["log_intrinsic"])
            for band in ("conduction", "valence")
        )
        return {"conduction_band": intrinsic + above, "valence_band": intrinsic - below}

    def _node_properties(self) -> dict[str, Floats]:
        boxes = self.boxes
        per_area = 1 / np.where(boxes.area > 0, boxes.area, np.inf)
        mean = {
            "electron_capture": boxes.along_borders("electron_velocity") * per_area,
            "hole_capture": boxes.along_borders("hole_velocity") * per_area,
        }
        for material, cells in self.semiconductors:
            share = around_nodes(boxes.quarter * cells).ravel() * per_area
            if boxes.layout.mesh.one_dimensional:
                share = 1.0 * boxes.layout.nodes_of(cells).ravel()
            for name, values in self._pure_properties(material).items():
                mean[name] = mean.get(name, 0.0) + share * values
        mean["intrinsic"] = np.exp(mean["log_intrinsic"])
        return mean

    def _pure_properties(self, material: Semiconductor) -> dict[str, Any]:
        layout, models = self.boxes.layout, self.models
        temperatures, warming = (self.temperature, self.nominal), self.temperature / self.nominal
        if models.totalbgn:
            narrowing = total_gap_narrowing(material, layout.donors, layout.acceptors).ravel()
        else:
            narrowing = models.bgn * gap_narrowing(material, layout.net_doping.ravel())
        doping = models.conctau * (layout.donors + layout.acceptors).ravel()
        electron_auger, hole_auger = auger_coefficients(material, warming)
        conduction_states, valence_states = material.states_at(*temperatures)
        depth = material.intrinsic_level(*temperatures) - self.reference_level
        return {
            "log_intrinsic": np.log(material.intrinsic_density(*temperatures))
            + narrowing / (2 * self.thermal_voltage),
            "shift": depth / self.thermal_voltage,
            "electron_capture": models.srh / lifetime(material.electrons, doping, warming),
            "hole_capture": models.srh / lifetime(material.holes, doping, warming),
            "electron_auger": electron_auger,
            "hole_auger": hole_auger,
            "gap": material.gap_at(*temperatures),
            "room_gap": material.gap_at(300.0, self.nominal),
            "log_conduction_states": np.log(conduction_states),
            "log_valence_states": np.log(valence_states),
        }

    def transport(self, electron: bool) -> dict[str, Floats]:
        """The constants that mobility formulas read for one carrier, over all cells."""
        layout, models = self.boxes.layout, self.models
        doping = cell_mean(layout.donors + layout.acceptors)
        columns = {"doping": doping, "net_doping": cell_mean(layout.net_doping)}
        columns["permittivity"] = layout.permittivity * VACUUM_PERMITTIVITY
        at_source = layout.net_doping[layout.on_terminal("source")]
        columns["source_doping"] = np.full_like(doping, at_source.sum() / max(at_source.size, 1))
        defaults = LAWS[models.surfmodel].coefficients if models.surfmodel in LAWS else {}
        for material, cells in self.semiconductors:
            carrier = material.electrons if electron else material.holes
            if models.tempmob:
                carrier = bulk.at_temperature(carrier, electron, self.temperature)
            law = saturation.THORNBER if material.fieldmodel == "sg" else saturation.CAUGHEY_THOMAS
            own: dict[str, Any] = {
                "bulk": bulk.doped_mobility(carrier, doping * models.concmob, material.concmodel),
                "vsat": carrier.vsat,
                "vwarm": carrier.vwarm,
                "saturation": law if models.fieldmob else saturation.NONE,
            }
            for name, pair in defaults.items():
                own[name] = carrier.surface.get(name, pair[0 if electron else 1])
            if models.matchmob and "mus" in own:
                own["mus"] = own["bulk"]
            for name, values in own.items():
                columns[name] = np.where(cells, values, columns.get(name, 0.0))
        return {name: values.ravel() for name, values in columns.items()}
