"""Changed copies of the circuit decks, written to a folder."""

import re
from pathlib import Path


def tightened(deck: Path, folder: Path) -> Path:
    """With a hundredth of the usual error in a time step."""
    copy = folder / f"{deck.stem}_tight.cir"
    copy.write_text(deck.read_text().replace("\n.end\n", "\n.options reltol=1e-5\n.end\n"))
    return copy


def ring_of(stages: int, ring: Path, folder: Path) -> Path:
    """The ring with another odd number of stages. One edge runs around it."""
    lines = [f"x{k} n{k} n{(k + 1) % stages} vdd inv" for k in range(stages)]
    lines += [f".ic v(n{k})={3.3 * (k % 2)}" for k in range(stages)]
    lines += [".tran 50p 1.5n", ".print tran v(n0)", ""]
    copy = folder / f"ring_{stages}.cir"
    copy.write_text(re.sub(r"(?ms)^x1 .*?(?=^\.model)", "\n".join(lines), ring.read_text()))
    return copy
