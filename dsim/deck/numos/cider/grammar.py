"""CIDER's cards and their parameters, by the way a value is read. `a|b` are two names for one."""

_BOX = "x.low x.high y.low y.high"
_INDICES = "ix.low ix.high iy.low iy.high"
_MESH = {
    "length": "location width h.start|h1 h.end|h2 h.max|h3",
    "integer": "number|node",
    "positive": "ratio",
    "number": "debye",
}

CARDS: dict[str, dict[str, str]] = {
    "x.mesh": _MESH,
    "y.mesh": _MESH,
    "domain|region": {"integer": f"number material {_INDICES}", "length": _BOX},
    "electrode": {"integer": f"number {_INDICES}", "length": _BOX},
    "contact": {
        "integer": "number",
        "positive": "workfunction",
        "not_negative": "resistance",
        "flag": "aluminum|aluminium n.polysilicon p.polysilicon neutral",
    },
    "interface|boundary": {
        "integer": f"domain|region|d neighbor|neighbour|n {_INDICES}",
        "length": f"{_BOX} layer.width",
        "number": "qf|qss|nss",
        "not_negative": "sn|srvn|vsrfn sp|srvp|vsrfp dit",
    },
    "doping": {
        "flag": """uniform linear gaussian|gdiff|gimp erfc|errfc exponential ascii suprem3
            x.axis y.axis lat.rotate lat.uniform lat.linear|lat.linf lat.gaussian lat.erfc|lat.errfc
            lat.exponential n.type|donor p.type|acceptor boron phosphorus arsenic antimony""",
        "number": "concentration|peak.concentration",
        "length": f"{_BOX} location|range char.length",
        "positive": "ratio.lat",
        "integers": "domains",
        "word": "infile",
    },
    "material|physics": {
        "integer": "number",
        "flag": "silicon semiconductor polysilicon gaas oxide|sio2 insulator nitride|si3n4",
        "positive": """permittivity|epsilon nc|nc0|nc300 nv|nv0|nv300 eg|eg0|eg300
            eg.cref|nbgn eg.nref|nbgnn eg.pref|nbgnp tn|tn0|taun0 tp|tp0|taup0
            srh.nref|nsrhn srh.pref|nsrhp""",
        "not_negative": """eg.tref|egbeta deg.dc deg.dn deg.dp cn|cnaug|augn cp|cpaug|augp
            arichn arichp""",
        "number": "affinity deg.dt|egalpha",
    },
    "mobility": {
        "integer": "material",
        "flag": "electron hole majority minority initialize",
        "positive": "mumax ntref ntexp vsat vwarm mus ec.a",
        "not_negative": "mumin",
        "number": "ec.b",
        "word": "concmodel fieldmodel",
    },
    "method": {
        "flag": "onecarrier nomobderiv voltpred",
        "positive": "devtol|dabstol dreltol frequency",
        "integer": "itlim",
        "word": "ac.analysis",
    },
    "options": {
        "flag": """resistor capacitor diode bipolar|bjt mosfet|moscap soi|soimos|soibjt jfet mesfet
            unique""",
        "positive": "defa defw defl",
        "number": "tnom",
        "not_negative": "base.area",
        "length": "base.length base.depth",
        "word": "ic.file",
    },
    "output": {
        "flag": """all.debug op.debug dc.debug tran.debug ac.debug pz.debug geometry mesh material
            globals statistics|resources psi equ.psi vac.psi doping n.conc|electrons p.conc|holes
            phin|qfn phip|qfp phic|band.con phiv|band.val e.field jc|j.conduc jd|j.disp jn|j.electr
            jp|j.hole jt|j.total unet|recomb mun|mob.elec mup|mob.hole rawfile hdf""",
        "word": "rootfile",
    },
}
#: Cards that have readers of their own, or none.
OTHER_CARDS = ("models", "title", "comment", "end")
#: Our own cards. They cannot be cut short, so that they make none of CIDER's ambiguous.
OWN_CARDS = ("xlines", "ylines")
