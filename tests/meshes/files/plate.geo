// The source of the meshes in this folder, which Gmsh wrote. A plate of 4 by 2, whose right half is clockwise.
// plate-*: order 2, complete. With solid = 1, prisms-*: order 2. With solid = 2, pyramids: order 2, incomplete.
DefineConstant[solid = 0];
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {4, 0, 0};
Point(4) = {4, 2, 0}; Point(5) = {2, 2, 0}; Point(6) = {0, 2, 0};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = solid ? 2 : 3; Transfinite Surface{1, 2}; Recombine Surface{2};
If (solid == 0)
  Physical Surface("body", 1) = {1, 2}; Physical Surface("right", 2) = {2}; Physical Curve("left", 1) = {6};
  Physical Curve(7) = {1, 2}; Physical Point(7) = {3}; Physical Curve(9) = {3};
Else
  If (solid == 1)
    Extrude {0, 0, 3} {Surface{1, 2}; Layers{1}; Recombine;}
  Else
    Extrude {0, 0, 3} {Surface{1, 2};}
    Transfinite Curve{:} = 2; Mesh.MeshSizeMin = 9;
  EndIf
  Physical Volume("body", 1) = {1, 2}; Physical Surface("base", 1) = {1, 2};
EndIf
