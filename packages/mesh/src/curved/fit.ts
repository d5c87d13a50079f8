import type { Bending } from "./bending";
import { distance, type Layers, type Point, type Surface } from "./shape";
import { isOnWall, type Wall } from "./walls";

/** Puts the nodes of the walls on their surfaces: those of edges first, then those of faces. */
export function fitWalls(bending: Bending, walls: readonly Wall[]): void {
  const point = new Float64Array(3);
  for (const corners of [2, 3]) {
    const nodes = new Map<number, { cell: number; i: number; surfaces: Surface[] }>();
    for (const wall of walls) {
      const { cell, surface } = wall;
      for (let i = 0; surface && i < bending.weights.length; i++) {
        if (bending.supports[i].length !== corners || !isOnWall(wall, bending.weights[i])) continue;
        const known = nodes.get(bending.node(cell, i));
        if (!known) nodes.set(bending.node(cell, i), { cell, i, surfaces: [surface] });
        else if (!known.surfaces.includes(surface)) known.surfaces.push(surface);
      }
    }
    // A face starts from where its edges have taken it, unless it has to agree with the layers beside it.
    const bent = !bending.mesh.shape?.layers;
    for (const { cell, i, surfaces } of nodes.values()) {
      bending.place(cell, i, projectOntoAll(surfaces, bending.position(cell, i, point, bent)));
    }
  }
}

/** Where surfaces meet, projecting onto each in turn converges to the curve that they share. */
function projectOntoAll(surfaces: readonly Surface[], point: Point): Point {
  for (const surface of surfaces) surface.project(point);
  for (let round = 0, last = Infinity; surfaces.length > 1 && round < 1000; round++) {
    const before = point.slice();
    for (const surface of surfaces) surface.project(point);
    const step = distance(before, point);
    if (!(step < last)) break;
    last = step;
  }
  return point;
}

/** Puts each free node of these cells on the layer whose level is interpolated from the cell's vertices. */
export function fitLayers(bending: Bending, layers: Layers, cells: ReadonlySet<number>, isFixed: Uint8Array): void {
  const point = new Float64Array(3);
  for (const corners of [2, 3, 4]) {
    for (const cell of cells) {
      const levels = bending.weights[0].map((_, v) => layers.level(bending.position(cell, v, point, false)));
      bending.weights.forEach((weights, i) => {
        if (bending.supports[i].length !== corners || isFixed[bending.node(cell, i)]) return;
        const level = weights.reduce((sum, weight, v) => sum + weight * levels[v], 0);
        layers.lift(bending.position(cell, i, point, false), level);
        if (point.every(Number.isFinite)) bending.place(cell, i, point);
      });
    }
  }
}
