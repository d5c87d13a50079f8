// The unit square in two layers. Mesh it with: gmsh -2 square.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1/2};
Rectangle(2) = {0, 1/2, 0, 1, 1 - 1/2};
BooleanFragments{ Surface{1, 2}; Delete; }{}
MeshSize{:} = 0.25;
Physical Surface("lower") = {1};
Physical Surface("upper") = {2};
