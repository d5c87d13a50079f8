import type { CadFormat } from "./model";

/** More cells than this are a slip in the size or the unit, and would keep Gmsh busy for hours. */
export const MOST_CELLS = 2e7;
export const TOO_MANY = "too many cells:";

const deleteBeyondModel = (kind: string): string => `
  all() = ${kind}{:};
  For i In {0 : #all() - 1}
    own() = BoundingBox ${kind}{all(i)};
    If (own(3) - own(0) + own(4) - own(1) > 2.5 * diagonal)
      ${kind === "Volume" ? "" : "Recursive "}Delete{ ${kind}{all(i)}; }
    EndIf
  EndFor`;

/** IGES has bodies as loose faces. They cut a block about the model into chambers, and all but the outer are solids. */
const FILL_CHAMBERS = `
  Recursive Delete{ Surface{skin()}; }
  Geometry.Tolerance = 1e-6 * diagonal;
  Geometry.OCCSewFaces = 1;
  Merge "model.iges";
  Geometry.OCCSewFaces = 0;
  Geometry.Tolerance = 1e-8;
  skin() = Surface{:};
  Geometry.ToleranceBoolean = 1e-6 * diagonal;
  block = newv;
  Box(block) = {box(0) - diagonal, box(1) - diagonal, box(2) - diagonal, 3 * diagonal, 3 * diagonal, 3 * diagonal};
  BooleanFragments{ Volume{block}; Delete; }{ Surface{skin()}; Delete; }
${deleteBeyondModel("Volume")}${deleteBeyondModel("Surface")}`;

/** Faces that bound no solid get a group, so that the reader tells of leaving them out. */
const LOOSE_FACES = `
  loose() = Surface{:};
  For i In {0 : #parts() - 1}
    loose() -= Abs(Boundary{ Volume{parts(i)}; });
  EndFor
  If (#loose() > 0)
    Physical Surface("loose faces", #rim() + 1) = {loose()};
  EndIf`;

/** Joins the parts where they touch, names them and their outer sides, and counts the cells to come. */
const groups = (kind: string, rim: string, names: readonly string[], cellsPerUnit: string): string => `
  parts() = ${kind}{:};
  If (#parts() > 1)
    BooleanFragments{ ${kind}{parts()}; Delete; }{}
  EndIf
  parts() = ${kind}{:};
  For i In {0 : #parts() - 1}
    Physical ${kind}(Sprintf("${names[0]}%g", i + 1), i + 1) = {parts(i)};
    measure() = Mass ${kind}{parts(i)};
    cells += Fabs(measure(0)) * ${cellsPerUnit};
  EndFor
  rim() = Abs(CombinedBoundary{ ${kind}{parts()}; });
  For i In {0 : #rim() - 1}
    Physical ${rim}(Sprintf("${names[1]}%g", i + 1), i + 1) = {rim(i)};
  EndFor`;

/** The script with which Gmsh meshes `model.FORMAT` in its working folder. The user gives it nothing but a number. */
export function meshingScript(format: CadFormat, size?: number): string {
  return `General.AbortOnError = 4;
SetFactory("OpenCASCADE");
Merge "model.${format}";
skin() = Surface{:};
box() = BoundingBox Surface{skin()};
diagonal = Sqrt((box(3) - box(0))^2 + (box(4) - box(1))^2 + (box(5) - box(2))^2);
size = ${size ?? "diagonal / 15"};
solids() = Volume{:};
If (#solids() == 0)${format === "iges" ? FILL_CHAMBERS : ""}
EndIf
cells = 0;
solids() = Volume{:};
If (#solids() > 0)${groups("Volume", "Surface", ["solid", "face"], "4.6 / size^3")}${LOOSE_FACES}
Else${groups("Surface", "Curve", ["face", "edge"], "2.3 / size^2")}
EndIf
If (cells > ${MOST_CELLS})
  Error("${TOO_MANY} %g", cells);
  Exit;
EndIf
Mesh.MeshSizeMax = size;
Mesh.MeshSizeMin = size / 20;
Mesh.MeshSizeFromCurvature = 10;
Mesh.ElementOrder = 2;
Mesh.SaveAll = 0;
Mesh.RecombineAll = 0;
Mesh.ScalingFactor = 1;
`;
}
