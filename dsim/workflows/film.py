"""A thin film's subbands, valley shares and current against gate voltage."""

from collections.abc import Sequence
from dataclasses import dataclass

from dsim.compact.ballistic import subband_current
from dsim.compact.soi import Inversion, SoiStack
from dsim.errors import InputError
from dsim.physics.constants import MICRON, NANOMETRE, ZERO_CELSIUS
from dsim.physics.film import Film
from dsim.physics.mobility import valleys
from dsim.results import Result
from dsim.results.steps import Progress, Step, collect, unwatched

MOST_LEVELS = 24
INVERTED = 3e11  # cm^-2; every sweep starts at weak fields, where next to no current flows


@dataclass(frozen=True, kw_only=True)
class FilmTransistor:
    """The defaults are the device of Yamamura et al."""

    thickness: float = 5  # nm, as are the oxides
    oxide: float = 3
    buried_oxide: float = 200
    acceptors: float = 5e15  # cm^-3
    workfunction: float = 4.61  # eV
    back_workfunction: float = 4.95
    length: float = 0.5  # um
    width: float = 1
    drain: float = 0.1  # V
    back_gate: float = 0
    temperature: float = 26.85  # Celsius
    levels: int = 3  # how many subbands of each ladder are listed
    roughness: bool = False

    def __post_init__(self) -> None:
        sizes = "thickness", "oxide", "buried_oxide", "length", "width"
        for name in *sizes, "workfunction", "back_workfunction":
            if not getattr(self, name) > 0:
                raise InputError(f"{name} must be above 0")
        if not 1 <= self.levels <= MOST_LEVELS:
            raise InputError(f"levels is at least 1 and at most {MOST_LEVELS}")


def film(device: FilmTransistor, gates: Sequence[float], progress: Progress = unwatched) -> Result:
    """A row for each gate voltage (V)."""
    stack = SoiStack(
        Film(device.thickness * NANOMETRE, device.acceptors, device.temperature + ZERO_CELSIUS),
        oxides=(device.oxide * NANOMETRE, device.buried_oxide * NANOMETRE),
        workfunctions=(device.workfunction, device.back_workfunction),
        roughness=float(device.roughness),
    )
    rows = ({"vg": gate} | _row(stack.at(gate, device.back_gate), device) for gate in gates)
    steps = (Step("film", count / len(gates), row) for count, row in enumerate(rows, 1))
    blank = Result("film", ("vg",), {}, f"A film of {device.thickness:g} nm")
    result = collect(steps, blank, progress)
    valleys.warn_outside_fields(result["e_eff"][result["n_inv"] > INVERTED].tolist())
    return result


def _row(state: Inversion, device: FilmTransistor) -> dict[str, float]:
    bands, width = state.bands, device.width * MICRON
    row = {
        "id": width * state.current(device.drain, device.length * MICRON),
        "id_ballistic": width * subband_current(bands, device.drain),
        "n_inv": bands.sheet_density,
        "e_eff": state.effective_field,
        "share_2fold": bands.twofold_share,
        "share_4fold": float(bands.shares[1].sum()),
        "mu_2fold": state.twofold_mobility,
        "mu_4fold": state.fourfold_mobility,
        "mu_eff": state.mobility,
    }
    for ladder, energies in zip(("2fold", "4fold"), bands.energies, strict=True):
        row |= {f"energy_{ladder}_{k}": energies[k] for k in range(int(device.levels))}
    return row
