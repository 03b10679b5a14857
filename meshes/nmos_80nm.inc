* The device of Dai, Chen, Ke, Sun and Hu: a channel from 0.06 to 0.14 um under 1.6 nm of oxide,
* with junctions 16 nm deep. The abrupt source and drain and the n+ gate are ours.
* The deck sets nsub, the acceptors in cm^-3. Each junction lies halfway between two mesh lines.
.model nmos_80nm numos
+ x.mesh location=0 n=1
+ x.mesh width=0.0595 h.end=0.001 ratio=1.9
+ x.mesh width=0.001 n=1
+ x.mesh width=0.079 h.start=0.001 h.end=0.001 ratio=1.2
+ x.mesh width=0.001 n=1
+ x.mesh width=0.0595 h.start=0.001 ratio=1.9
+ y.mesh location=-0.0016 n=1
+ y.mesh location=0 n=3
+ y.mesh width=0.002 h.start=0.0001 ratio=1.5
+ y.mesh width=0.013 h.start=0.001 h.max=0.002 ratio=1.4
+ y.mesh width=0.002 n=1
+ y.mesh width=0.283 h.start=0.002 ratio=1.4
+ material num=1 oxide
+ material num=2 silicon
+ domain num=1 material=1 y.high=0
+ domain num=2 material=2 y.low=0
+ interface domain=2 neighbor=1 x.low=0.0605 x.high=0.1395 layer.width=0.03
+ electrode num=1 x.low=0.17 y.low=0 y.high=0
+ electrode num=2 x.low=0.0595 x.high=0.1405 y.high=-0.0016
+ electrode num=3 x.high=0.03 y.low=0 y.high=0
+ electrode num=4 y.low=0.3
+ contact num=2 n.polysilicon
+ doping uniform p.type conc={nsub}
+ doping uniform n.type conc=1e20 x.low=0 x.high=0.06 y.low=0 y.high=0.016
+ doping uniform n.type conc=1e20 x.low=0.14 x.high=0.2 y.low=0 y.high=0.016
+ models concmob fieldmob srh surfmodel=lombardi
