"""A film's subbands, valley shares, mobilities and current against gate voltage."""

from matplotlib.figure import Figure

from dsim.output.plots.canvas import panels
from dsim.results import Result

LADDERS = {"2fold": ("C0", "two-fold valleys"), "4fold": ("C1", "four-fold valleys")}


def film_figure(columns: Result) -> Figure:
    """From the result of a film."""
    figure, (levels, shares, mobility, current) = panels(2, 2, columns.title, size=(4.2, 3.0))
    gate, marker = columns["vg"], "" if columns.points > 1 else "o"
    for ladder, (color, label) in LADDERS.items():
        for name in columns:
            if name.startswith(f"energy_{ladder}"):
                levels.plot(gate, columns[name], color=color, marker=marker)
        shares.plot(gate, columns[f"share_{ladder}"], color=color, marker=marker, label=label)
        mobility.plot(gate, columns[f"mu_{ladder}"], color=color, marker=marker)
    levels.axhline(0, color="black", linewidth=0.8)
    mobility.plot(gate, columns["mu_eff"], color="black", marker=marker, label="all electrons")
    current.plot(gate, columns["id"], color="black", marker=marker)
    levels.set(ylabel="subbands above the Fermi level (eV)")
    shares.set(ylabel="share of the electrons", ylim=(0, 1.02))
    mobility.set(ylabel="mobility (cm\u00b2/Vs)", ylim=(0, None))
    current.set(ylabel="drain current (A)")
    for panel in figure.axes:
        panel.set_xlabel("gate voltage (V)")
    for panel in shares, mobility:
        panel.legend(fontsize="small")
    return figure
