"""Effective mobility at each point of a deck's sweep, and the reasons to doubt it."""

from collections.abc import Callable, Iterator
from types import SimpleNamespace

from dsim.analysis import Simulation
from dsim.analysis.probe import Probe
from dsim.device.gating import find_channel
from dsim.errors import InputError, warn
from dsim.extract.length import length_of
from dsim.extract.mobility.cut import UNDOPED, ChannelCutter, Cut
from dsim.extract.mobility.inversion_layer import InversionLayer
from dsim.extract.mobility.profile import ChannelProfile
from dsim.netlist import DC, Deck, OperatingPoint, Transistor
from dsim.physics.constants import MICRON
from dsim.physics.mobility.saturation import CAUGHEY_THOMAS, THORNBER, slowdown
from dsim.solver.options import SolverOptions
from dsim.workflows.mobility.laboratory import Laboratory

LARGEST_ROW_SHARE = 0.3  # of the layer's carriers; there the mobility is off by 5 to 10 %
LARGEST_SLOWDOWN = 0.02  # of the mobility, by the lateral field
PINCHING = 0.1  # V; a smaller drain voltage hardly thins a layer
PINCHED = "the channel is pinched off at the drain"
SLOWED = f"velocity saturation costs more than {LARGEST_SLOWDOWN:.0%} of the mobility"
COARSE = f"one mesh row holds more than {LARGEST_ROW_SHARE:.0%} of the carriers"


class NeverInverted(InputError):
    """No point of the sweep has an inversion layer."""


def gate_sweep(deck: Deck, transistor: Transistor) -> DC:
    """The first `.dc` that steps a source at the gate; failing that the first; or the `.op`."""
    at_gate = {source.name for source in deck.sources if transistor.nodes[1] in source.nodes}
    sweeps = [analysis for analysis in deck.analyses if isinstance(analysis, DC)]
    if sweeps and all(dc.changes_circuit for dc in sweeps):
        name = next(sweep.source for sweep in sweeps[0].sweeps if sweep.over != "source")
        cause = f"mobility needs a sweep of sources alone: give the values as --vary {name}=..."
        raise InputError(cause, sweeps[0].origin)
    sweeps = [dc for dc in sweeps if not dc.changes_circuit]
    if not (sweeps or any(isinstance(analysis, OperatingPoint) for analysis in deck.analyses)):
        raise InputError("the deck has no .dc or .op: add a sweep of the gate, as .dc vg 0 5 0.1")
    return min(sweeps, key=lambda dc: dc.sweeps[0].source not in at_gate, default=DC(()))


