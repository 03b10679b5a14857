"""`dsim new`, lengths that come from the transistor, and the resistance of contacts."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from command_line import MOSFET
from command_line import dsim as command
from sample_decks import marked, refusal

import dsim
from dsim.deck.templates import KINDS, template_text
from dsim.deck.templates.generations import GENERATIONS
from dsim.device.gating import find_channel
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY, thermal_voltage
from dsim.physics.narrowing import gap_narrowing, total_gap_narrowing

pytestmark = pytest.mark.filterwarnings(
    "error::dsim.DsimWarning", "ignore:.*too coarse for quantum"
)
BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "automesh.py"))


def coarse(kind, **settings):
    return dsim.new(kind, **settings).varied(models={"automesh": 0.5})


@pytest.mark.parametrize("kind", KINDS)
def test_the_command_writes_the_deck_that_python_makes(kind, tmp_path, capsys):
    settings = ["--set", "length=0.25", "--set", "tox=0.004", "nsub=2e17", "vdd=1.5"]
    assert command("new", kind, *settings, "-o", tmp_path / "new") == 0
    deck = dsim.read_deck(tmp_path / "new" / f"{kind}.cir")
    assert deck == dsim.new(kind, length=0.25, tox=0.004, nsub=2e17, vdd=1.5)
    assert deck.transistor().name == "m1" and deck.analyses[0].sweeps[0].source == "vg"
    assert abs(deck.analyses[0].sweeps[0].values[-1]) == pytest.approx(1.5)
    assert all(
        low <= deck.parameter_values[name] <= high for name, (low, high) in deck.free.items()
    )
    printed = capsys.readouterr().out
    assert "gate length 250 nm" in printed and "equivalent oxide 4 nm" in printed


def test_check_finds_the_junctions_where_they_were_asked_for(tmp_path, capsys):
    dsim.new("pmos", tmp_path, length=1, xj=0.3, overlap=0.05, extension_share=0.4, nsub=5e16)
    assert command("check", tmp_path / "pmos.cir") == 0
    printed = capsys.readouterr().out
    assert "p-channel; gate length 1 um, channel length 900" in printed
    assert "source 300 nm" in printed and "5e16 cm^-3 n-type" in printed and "nodes" in printed


def test_an_edited_deck_is_not_lost(tmp_path):
    assert command("new", "moscap", "-o", tmp_path, "-q") == 0
    (tmp_path / "moscap.cir").write_text("mine")
    assert command("new", "moscap", "-o", tmp_path, "-q") == 0
    assert any(path.read_text() == "mine" for path in tmp_path.glob("moscap*"))


@pytest.mark.parametrize("seed", range(15))
def test_random_devices_are_what_was_asked_for(seed):
    kind, settings = BENCHMARK["random_device"](seed)
    device = dsim.new(kind, **settings).transistor().device
    assert np.prod(device.mesh.shape) <= 2500
    assert not device.models.confined or device.mesh.y[device.mesh.y > 0][0] < 5e-4
    if kind != "moscap":
        channel = find_channel(device)
        assert channel.gate_length == pytest.approx(settings["length"])
        assert channel.gate.oxide == pytest.approx(settings["tox"])
        assert channel.polarity == (-1 if kind == "pmos" else 1)


@pytest.mark.parametrize("seed", [4, 25])
def test_the_mesh_meets_its_targets(seed):
    kind, settings = BENCHMARK["random_device"](seed)
    assert BENCHMARK["errors"](dsim.new(kind, **settings), (2,)).met


def test_gap_narrowing_from_all_dopants_has_no_dip_at_a_junction():
    donors = np.geomspace(1e16, 1e21, 101)
    crossing = total_gap_narrowing(dsim.SILICON, donors, np.full(101, 1e19))
    assert crossing.min() > gap_narrowing(dsim.SILICON, np.array(1e19))
    for sign, pure in (1, (donors, 0 * donors)), (-1, (0 * donors, donors)):
        expected = gap_narrowing(dsim.SILICON, sign * donors)
        assert total_gap_narrowing(dsim.SILICON, *pure) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["length", "xj"])
def test_the_current_is_smooth_at_steps_of_a_thousandth(name):
    deck = coarse("nmos", length=0.09)
    values = deck.parameter_values[name] * (1 + 1e-3 * np.arange(5))
    devices = [deck.varied(params={name: value}).transistor().device for value in values]
    currents = [dsim.solve(device, gate=0.3, drain=0.05)["id(m1)"][0] for device in devices]
    steps = np.diff(np.log(currents))
    assert abs(np.diff(steps)).max() < 0.02 * abs(steps).min()


def test_a_long_uniform_transistor_has_the_threshold_of_the_textbook():
    deck = coarse("nmos", length=10, tox=0.02, nsub=5e16, workfunction=4.1, dit="off")
    transfer = dsim.sweep(deck.transistor().device, gate=np.linspace(0, 2, 21), drain=0.01)
    kt, oxide = thermal_voltage(300.15), 3.9 * VACUUM_PERMITTIVITY / 2e-6
    fermi = kt * math.log(5e16 / dsim.SILICON.intrinsic_density(300.15))
    bending = 2 * fermi + np.array([0, 4 * kt])  # the tangent meets zero a few kT/q past 2 phi_F
    flat_band = 4.1 - dsim.SILICON.intrinsic_level(300.15) - fermi
    depleted = np.sqrt(2 * CHARGE * 11.7 * VACUUM_PERMITTIVITY * 5e16 * bending)
    current, gate = transfer["id(m1)"], transfer["vg"]
    slope = np.gradient(current, gate)
    threshold = (gate - current / slope)[slope.argmax()]
    low, high = flat_band + bending + depleted / oxide
    assert low < threshold < high


def test_the_180_nm_transistor_is_like_those_of_its_time():
    deck = coarse("nmos")
    figures = dsim.figures_of_merit(deck, dsim.run(deck))
    assert 0.35 < figures["vth"] < 0.55 and 75 < figures["swing"] < 95
    assert 450e-6 < figures["ion"] < 750e-6 and figures["ioff"] < 1e-10


def test_halos_raise_the_threshold_of_a_short_channel():
    def squares_current(length, **settings):
        deck = coarse("nmos", tox=0.0036, length=length, **settings)
        return length * dsim.solve(deck.transistor().device, gate=0.2, drain=0.05)["id(m1)"][0]

    assert squares_current(0.2) < squares_current(2) < squares_current(0.2, halo="off")


def test_every_generation_is_found_by_its_own_length_and_oxide():
    for generation in GENERATIONS:
        by_length = template_text("nmos", {"length": generation.length}).splitlines()
        assert by_length[2:] == template_text("nmos", {"tox": generation.tox}).splitlines()[2:]


@pytest.mark.parametrize(
    ("kind", "settings", "cause"),
    [
        ("nmoss", {}, "did you mean 'nmos'"),
        ("nmos", {"lenght": 1}, "did you mean 'length'"),
        ("nmos", {"length": "180n"}, "write 0.18"),
        ("nmos", {"length": -1}, "lies between"),
        ("nmos", {"length": "0,18"}, "decimal point"),
        ("nmos", {"length": "nan"}, "not a number"),
        ("nmos", {"tox": 4}, "lies between 0.0004 and 0.5 um"),
        ("nmos", {"nsub": 1e23}, "lies between"),
        ("nmos", {"overlap": 0.1}, "leaves no channel"),
        ("nmos", {"gate": "gold"}, "poly or metal"),
        ("nmos", {"gate": "metal", "npoly": 1e20}, "has no npoly"),
        ("soi", {"halo": 1e18}, "has no halo"),
    ],
)
def test_nonsense_is_refused_and_nothing_is_written(kind, settings, cause, tmp_path):
    with pytest.raises(dsim.InputError, match=cause):
        dsim.new(kind, tmp_path, **settings)
    assert not list(tmp_path.iterdir())


ANY_LENGTH = """one model for all lengths
.param len=1 drain={len+0.4}
.model n numos lparam=len
+ xmesh 1 -0.4 xmesh 3 0 xmesh 9 {len} xmesh 11 {drain}
+ ymesh 1 -0.02 ymesh 2 0 ymesh 6 0.008 ymesh 9 0.1 ymesh 13 0.8
+ oxide 3 9 1 2 silicon 1 11 2 13
+ unif -5e16 -1 9 0 1 unif 1e19 -1 0 0 0.1 unif 1e19 {len} 9 0 0.1
+ contact 10 11 2 2 contact 3 9 1 1 contact 1 2 2 2 contact 1 11 13 13
vd d 0 0.1
m1 d d 0 0 n w=1u l=2u
m2 d d 0 0 n l=2000n w=3u
m3 d d 0 0 n w=1u
.subckt cell a l=3u
m1 a a 0 0 n w={l} l=l
.ends
x1 d cell
"""


def test_one_model_serves_all_lengths():
    deck = dsim.parse_deck(ANY_LENGTH)
    assert [t.length for t in deck.transistors] == [2e-6, 2e-6, 1e-6, 3e-6]
    assert [t.device.mesh.x[-1] for t in deck.transistors] == pytest.approx([2.4, 2.4, 1.4, 3.4])
    assert deck.transistors[0].device is deck.transistors[1].device
    varied = deck.varied(params={"m1.l": 0.5e-6, "x1.m1.l": "4u", "len": 1.5})
    assert [t.length for t in varied.transistors] == [0.5e-6, 2e-6, 1.5e-6, 4e-6]


def test_slips_of_the_length_are_refused():
    error = refusal(ANY_LENGTH.replace("l=2u", "l=0.18"))
    assert "in metres" in error.cause and marked(error) == "0.18"
    unset = ANY_LENGTH.replace(".param len=1 drain={len+0.4}", "").replace("{drain}", "{len+1}")
    assert "give it l=" in refusal(unset).cause
    assert "needs the name" in refusal(ANY_LENGTH.replace("lparam=len", "lparam=2")).cause
    assert "no such transistor" in refusal(MOSFET, params={"m1.l": 1e-6}).cause


def test_a_fixed_model_still_ignores_the_length():
    with pytest.warns(dsim.DsimWarning, match="has no effect"):
        given = dsim.parse_deck(MOSFET.replace("w=1u", "w=1u l=5u"))
    assert given == dsim.parse_deck(MOSFET) and given.transistor().length is None


def test_a_contact_s_resistance_acts_as_a_resistor_beside_the_device():
    analyses = ".op\n.ac lin 1 1g 1g\n.ic v(x)=1\n.tran 1n 2n\nrx g x 1k\ncx x 0 1p\n"
    circuit = MOSFET.replace("w=1u", "w=2u").replace("vg g 0 2", "vg g 0 2 ac 1") + analyses
    inside = circuit.replace("1 2 2 2", "1 2 2 2 resistance 4000") + ".options cvfreq=1g\n"
    outside = circuit.replace("d g 0 0", "d g s 0") + "rs s 0 2000\n"
    ours, theirs = (dsim.run(dsim.parse_deck(text)) for text in (inside, outside))
    for analysis in ours:
        for column in "id(m1)", "i(vd)":
            assert ours[analysis][column] == pytest.approx(theirs[analysis][column], rel=1e-5)
    assert [name for name in ours["ac"] if name.startswith("v(")] == ["v(d)", "v(g)", "v(x)"]
    storage = theirs["ac"]["ig(m1)"].imag / (2e9 * math.pi)
    assert ours["op"]["cgg(m1)"] == pytest.approx(storage, rel=1e-5, abs=0)


def test_damage_holds_no_charge_and_an_offset_keeps_the_overlap():
    def channel(**settings):
        return find_channel(dsim.new("nmos", length=0.5, **settings).transistor().device)

    plain, damaged, graded = channel(), channel(damage=1e18), channel(extension_offset=0.05)
    assert damaged.surface_doping == pytest.approx(plain.surface_doping, rel=1e-3)
    assert [damaged.length, graded.length] == pytest.approx([plain.length] * 2, rel=0.01)


@pytest.mark.parametrize("name", ["pile", "damage", "halo"])
def test_the_mesh_does_not_jump_as_a_profile_appears(name):
    deck = dsim.new("nmos")
    without, faint = (deck.varied(params={name: n}).transistor().device.mesh for n in (0, 1e11))
    assert faint.x == pytest.approx(without.x, abs=1e-6)
    assert faint.y == pytest.approx(without.y, abs=1e-6)
