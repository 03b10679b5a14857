"""Corners of the netlist language. Unless a test says otherwise, values are ngspice 39's."""

import math
import warnings

import pytest
from sample_decks import CIDER, CODECS, changed, device_of, quietly, refusal

from dsim.analysis import Simulation
from dsim.deck import parse_deck
from dsim.output.rawfile import write_rawfile

LOAD = "t\nr1 a 0 1\n.op\n"
CELL = ".subckt s n p=1 q=2\nv1 n 0 {q}\n.ends\n"
NESTED = """.subckt i n\nv1 n 0 1\n.ends\n.subckt m n\nx1 n i\n.ends
.subckt o n\n.subckt i n\nv1 n 0 2\n.ends\nx1 n m\n.ends\nx1 a o"""


def read(text, warning=""):
    """The deck. Its warnings must all hold this text; without one, there must be none."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        deck = parse_deck(text)
    messages = [str(w.message) for w in caught]
    assert {warning in message for message in messages} == ({True} if warning else set()), messages
    return deck


def run(deck):
    return Simulation(deck).run(deck.analyses[0], "none")


@pytest.mark.parametrize(
    ("expression", "value", "warning"),
    [
        ("1?2:3", 2, ""),
        ("0?1:0?2:3", 3, ""),
        ("0?1/0:2", 2, ""),
        ("1+2<4", 1, ""),
        ("3>2>1", 0, ""),
        ("(2<>3)+(2!=2)+(2<=2)+(1>=2)", 2, ""),
        ("2==2&&3>4", 0, ""),
        ("1||0&&0", 1, ""),
        ("!0+1", 2, ""),
        ("7\\2", 3, ""),
        ("sqr(3)+ternary_fcn(0,1,2)", 11, ""),
        ("asinh(1)+arctan(1)", 0.8813736 + 0.7853982, ""),
        ("-2**2+pow(-2,3)+(-2)^2+2**-1", -7.5, ""),
        ("2**3**2", 64, "add parentheses"),
        # Here ngspice sets traps, and gives 0.343, 18 and 1e-3.
        ("(-0.7)**3", -0.343, "ngspice drops the sign"),
        ("2*-3**2", -18, "ngspice drops it"),
        ("1mil", 25.4e-6, "takes it for milli"),
    ],
)
def test_expressions(expression, value, warning):
    deck = read(f"{LOAD}.param p={{{expression}}}\nv1 a 0 {{p}}", warning)
    assert deck.sources[0].dc == pytest.approx(value)


@pytest.mark.parametrize(
    ("lines", "volts", "warning"),
    [
        ("v1 a 0 \\\\\n 2", 2, ""),
        ("v1 a 0 1\n* a remark that ends so \\\\\nr2 a 0 1", 1, ""),
        (".param p=1\n+ +2 q=p==3\nv1 a 0 {p+q}", 4, ""),
        ("v1 a 0 {1 +\n+ 2}", 3, ""),
        (".func f(x, y) = {2*x+y+k}\n.func idle(x) {u(x)}\n.param k=1\nv1 a 0 {f(2,3)}", 8, ""),
        ("v1 a 0 1\n;v2 b 0\n+ dc 3", 1, "comments out the + lines"),
        ("v1 a 0\n; ngspice would lose the value\n+ dc 3", 3, "ngspice needs *"),
        ("v1 a 0\n; v1 drives the load\n+ dc 3", 3, "ngspice needs *"),
        ("i1 0 a 1\nr2 a 0\n; r2 was 5 before\n+ 1", 0.5, "ngspice"),
        ("v1 a 0 1 dc 3", 1, "two DC values"),
        ("v1 a 0 dc 1 dc 3 distof1 1", 3, "two DC values"),
        ("v1 a 0 dc ac 1\n.options gmin=1e-6", 0, "gmin is ignored"),
        ("v1 a 0 1\n+ .end\nNotes.", 1, ""),
        ("i1 0 a 1 m=2", 2, ""),
        ("i1 0 a 1\nr2 a 0 1 tc1=0.01 tc2=1e-4\n.temp 127", 0.75, ""),
        ("i1 0 a 1\nr2 a 0 1 tc=0.01 1e-4 dtemp=100", 0.75, ""),
        ("i1 0 a 1\nr2 a 0 resistance=1 scale=3 noisy=0", 0.75, ""),
        ("i1 0 a 1\nr2 a 0 0", 9.99001e-4, "1 mohm"),
        (f"{CELL}x1 a s q={{2*p}} p=3", 6, ""),
        (f"{CELL}.param p=7\nx1 a s q={{2*p}}", 2, "the subcircuit's own"),
        (f"{CELL}.param q=7\nx1 a s q={{2*q}}", 14, ""),
        (f"{CELL}.param p=7\nx1 a s p={{p+1}} q={{2*p}}", 16, "the subcircuit's own"),
        (f"{CELL}.param p=7 q=9\nx1 a s p={{q}} q={{p}}", 7, ""),  # ours: ngspice gives 9
        (f"{CELL}x1 a s nf=1 ad='int((nf+1)/2)*w'", 2, "no such parameter: nf, ad"),
        (".subckt s n\ni1 0 n 1\nr1 n 0 1\n.ends\nx1 a s m=3", 0.75, ""),
        (".subckt s n m=1\ni1 0 n 1\n.ends\nx1 a s m=3", 1, ""),
        (".global g\nvg g 0 1\nvb b 0 2\n.subckt s n g\nr1 n g 1\n.ends\nx1 a b s", 0.5, "global"),
        (".subckt s n gnd\nv1 n gnd 2\n.save i(v1)\n.option acct\n.ends\nx1 a 0 s", 2, ""),
        (NESTED, 1, ""),
        ("v1 a 0 1\n*# alter v1=2\n*#### a heading", 2, ""),
        ("v1 a 0 1\n*# op amps come next", 1, "taken as notes"),
        ("i1 0 a 1 m=2\n.control\nalter @i1[dc] = 2\nalter r1 3\nrun\n.endc", 12, ""),
        ("v1 a 0 1\n.control\nrun\nalter v1=2\nrun\n.endc", 1, "results will differ"),
        ("v1 a 0 1\n.control\nalter v1 ac=2\n.endc", 1, "results will differ"),
        ("v1 a 0 1\n.control\nset temp = 20 + 5\n.endc", 1, "results will differ"),
        ("i1 0 a 1\n.end\nr2 a 0 1\n.end", 0.5, "after .end are read"),
        ("i1 0 a 1\n.end\nRemember to change r1 later.\nIt was 2 before.", 1, ""),
        ("i1 0 a 1\n.end\nr1 a 0 2\n.op\n.end", 1, "taken as notes"),  # ngspice fails
    ],
)
def test_netlists(lines, volts, warning):
    assert run(read(LOAD + lines, warning))["v(a)"][0] == pytest.approx(volts)


@pytest.mark.parametrize(
    ("lines", "celsius", "warning"),
    [
        (".temp 100\n.options temp=27", 100, ""),
        (".temp 100\n.options temp=50", 100, "overrules the 50 C"),
        (".temp 50\n.control\nset noaskquit temp=70\nop\n.endc", 70, ""),
        (".control\noption temp=70\nop\n.endc\n.temp 50", 70, ""),
        (".control\nop\nset noaskquit temp=70\nop\n.endc", 27, "results will differ"),
    ],
)
def test_temperatures(lines, celsius, warning):
    assert read(LOAD + lines, warning).options.temperature == pytest.approx(celsius + 273.15)


def test_what_a_device_line_asks_in_vain_is_warned_of():
    read(changed(CODECS, "w=10u", "w=10u off"), "off has no effect")
    read(changed(CODECS, "w=10u", "w=10u nf=2"), "all fingers together")
    own = changed(CODECS, "w=10u", "w=10u temp=27")
    read(changed(own, "vg 0 1 0.5", "temp 20 30 10"), "temp is overruled")


def test_a_control_block_may_follow_the_end():
    deck = read("t\nv1 a 0 1\nr1 a 0 1\n.end\nSome notes.\n.control\ntran 1 2\nquit\n.endc")
    assert [analysis.kind for analysis in deck.analyses] == ["tran"]


@pytest.mark.parametrize(
    ("line", "is_title"),
    [
        ("xload a s", False),
        ("Rload a 0 value", False),
        ("e1 b 0 a 0 2", False),
        ("Xor gate with an s cell", True),
        ("Resistor a 0 test", True),
    ],
)
def test_the_first_line_after_a_blank_one(line, is_title):
    rest = ".subckt s n\nr1 n 0 1\n.ends\nv1 a 0 1\nr1 a b 1\n.param value=1"
    assert (
        read(f"\n{line}\n{rest}", "" if is_title else "blank line is the title").title
        == line * is_title
    )


def test_uic_starts_from_a_nodeset_unless_there_is_an_ic():
    text = "t\nv1 b 0 1\nr1 b a 1\nc1 a 0 1\n.nodeset all=0.3\n.tran 0.1 1 uic\n"
    assert run(read(text))["v(a)"][0] == pytest.approx(0.3)
    assert run(read(text + ".ic v(a)=0.6"))["v(a)"][0] == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("waveform", "samples", "warning"),
    [
        ("pulse(0 1 0 1 1 0 2)", {1.65: 1, 2.45: 0.45, 5.75: 1}, "later versions"),
        ("pulse(0 1 1 1 1)", {1.35: 0.35, 9: 1}, "later versions"),
        ("pwl(0 0 1 1 2 0) r=-1", {1: 1, 3: 0}, ""),
        ("exp(1 3 1 2 5 1)", {1: 1, 3: 3 - 2 / math.e, 7: 1 + 2 / math.e**2 - 2 / math.e**3}, ""),
    ],
)
def test_waveforms(waveform, samples, warning):
    shape = read(f"{LOAD}v1 a 0 {waveform}", warning).sources[0].waveform.within(0.1, 10)
    assert {time: shape.value(time) for time in samples} == pytest.approx(samples)


def test_functions_cannot_run_away(monkeypatch):
    monkeypatch.setattr("dsim.deck.text.limits.CALLS", 1000)
    assert "limit" in refusal(LOAD + ".func f(x) {f(x)}\nv1 a 0 {f(1)}").cause
    doubling = ".func f(x) {x ? f(x-1)+f(x-1) : 1}\n"
    assert quietly(LOAD + doubling + "v1 a 0 {f(4)}").sources[0].dc == 16
    assert "limit" in refusal(LOAD + doubling + "v1 a 0 {f(15)}").cause


@pytest.mark.parametrize(
    "netlist",
    [
        """* Qucs 24.1.0  bench.sch
        .func limit(x, lo, hi) {min(max(x, lo), hi)}
        V1 _net0 0 DC 1 SIN(0 1 1K 0 0 0) AC 1 ACPHASE 0
        R1 _net0 d  1K tc1=0.0 tc2=0.0
        C1 d 0  1N
        V2 g 0 DC {limit(2, 0, 5)}
        EPr1 Pr1 0 d 0 1.0
        MT1 d g 0 0 nch W=10U Ad=0 As=0 Pd=0 Ps=0 Temp=27
        .control
        op
        reset
        exit
        .endc""",
        """.title KiCad schematic
        .save all
        .probe alli
        .probe p(R1)
        .op
        V1 +1V GND DC 1
        R1 +1V d 1k
        V2 /gate GND DC 2 PULSE( 0 1 0 1n 1n 1u 2u ) AC 1 0
        M1 d /gate GND GND nch w=10u
        R2 d unconnected-_R2-Pad2_ 1k""",
        """** sch_path: bench.sch
        **.subckt bench
        V1 net1 GND 1
        R1 net1 d 1k m=1
        V2 g GND 2
        .save i(v2)
        M1 d g GND GND nch w=10u nf=1 ad=0 as=0 pd=0 ps=0 sa=0 sb=0 sd=0 mult=1 m=1
        **** begin user architecture code
        .options scale=1 savecurrents wnflag=1
        .op
        **.ends
        .GLOBAL GND""",
    ],
    ids=["qucs-s", "kicad", "xschem"],
)
def test_what_schematic_editors_export(netlist):
    model = CODECS[CODECS.index(".model") :]
    plain = run(read(f"t\nv1 p 0 1\nr1 p d 1k\nv2 g 0 2\nm1 d g 0 0 nch w=10u\n.op\n{model}"))
    assert run(read(f"{netlist}\n{model}.END"))["v(d)"] == pytest.approx(plain["v(d)"])


@pytest.mark.parametrize(
    ("written", "meant", "warning"),
    [
        ("doping unif gauss conc=1e15", "doping unif conc=1e15", "uniform counts"),
        ("doping unif p.type n.type conc=1e15", "doping unif p.type conc=1e15", "p.type counts"),
        ("doping unif p.type boron conc=1e15", "doping unif p.type conc=1e15", ""),
        ("doping unif conc=1e14 conc=1e15", "doping unif conc=1e15", "twice"),
        ("doping erfc lat.rotate lat.unif conc=1e15", "doping erfc lat.rotate conc=1e15", "beside"),
        ("contact num=2 workf=4.5\n+ contact num=2", "title none", "replaces the work function"),
        ("contact num=2 n.poly workf=4.5", "contact num=2 workf=4.5", "workfunction counts"),
    ],
)
def test_contradictions_on_cards(written, meant, warning):
    assert read(f"{CIDER}+ {written}", warning).transistor().device == device_of(
        f"{CIDER}+ {meant}"
    )


def test_our_own_parameters_make_none_of_ciders_abbreviations_ambiguous():
    short = changed(CIDER, "interface domain=2 neighbor=1", "i d=2 ne=1")
    assert device_of(short) == device_of(CIDER)


def test_narrowing_for_both_carriers_overrules_what_came_before():
    def narrowing(values, warning):
        deck = read(changed(CIDER, "2 silicon", f"2 silicon {values}"), warning)
        silicon = deck.transistor().device.regions[1].material
        return silicon.electrons.narrowing, silicon.holes.narrowing

    assert narrowing("deg.dp=0.02 deg.dc=0.005", "overrules deg.dp") == (0.005, 0.005)
    assert narrowing("deg.dc=0.005 deg.dp=0.02", "") == (0.005, 0.02)


def test_in_a_rawfile_a_sweep_hides_no_node(tmp_path):
    result = run(read("t\nvin a 0 1\nr1 a vin 1\nr2 vin 0 1\n.dc vin 0 2 1 temp 0 50 50"))
    write_rawfile(tmp_path / "clash.raw", [result])
    header = (tmp_path / "clash.raw").read_bytes().partition(b"Binary")[0].decode()
    assert "\t0\tvin-sweep\tvoltage\n\t1\ttemp\ttemp-sweep\n" in header
    assert "\tv(vin)\tvoltage\n" in header
