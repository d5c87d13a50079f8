import { facets, LOCAL_EDGES, LOCAL_FACETS, type Mesh } from "@proj/mesh";
import { AXES, cross, distance, length, type Point, unit } from "../vector";

/** A quadratic triangle, facing out of the regions that it bounds. */
export interface Patch {
  readonly cell: number;
  readonly vertices: readonly number[];
  readonly corners: readonly Point[];
  /** Of the edge opposite each corner. */
  readonly middles: readonly Point[];
}

const pointOf = (all: Float64Array, i: number): Point => [all[3 * i], all[3 * i + 1], all[3 * i + 2]];
const mixed = (weights: readonly number[], points: readonly Point[]): number[] =>
  AXES.map((c) => weights.reduce((sum, weight, i) => sum + weight * points[i][c], 0));

/** The surface of these regions together. The mesh is flat or of order 2. */
export function surfaceOf(mesh: Mesh, chosen: readonly boolean[]): Patch[] {
  const { count, ofCell } = facets(mesh);
  const isChosen = (slot: number): boolean => chosen[mesh.cellRegion[slot >> 2]];
  const sides = new Uint8Array(count);
  for (let slot = 0; slot < ofCell.length; slot++) if (isChosen(slot)) sides[ofCell[slot]]++;
  const patches: Patch[] = [];
  for (let slot = 0; slot < ofCell.length; slot++) {
    if (!isChosen(slot) || sides[ofCell[slot]] !== 1) continue;
    const [cell, local] = [slot >> 2, LOCAL_FACETS[3][slot & 3]];
    const vertices = local.map((corner) => mesh.cells[4 * cell + corner]);
    const corners = vertices.map((vertex) => pointOf(mesh.vertices, vertex));
    const middles = AXES.map((i) => {
      if (!mesh.curved)
        return mixed(
          AXES.map((j) => (i === j ? 0 : 0.5)),
          corners,
        );
      const edge = LOCAL_EDGES[3].findIndex((ends) => ends.every((end) => end !== local[i] && local.includes(end)));
      return pointOf(mesh.curved.nodes, mesh.curved.cellNodes[10 * cell + 4 + edge]);
    });
    patches.push({ cell, vertices, corners, middles });
  }
  return patches;
}

/** The mean edge. */
export const sizeOf = ({ corners: [a, b, c] }: Patch): number => (distance(a, b) + distance(b, c) + distance(c, a)) / 3;

/** Of the flat triangle. */
export const areaOf = ({ corners: [a, b, c] }: Patch): number =>
  length(cross(mixed([-1, 1], [a, b]), mixed([-1, 1], [a, c]))) / 2;

/** At the middle of the edge opposite a corner. */
export function normalAt({ corners, middles }: Patch, i: number): Point {
  const [j, k] = [(i + 1) % 3, (i + 2) % 3];
  const inward = mixed(
    [-1, -0.5, -0.5, -2, 2, 2],
    [corners, middles].flatMap((points) => [points[i], points[j], points[k]]),
  );
  return unit(cross(mixed([-1, 1], [corners[j], corners[k]]), inward));
}

/** At barycentric coordinates. */
export const pointOn = ({ corners, middles }: Patch, [a, b, c]: Point): Point =>
  mixed([a * (2 * a - 1), b * (2 * b - 1), c * (2 * c - 1), 4 * b * c, 4 * c * a, 4 * a * b], [...corners, ...middles]);

/** By a search that halves its steps, and is content with less the farther the point is. */
export function nearestOn(patch: Patch, point: Point): Point {
  const at = (place: Point): number => distance(point, pointOn(patch, place));
  let best = [1 / 3, 1 / 3, 1 / 3];
  let least = at(best);
  for (let step = 1 / 3; step > 1e-3 && least < 8 * step * sizeOf(patch); step /= 2) {
    for (const from of [...AXES, ...AXES]) {
      for (const to of AXES) {
        const moved = Math.min(step, best[from]);
        const next = best.map((x, i) => x + moved * (Number(i === to) - Number(i === from)));
        const away = at(next);
        if (away < least) [best, least] = [next, away];
      }
    }
  }
  return pointOn(patch, best);
}

export const distanceTo = (patch: Patch, point: Point): number => distance(point, nearestOn(patch, point));
