"""The public API. `dsim` hands out these names, and imports them when first asked."""

from dsim.api.biasing import solve, sweep
from dsim.api.calibration import fit, measured_mobility, read_measurement
from dsim.api.checking import explain_failures
from dsim.api.generation import register_generation
from dsim.api.inside import cut, view
from dsim.api.jobs import adapt, compare, convergence, effective_mobility, film, mesh_error, study
from dsim.api.laws import register_mobility
from dsim.api.plotting import plot
from dsim.api.running import figures_of_merit, load, parse_deck, read_deck, run, save
from dsim.api.templates import new
from dsim.device import (
    AutoMesh,
    BaseLink,
    Box,
    Channel,
    Contact,
    Device,
    Doping,
    Interface,
    Mesh,
    Models,
    Region,
)
from dsim.errors import ConvergenceError, DsimError, DsimWarning, InputError
from dsim.jit import compilable
from dsim.netlist import Deck
from dsim.physics.materials import NITRIDE, OXIDE, SILICON, Insulator, Semiconductor
from dsim.physics.mobility.law import magnitude
from dsim.physics.mobility.saturation import saturate
from dsim.results import Fields, Result
from dsim.solver.options import SolverOptions

__all__ = [
    "NITRIDE",
    "OXIDE",
    "SILICON",
    "AutoMesh",
    "BaseLink",
    "Box",
    "Channel",
    "Contact",
    "ConvergenceError",
    "Deck",
    "Device",
    "Doping",
    "DsimError",
    "DsimWarning",
    "Fields",
    "InputError",
    "Insulator",
    "Interface",
    "Mesh",
    "Models",
    "Region",
    "Result",
    "Semiconductor",
    "SolverOptions",
    "adapt",
    "compare",
    "compilable",
    "convergence",
    "cut",
    "effective_mobility",
    "figures_of_merit",
    "film",
    "fit",
    "load",
    "magnitude",
    "measured_mobility",
    "mesh_error",
    "new",
    "parse_deck",
    "plot",
    "read_deck",
    "read_measurement",
    "register_generation",
    "register_mobility",
    "run",
    "saturate",
    "save",
    "solve",
    "study",
    "sweep",
    "view",
]

for _thing in [globals()[name] for name in __all__]:
    if isinstance(_thing, type) and not issubclass(_thing, Exception):
        explain_failures(_thing)
