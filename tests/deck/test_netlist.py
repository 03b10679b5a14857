import cmath
import math

import pytest
from sample_decks import CIDER, CODECS, changed, marked, quietly, refusal

from dsim.deck import parse_deck
from dsim.errors import DsimWarning
from dsim.netlist import Transient
from dsim.netlist.waveforms import PiecewiseLinear, Pulse, Sine

RC = "title\nv1 in 0 1\nr1 in out 1k\nc1 out gnd 1n\n"
MODEL = CODECS[CODECS.index(".model") :]


@pytest.mark.parametrize(
    ("text", "dc", "ac", "waveform"),
    [
        ("", 0, 0, None),
        ("dc=2 ac", 2, 1, None),
        ("3 ac 2 90", 3, cmath.rect(2, math.pi / 2), None),
        ("pulse(1 2)", 1, 0, Pulse(1, 2)),
        ("dc 5 pulse(0,1,1n,2n,3n,4n,1u)", 5, 0, Pulse(0, 1, 1e-9, 2e-9, 3e-9, 4e-9, 1e-6)),
        ("pwl(0,2 1n,5)", 2, 0, PiecewiseLinear((0, 1e-9), (2, 5))),
        ("sin(1 2 1k 0 0 90)", 3, 0, Sine(1, 2, 1e3, phase=90)),
    ],
)
def test_sources(text, dc, ac, waveform):
    source = quietly(changed(RC, "in 0 1", f"in 0 {text}")).sources[0]
    assert (source.dc, source.ac, source.waveform) == (dc, ac, waveform)


def test_sweeps_are_clean_decimals_in_either_direction():
    deck = quietly(RC + "i1 out 0\n.dc v1 {0.1+0.2} 0.75 0.1 i1 0.3 0 -0.1\n.dc v1 0 -1 0.5")
    assert [sweep.values for dc in deck.analyses for sweep in dc.sweeps] == [
        (0.3, 0.4, 0.5, 0.6, 0.7),
        (0.3, 0.2, 0.1, 0),
        (0, -0.5, -1),
    ]


@pytest.mark.parametrize(
    ("sweep", "frequencies"),
    [
        ("dec 1 1k 1meg", [1e3, 1e4, 1e5, 1e6]),
        ("dec 2 1 50", [1, 3.684031, 13.57209, 50]),  # as ngspice prints them
        ("oct 1 1 10", [1, 2, 4, 8]),
        ("lin 3 0 10", [0, 5, 10]),
        ("dec 5 7 7", [7]),
    ],
)
def test_frequencies(sweep, frequencies):
    assert quietly(f"{RC}.ac {sweep}").analyses[0].frequencies == pytest.approx(frequencies)


def test_options_and_initial_conditions():
    deck = quietly(
        RC + ".tran 1n 1u 0 2n uic\n.ic v(out)=0.5\n.nodeset v(in)=1 v(out)=2\n"
        ".options acct bypass=0 method=gear reltol=1e-4 tnom=25 cvfreq=1k\n.temp 100"
    )
    assert deck.analyses == (Transient(1e-9, 1e-6, 0, 2e-9, True),)
    assert (deck.initial, deck.nodeset) == ({"out": 0.5}, {"in": 1, "out": 2})
    options = deck.options
    assert (options.temperature, options.nominal_temperature) == (373.15, 298.15)
    assert (options.reltol, options.cv_frequency) == (1e-4, 1e3)


def test_subcircuits_are_flattened_with_their_parameters():
    deck = quietly(
        """title
        .global supply
        .param scale=2 r=7
        v1 supply 0 1
        x1 out pair r={scale*1k}
        .subckt pair a params: r=1 double={2*r}
        r1 a mid {double}
        x2 mid single
        .ic v(mid)=1
        .ends
        .subckt single b r={r+1}
        r1 b supply {r}
        .ends single
        """
    )
    assert [(p.name, p.nodes, p.value) for p in deck.passives] == [
        ("x1.r1", ("out", "x1.mid"), 4000),
        ("x1.x2.r1", ("x1.mid", "supply"), 2001),
    ]
    assert deck.initial == {"x1.mid": 1}


def test_transistors_share_a_device_unless_its_parameters_differ():
    model = changed(MODEL, "-3e16", "{-doping}")
    calls = "x1 d cell\nx2 d cell w=2u\nx3 d cell doping=1e17"
    deck = quietly(
        f"title\nv1 d 0 1\n{calls}\n.subckt cell d w=1u doping=1e16\n"
        f"n1 d d 0 0 nch width={{w}} m=3\n{model}.ends"
    )
    first, second, third = deck.transistors
    assert first.device is second.device
    assert third.device.dopings[0].concentration == -1e17
    assert second.width == pytest.approx(6e-6)


def test_printed_quantities():
    deck = quietly(
        CODECS + ".ac lin 1 1 1\n.PRINT DC V(d, g) ID(M1) gm(m1)\n.plot dc i(vd) (0,5) v(d,g)\n"
        ".save all g vg#branch\n.print ac vdb(d)"
    )
    assert deck.printed == {
        "dc": ("v(d,g)", "id(m1)", "gm(m1)", "i(vd)", "v(g)", "i(vg)"),
        "ac": ("v(g)", "i(vg)", "vdb(d)"),
    }
    assert deck.options.cv_frequency == 1e6


