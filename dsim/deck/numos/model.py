"""What a `.model` statement yields."""

from dataclasses import dataclass

from dsim.device import Device
from dsim.device.terminals import BIPOLAR, DIODE, MOSFET

#: The types of model, and the terminals of each in the order of its electrodes' numbers.
TYPES = {"numos": MOSFET, "numd": DIODE, "nbjt": BIPOLAR}


def numbered(terminals: tuple[str, ...]) -> str:
    """For messages: `1 (anode), 2 (cathode)`."""
    return ", ".join(f"{number} ({name})" for number, name in enumerate(terminals, 1))


@dataclass(frozen=True)
class Model:
    """A device, and what its statement says about the transistors that use it."""

    device: Device
    width: float = 1.0  # m; an element's own width and area multiply it
    length: float | None = None  # m; that of the gate, if a transistor can choose it
    nominal_temperature: float | None = None  # K
    tolerance: float | None = None
    wants_fields: bool = False
