"""The equations of a deck's devices, each of which is discretised only once."""

from contextlib import nullcontext

from dsim.circuit import Circuit
from dsim.device import Device
from dsim.discrete import DeviceEquations
from dsim.errors import silenced
from dsim.netlist import Deck


class Discretisations:
    """Devices that an `earlier` circuit has at the same temperature keep its equations."""

    def __init__(self, deck: Deck, earlier: Circuit | None = None) -> None:
        self._temperatures = _temperatures(deck)
        self._made: list[tuple[Device, list[DeviceEquations]]] = []
        if earlier and _temperatures(earlier.deck) == self._temperatures:
            for t, instance in zip(earlier.deck.transistors, earlier.transistors, strict=True):
                if instance.device not in (copies := self._copies(t.device)):
                    copies.append(instance.device)

    def of(self, device: Device, number: int = 0) -> DeviceEquations:
        """Equations hold a state, so each thread asks for a copy with a `number` of its own."""
        copies = self._copies(device)
        while len(copies) <= number:
            with silenced() if copies else nullcontext():
                copies.append(DeviceEquations(device, *self._temperatures))
        return copies[number]

    def _copies(self, device: Device) -> list[DeviceEquations]:
        for known, copies in self._made:
            if known is device or known == device:
                return copies
        self._made.append((device, []))
        return self._made[-1][1]


def _temperatures(deck: Deck) -> tuple[float, float]:
    return deck.options.temperature, deck.options.nominal_temperature
