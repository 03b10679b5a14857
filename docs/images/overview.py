"""Redraws the README's picture, and those of docs/inside.md: python docs/images/overview.py"""

from pathlib import Path

import dsim
from dsim.output.plots.canvas import panels, save_figure
from dsim.output.plots.maps import draw_map
from dsim.output.quantities import quantities

HERE = Path(__file__).parent


def main() -> None:
    result = dsim.run(dsim.new("nmos", length=0.18))["dc"]
    title = "A 180 nm NMOS with halos: dsim new nmos --set length=0.18"
    figure, (curves, inside, bands) = panels(1, 3, title, size=(4.3, 3.7), grid=False)
    dsim.plot(result, ax=curves)
    fields = result.fields[-1]["m1"]
    electrons = next(each for each in quantities(fields) if each.name == "electron density")
    key = draw_map(inside, fields, electrons, ((fields.x[0], fields.x[-1]), (fields.y[0], 0.2)))
    figure.colorbar(key, ax=inside, label=electrons.label).minorticks_off()
    dsim.plot(dsim.cut(result, "along"), ax=bands)
    curves.set(
        title="Transfer curves and thresholds",
        xlabel="gate voltage (V)",
        ylabel="drain current (A)",
    )
    inside.set_title("1.8 V on gate and drain")
    bands.set_title("Bands along the channel")
    figure.get_layout_engine().set(wspace=0.06)
    save_figure(figure, HERE / "overview.png")
    dsim.plot(dsim.cut(result), HERE / "cut_across.png")


if __name__ == "__main__":
    main()
