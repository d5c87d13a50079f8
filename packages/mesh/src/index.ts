export { createMesh, type MeshInput } from "./core/create";
export type { Boundary, CurvedGeometry, Dimension, Group, Mesh, RefinementStep, Region } from "./core/mesh";
export { LOCAL_EDGES, LOCAL_FACETS, referenceNodes } from "./core/reference";
export * from "./cubes/index";
export { NodalBasis } from "./curved/basis";
export { type CurvatureSource, type CurveOptions, type Curving, curvatureSource, curve } from "./curved/curve";
export { geometricError } from "./curved/error";
export { curvedMeasures } from "./curved/measures";
export type { Layers, Shape, Surface } from "./curved/shape";
export type { CadModel, Mesher } from "./formats/cad/model";
export { type CellType, cellType } from "./formats/cell-types";
export type { CellBlock, GroupName, MeshFormat, RawMesh } from "./formats/format";
export { writeGmsh } from "./formats/gmsh/write";
export { type LoadedMesh, type MeshSummary, type ReadOptions, readMesh } from "./formats/read";
export { writeStl } from "./formats/stl/write";
export { type Fields, type VtuData, writePvd, writeVtu } from "./formats/vtk/write";
export { type BallOptions, disk, sphere } from "./generators/ball";
export { type BoxOptions, box } from "./generators/box";
export { type LShapeOptions, lShape } from "./generators/l-shape";
export { type Hole, type PlateOptions, plate } from "./generators/plate";
export {
  type CylinderOptions,
  cylinder,
  type EllipsoidOptions,
  ellipsoid,
  type LensOptions,
  lens,
  type TorusOptions,
  torus,
} from "./generators/solids";
export {
  type BoundingBox,
  boundingBox,
  cellMeasures,
  cellQualities,
  longestEdges,
  totalMeasure,
} from "./geometry/measures";
export { scale, translate } from "./geometry/transform";
export { type Bisection, type BisectOptions, bisect } from "./refinement/bisect";
export { prolong } from "./refinement/lineage";
export { latticeTriangles, type Macroelements, macroelements } from "./refinement/macroelements";
export { refine } from "./refinement/refine";
export { subdivide } from "./refinement/subdivide";
export {
  byBoundary,
  byRegion,
  findBoundary,
  findRegions,
  type LookupOptions,
  perCell,
  regionKeys,
} from "./regions/lookup";
export { nearestName } from "./regions/nearest-name";
export { type Locations, type Locator, locate, locator } from "./search/locate";
export { type BoundaryFacets, type BoundaryMesh, boundaryFacets, boundaryMesh } from "./topology/boundary";
export { type Components, connectedComponents } from "./topology/components";
export { facetNodes } from "./topology/facet-nodes";
export { type Entities, edges, faces, facets, findEntity } from "./topology/incidence";
export { type Lattice, lattice } from "./topology/lattice";
export { reorder } from "./topology/reorder";
