* A one-dimensional npn with smooth profiles, so that no doping has a border on a mesh line.
.model npn nbjt level=1
+ options defa=1p base.depth=0.24 base.length=1 base.area=0.1
+ x.mesh l=0 n=1
+ x.mesh l=0.5 n=51
+ x.mesh l=1.6 n=73
+ domain num=1 material=1
+ material num=1 silicon tn=1u tp=0.4u
+ doping gauss n.type conc=1e20 x.l=0 x.h=0.1 char.l=0.04
+ doping gauss p.type conc=8e17 x.l=0.18 char.l=0.08
+ doping unif n.type conc=2e16
+ doping gauss n.type conc=1e19 x.l=1.6 char.l=0.2
+ models bgn srh conctau auger concmob fieldmob
