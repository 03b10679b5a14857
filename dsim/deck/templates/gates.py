"""The cards of a gate: its dielectric, its electrode and the spacers beside it."""

from dsim.deck.templates.draft import Draft

_OXIDE_SHARE = 0.55  # of a high-k stack's equivalent thickness, which the oxide beneath it has


def add_materials(draft: Draft, spacers: bool = True) -> None:
    """With a high-k layer, `stack` is the real thickness of the whole dielectric."""
    draft.add("+ material num=1 silicon\n+ material num=2 oxide")
    if spacers:
        draft.add("+ material num=3 nitride")
    if draft.values["highk"]:
        draft.formulas(f".param stack={{tox*({_OXIDE_SHARE}+{1 - _OXIDE_SHARE:g}*highk/3.9)}}")
        draft.add("+ material num=4 insulator permittivity={highk} affinity=2.5 eg=5.8")
    if draft.values["gate"] == "poly":
        draft.add("+ material num=5 polysilicon")


def add_gate(draft: Draft, underside: str = "", spacers: bool = True) -> None:
    """A gate on the surface y = 0, or beneath the one whose depth is the parameter `underside`."""

    def layer(near: str, far: str) -> str:
        """The y sides of what lies between two distances from the surface."""
        if underside:
            return f"y.l={{{underside}{'+' * bool(near)}{near}}} y.h={{{underside}+{far}}}"
        near = f"{{-{near.replace('+', '-')}}}" if near else "0"
        return f"y.l={{-{far.replace('+', '-')}}} y.h={near}"

    highk, poly = draft.values["highk"], draft.values["gate"] == "poly"
    oxide = f"{_OXIDE_SHARE}*tox" if highk else "tox"
    stack = "stack" if highk else "tox"
    top = f"{stack}+spacer" if spacers else f"{stack}+0.05" if poly else stack
    gate = "x.l=0 x.h={lgate}"
    whole = "x.l={-spacer} x.h={lgate+spacer}" if spacers else gate
    draft.add(f"+ domain num=2 material=2 {whole} {layer('', oxide)}")
    if spacers:
        draft.add(f"+ domain num=3 material=3 {whole} {layer(oxide, top)}")
    if highk:
        draft.add(f"+ domain num=4 material=4 {gate} {layer(oxide, stack)}")
    if poly:
        draft.add(f"+ domain num=5 material=5 {gate} {layer(stack, top)}")
    draft.add(f"+ electrode num=2 {gate} {layer(top if poly else stack, top)}")


def add_gate_material(draft: Draft) -> None:
    if draft.values["gate"] == "poly":
        draft.add("+ doping uniform $ends conc={npoly} domains=5")
    else:
        draft.add("+ contact num=2 workfunction={workfunction}")


def add_interface(draft: Draft, conducts: bool = True) -> None:
    """Charge and traps under the gate; the surface mobility law reaches through the whole body."""
    layer = " layer.width=1000" * conducts
    draft.add(f"+ interface domain=1 neighbor=2 x.l=0 x.h={{lgate}} qf={{qf}} dit={{dit}}{layer}")
