"""Warning of what a deck's devices and values were probably not meant to be."""

from collections.abc import Iterable

from dsim.device.checks import validated_layout
from dsim.device.slips import beyond_the_models, likely_slips
from dsim.errors import is_silenced, warn
from dsim.netlist.analyses import DC
from dsim.netlist.deck import Deck

SWEPT = "has no effect: the deck sweeps it"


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


def warn_of_swept(deck: Deck, names: Iterable[str], temperature: bool) -> None:
    """Of the parameters and sources that are set, and the temperature, if every analysis sweeps."""
    sweeps = [a.sweeps if isinstance(a, DC) else () for a in deck.analyses]
    given = [(name, "parameter" if name in deck.parameters else "source") for name in names]
    for name, kind in given + [("temp", "temperature")] * temperature:
        if sweeps and all((name, kind) in [(s.source, s.over) for s in own] for own in sweeps):
            warn(f"setting {name} {SWEPT}", deck.analyses[0].origin)
