"""A simulated transistor beside its ballistic limit and, between two gates, a compact model."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dsim.compact import ballistic
from dsim.compact.double_gate import DoubleGate
from dsim.device import TERMINALS
from dsim.device.gating import GatedChannel, find_channel
from dsim.errors import InputError, warn
from dsim.extract.comparison.barrier import barrier_top
from dsim.extract.length import length_of
from dsim.netlist import Options, Transistor
from dsim.physics.constants import CHARGE, MICRON
from dsim.results import Fields

THICKEST_FILM = 0.1  # um; beyond this, two gates face two separate transistors
NOTICEABLE_SHIFT = 0.01  # V of threshold


class Comparison:
    """Turns the points of an n-channel transistor into rows of currents, in A.

    `form` picks Natori's `closed` (6), `subbands` (1) or `degenerate` (8). Without `valleys`, Mv
    follows from the subbands. `compact_settings` are keywords of DoubleGate.
    """

    def __init__(
        self,
        transistor: Transistor,
        options: Options,
        form: str = "closed",
        valleys: float | None = None,
        **compact_settings: Any,
    ) -> None:
        self._transistor, self._temperature = transistor, options.temperature
        self._form, self._valleys = form, valleys
        self._channel = channel = find_channel(transistor.device)
        self.length = length_of(channel, options)
        if channel.polarity < 0:
            raise InputError(
                f"{transistor.name} has no n-type source, and both the ballistic and the compact "
                "model describe electrons only",
                transistor.origin,
            )
        self.compact: DoubleGate | None = None
        gates = channel.gate, channel.back_gate
        self._metal_gates = [gate for gate in gates if gate and gate.workfunction is not None]
        is_film = channel.thickness <= THICKEST_FILM and len(channel.stretches) == 1
        if len(self._metal_gates) == 2 and is_film and not channel.others:
            self.compact = replace(self._double_gate(options), **compact_settings)
            self._warn_of_omissions(self.compact)
        elif compact_settings:
            raise InputError(
                f"{transistor.name} is no film between two metal gates, so it has no compact model",
                transistor.origin,
            )

    def row(self, values: Mapping[str, float], fields: Fields) -> dict[str, float | None]:
        """The columns at a point. There is no ratio at zero drain voltage."""
        transistor = self._transistor
        volts = dict(zip(TERMINALS, transistor.bias(values), strict=True))
        drain = volts["drain"] if abs(volts["drain"]) > 1e-12 else 0.0
        current, width = values[f"id({transistor.name})"], transistor.width * 100
        parallel = self._channel, *self._channel.others
        limit = width * sum(self._ballistic(channel, fields, drain) for channel in parallel)
        row = {"id": current, "id_ballistic": limit, "ballistic_ratio": None}
        if limit:
            row["ballistic_ratio"] = current / limit
        if self.compact:
            front, back = (volts[gate.terminal] for gate in self._metal_gates)
            row["id_compact"] = width * float(self.compact.current(front, back, drain))
        return row

    def _ballistic(self, channel: GatedChannel, fields: Fields, drain: float) -> float:
        top = barrier_top(channel, fields, self._temperature)
        if not (drain and top.sheet_density > 0):
            return 0.0
        if self._form == "subbands":
            return ballistic.subband_current(top.subbands(), drain)
        valleys = self._valleys or ballistic.effective_valleys(top.subbands())
        if self._form == "degenerate":
            return ballistic.degenerate_current(top.sheet_density, valleys) * drain / abs(drain)
        return ballistic.ballistic_current(top.sheet_density, drain, self._temperature, valleys)

    def _double_gate(self, options: Options) -> DoubleGate:
        material, (front, back) = self._channel.material, self._metal_gates
        temperatures = options.temperature, options.nominal_temperature
        midgap = material.intrinsic_level(*temperatures)
        assert front.workfunction is not None
        assert back.workfunction is not None
        return DoubleGate(
            self.length.microns * MICRON,
            self._channel.thickness * MICRON,
            (front.oxide * MICRON, back.oxide * MICRON),
            flat_bands=(front.workfunction - midgap, back.workfunction - midgap),
            temperature=options.temperature,
            intrinsic=material.intrinsic_density(*temperatures),
            permittivity=material.permittivity,
        )

    def _warn_of_omissions(self, compact: DoubleGate) -> None:
        device = self._transistor.device
        fixed = sum(abs(interface.charge) for interface in device.interfaces)
        fixed += abs(self._channel.mean_doping) * self._channel.thickness * MICRON
        shift, law = CHARGE * fixed / compact.stack.oxides.sum(), device.models.surfmodel
        gaps = {
            f"no doping or fixed charge, but the film's is worth about {shift * 1e3:.0f} mV": (
                shift > NOTICEABLE_SHIFT
            ),
            f"Lombardi's mobility, but the deck has surfmodel={law}": (
                law != "lombardi" and not compact.fit
            ),
            "velocity saturation, but the deck has no fieldmob": not device.models.fieldmob,
        }
        for gap in filter(gaps.get, gaps):
            warn(f"id_compact assumes {gap}", None)
