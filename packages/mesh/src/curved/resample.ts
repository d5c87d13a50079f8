import type { CurvedGeometry, Mesh } from "../core/mesh";
import { lattice } from "../topology/lattice";
import { latticePoints } from "./basis";
import { CellMap } from "./cell-map";

/** Where the cells of one mesh lie in those of another. */
export interface Nesting {
  readonly fine: Mesh;
  /** Returns the coarse cell around a fine one, and writes the barycentric coordinates of each fine vertex in it. */
  parent(cell: number, corners: readonly Float64Array[]): number;
}

/** The mesh's cells interpolated at the nodes of this order, of themselves or of finer cells. */
export function resample(mesh: Mesh, order: number, nesting?: Nesting): CurvedGeometry {
  const { dimension, spaceDimension: axes } = mesh;
  const fine = nesting?.fine ?? mesh;
  const { count, cellNodes } = lattice(fine, order);
  const map = new CellMap(mesh);
  const points = latticePoints(dimension, order);
  const tabulated = points.map((lambda) => map.basis.at(lambda).values.slice());
  const corners = points[0].map(() => new Float64Array(dimension + 1));
  const lambda = new Float64Array(dimension + 1);
  const valuesAt = (i: number): Float64Array => {
    if (!nesting) return tabulated[i];
    for (let w = 0; w <= dimension; w++) {
      lambda[w] = 0;
      for (let v = 0; v <= dimension; v++) lambda[w] += points[i][v] * corners[v][w];
    }
    return map.basis.at(lambda).values;
  };
  const nodes = new Float64Array(axes * count);
  const placed = new Uint8Array(count);
  const point = new Float64Array(3);
  for (let cell = 0, at = 0; cell < fine.cellCount; cell++) {
    map.load(nesting ? nesting.parent(cell, corners) : cell);
    for (let i = 0; i < points.length; i++) {
      const node = cellNodes[at++];
      if (placed[node]) continue;
      placed[node] = 1;
      map.point(valuesAt(i), point);
      for (let k = 0; k < axes; k++) nodes[axes * node + k] = point[k];
    }
  }
  return { order, nodes, cellNodes };
}
