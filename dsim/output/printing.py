"""The table that `.print` asks for."""

import cmath
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from dsim.device.terminals import BIPOLAR, labels
from dsim.netlist import GROUND

_FORMS: dict[str, Callable[[complex], float]] = {
    "m": abs,
    "p": lambda z: math.degrees(cmath.phase(z)),
    "db": lambda z: 20 * math.log10(abs(z)) if z else -math.inf,
    "r": lambda z: z.real,
    "i": lambda z: z.imag,
}
_WIDTH = 14


def evaluate(expression: str, row: Mapping[str, Any]) -> Any:
    """A column, a difference `v(a,b)`, or a form such as `vdb(a)`. Phases are in degrees."""
    quantity, form = split_form(expression)
    if quantity.startswith("v("):
        high, _, low = quantity[2:-1].partition(",")
        value = _voltage(high, row) - _voltage(low or GROUND, row)
    else:
        value = row[quantity]
    return _FORMS[form](complex(value)) if form else value


def split_form(expression: str) -> tuple[str, str]:
    """`vdb(a)` as `v(a)` and `db`. The form of a plain quantity is empty."""
    match = re.fullmatch(r"(v|i[a-z]?)(m|p|db|r|i)(\(.*)", expression)
    return (match[1] + match[3], match[2]) if match else (expression, "")


def terminal_currents(names: Iterable[str]) -> dict[str, list[str]]:
    """Those of a result's columns, such as id(m1), for each device in its terminals' order."""
    devices: dict[str, list[str]] = {}
    for name in names:
        if match := re.fullmatch(r"i\w+\((.*)\)", name):
            devices.setdefault(match[1], []).append(name)
    return devices


def main_currents(currents: list[str]) -> list[str]:
    """Of one device's terminal currents: the first, and with it the base's of a bipolar."""
    return currents[: 2 if tuple(name[1] for name in currents) == labels(BIPOLAR) else 1]


def control_label(currents: list[str]) -> str:
    """From one device's terminal currents: the label of its gate or base, or a diode's anode."""
    return currents[1 if len(currents) > 2 else 0][1:].partition("(")[0]


def control_capacitance(currents: list[str]) -> str:
    """The column of that terminal's own capacitance, such as cgg(m1)."""
    return f"c{control_label(currents) * 2}({currents[0].partition('(')[2]}"


def default_expressions(kind: str, names: Iterable[str]) -> list[str]:
    """What is shown without a `.print`: an operating point in full, else the main columns."""
    names = list(names)
    if kind == "op":
        return names
    voltages = [name for name in names if name.startswith("v(")]
    devices = terminal_currents(names)
    if kind == "dc" and len(devices) == 1:
        [(device, currents)] = devices.items()
        capacitance = control_capacitance(currents)
        if f"cqs({device})" in names:
            return [*voltages, capacitance, f"cqs({device})"]
        wanted = [f"gm({device})", f"gd({device})", capacitance, f"ft({device})"]
        return voltages + main_currents(currents) + [name for name in wanted if name in names]
    return voltages + [name for name in names if name.startswith("i(")]


def printed_row(
    row: Mapping[str, Any], axes: Sequence[str], expressions: Sequence[str]
) -> dict[str, float]:
    """The axes, then the expressions; a complex one as its magnitude and phase."""
    shown = {axis: row[axis] for axis in axes}
    for expression in expressions:
        value = evaluate(expression, row)
        if isinstance(value, complex):
            shown |= {expression.replace("(", f"{f}(", 1): _FORMS[f](value) for f in "mp"}
        else:
            shown[expression] = value
    return shown


def header_line(shown: Mapping[str, float]) -> str:
    """The names above `value_line`."""
    return " ".join(name.rjust(_WIDTH) for name in shown)


def value_line(shown: Mapping[str, float]) -> str:
    """One row of the table."""
    return " ".join(f"{v + 0.0:.6e}".rjust(max(_WIDTH, len(name))) for name, v in shown.items())


def listing(shown: Mapping[str, float]) -> str:
    """A single point, one name to a line."""
    width = max(map(len, shown), default=0)
    return "\n".join(f"{name:<{width}} = {value + 0.0: .6e}" for name, value in shown.items())


def _voltage(node: str, row: Mapping[str, Any]) -> Any:
    return 0.0 if node == GROUND else row[f"v({node})"]
