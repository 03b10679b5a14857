"""The experiment of Dai et al.: local mobility and total field along the channel, at one depth."""

import numpy as np

from dsim.arrays import Floats
from dsim.errors import InputError
from dsim.extract.mobility.cut import ChannelCutter
from dsim.extract.mobility.inversion_layer import normal_field_at_rows
from dsim.physics.constants import MICRON
from dsim.physics.mobility import total_field
from dsim.results import Fields


class ChannelProfile:
    """A line `depth` um below the interface."""

    def __init__(self, cutter: ChannelCutter, depth: float) -> None:
        if not 0 <= depth <= (thickness := cutter.channel.thickness):
            raise InputError(f"the depth {depth:g} um is outside the body: 0 to {thickness:g} um")
        self._cutter, self._depth = cutter, depth * MICRON

    def rows(self, fields: Fields, temperature: float) -> list[dict[str, float | None]]:
        """One at the middle of each space between the channel's mesh lines."""
        lines = np.sort(self._cutter.gated)
        positions = (lines[1:] + lines[:-1]) / 2 if len(lines) > 1 else lines
        return [self._row(fields, position, temperature) for position in positions]

    def _row(self, fields: Fields, position: float, temperature: float) -> dict[str, float | None]:
        cut = self._cutter.cut(fields, position)

        def here(values: Floats) -> float:
            return float(np.interp(self._depth, cut.depth, values))

        normal, parallel = here(normal_field_at_rows(cut)), abs(here(cut.parallel))
        total, doping = float(np.hypot(normal, parallel)), abs(here(cut.doping))
        fitted = (
            self._cutter.electron
            and total_field.DOPINGS[0] <= round(doping, -12) <= total_field.DOPINGS[-1]
        )
        published = None
        if fitted and total > total_field.fitted(doping, temperature)[1]:
            published = float(
                total_field.published_mobility(total, round(doping, -12), temperature)
            )
        return {
            "position": position / MICRON,
            "e_total": total,
            "mobility": here(cut.mobility),
            "e_normal": normal,
            "e_parallel": parallel,
            "density": float(np.exp(here(np.log(np.maximum(cut.density, 1e-300))))),
            "mu_dai": published,
        }
