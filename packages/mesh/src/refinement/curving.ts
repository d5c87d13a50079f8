import { type Mesh, trustedMesh } from "../core/mesh";
import { curve } from "../curved/curve";
import { resample } from "../curved/resample";
import { type Layers, loadPoint } from "../curved/shape";
import { signedMeasure } from "../geometry/measures";
import { barycentricIn } from "../search/barycentric";

/** Moves every new vertex to the mean level of its parents. Moving only the interfaces would fold thin layers. */
export function followLayers(layers: Layers, vertices: Float64Array, axes: number, parents: Int32Array): void {
  const point = new Float64Array(3);
  const level = (vertex: number): number => layers.level(loadPoint(vertices, axes, vertex, point));
  for (let v = 0; 2 * v < parents.length; v++) {
    if (parents[2 * v] === parents[2 * v + 1]) continue;
    const mean = (level(parents[2 * v]) + level(parents[2 * v + 1])) / 2;
    layers.lift(loadPoint(vertices, axes, v, point), mean);
    for (let k = 0; k < axes; k++) vertices[axes * v + k] = point[k];
  }
}

/** Carries the cells of `fine`, which divide the straight cells of a curved mesh, onto the curved ones. */
export function followCells(coarse: Mesh, order: number, fine: Mesh, parentOf: (cell: number) => number): Mesh {
  const valid = curve({ ...coarse, shape: undefined }, order);
  const parent = (cell: number, corners: readonly Float64Array[]): number => {
    for (let v = 0; v < corners.length; v++) {
      barycentricIn(valid, parentOf(cell), fine.vertices, fine.cells[corners.length * cell + v], corners[v]);
    }
    return parentOf(cell);
  };
  const curved = resample(valid, order, { fine, parent });
  const moved = trustedMesh({ ...fine, vertices: curved.nodes.slice(0, fine.vertices.length), curved });
  if (!keepUpright(moved, fine.vertices)) return moved;
  return trustedMesh(curve(moved, order));
}

/**
 * The straight cell on the vertices of a valid curved one can still be inside out. Its vertices are then taken part of
 * the way back to where they were. Tells whether any was.
 */
export function keepUpright(mesh: Mesh, before: Float64Array): boolean {
  const { vertices, cells, dimension, spaceDimension: axes } = mesh;
  const original = { ...mesh, vertices: before };
  for (let round = 0; ; round++) {
    const folded = new Set<number>();
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      if (!(signedMeasure(mesh, cell) < 0.01 * signedMeasure(original, cell))) continue;
      for (let v = 0; v <= dimension; v++) folded.add(cells[(dimension + 1) * cell + v]);
    }
    if (folded.size === 0) return round > 0;
    const kept = round < 16 ? 0.75 : 0;
    for (const v of folded) {
      for (let at = axes * v; at < axes * (v + 1); at++) vertices[at] = before[at] + kept * (vertices[at] - before[at]);
    }
  }
}
