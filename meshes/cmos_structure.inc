* What the two transistors of cmos.inc share. The junctions are at x = 0 and x = 0.5 um.
+ xmesh 1 -0.5   xmesh 3 -0.15   xmesh 4 -0.05   xmesh 5 0   xmesh 8 0.06
+ xmesh 14 0.44  xmesh 17 0.5    xmesh 18 0.55   xmesh 19 0.65   xmesh 21 1
+ ymesh 1 -0.01  ymesh 3 0   ydebye {nwell} 6   ymesh 11 0.04   ymesh 14 0.12
+ ymesh 18 0.28  ymesh 20 0.8
+ oxide 4 18 1 3   silicon 1 21 3 20   channel 0 5 17 3 14
+ concmob fieldmob surfmob srh
