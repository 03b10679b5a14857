* The mesh and regions of the long test transistors, as lines of a CODECS model.
* It reads the parameters length, tox, nsub, rows, debye and growth. Lengths are in um.

* The junctions are at x = 0 (line 4) and x = length (line 24); mid-channel is line 14.
+ xmesh 1 -2    xmesh 3 -0.3    xmesh 4 0
+ xmesh 5 {0.001*length}     xmesh 6 {0.004*length}    xmesh 7 {0.012*length}
+ xmesh 8 {0.03*length}      xmesh 9 {0.07*length}     xmesh 10 {0.14*length}
+ xmesh 18 {0.86*length}     xmesh 19 {0.93*length}    xmesh 20 {0.97*length}
+ xmesh 21 {0.988*length}    xmesh 22 {0.996*length}   xmesh 23 {0.999*length}
+ xmesh 24 {length}    xmesh 25 {length+0.3}    xmesh 27 {length+2}

* The oxide's field is uniform, so one cell holds it. Below the interface come the rows of the
* inversion layer, down to one Debye length, then those of the depletion layer, down to 13.
+ ymesh 1 {-tox}    ymesh 2 0    ydebye {nsub} {rows}
+ ymesh {rows+6} {3*debye}    ymesh {rows+16} {13*debye}
+ ymesh {rows+17} {13*debye*growth}       ymesh {rows+18} {13*debye*growth**2}
+ ymesh {rows+19} {13*debye*growth**3}    ymesh {rows+20} {13*debye*growth**4}
+ ymesh {rows+21} {13*debye*growth**5}

+ oxide    3 25   1 2
+ silicon  1 27   2 {rows+21}
+ channel  0   4 24   2 {rows+9}    $ 0: the interface is on top
