// A ball of radius 5 mm in a coating of radius 10 mm. Mesh it with: gmsh -3 coated-sphere.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 5};
Sphere(2) = {0, 0, 0, 10};
// The two parts must share the nodes of their common surface.
BooleanFragments{ Volume{1, 2}; Delete; }{}
Physical Volume("core") = {1};
Physical Volume("coating") = {2};

// Cells of second order follow the curvature, so that few are enough.
Mesh.ElementOrder = 2;
Mesh.MeshSizeFromCurvature = 10;
Mesh.MeshSizeMax = 5.5;
Mesh.MeshSizeExtendFromBoundary = 0;
