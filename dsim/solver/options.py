"""The solver's controls."""

from dataclasses import dataclass

from dsim.errors import InputError

PREDICTORS = ("polynomial", "euler", "none")
TIGHTEST = 1e-10  # tolerance; rounding keeps some devices from meeting a tighter one


@dataclass(frozen=True, kw_only=True)
class SolverOptions:
    """How the equations are solved. None of this changes the answer beyond `tolerance`.

    `tolerance` is in thermal voltages. `predictor`, the guess for the next point, is "polynomial",
    "euler" or "none".
    """

    tolerance: float = 1e-6  # on every potential and quasi-Fermi level, in thermal voltages
    max_iterations: int = 25  # of one Newton run, before its step is cut
    predictor: str = "polynomial"  # through earlier points, after a first forward-Euler step
    mobility_derivatives: bool = True  # in the Jacobian
    predictor_mobility_terms: bool = True  # in forward Euler's dF/dV
    plain_newton: bool = False  # factor at every iteration, and confirm convergence by an update
    record_residuals: bool = False

    def __post_init__(self) -> None:
        if self.predictor not in PREDICTORS:
            raise InputError(f"predictor is '{self.predictor}', not one of {', '.join(PREDICTORS)}")
        if not TIGHTEST <= self.tolerance <= 1e-2:
            raise InputError(f"tolerance must lie between {TIGHTEST:g} and 0.01")
        if self.max_iterations < 1:
            raise InputError("max_iterations must be at least 1")
