* The long n-channel transistor of chapter 5 of Gates's report: model nmos50um.
* The report gives length, oxide and Debye-graded rows; the junctions and the aluminium gate are ours.
.param length=50     $ between the junctions, um
.param tox=0.0875    $ oxide thickness, um
.param nsub=2.3e16   $ p-type substrate, cm^-3
.param nsd=1e20      $ n-type source and drain, cm^-3
.param rows=11       $ of the mesh, from 0.1 nm to one Debye length
.param debye={4.09e6/sqrt(nsub)}      $ um
.param growth={(2+0.4/debye)**0.2}    $ of the deepest rows

.model nmos50um numos
.include planar50um.inc
+ unif {-nsub}  -2 {length+2}  0 {13*debye*growth**5}
+ unif {nsd}  -2 0  0 0.3
+ unif {nsd}  {length} {length+2}  0 0.3

* Drain, gate, source and bulk, by the indices of their mesh lines.
+ contact  26 27   2 2
+ contact   3 25   1 1
+ contact   1 2    2 2
+ contact   1 27   {rows+21} {rows+21}

+ concmob fieldmob surfmob srh
