// An aluminium block with four wells, on a heater layer. Lengths in mm. Mesh it with: gmsh -3 -bin block.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 1.5, 18, 18, 9};
For i In {0:3}
  Cone(2 + i) = {4.5 + 9 * (i % 2), 4.5 + 9 * Floor(i / 2), 3.5, 0, 0, 7, 1.3, 2.8};
EndFor
BooleanDifference(6) = { Volume{1}; Delete; }{ Volume{2:5}; Delete; };
Box(7) = {0, 0, 0, 18, 18, 1.5};
BooleanFragments{ Volume{6, 7}; Delete; }{}
Mesh.MeshSizeMax = 1.3;
Physical Volume("block") = {6};
Physical Volume("heater") = {7};
Physical Surface("sink") = Surface In BoundingBox{-1, -1, -0.1, 19, 19, 0.1};
