export { type CubeMeshInput, createCubeMesh } from "./create";
export { boundaryMask, type FaceTopology, faceTopology } from "./faces";
export { type GridOptions, grid } from "./grid";
export { type AnyMesh, type CellShape, type CubeMesh, isCubeMesh, type ReferenceCell, referenceCell } from "./mesh";
export { refineCubes } from "./refine";
