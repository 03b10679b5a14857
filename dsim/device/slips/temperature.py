"""Models that are used at a temperature which they do not know."""

from collections.abc import Iterator

from dsim.device.structure import Device
from dsim.physics.constants import ZERO_CELSIUS
from dsim.physics.materials import Semiconductor

_ROOM, _NEAR = 300.0, 12.0  # K; within this, a phonon-limited mobility changes by under a tenth
_FREEZE_OUT = 150.0  # K
_COLD_TUNNELLING = 250.0  # K
_TEMPMOB = 200.0, 500.0  # K
_FITTED_AT_ROOM = ("hybrid", "local")  # the other laws know their own range, and say so


def beyond_the_models(device: Device, temperature: float, nominal: float) -> Iterator[str]:
    """Of a device at a temperature. Mobilities that it sets itself hold at `nominal`. Both in K."""
    models, at = device.models, f"at {temperature - ZERO_CELSIUS:.4g} C"
    materials = [r.material for r in device.regions if isinstance(r.material, Semiconductor)]
    own = any("mus" in c.surface for m in materials for c in (m.electrons, m.holes))
    if abs(temperature - _ROOM) > _NEAR:
        calibrated = abs(temperature - nominal) <= _NEAR
        follows = models.tempmob and models.matchmob
        if models.surfmodel in _FITTED_AT_ROOM and not (follows or (own and calibrated)):
            yield (
                f"the {models.surfmodel} law knows no temperature: {at} the channel keeps the "
                "mobility of 27 C, even with tempmob; surfmodel=lombardi follows temperature"
            )
        elif models.surfmodel == "bulk" and not (models.tempmob or calibrated):
            yield f"{at} the mobilities are still those of 27 C; with tempmob they follow"
    if temperature < _FREEZE_OUT:
        yield f"{at} real dopants begin to freeze out, but here they all stay ionised"
    if models.generates("btbt") and temperature < _COLD_TUNNELLING:
        yield f"{at} btbt may give decades too little current: its pairs stop at n p = ni^2"
    if models.tempmob and not _TEMPMOB[0] <= temperature <= _TEMPMOB[1]:
        yield f"tempmob is used {at}, but its power laws are trusted from 200 to 500 K only"
