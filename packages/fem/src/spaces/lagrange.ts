import type { Mesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { isBarycentric } from "../elements/element";
import { lagrangeElement } from "../elements/lagrange";
import type { SpaceOptions } from "./geometry";
import { Space } from "./space";

/** Continuous functions that are linear on each cell. Dof i is the value at vertex i. */
export function lagrange(mesh: Mesh, { geometry }: SpaceOptions = {}): Space {
  const element = lagrangeElement(mesh.dimension, 1);
  return new Space({ mesh, element, size: mesh.vertexCount, cellDofs: mesh.cells, geometry });
}

/** For what reads a space's dofs off the vertices of its mesh. */
export function requireVertexDofs(space: Space, what: string): void {
  if (isBarycentric(space.element) && space.size === space.mesh.vertexCount) return;
  throw new InputError(`${what} needs a space with one dof at each vertex.`, "Give `lagrange(mesh)`.");
}
