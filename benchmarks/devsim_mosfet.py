"""The transistor of nmos2um_constant.cir in DEVSIM: same mesh, physics and bias points.

It uses DEVSIM's own drift-diffusion helpers and imports nothing of dsim. Each point starts from
the one before, as in DEVSIM's examples, or with --predict from an extrapolation of the last two.
MKL may use every core. DEVSIM's threads for its models stay off, as they are by default.
"""

import argparse
import json
from pathlib import Path

import devsim
import numpy as np
from devsim.python_packages import simple_physics as physics
from devsim.python_packages.model_create import CreateSolution

X_LINES = {1: 0, 4: 0.6, 5: 0.7, 7: 1.0, 11: 1.2, 21: 3.2, 25: 3.4, 27: 3.7, 28: 3.8, 31: 4.4}  # um
INVERSION = 1e-4, 1.75e-4, 3.06e-4, 5.36e-4, 9.38e-4, 1.64e-3, 2.87e-3, 5.03e-3, 8.81e-3, 1.54e-2
Y_LINES = {1: -0.0875, 5: 0, **dict(enumerate(INVERSION, 6)), 16: 2.7e-2, 25: 0.3, 30: 2.0}
SPANS = {  # first and last x line, first and last y line
    "silicon": (1, 31, 5, 30),
    "oxide": (5, 27, 1, 5),
    "surface": (5, 27, 5, 5),
    "drain": (28, 31, 5, 5),
    "gate": (5, 27, 1, 1),
    "source": (1, 4, 5, 5),
    "bulk": (1, 31, 30, 30),
}
OHMIC = "drain", "source", "bulk"
WIDTH = 10e-4  # cm
DRAIN, GATES = 0.05, np.linspace(0, 5, 51)  # V
CHARGE, BOLTZMANN, VACUUM, KELVIN = 1.602191770e-19, 1.38062259e-23, 8.854e-14, 300.15
INTRINSIC = 1.137613e10  # cm^-3
GATE_OFFSET = 4.612949 - 4.10  # V: work function of intrinsic silicon, less the gate's
SILICON = {"device": "mos", "region": "silicon"}
UNKNOWNS = [("oxide", "Potential"), *(("silicon", v) for v in ("Potential", "Electrons", "Holes"))]


def build_mesh(refine: int) -> None:
    """Each cell becomes two right triangles, whose boxes are those of the rectangular mesh."""
    x, y = (
        1e-4 * np.interp(1 + np.arange((max(at) - 1) * refine + 1) / refine, [*at], [*at.values()])
        for at in (X_LINES, Y_LINES)
    )
    numbers = np.arange(len(x) * len(y)).reshape(len(x), len(y))
    elements = []
    for index, span in enumerate(SPANS.values()):
        i0, i1, j0, j1 = ((line - 1) * refine for line in span)
        n = numbers[i0 : i1 + 1, j0 : j1 + 1]
        a, b, c, d = n[:-1, :-1], n[1:, :-1], n[1:, 1:], n[:-1, 1:]
        for corners in [(n[:-1], n[1:])] if j0 == j1 else [(a, b, c), (a, c, d)]:
            columns = np.broadcast_arrays(len(corners) - 1, index, *corners)
            elements += np.stack(columns, -1).ravel().tolist()
    points = np.stack(np.broadcast_arrays(x[:, None], y, 0.0), -1).ravel().tolist()
    devsim.create_gmsh_mesh(
        mesh="mos", coordinates=points, elements=elements, physical_names=[*SPANS]
    )
    for name in "silicon", "oxide":
        devsim.add_gmsh_region(mesh="mos", gmsh_name=name, region=name, material=name)
    for name in *OHMIC, "gate":
        region = "oxide" if name == "gate" else "silicon"
        devsim.add_gmsh_contact(
            mesh="mos", gmsh_name=name, name=name, region=region, material="metal"
        )
    devsim.add_gmsh_interface(
        mesh="mos", gmsh_name="surface", name="surface", region0="silicon", region1="oxide"
    )
    devsim.finalize_mesh(mesh="mos")
    devsim.create_device(mesh="mos", device="mos")


