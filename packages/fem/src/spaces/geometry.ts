import type { Mesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { Element } from "../elements/element";
import { lagrangeElement } from "../elements/lagrange";

/** The map x(xi) = sum_k N_k(xi) x_k from the reference simplex onto each cell. */
export interface Geometry {
  /** Scalar functions N_k that add up to 1. */
  readonly element: Element;
  /** Interleaved coordinates, `spaceDimension` a node. */
  readonly nodes: Float64Array;
  readonly cellNodes: Int32Array;
}

export function flatGeometry(mesh: Mesh): Geometry {
  return { element: lagrangeElement(mesh.dimension, 1), nodes: mesh.vertices, cellNodes: mesh.cells };
}

/** The mesh's curved cells, or flat ones if it has none. */
export function curvedGeometry(mesh: Mesh): Geometry {
  if (!mesh.curved) return flatGeometry(mesh);
  const { order, nodes, cellNodes } = mesh.curved;
  return { element: lagrangeElement(mesh.dimension, order), nodes, cellNodes };
}

export interface SpaceOptions {
  /** At degree 1 the default is flat cells, even on a curved mesh: only on those does it have the linear functions. */
  readonly geometry?: Geometry;
}

const mappedMeshes = new WeakMap<Geometry, Mesh>();

/** The mesh of a space with its cells as the space has them, flat or curved. It is valid as long as the space. */
export function mappedMesh({ mesh, geometry }: { mesh: Mesh; geometry: Geometry }): Mesh {
  const { element, nodes, cellNodes } = geometry;
  if (element.family !== "lagrange") {
    throw new InputError(`The geometry is of the family ${element.family}.`, "Describe it by a Lagrange element.");
  }
  if (element.degree === 1 && !mesh.curved) return mesh;
  const curved = element.degree > 1 ? { order: element.degree, nodes, cellNodes } : undefined;
  if (!mappedMeshes.has(geometry)) mappedMeshes.set(geometry, { ...mesh, curved });
  return mappedMeshes.get(geometry) as Mesh;
}
