import { InputError } from "@proj/runtime";
import { requireRoomForMesh } from "../core/capacity";
import { type Mesh, trustedMesh } from "../core/mesh";
import { orientCells } from "../core/orient";
import type { Shape } from "../curved/shape";
import { withBoundaries } from "./parts";

export interface Sweep {
  readonly layers: number;
  /** Where a point of the section is at the share t of the way. */
  place(x: number, y: number, t: number): readonly number[];
  /** The names of the boundaries at the start and the end. Without them, the end is joined to the start. */
  readonly ends?: readonly [string, string];
  readonly shape: Shape;
}

/** The solid that a plane mesh sweeps out. Its boundaries are those of the section, and then the ends. */
export function sweep(section: Mesh, { layers, place, ends, shape }: Sweep): Mesh {
  const n = section.vertexCount;
  const sheets = ends ? layers + 1 : layers;
  requireRoomForMesh(3, 3 * layers * section.cellCount, sheets * n, 4);
  const vertices = new Float64Array(3 * sheets * n);
  for (let v = 0; v < sheets * n; v++) {
    const at = 2 * (v % n);
    vertices.set(place(section.vertices[at], section.vertices[at + 1], Math.floor(v / n) / layers), 3 * v);
  }
  const cells = new Int32Array(12 * layers * section.cellCount);
  for (let cell = 0; cell < section.cellCount; cell++) {
    // The diagonal of each side rises towards the lower number, so neighbouring prisms agree.
    const [a, b, c] = section.cells.slice(3 * cell, 3 * cell + 3).sort();
    for (let layer = 0; layer < layers; layer++) {
      const [p, q] = [layer * n, ((layer + 1) % sheets) * n];
      const prism = [p + a, p + b, p + c, q + a, p + b, p + c, q + a, q + b, p + c, q + a, q + b, q + c];
      cells.set(prism, 12 * (layer * section.cellCount + cell));
    }
  }
  const mesh = trustedMesh({ dimension: 3, spaceDimension: 3, vertices, cells, shape });
  orientCells(mesh, () => {
    throw new InputError("The shape is so thin in places that its cells are flat.", "Make it thicker.");
  });
  const sideOf = new Map<number, number>();
  for (const [side, { facets }] of section.boundaries.entries()) {
    for (let at = 0; at < facets.length; at += 2) {
      sideOf.set(n * Math.min(facets[at], facets[at + 1]) + Math.max(facets[at], facets[at + 1]), side);
    }
  }
  const sides = section.boundaries.map(({ name }) => name);
  return withBoundaries(mesh, [...sides, ...(ends ?? [])], (corners) => {
    const [a, b, c] = corners.map((v) => v % n).sort();
    return a === b || b === c ? (sideOf.get(n * a + c) as number) : sides.length + (corners[0] < n ? 0 : 1);
  });
}
