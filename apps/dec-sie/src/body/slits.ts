// Places where two parts of a surface face each other across less than about a triangle.
import { locate, type Mesh } from "@proj/mesh";
import { distance, inner, type Point } from "../vector";
import { nearestOn, normalAt, type Patch, pointOn, sizeOf, surfaceOf } from "./surface";

/** Of the patches that have something in front of them, this many are paired, and so many pairs are measured. */
const [MOST_PAIRED, MOST_MEASURED] = [1500, 8];
/** The cosine between normals that count as opposite. */
const OPPOSITE = -0.7;

export interface Slit {
  readonly point: Point;
  readonly width: number;
  /** Of the larger triangle. */
  readonly size: number;
  readonly regions: readonly number[];
}

interface Side {
  readonly patch: Patch;
  readonly centre: Point;
  readonly normal: Point;
  readonly size: number;
}

function sideOf(patch: Patch): Side {
  return { patch, centre: pointOn(patch, [1 / 3, 1 / 3, 1 / 3]), normal: normalAt(patch, 0), size: sizeOf(patch) };
}

function measured({ cellRegion }: Mesh, a: Side, b: Side): Slit {
  let [here, there] = [a.centre, b.centre];
  for (let round = 0; round < 8; round++) {
    there = nearestOn(b.patch, here);
    here = nearestOn(a.patch, there);
  }
  const regions = [a, b].map(({ patch }) => cellRegion[patch.cell]);
  return { point: here, width: distance(here, there), size: Math.max(a.size, b.size), regions };
}

/** A few of the narrowest, for their cells, between these regions or within one. The mesh is flat or of order 2. */
export function slitsOf(mesh: Mesh, chosen: readonly boolean[]): Slit[] {
  const sides = surfaceOf(mesh, chosen).map(sideOf);
  const ahead = sides.flatMap(({ centre, normal, size }) =>
    [0.4, 1].flatMap((step) => centre.map((x, c) => x + step * size * normal[c])),
  );
  const { cell } = locate(mesh, ahead);
  const blocked = sides.filter(
    (_, s) => chosen[mesh.cellRegion[cell[2 * s]]] || chosen[mesh.cellRegion[cell[2 * s + 1]]],
  );
  const stride = Math.ceil(blocked.length / MOST_PAIRED);
  const pairs = blocked
    .filter((_, s) => s % stride === 0)
    .flatMap((a) => {
      let best: { a: Side; b: Side; apart: number } | undefined;
      for (const b of blocked) {
        if (inner(a.normal, b.normal) > OPPOSITE || inner(a.normal, b.centre) <= inner(a.normal, a.centre)) continue;
        const apart = distance(a.centre, b.centre) / a.size;
        if (apart < (best?.apart ?? 2)) best = { a, b, apart };
      }
      return best && !best.b.patch.vertices.some((vertex) => a.patch.vertices.includes(vertex)) ? [best] : [];
    });
  return pairs
    .sort((p, q) => p.apart - q.apart)
    .slice(0, MOST_MEASURED)
    .map(({ a, b }) => measured(mesh, a, b));
}
