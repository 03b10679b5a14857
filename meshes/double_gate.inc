* The device of Reyboz, Martin, Rozeau and Poiroux: an undoped 10 nm film between two midgap
* gates, each on 1 nm of oxide. The back gate is the bulk terminal. Source and drain are ours.
* The deck sets lg, the gate length in um. Each junction lies halfway between two mesh lines.
.model double_gate numos
+ x.mesh location=-0.01 n=1
+ x.mesh width=0.00975 h.end=0.0005 ratio=1.8
+ x.mesh width=0.0005 n=1
+ x.mesh width={lg/2-0.00025} h.start=0.0005 h.max={lg/20} ratio=1.4
+ x.mesh width={lg/2-0.00025} h.end=0.0005 h.max={lg/20} ratio=1.4
+ x.mesh width=0.0005 n=1
+ x.mesh width=0.00975 h.start=0.0005 ratio=1.8
+ y.mesh location=-0.001 n=1
+ y.mesh location=0 n=3
+ * The mobility peaks where the normal field changes sign, so the middle needs lines too.
+ y.mesh width=0.005 h.start=0.00005 h.max=0.0005 ratio=1.6
+ y.mesh width=0.005 h.end=0.00005 h.max=0.0005 ratio=1.6
+ y.mesh width=0.001 n=2
+ material num=1 oxide
+ material num=2 silicon
+ domain num=1 material=1
+ domain num=2 material=2 y.low=0 y.high=0.01
+ interface domain=2 neighbor=1 x.low=0.00025 x.high={lg-0.00025} layer.width=0.01
+ electrode num=1 x.low={lg+0.01} y.low=0 y.high=0.01
+ electrode num=2 x.low=-0.00025 x.high={lg+0.00025} y.high=-0.001
+ electrode num=3 x.high=-0.01 y.low=0 y.high=0.01
+ electrode num=4 x.low=-0.00025 x.high={lg+0.00025} y.low=0.011
+ contact num=2 workfunction=4.613
+ contact num=4 workfunction=4.613
+ doping uniform n.type conc=1e20 x.low=-1 x.high=0
+ doping uniform n.type conc=1e20 x.low={lg} x.high={lg+1}
+ models concmob fieldmob srh surfmodel=lombardi
