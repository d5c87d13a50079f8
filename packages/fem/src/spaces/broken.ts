import { type AnyMesh, type CubeMesh, isCubeMesh } from "@proj/mesh";
import { constantElement } from "../elements/constant";
import { cubeElement } from "../elements/cube";
import type { Element } from "../elements/element";
import { lagrangeElement } from "../elements/lagrange";
import { rotatedBilinearElement } from "../elements/rotated-bilinear";
import type { SpaceOptions } from "./geometry";
import { Space } from "./space";

/** An element on each cell with no continuity. Function i of cell c is dof `c * element.size + i`. */
export function brokenSpace<M extends AnyMesh>(mesh: M, element: Element, { geometry }: SpaceOptions = {}): Space<M> {
  const size = mesh.cellCount * element.size;
  const cellDofs = new Int32Array(size);
  for (let dof = 0; dof < size; dof++) cellDofs[dof] = dof;
  return new Space({ mesh, element, size, cellDofs, geometry });
}

/** Discontinuous P_k on simplices and Q_k on cubes, with values at equally spaced nodes as dofs. */
export function discontinuous<M extends AnyMesh>(
  mesh: M,
  { degree = 1, geometry }: SpaceOptions & { readonly degree?: number } = {},
): Space<M> {
  const nodal = isCubeMesh(mesh) ? cubeElement : lagrangeElement;
  return brokenSpace(mesh, degree === 0 ? constantElement(mesh) : nodal(mesh.dimension, degree), { geometry });
}

/** Scalar functions that are constant on each cell. Dof i is the value on cell i. */
export function piecewiseConstant<M extends AnyMesh>(mesh: M, { geometry }: SpaceOptions = {}): Space<M> {
  return discontinuous(mesh, { degree: 0, geometry });
}

/** The rotated bilinear element on each quadrilateral, with no continuity. */
export function rotatedBilinear(mesh: CubeMesh): Space<CubeMesh> {
  return brokenSpace(mesh, rotatedBilinearElement());
}
