import { boundingBox, LOCAL_EDGES, type Mesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { ALL_EDGES, type CellPoint, Sketch } from "./draft";
import { type Patch, type PatchOptions, patchOf } from "./patch";

/** The plane on which a coordinate, 0 to 2, has a value. */
export interface Plane {
  readonly axis: number;
  readonly at: number;
}

/** The eighths of a tetrahedron, by its four corners and then the midpoints of `LOCAL_EDGES`. */
// biome-ignore format: the corners' four, and the octahedron's four
const EIGHTHS = [
  [0, 4, 5, 6], [4, 1, 7, 8], [5, 7, 2, 9], [6, 8, 9, 3],
  [4, 5, 6, 8], [4, 5, 7, 8], [5, 6, 8, 9], [5, 7, 8, 9],
];

/** The plane is moved by this share of the mesh's extent, as rounding would tear one that lies in facets. */
const NUDGE = 1e-7;

/** Where a plane cuts a mesh of tetrahedra. It has no triangles if the plane misses. */
export function cutOf(mesh: Mesh, { axis, at }: Plane, { most, splits = 0 }: PatchOptions = {}): Patch {
  if (mesh.dimension !== 3) throw new InputError("Only tetrahedra can be cut.", "Draw triangles with surfaceOf.");
  const { min, max } = boundingBox(mesh);
  const level = at + NUDGE * (max[axis] - min[axis]) * (2 * at > min[axis] + max[axis] ? -1 : 1);
  const sketch = new Sketch(mesh);

  /** A curved cell may bulge through the plane between its corners. */
  const mayCross = (low: number, high: number, depth: number): boolean => {
    const margin = mesh.curved && depth > 0 ? (high - low) / 2 : 0;
    return low - margin <= level && level < high + margin;
  };
  const crossing = (a: CellPoint, b: CellPoint): CellPoint => {
    const share = (level - a.position[axis]) / (b.position[axis] - a.position[axis]);
    const mix = (from: readonly number[], to: readonly number[]): number[] =>
      from.map((x, i) => x + share * (to[i] - x));
    return { weights: mix(a.weights, b.weights), position: mix(a.position, b.position) };
  };
  const cut = (cell: number, corners: CellPoint[], depth: number): void => {
    const heights = corners.map(({ position }) => position[axis]);
    if (!mayCross(Math.min(...heights), Math.max(...heights), depth)) return;
    if (depth > 0) {
      const points = [...corners, ...LOCAL_EDGES[3].map(([a, b]) => sketch.midpoint(cell, corners[a], corners[b]))];
      for (const eighth of EIGHTHS) {
        const piece = eighth.map((k) => points[k]);
        cut(cell, piece, depth - 1);
      }
      return;
    }
    const above = corners.filter((_, k) => heights[k] > level);
    const [a, b, c, d] = corners.flatMap((low, k) => (heights[k] > level ? [] : above.map((up) => crossing(low, up))));
    const edges = splits > 0 ? 0 : ALL_EDGES;
    // A quadrilateral goes a, b, d, c, and its diagonal is no edge.
    sketch.add(cell, [a, b, c], d ? edges & 0b110 : edges);
    if (d) sketch.add(cell, [d, c, b], edges & 0b110);
  };

  const { vertices, cells } = mesh;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    let low = Infinity;
    let high = -Infinity;
    for (let k = 4 * cell; k < 4 * cell + 4; k++) {
      low = Math.min(low, vertices[3 * cells[k] + axis]);
      high = Math.max(high, vertices[3 * cells[k] + axis]);
    }
    if (mayCross(low, high, splits)) cut(cell, sketch.cornersOf(cell), splits);
  }
  return patchOf(sketch, mesh, most);
}
