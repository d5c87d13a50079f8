// A plate of 80 mm by 50 mm. Mesh it with: gmsh -2 -bin plate.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 80, 50};
MeshSize{:} = 3;
Physical Surface("steel") = {1};
Physical Curve("rim") = {1:4};
