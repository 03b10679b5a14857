* An n-channel transistor for gate lengths from 0.05 to 2 um, in the CIDER dialect: model
* nmos_short. The mesh is as fine at the junctions whatever the length, and each junction lies
* halfway between two mesh lines.
.param length=0.2   $ between the junctions, um; the gate overlaps each by 1 nm
.param tox=0.003    $ oxide thickness, um
.param xj=0.04      $ junction depth, um
.param nsub=1e18    $ p-type substrate, cm^-3

.model nmos_short numos
+ x.mesh location=-0.1 n=1
+ x.mesh width=0.099 h.end=0.002 ratio=1.8
+ x.mesh width=0.002 n=1
+ x.mesh width={length-0.002} h.start=0.002 h.end=0.002 ratio=1.25
+ x.mesh width=0.002 n=1
+ x.mesh width=0.099 h.start=0.002 ratio=1.8
+ y.mesh location={-tox} n=1
+ y.mesh location=0 n=3
+ y.mesh width={xj-0.002} h.start=0.0002 h.max=0.005 ratio=1.5
+ y.mesh width=0.004 n=1
+ y.mesh width=0.3 h.start=0.004 ratio=1.4

+ material num=1 oxide
+ material num=2 silicon
+ domain num=1 material=1 y.high=0
+ domain num=2 material=2 y.low=0
+ interface domain=2 neighbor=1 x.low=0.001 x.high={length-0.001} layer.width=0.03

+ electrode num=1 x.low={length+0.05} y.low=0 y.high=0
+ electrode num=2 x.low=-0.001 x.high={length+0.001} y.high={-tox}
+ electrode num=3 x.high=-0.05 y.low=0 y.high=0
+ electrode num=4 y.low={xj+0.302}
+ contact num=2 n.polysilicon

+ doping uniform p.type conc={nsub}
+ doping uniform n.type conc=1e20 x.low=-0.1 x.high=0 y.low=0 y.high={xj}
+ doping uniform n.type conc=1e20 x.low={length} x.high={length+0.1} y.low=0 y.high={xj}
+ models concmob fieldmob srh surfmodel=lombardi
