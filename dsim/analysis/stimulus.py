"""A deck's sources against time."""

import math

import numpy as np

from dsim.arrays import Floats
from dsim.netlist import Deck, Transient
from dsim.netlist.waveforms import Sine

RESOLUTION = 1e-12  # of a time, relative to itself: corners closer than this are one
STEPS_IN_A_PERIOD = 16  # at least, of a sine: fewer could miss it altogether


class Stimulus:
    """The sources' values, the times that steps must land on, and the longest step."""

    def __init__(self, deck: Deck, analysis: Transient) -> None:
        self._constant = np.array([source.dc for source in deck.sources], float)
        self._start, self._stop = analysis.start, analysis.stop
        self._waveforms = {
            k: source.waveform.within(analysis.step, analysis.stop)
            for k, source in enumerate(deck.sources)
            if source.waveform
        }
        usual = min(analysis.step, (analysis.stop - analysis.start) / 50)
        sines = [w for w in self._waveforms.values() if isinstance(w, Sine)]
        limits = [1 / (STEPS_IN_A_PERIOD * abs(sine.frequency)) for sine in sines]
        self.max_step = min([analysis.max_step or usual, *limits])

    def at(self, time: float) -> Floats:
        values = self._constant.copy()
        for k, waveform in self._waveforms.items():
            values[k] = waveform.value(time)
        return values

    def next_corner(self, time: float) -> float:
        """The first corner of a source after a time, or the start or the end of the output."""
        after = time * (1 + RESOLUTION)
        corners = [waveform.next_corner(after) for waveform in self._waveforms.values()]
        corner = min([*corners, self._start if self._start > after else math.inf])
        return corner if corner * (1 + RESOLUTION) < self._stop else self._stop
