* The mesh and regions of a planar transistor, as lines of a CODECS model.
* It reads the parameters length, tox, xj and nsub. Lengths are in um; y points into the wafer.
*
*                 =============== gate ===============
*   = source =    ............... oxide ..............    = drain =     y = 0
*   |  well            |       channel        |             well  |
*   |__________________|                      |___________________|     y = xj
*   ============================= bulk ============================     y = 2
*  -1                  0                    length            length + 1

* Lines crowd at the two junctions, x = 0 (line 8) and x = length (line 26).
+ xmesh 1 -1    xmesh 3 -0.5    xmesh 5 -0.15    xmesh 8 0
+ xmesh 12 {0.1*length}    xmesh 22 {0.9*length}    xmesh 26 {length}
+ xmesh 29 {length+0.15}   xmesh 31 {length+0.5}    xmesh 33 {length+1}

* Line 4 is the interface. Eleven rows, from 0.1 nm to one Debye length, resolve the inversion
* layer; they are lines 5 to 15.
+ ymesh 1 {-tox}    ymesh 4 0    ydebye {nsub}
+ ymesh 21 {xj}     ymesh 25 {xj+0.3}    ymesh 30 2

+ oxide    5 29   1 4
+ silicon  1 33   4 30
+ channel  0   8 26   4 21    $ 0: the interface is on top
