export { type AnyMesh, type CellShape, type CubeMesh, isCubeMesh, type ReferenceCell, referenceCell } from "./mesh";
