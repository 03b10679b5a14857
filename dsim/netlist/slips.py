"""Warning of what a deck's devices were probably not meant to be, or to be used for."""

from dsim.device.checks import validated_layout
from dsim.device.slips import beyond_the_models, likely_slips
from dsim.errors import is_silenced, warn
from dsim.netlist.deck import Deck


def warn_of_slips(deck: Deck) -> None:
    """Of a deck that was read, only what a program has changed since is judged again."""
    if is_silenced():
        return
    read = deck.reading.result if deck.reading else Deck()
    judged = {id(transistor.device) for transistor in read.transistors}
    temperatures = deck.options.temperature, deck.options.nominal_temperature
    heated = temperatures != (read.options.temperature, read.options.nominal_temperature)
    for key, device in {id(t.device): t.device for t in deck.transistors}.items():
        if key not in judged:
            for message, origin in likely_slips(validated_layout(device)):
                warn(message, origin or device.origin)
        if key not in judged or heated:
            for message in beyond_the_models(device, *temperatures):
                warn(message, device.origin)
