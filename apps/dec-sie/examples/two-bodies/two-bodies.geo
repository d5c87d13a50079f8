// A bead beside a block, in nanometres. Only the bodies are meshed, not the gap. Mesh it with: gmsh -3 two-bodies.geo
SetFactory("OpenCASCADE");
Sphere(1) = {-50, 0, 0, 40};
Box(2) = {10, -40, -40, 60, 80, 80};
Physical Volume("bead") = {1};
Physical Volume("block") = {2};

Mesh.ElementOrder = 2;
Mesh.MeshSizeMax = 24;
Mesh.MeshSizeExtendFromBoundary = 0;
