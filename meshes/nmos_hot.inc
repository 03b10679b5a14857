* A 0.8 um n-channel transistor with Gaussian junctions under the edges of its gate: model nmos_hot.
* Its mesh is fine at the drain, where the field peaks. The deck's `.param tox` is the oxide in um.
.model nmos_hot numos
+ x.mesh location=0 n=1
+ x.mesh location=0.3 n=4
+ x.mesh location=0.5 n=10
+ x.mesh location=1.0 n=17
+ x.mesh location=1.3 n=41
+ x.mesh location=1.6 n=46
+ y.mesh location={-tox} n=1
+ y.mesh location=0 n=3
+ y.mesh width=0.2 h.start=0.0005 h.max=0.015 ratio=1.5
+ y.mesh width=1.3 h.start=0.02 ratio=1.6
+ material num=1 oxide
+ material num=2 silicon
+ domain num=1 material=1 y.high=0
+ domain num=2 material=2 y.low=0
+ interface domain=2 neighbor=1 x.low=0.3 x.high=1.3 layer.width=0.02
+ electrode num=1 x.low=1.45 y.low=0 y.high=0
+ electrode num=2 x.low=0.3 x.high=1.3 y.high={-tox}
+ electrode num=3 x.high=0.15 y.low=0 y.high=0
+ electrode num=4 y.low=1.5
+ doping uniform p.type conc=1e17
+ doping gaussian n.type conc=5e19 x.low=0 x.high=0.3 y.low=0 y.high=0.03 char.length=0.05 lat.rotate
+ doping gaussian n.type conc=5e19 x.low=1.3 x.high=1.6 y.low=0 y.high=0.03 char.length=0.05 lat.rotate
+ models concmob fieldmob srh surfmodel=lombardi
+ models avalanche btbt