class MobilitySweep:
    """One transistor of a deck, at a `position` along the channel (um) or in its middle."""

    def __init__(
        self, deck: Deck, transistor: Transistor, position: float | None = None, name: str = ""
    ) -> None:
        self._deck, self._transistor = deck, transistor
        self._prefix = f"{name}: " if name else ""
        self.cutter = ChannelCutter(find_channel(transistor.device))
        self.length = length_of(self.cutter.channel, deck.options)
        self.analysis = gate_sweep(deck, transistor)
        self.swept = tuple(sweep.source for sweep in self.analysis.sweeps)
        self._position = self.cutter.position(position)

    @property
    def description(self) -> str:
        """The length, and where the cut is."""
        stretch, coordinate = self.cutter.channel.locate(self._position / MICRON)
        x, y = (round(value, 9) + 0.0 for value in stretch.point(coordinate))
        return f"{self.length}; the cut starts at x = {x:.4g}, y = {y:.4g} um"

    def rows(
        self,
        solver: SolverOptions | None = None,
        laboratory: bool = True,
        split_cv: bool = False,
        advance: Callable[[float], object] = lambda fraction: None,
    ) -> Iterator[dict[str, float]]:
        """A row for each inverted point, as it is solved. Raises NeverInverted if there is none."""
        transistor, cutter, solver = self._transistor, self.cutter, solver or SolverOptions()
        if laboratory:
            probe = Probe(transistor, self._deck.options, solver)
            size = transistor.width * 100, self.length.microns
            instruments = Laboratory(probe, cutter, *size, split_cv)
        doubts, densest = [], None
        for point in Simulation(self._deck, solver).points(self.analysis):
            fields = point.fields()[transistor.name]
            drain, gate, _, bulk = transistor.bias(point.values)
            cut = cutter.cut(fields, self._position)
            densest = max(densest or cut, cut, key=lambda each: each.density[each.densest_row])
            if cut.inverted_rows:
                layer = InversionLayer(cut, cutter.electron, flowing=abs(drain) > 1e-6)
                row = {source: point.values[source] for source in self.swept} | layer.columns()
                if laboratory:
                    row |= instruments.columns(gate, bulk)
                end = cutter.gated[-1 if drain * cutter.channel.polarity > 0 else 0]
                pinched = abs(drain) > PINCHING and not cutter.cut(fields, end).inverted_rows
                doubts.append(self._doubts(layer, pinched))
                yield {name: float(value) for name, value in (row | layer.predictions()).items()}
            advance(point.progress)
        if densest and not doubts:
            raise self._never_inverted(densest)
        self._warn(doubts, laboratory and not instruments.has_series_resistance)
        for doubt in instruments.doubts() if laboratory else ():
            warn(self._prefix + doubt, None)

    def profile(
        self, depth: float, solver: SolverOptions | None, advance: Callable[[float], object]
    ) -> Iterator[dict[str, float | None]]:
        """The rows along the channel, `depth` um below the interface, at the end of each curve."""
        line = ChannelProfile(self.cutter, depth)
        points = len(self.analysis.sweeps[0].values) if self.swept else 1
        for count, point in enumerate(Simulation(self._deck, solver).points(self.analysis), 1):
            if count % points == 0:
                bias = {source: point.values[source] for source in self.swept}
                fields = point.fields()[self._transistor.name]
                yield from (bias | row for row in line.rows(fields, self._deck.options.temperature))
            advance(point.progress)

    def _never_inverted(self, densest: Cut) -> NeverInverted:
        carriers, doping = densest.density[densest.densest_row], densest.doping[0]
        cause = f"its surface holds at most {carriers:.2g} carriers per cm^3 against a doping of "
        cause += f"{abs(doping):.2g}"
        if densest.normal[0] <= 0 and densest.density.max() > max(doping, UNDOPED):
            cause = "its carriers lie deeper in the body, and the gate never draws them to itself"
        return NeverInverted(
            f"{self._prefix}the channel of {self._transistor.name} never inverts, so it has no "
            f"effective mobility: {cause}; take the gate to a more "
            f"{'positive' if self.cutter.electron else 'negative'} voltage"
        )

    def _doubts(self, layer: InversionLayer, pinched: bool) -> dict[str, bool]:
        material, electron = self.cutter.channel.material, self.cutter.electron
        carrier = material.electrons if electron else material.holes
        law = THORNBER if material.fieldmodel == "sg" else CAUGHEY_THOMAS
        c = SimpleNamespace(**vars(carrier), electron=electron, saturation=law)
        loss = self._transistor.device.models.fieldmob * (1 - slowdown(layer.velocity, c)[0])
        return {
            PINCHED: pinched,
            SLOWED: loss > LARGEST_SLOWDOWN,
            COARSE: layer.largest_share > LARGEST_ROW_SHARE,
        }

    def _warn(self, doubts: list[dict[str, bool]], laboratory_holds: bool) -> None:
        """Any drain voltage pinches off the first points above threshold, and does no harm."""
        instead = ", or see mu_eff_lab" if laboratory_holds else ""
        drain = "the drain bias is too high for this method", f"lower it{instead}"
        mesh = "the mesh is too coarse for the inversion layer", "make its first rows thinner"
        for doubt, spared, (cause, cure) in (
            (PINCHED, 0.25, drain),
            (SLOWED, 0, drain),
            (COARSE, 0, mesh),
        ):
            if (count := sum(point[doubt] for point in doubts)) > spared * len(doubts):
                share = f"at {count} of {len(doubts)} points"
                warn(f"{self._prefix}{cause}: {share} {doubt}; {cure}", None)