def test_a_control_block_gives_its_analyses_and_says_what_is_skipped():
    with pytest.warns(DsimWarning) as caught:
        deck = parse_deck(RC + ".control\nop\nalter r1=2k\ntran 1n 1u\nplot v(out)\nquit\n.endc")
    assert [analysis.kind for analysis in deck.analyses] == ["op", "tran"]
    assert "results will differ" in str(caught[-1].message)
    assert "skipped in this .control block: plot" in str(caught[0].message)


def test_an_unused_model_is_not_read():
    assert quietly(RC + ".model q npn bf=100\n.model x numos\n+ nonsense").transistors == ()


@pytest.mark.parametrize(
    ("line", "word", "cause"),
    [
        ("j1 a b c njf", "j1", "JFET"),
        ("R1 in 0 1k", "R1", "already defined at <deck>:3"),
        ("r2 in 0 1,5k", "5k", "decimal point"),
        ("r2 in 0 1k ac=2k", "ac", "unsupported"),
        ("v2 a 0 pulse(0 2,5 1n 1n)", "5", "decimal point"),
        ("v2 a 0 pwl(1 0 0 1)", "pwl", "must increase"),
        ("v2 a 0 sffm(0 1)", "sffm", "not supported"),
        ("m1 in in 0 nch w=1u", "nch", "nodes for drain, gate"),
        ("m1 in in 0 0 q\n.model q nmos", "nmos", "only the numerical models"),
        ("x1 in loop\n.subckt loop a\nx1 a loop\n.ends", "loop", "contains itself"),
        (".subckt open a", ".subckt", "no .ends"),
        (".dc v1 0 1 0", "0", "step is zero"),
        (".dc v1 0 1 1e-12", "1e-12", "limit"),
        (".dc v11 0 1 1", "v11", "did you mean 'v1'"),
        (".dc v1 0 1 1 v1 0 1 1", "v1", "swept twice"),
        (".ac dec 1e6 1 1g", "1g", "limit"),
        (".tran 1n 2,5u", "5u", "decimal point"),
        (".trans 1n 1u", ".trans", "did you mean '.tran'"),
        (".noise v(out) v1 dec 1 1 10", ".noise", "not supported"),
        (".options tmep=100", "tmep", "did you mean 'temp'"),
        (".options scale=1u", "scale", "not supported"),
        (".temp -300", "-300", "outside the range"),
        (".ic v(otu)=1", "otu", "did you mean 'out'"),
        (".print dc v(otu)", "v(otu)", "did you mean 'out'"),
        (".print dc vdb(out)", "vdb(out)", "belongs to ac"),
        ("v2 in mid 1\nl1 mid 0 1n", "l1", "v2, v1, l1"),
        ("c2 out lost 1p", "c2", "node 'lost' is floating"),
        ("i1 lost 0 1\n.tran 1n 1u uic", "i1", "node 'lost' is floating"),
    ],
)
def test_bad_netlists_are_marked(line, word, cause):
    error = refusal(RC + line)
    assert marked(error) == word
    assert cause in error.cause


def test_a_gate_gives_no_dc_path_but_a_drain_does():
    assert quietly(changed(CODECS, "m1 d", "m1 open")).transistors[0].nodes[0] == "open"
    floating = changed(CODECS, "m1 d g", "m1 d open")
    assert "'open' is floating" in refusal(floating).cause
    assert quietly(changed(floating, ".dc vg 0 1 0.5", ".tran 1n 1u uic")).analyses[0].uic


def test_subcircuits_that_multiply_are_stopped(monkeypatch):
    monkeypatch.setattr("dsim.deck.text.limits.ELEMENTS", 1000)
    levels = (f".subckt s{k} a\nx1 a s{k + 1}\nx2 a s{k + 1}\n.ends\n" for k in range(25))
    assert "limit" in refusal(f"{RC}x1 in s0\n{''.join(levels)}.subckt s25 a\n.ends").cause


def test_sweeps_are_limited_together(monkeypatch):
    monkeypatch.setattr("dsim.deck.text.limits.POINTS", 20)
    assert refusal(RC + ".dc v1 0 1 0.1\n" * 9).origin.line == 8


def test_overrides():
    text = changed(CODECS, "w=10u", "w={wide}\n.param unit=1u wide={10*unit}")
    text = changed(text, "surfmob", "surfmodel=lombardi")
    deck = quietly(text, params={"UNIT": "2u", "vd": 5}, temperature=125, refine=2)
    assert deck.transistors[0].width == pytest.approx(2e-5)
    assert (deck.sources[0].dc, deck.options.temperature) == (5, 398.15)
    assert deck.transistors[0].device.mesh.shape == (21, 17)
    assert "did you mean 'wide'" in refusal(text, params={"wid": 1}).cause
    assert "decimal point" in refusal(text, params={"vd": "0,5"}).cause
    changes = (
        {},
        {"params": {"vd": 1}},
        {"models": {"srh": True}},
        {"temperature": 0},
        {"refine": 2},
    )
    assert len({quietly(text, **change).digest for change in changes}) == len(changes)


def test_transistors_may_set_the_temperature_only_together():
    hot = changed(changed(CIDER, "w=10u", "w=10u temp=100"), "transmob", "surfmodel=lombardi")
    assert quietly(hot).options.temperature == 373.15
    assert "different temp" in refusal(hot + "m2 d g 0 0 nch w=1u").cause
