* A 0.5 um CMOS process for circuits: models nch and pch, and the subcircuit inverter.
* The mesh is small, because a circuit solves it many times; --refine 2 shows what that costs.
.param nwell=2e17   $ under the gate, cm^-3

.model nch numos
.include cmos_structure.inc
+ unif {-nwell}  -1 2  0 1    unif 5e19  -1 0  0 0.12    unif 5e19  0.5 2  0 0.12
+ contact 20 21 3 3    contact 4 18 1 1 workfunction n.polysilicon
+ contact 1 2 3 3      contact 1 21 20 20

.model pch numos
.include cmos_structure.inc
+ unif {nwell}  -1 2  0 1    unif -5e19  -1 0  0 0.12    unif -5e19  0.5 2  0 0.12
+ contact 20 21 3 3    contact 4 18 1 1 workfunction p.polysilicon
+ contact 1 2 3 3      contact 1 21 20 20

.subckt inverter in out supply
mp out in supply supply pch w=5u
mn out in 0 0 nch w=2u
.ends
