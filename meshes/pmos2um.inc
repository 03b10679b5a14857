* A 2 um p-channel transistor with abrupt junctions, in the CODECS dialect: model pmos2um.
* Change a parameter with --set, or with a .param line after the .include.
.param length=2     $ between the junctions, um
.param tox=0.05     $ oxide thickness, um
.param xj=0.2       $ junction depth, um
.param nsub=2e16    $ n-type substrate, cm^-3
.param nsd=1e19     $ p-type source and drain, cm^-3

.model pmos2um numos
.include planar.inc

* Acceptors are negative. The box is X0 X1 Y0 Y1, in um.
+ unif {nsub}  -1 {length+1}  0 2
+ unif {-nsd}  -1 0  0 {xj}
+ unif {-nsd}  {length} {length+1}  0 {xj}

* Drain, gate, source and bulk, by the indices of their mesh lines.
+ contact  31 33   4 4
+ contact   5 29   1 1   workfunction p.polysilicon
+ contact   1 3    4 4
+ contact   1 33  30 30

* Mobility follows the doping, saturates, and is the hybrid model's in the channel.
+ concmob fieldmob surfmob srh
