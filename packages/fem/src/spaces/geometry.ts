import type { Mesh } from "@proj/mesh";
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
  /** The default is flat cells, even on a curved mesh: a space of degree 1 has the linear functions only on those. */
  readonly geometry?: Geometry;
}
