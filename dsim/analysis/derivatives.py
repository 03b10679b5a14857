"""The sensitivities along a sweep, as further columns: d(id(m1))/d(tox)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from dsim.analysis.point import Point
from dsim.analysis.sensitivity import Sensitivities
from dsim.analysis.workbench import solving
from dsim.deck.adjustable import value_of, with_values
from dsim.netlist import Deck, Sweep


def derivative_name(column: str, name: str) -> str:
    return f"d({column})/d({name})"


def with_derivatives(
    points: Iterable[Point], deck: Deck, sweeps: Sequence[Sweep], names: Sequence[str]
) -> Iterator[Point]:
    """The steady points of these sweeps, each with the derivatives of its columns by the names."""
    own = {name: value_of(name, deck) for name in names}
    driven = [sweep.source for sweep in sweeps if sweep.over == "source"]
    settings, sensitivities = None, None
    for point in points:
        assert point.sources is not None
        here = {sweep: point.values[sweep.source] for sweep in sweeps if sweep.over != "source"}
        if sensitivities is None or here != settings:
            swept = {sweep.source: value for sweep, value in here.items() if sweep.source in own}
            deck_at = partial(_deck_at, deck, settings := here)
            sensitivities = Sensitivities(point.circuit, own | swept, deck_at)
        with solving("for the sensitivities"):
            found = sensitivities.at(point.state, point.sources, driven)
        columns = {
            derivative_name(column, name): value
            for name, row in found.items()
            for column, value in row.items()
        }
        yield replace(point, values=point.values | columns)


def _deck_at(deck: Deck, settings: Mapping[Sweep, float], values: Mapping[str, float]) -> Deck:
    """A value that is swept as well counts at its place in the sweep."""
    swept = [(sweep, values.get(sweep.source, value)) for sweep, value in settings.items()]
    return with_values(deck, values).swept_to(swept)
