* The device of Yamamura, Sato and Omura: a 500 nm channel in a film between 3 nm of gate oxide and
* 200 nm of buried oxide, with 5e15 acceptors in film and wafer. The midgap gate, the source and the
* drain are ours. The deck sets tsi, the film's thickness in um.
.model soi_film numos
+ x.mesh location=-0.03 n=1
+ x.mesh width=0.029 h.end=0.002 ratio=2
+ x.mesh width=0.002 n=1
+ x.mesh width=0.249 h.start=0.002 h.max=0.03 ratio=1.6
+ x.mesh width=0.249 h.end=0.002 h.max=0.03 ratio=1.6
+ x.mesh width=0.002 n=1
+ x.mesh width=0.029 h.start=0.002 ratio=2
+ y.mesh location=-0.003 n=1
+ y.mesh location=0 n=3
+ y.mesh width={tsi} h.start=0.0001 h.max={tsi/6} ratio=1.5
+ y.mesh width=0.2 h.start=0.004 ratio=2
+ y.mesh width=0.8 h.start=0.02 ratio=1.8
+ material num=1 oxide
+ material num=2 silicon
+ domain num=1 material=1
+ domain num=2 material=2 y.low=0 y.high={tsi}
+ domain num=3 material=2 y.low={tsi+0.2}
+ interface domain=2 neighbor=1 x.low=0.001 x.high=0.499 y.high=0 layer.width={tsi}
+ electrode num=1 x.low=0.53 y.low=0 y.high={tsi}
+ electrode num=2 x.low=-0.001 x.high=0.501 y.high=-0.003
+ electrode num=3 x.high=-0.03 y.low=0 y.high={tsi}
+ electrode num=4 y.low={tsi+1}
+ contact num=2 workfunction=4.61
+ doping uniform p.type conc=5e15
+ doping uniform n.type conc=1e20 x.low=-1 x.high=0 y.low=0 y.high={tsi}
+ doping uniform n.type conc=1e20 x.low=0.5 x.high=1 y.low=0 y.high={tsi}
+ models concmob fieldmob srh surfmodel=soi_phonon
