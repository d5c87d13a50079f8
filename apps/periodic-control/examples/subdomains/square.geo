// The unit square, the diamond between the midpoints of its sides, and the square within that. Mesh it with: gmsh -2 square.geo
For i In {0:3}
  Point(1 + i) = {(i == 1 || i == 2), (i >= 2), 0, 0.25};
  Point(5 + i) = {0.5 + 0.5 * Round(Sin(i * Pi/2)), 0.5 - 0.5 * Round(Cos(i * Pi/2)), 0, 0.25};
  Point(9 + i) = {0.25 + 0.5 * (i == 1 || i == 2), 0.25 + 0.5 * (i >= 2), 0, 0.25};
EndFor
For i In {0:3}
  j = (i + 1) % 4;
  Line(1 + i) = {1 + i, 5 + i};
  Line(5 + i) = {5 + i, 1 + j};
  Line(9 + i) = {9 + i, 5 + i};
  Line(13 + i) = {5 + i, 9 + j};
  Line(17 + i) = {9 + i, 9 + j};
EndFor
For i In {0:3}
  h = (i + 3) % 4;
  Curve Loop(1 + i) = {5 + h, 1 + i, -(9 + i), -(13 + h)};
  Plane Surface(1 + i) = {1 + i};
  Curve Loop(5 + i) = {9 + i, 13 + i, -(17 + i)};
  Plane Surface(5 + i) = {5 + i};
EndFor
Curve Loop(9) = {17:20};
Plane Surface(9) = {9};
Physical Surface("corners") = {1:4};
Physical Surface("diamond") = {5:8};
Physical Surface("square") = {9};
