* dsim mesh, format 1: include this among the + lines of the model.
* The drain current's error is about 4.69%.
+ xlines 0.00390625 0.0078125 0.015625 0.03125 0.0625 0.125 0.875 0.9375 0.96875 0.984375
+ xlines 0.9921875
+ ylines 0.01 0.016 0.028 0.275
