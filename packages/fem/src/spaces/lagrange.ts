import { lattice, type Mesh, referenceNodes } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { tabulate } from "../elements/element";
import { lagrangeElement } from "../elements/lagrange";
import { curvedGeometry, type SpaceOptions } from "./geometry";
import { Space } from "./space";

export interface LagrangeOptions extends SpaceOptions {
  /** The default is 1. From degree 2 on, the default geometry is the mesh's curved cells, if it has any. */
  readonly degree?: number;
}

/** Continuous functions that are polynomials on each cell. A dof is the value at a node; dof i is that at vertex i. */
export function lagrange(mesh: Mesh, { degree = 1, geometry }: LagrangeOptions = {}): Space {
  const element = lagrangeElement(mesh.dimension, degree);
  const { count, cellNodes } = lattice(mesh, degree);
  geometry ??= degree > 1 ? curvedGeometry(mesh) : undefined;
  return new Space({ mesh, element, size: count, cellDofs: cellNodes, geometry });
}

/** For what relies on the numbering of `lagrange`. */
export function requireLagrange({ mesh, element, size, cellDofs }: Space, what: string): void {
  if (element.family === "lagrange" && size === lattice(mesh, element.degree).count) {
    const { cellNodes } = lattice(mesh, element.degree);
    let k = 0;
    while (k < cellDofs.length && cellDofs[k] === cellNodes[k]) k++;
    if (k === cellDofs.length) return;
  }
  throw new InputError(`${what} needs a continuous Lagrange space.`, "Give `lagrange(mesh, { degree })`.");
}

/** The place of each dof on the cells as the space has them, flat or curved; interleaved. */
export function dofCoordinates(space: Space): Float64Array {
  const { mesh, element, geometry, cellDofs, size } = space;
  if (element.family !== "lagrange") {
    throw new InputError(`The dofs of a ${element.family} space are not values at points.`, "Give a Lagrange space.");
  }
  const { nodes, cellNodes } = geometry;
  const [n, m, axes] = [element.size, geometry.element.size, mesh.spaceDimension];
  const reference = referenceNodes(mesh.dimension, element.degree).flatMap((node) => node.slice(1));
  const points = Float64Array.from(reference, (weight) => weight / element.degree);
  const { values } = tabulate(geometry.element, { count: n, points });
  const coordinates = new Float64Array(axes * size);
  const placed = new Uint8Array(size);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    for (let i = 0; i < n; i++) {
      const dof = cellDofs[n * cell + i];
      if (placed[dof]) continue;
      placed[dof] = 1;
      for (let k = 0; k < m; k++) {
        const weight = values[i * m + k];
        if (weight === 0) continue;
        for (let a = 0; a < axes; a++)
          coordinates[axes * dof + a] += weight * nodes[axes * cellNodes[m * cell + k] + a];
      }
    }
  }
  return coordinates;
}

/** The coefficients of the function of the space that agrees with f at every node. In the plane z is 0. */
export function interpolate(space: Space, f: (x: number, y: number, z: number) => number): Float64Array {
  const x = dofCoordinates(space);
  const axes = space.mesh.spaceDimension;
  return new Float64Array(space.size).map((_, i) => f(x[axes * i], x[axes * i + 1], axes === 3 ? x[3 * i + 2] : 0));
}
