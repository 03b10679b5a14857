"""Whatever is done to a deck or a table, the readers give a result or an InputError.

For a longer run: DSIM_MUTATIONS=20000 pytest tests/deck/test_mutations.py
"""

import random
import re
from pathlib import Path

import pytest
from mutations import COUNT, mutated, outcome
from sample_decks import CIDER, CODECS

from dsim.deck import read_deck
from dsim.deck.numos.cider.grammar import CARDS
from dsim.deck.numos.settings import keywords
from dsim.deck.tables import read_table

NGSPICE = Path(__file__).parent / "ngspice"
CIRCUIT = """.param a=2 b={a*(1+sqrt(a))} c='b^2'
.lib parts one
x1 d out cell r={a*1k}
i1 out 0 dc 1u ac 1 45 sin(0 1u 1meg)
v2 p 0 pulse(0 {c} 1n 1n 1n 5n 20n)
v3 q 0 pwl(0 0 1n 1 2n b)
.options temp=50 cvfreq=1k acct
.ic v(out)=1
.print dc v(out,d) gm(m1) i(v2)
.control
ac dec 3 1k 1g
tran 1n 10n 0 1n
.endc
"""
BENCH = """
xload in cell m=2 r={k>1 ? f(k) : 2*r} nf=1
.param k=2
+ +1
.func f(x) {x*k}
.subckt cell a r=1
r1 a 0 {r} tc=1m 1u dtemp=5
.ends
v1 in 0 dc 1 \\\\
 exp(0 1 1n 2n)
;v2 b 0 1
+ ac 1
e1 e 0 in 0 2
f1 e 0 v1 3 m=2
g1 e 0 in 0 1m
h1 h 0 v1 1k
*# alter v1=2
.dc k 1 3 1 temp 0 50 50
.nodeset all=1
.end
.control
set temp=30
op
.endc
"""
FILES = {
    "parts": ".lib one\n.subckt cell a b r=1\nr1 a b {r}\nl1 b c 1n ic=0\nc1 c 0 1p\n.ends\n.endl",
    **{path.name: path.read_text() for path in sorted(NGSPICE.glob("*.txt"))},
}
DECKS = {
    "codecs": CODECS + "+ xlines 0.3 ydebye 1e16 3 n.mus=900 surfmodel=local\n",
    "cider": CIDER,
    "circuit": CODECS + CIRCUIT,
    "bench": BENCH,
    **{path.stem: path.read_text() for path in sorted(NGSPICE.glob("*.cir"))},
}
NAMES = re.findall(r"[^\s|]+", " ".join(n for kinds in CARDS.values() for n in kinds.values()))
WORDS = sorted({*NAMES, *keywords(), *re.findall(r"[^\s=]+", " ".join([*DECKS.values(), *FILES]))})


@pytest.mark.parametrize("name", DECKS)
def test_mutated_decks(name):
    chance, outcomes = random.Random(name), set()
    for _ in range(COUNT):
        texts = {"deck": DECKS[name], **FILES}
        victim = chance.choice(["deck"] * 5 + [file for file in FILES if file in DECKS[name]])
        texts[victim] = mutated(texts[victim], chance, WORDS)
        files = {key: text.encode() for key, text in texts.items()}
        outcomes.add(outcome(lambda files=files: read_deck("deck", files=files), texts[victim]))
    assert outcomes == {"read", "refused"}


def test_mutated_tables(tmp_path):
    chance, outcomes, path = random.Random(0), set(), tmp_path / "table.csv"
    for _ in range(COUNT):
        text = 'title\na|b|c\nV|-|A\n0.5|1e3|"x"\n2|3|y\n'.replace("|", chance.choice(",;\t "))
        path.write_bytes((text := mutated(text, chance, WORDS)).encode())
        outcomes.add(outcome(lambda: read_table(path).numbers("b", "V"), text))
    assert outcomes == {"read", "refused"}
