"""The text that the process simulator SUPREM-III exports.

It holds, in turn: the counts of layers, impurities and nodes; for each layer its name, material,
thickness, first node and two more numbers; for each impurity its name and code; two numbers for
each pair of a layer and an impurity; and for each node its spacing, its depth in um, and the
chemical and the active concentration of each impurity.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from dsim.arrays import Floats
from dsim.errors import InputError, Origin

IMPURITIES = {"boron": 1, "phosphorus": 2, "arsenic": 3, "antimony": 4}  # with their codes
_SILICON = 1


def read_suprem(lines: list[Origin], impurity: str) -> tuple[list[float], list[float]]:
    """Depths in um from the top of the last silicon layer, and active concentrations in cm^-3."""
    numbers = _numbers(lines)

    def table(rows: float, columns: int) -> Floats:
        wanted = int(min(max(rows * columns, 0), 1e9))
        values = list(islice(numbers, wanted))
        if rows < 1 or rows % 1 or len(values) < wanted:
            raise InputError("this is not a whole SUPREM3 export in text form", lines[-1])
        return np.reshape(values, (-1, columns))

    layer_count, impurity_count, node_count = table(1, 3)[0]
    layers, codes = table(layer_count, 5), table(impurity_count, 1).ravel().tolist()
    table(layer_count * impurity_count, 2)
    nodes = table(node_count, 2 + 2 * len(codes))
    if IMPURITIES[impurity] not in codes:
        raise InputError(f"this SUPREM3 export has no {impurity}", lines[0])
    tops = layers[layers[:, 0] == _SILICON, 2]
    if not (len(tops) and 1 <= tops[-1] < node_count):
        raise InputError("this SUPREM3 export has no layer of silicon", lines[0])
    nodes = nodes[int(tops[-1]) - 1 :]
    active = nodes[:, 3 + 2 * codes.index(IMPURITIES[impurity])]
    return (nodes[:, 1] - nodes[0, 1]).tolist(), abs(active).tolist()


def _numbers(lines: list[Origin]) -> Iterator[float]:
    """All of them, passing over the lines that hold names."""
    for line in lines:
        for word in line.text.split():
            if word[0].isalpha() and word.lower() not in ("nan", "inf"):
                continue
            try:
                value = float(word)
            except ValueError:
                value = math.nan
            if not math.isfinite(value):
                raise InputError(f"'{word[:60]}' is not a number", line)
            yield value
