"""What a `.model` statement yields."""

from dataclasses import dataclass

from dsim.device import Device


@dataclass(frozen=True)
class Model:
    """A device, and what its statement says about the transistors that use it."""

    device: Device
    width: float = 1.0  # m; a transistor's own width multiplies it
    nominal_temperature: float | None = None  # K
    tolerance: float | None = None
    wants_fields: bool = False
