"""One small case of each kind of difficulty that random transistors show."""

import numpy as np
import pytest
from transistors import currents, mosfet, operate, sweep

USUAL = {"concmob": True, "fieldmob": True, "srh": True}
CASES = {
    "a cold equilibrium": (mosfet(4, 0.0014, 1.4e17, **USUAL), (0.4, 0, 0, -0.3), 77),
    "a cold floating body": (mosfet(1, 0.01, 1e18, film=0.15, **USUAL), (1.5, 0.7, 0, 0), 77),
    "holes cut off from the bulk": (mosfet(0.05, 0.003, 1e14), (0.5, -2, 0, -1), 77),
    "long cells on thin rows": (
        mosfet(45, 0.0043, 3.4e17, -1, film=0.025, surfmodel="local", **USUAL),
        (1.7, -0.6, 0, -0.7),
        500,
    ),
    "the current's direction on thin rows": (
        mosfet(23, 0.036, 1e15, surfmodel="local", reference="current", **USUAL),
        (0.56, 20, 0, 0),
        305,
    ),
    "a reversed normal field": (
        mosfet(0.056, 0.096, 8.5e16, -1, surfmodel="hybrid", concmob=True, srh=True),
        (-8, 10.5, 0, 20.5),
        77,
    ),
    "a forward-biased drain": (mosfet(auger=True, bgn=True, **USUAL), (-1, 2, 0, 0), 500),
}


@pytest.mark.parametrize("name", CASES)
def test_the_currents_do_not_depend_on_the_path(name):
    device, bias, temperature = CASES[name]
    straight = currents(operate(device, bias, temperature=temperature))
    detour = sweep(device, bias, "vg", [bias[1] + 1, bias[1]], temperature=temperature)
    ends = np.array([detour[f"i{terminal}(m1)"][-1] for terminal in "dgsb"])
    assert abs(ends - straight).max() < 1e-4 * abs(straight).max()


@pytest.mark.parametrize("temperature", [77, 300])
def test_a_floating_body_balances_its_two_junctions(temperature):
    """Without generation, the holes that the drain gives off are those that the source takes."""
    device = mosfet(1, 0.01, 1e18, film=0.15)
    point = operate(device, (1, 0, 0, 0), temperature=temperature)
    level = point.fields()["m1"]["hole_fermi_potential"][len(device.mesh.x) // 2, 9]
    assert 0.2 < level / (8.617e-5 * temperature) < 2  # ln 2 between equal junctions


#: Under the published form of `reference=current`, these reached no solution or one that depended
#: on the route. The last does so too if Newton's method does not confirm its convergence.
TURNING = [
    (
        (0.0329, 0.00113, 1.68e17, 1),
        "local edge fieldmob tempmob srh conctau bgn",
        (0.202, 0.451, 0, 0),
        442,
    ),
    (
        (0.0479, 0.0723, 2.9e15, -1),
        "lombardi cell concmob tempmob srh conctau bgn",
        (-13.297, 1.517, 0, -0.157),
        146,
    ),
    (
        (49.4, 0.0122, 2.68e15, 1, 0.0137),
        "local edge fieldmob tempmob srh conctau auger bgn",
        (-6.046, -0.408, 0, -1.83),
        500,
    ),
    (
        (0.0657, 0.0184, 1.12e16, -1, 0.0735),
        "lombardi edge concmob conctau bgn",
        (10.07, 14.116, 0, 5.382),
        136,
    ),
    (
        (0.0838, 0.00436, 1.52e14, 1),
        "local edge fieldmob tempmob srh conctau auger",
        (0.857, 3.064, 0, 0.856),
        184,
    ),
    (
        (19.5, 0.00197, 1.01e16, -1, 0.104),
        "lombardi cell concmob fieldmob tempmob srh conctau",
        (0.281, 0.208, 0, -0.09),
        135,
    ),
    (
        (45.8, 0.0726, 1.6e16, -1),
        "total_field edge concmob fieldmob tempmob srh conctau auger",
        (0.046, -23.352, 0, 0),
        500,
    ),
]


@pytest.mark.filterwarnings("ignore::dsim.errors.DsimWarning")
@pytest.mark.parametrize(("structure", "words", "bias", "temperature"), TURNING)
def test_the_current_as_reference_has_one_solution(structure, words, bias, temperature):
    law, sampling, *switches = words.split()
    models = {"surfmodel": law, "sampling": sampling} | dict.fromkeys(switches, True)
    device = mosfet(*structure, reference="current", **models)
    straight = currents(operate(device, bias, temperature=temperature))
    detour = sweep(device, bias, "vd", [0, bias[0]], temperature=temperature)
    ends = np.array([detour[f"i{terminal}(m1)"][-1] for terminal in "dgsb"])
    assert abs(ends - straight).max() < 1e-5 * abs(straight).max()


@pytest.mark.parametrize(
    ("structure", "bias", "temperature"),
    [
        ((34.6, 0.00194, 1.77e18), (1.053, 1.459, 0, 0), 405),
        ((45.5, 0.00434, 3.39e17, -1, 0.0251), (1.496, 3.355, 0, 2.211), 243),
    ],
)
def test_ionisation_beside_a_long_dense_layer(structure, bias, temperature):
    """There the errors of an unfinished iteration are currents, and they ionise."""
    device = mosfet(*structure, avalanche=True, **USUAL)
    straight = currents(operate(device, bias, temperature=temperature))
    detour = sweep(device, bias, "vd", [0, bias[0]], temperature=temperature)
    assert detour["id(m1)"][-1] == pytest.approx(straight[0], rel=1e-4, abs=0)


@pytest.mark.filterwarnings("ignore::dsim.errors.DsimWarning")
@pytest.mark.parametrize(
    ("structure", "models", "bias", "temperature"),
    [
        ((0.437, 0.0254, 7.09e17, -1), {"surfmodel": "hybrid"}, (-1.5, 0.45, 0, -0.08), 77),
        (
            (1.6, 0.0684, 2.48e18, -1),
            {
                "surfmodel": "darwish",
                "concmob": True,
                "bgn": True,
                "quantum": "both",
                "dit": 8.26e12,
            },
            (-5, 7.024, 0, 0),
            133,
        ),
    ],
)
def test_tunnelling_in_the_cold(structure, models, bias, temperature):
    """It is many decades faster than the few carriers can leave."""
    device = mosfet(*structure, btbt=True, fieldmob=True, tempmob=True, **models)
    straight = currents(operate(device, bias, temperature=temperature))
    detour = sweep(device, bias, "vd", [0, bias[0]], temperature=temperature)
    assert detour["id(m1)"][-1] == pytest.approx(straight[0], rel=1e-5, abs=0)


def test_ionisation_by_confined_carriers_in_the_cold():
    """Where they tunnel, they are decades denser than the classical ones, and as much slower."""
    models = dict.fromkeys(["tempmob", "auger", "bgn", "avalanche", "quantum"], True)
    device = mosfet(0.0666, 0.0198, 2e18, -1, sampling="cell", dit=6.62e11, **USUAL, **models)
    result = sweep(device, (0, -2.7, 0, 0), "vd", [-1, -1.2], temperature=77)
    assert result["id(m1)"][1] < result["id(m1)"][0] < 0
    assert result.statistics.newton_iterations < 1000
