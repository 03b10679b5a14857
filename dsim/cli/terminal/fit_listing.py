"""What a fit has found, as lines of text."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

from dsim.output.text import fit_errors


def fit_lines(details: Mapping[str, Any]) -> Iterator[str]:
    """The errors of each file, then the parameters, then the pairs that trade off."""
    names = [PurePath(series["file"]).name for series in details["errors"]]
    for name, series in zip(names, details["errors"], strict=True):
        yield f"{name:{max(map(len, names))}}  {series['quantity']:3}  {fit_errors(series['rms'])}"
    if parameters := details["parameters"]:
        width = max(map(len, [*parameters, "parameter"]))
        yield f"\n{'parameter':{width}}  {'value':>10}  {'+-':>8}  {'start':>10}"
        for name, own in parameters.items():
            numbers = f"{own['value']:10.4g}  {own['uncertainty']:8.2g}  {own['start']:10.4g}"
            remarks = [f"at its {own['at_bound']} bound"] * bool(own["at_bound"])
            remarks += ["not determined by these data"] * (not own["determined"])
            yield f"{name:{width}}  {numbers}  {', '.join(remarks)}".rstrip()
    for k, pair in enumerate(details.get("trade_offs", ())):
        yield (
            "\n" * (k == 0)
            + f"{' and '.join(pair['between'])} trade off ({pair['correlation']:+.2f})"
        )
