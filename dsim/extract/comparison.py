"""A simulated transistor beside its ballistic limit and, between two gates, a compact model."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dsim.compact import ballistic
from dsim.compact.double_gate import DoubleGate
from dsim.device import TERMINALS
from dsim.errors import InputError, warn
from dsim.extract.barrier import barrier_top
from dsim.extract.gated_body import GatedBody
from dsim.netlist import Options, Transistor
from dsim.physics.constants import CHARGE, NANOMETRE
from dsim.results import Fields

THICKEST_FILM = 100 * NANOMETRE  # beyond this, two gates face two separate transistors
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
        self.body = GatedBody(transistor.device)
        if not self.body.polarity > 0:
            raise InputError(
                f"{transistor.name} has no n-type source, and both the ballistic and the compact "
                "model describe electrons only",
                transistor.origin,
            )
        self.compact: DoubleGate | None = None
        if len(self.body.gates) == 2 and self.body.thickness <= THICKEST_FILM:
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
        limit = width * self._ballistic(fields, drain)
        row = {"id": current, "id_ballistic": limit, "ballistic_ratio": None}
        if limit:
            row["ballistic_ratio"] = current / limit
        if self.compact:
            front, back = (volts[gate.terminal] for gate in self.body.gates)
            row["id_compact"] = width * float(self.compact.current(front, back, drain))
        return row

    def _ballistic(self, fields: Fields, drain: float) -> float:
        top = barrier_top(self.body, fields, self._temperature)
        if not (drain and top.sheet_density > 0):
            return 0.0
        if self._form == "subbands":
            return ballistic.subband_current(top.subbands(), drain)
        valleys = self._valleys or ballistic.effective_valleys(top.subbands())
        if self._form == "degenerate":
            return ballistic.degenerate_current(top.sheet_density, valleys) * drain / abs(drain)
        return ballistic.ballistic_current(top.sheet_density, drain, self._temperature, valleys)

    def _double_gate(self, options: Options) -> DoubleGate:
        body, (front, back) = self.body, self.body.gates
        temperatures = options.temperature, options.nominal_temperature
        midgap = body.material.intrinsic_level(*temperatures)
        return DoubleGate(
            body.length,
            body.thickness,
            (front.oxide, back.oxide),
            flat_bands=(front.workfunction - midgap, back.workfunction - midgap),
            temperature=options.temperature,
            intrinsic=body.material.intrinsic_density(*temperatures),
            permittivity=body.material.permittivity,
        )

    def _warn_of_omissions(self, compact: DoubleGate) -> None:
        device = self._transistor.device
        fixed = sum(abs(interface.charge) for interface in device.interfaces)
        fixed += abs(self.body.net_doping) * self.body.thickness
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
