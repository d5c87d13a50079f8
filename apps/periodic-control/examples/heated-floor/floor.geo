// A section of floor between two planes of symmetry. Lengths in mm. Mesh it with: gmsh -2 -bin floor.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 150, 40};
Rectangle(2) = {0, 40, 0, 150, 65};
Rectangle(3) = {0, 105, 0, 150, 10};
Disk(4) = {75, 55, 0, 8};
BooleanFragments{ Surface{1:4}; Delete; }{}
Mesh.MeshSizeMax = 6;
Mesh.MinimumElementsPerTwoPi = 24;
Physical Surface("insulation") = {1};
Physical Surface("screed") = {5};
Physical Surface("tiles") = {3};
Physical Surface("cable") = {4};
Physical Curve("room") = Curve In BoundingBox{-1, 114, -1, 151, 116, 1};
Physical Curve("ground") = Curve In BoundingBox{-1, -1, -1, 151, 1, 1};