def set_up_poisson() -> None:
    constants = {
        "Permittivity": 11.7 * VACUUM,
        "ElectronCharge": CHARGE,
        "V_t": BOLTZMANN * KELVIN / CHARGE,
        "mu_n": 1340.0,
        "mu_p": 500.0,
        "taun": 3e-5,
        "taup": 1e-5,
    } | dict.fromkeys(("n_i", "n1", "p1"), INTRINSIC)
    for name, value in constants.items():
        devsim.set_parameter(**SILICON, name=name, value=value)
    devsim.set_parameter(device="mos", region="oxide", name="Permittivity", value=3.9 * VACUUM)
    wells = "(y <= 0.2e-4) * ((x <= 1.1001e-4) + (x >= 3.2999e-4))"
    devsim.node_model(**SILICON, name="NetDoping", equation=f"1e19 * {wells} - 2.5e16")
    physics.CreateSiliconPotentialOnly("mos", "silicon")
    physics.CreateOxidePotentialOnly("mos", "oxide", "log_damp")
    physics.CreateSiliconOxideInterface("mos", "surface")
    physics.CreateOxideContact("mos", "oxide", "gate")
    bias("gate", GATE_OFFSET)
    for contact in OHMIC:
        physics.CreateSiliconPotentialOnlyContact("mos", "silicon", contact)
        bias(contact, 0.0)
    doping = np.array(devsim.get_node_model_values(**SILICON, name="NetDoping"))
    neutral = constants["V_t"] * np.arcsinh(doping / (2 * INTRINSIC))
    devsim.set_node_values(**SILICON, name="Potential", values=neutral)


def set_up_carriers() -> None:
    for carrier in "Electrons", "Holes":
        CreateSolution("mos", "silicon", carrier)
        devsim.set_node_values(**SILICON, name=carrier, init_from=f"Intrinsic{carrier}")
    physics.CreateSiliconDriftDiffusion("mos", "silicon")
    for contact in OHMIC:
        physics.CreateSiliconDriftDiffusionAtContact("mos", "silicon", contact)


def bias(contact: str, volts: float) -> None:
    devsim.set_parameter(device="mos", name=physics.GetContactBiasName(contact), value=volts)


def solve() -> int:
    """Converge the updates to 1e-6, and count the iterations."""
    report = devsim.solve(
        type="dc", absolute_error=1e30, relative_error=1e-6, maximum_iterations=50, info=True
    )
    if not report["converged"]:
        raise SystemExit("DEVSIM did not converge")
    return len(report["iterations"])


def extrapolate(before: list[np.ndarray]) -> list[np.ndarray]:
    """Repeat the last step in the potential and the logarithms of the densities."""
    places = [{"device": "mos", "region": region, "name": name} for region, name in UNKNOWNS]
    now = [np.array(devsim.get_node_model_values(**place)) for place in places]
    for place, new, old in zip(places, now, before, strict=False):
        guess = 2 * new - old if place["name"] == "Potential" else new * new / old
        devsim.set_node_values(**place, values=guess)
    return now


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="JSON file for the currents")
    parser.add_argument("--refine", type=int, default=1)
    parser.add_argument("--predict", action="store_true")
    arguments = parser.parse_args()
    if (solver := devsim.get_parameter(name="direct_solver")) != "mkl_pardiso":
        raise SystemExit(f"DEVSIM is using the solver '{solver}' instead of MKL Pardiso")
    build_mesh(arguments.refine)
    set_up_poisson()
    iterations = solve()
    set_up_carriers()
    bias("drain", DRAIN)
    currents, before = [], []
    for gate in GATES:
        bias("gate", gate + GATE_OFFSET)
        iterations += solve()
        parts = (
            devsim.get_contact_current(device="mos", contact="drain", equation=equation)
            for equation in (physics.ece_name, physics.hce_name)
        )
        currents.append(WIDTH * sum(parts))
        if arguments.predict:
            before = extrapolate(before)
    columns = {"vgg": GATES.tolist(), "i(vdd)": [-current for current in currents]}
    arguments.output.write_text(json.dumps({"columns": columns, "iterations": iterations}))


if __name__ == "__main__":
    main()
