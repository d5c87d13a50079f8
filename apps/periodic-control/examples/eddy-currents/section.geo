// Two bars that carry opposite currents above a plate, in a circle of air. Lengths in mm. Mesh it with: gmsh -2 -bin section.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {-40, -10, 0, 80, 10};
Rectangle(2) = {-25, 4, 0, 10, 10};
Rectangle(3) = {15, 4, 0, 10, 10};
Disk(4) = {0, 0, 0, 200};
BooleanFragments{ Surface{1:4}; Delete; }{}
MeshSize{:} = 30;
MeshSize{ PointsOf{ Surface{1:3}; } } = 2.5;
Physical Surface("plate") = {1};
Physical Surface("go") = {2};
Physical Surface("return") = {3};
Physical Surface("air") = {4};
