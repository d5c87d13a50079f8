// Where the triangles of a surface meet at an angle: at true edges, and slightly wherever they stand for a curved face.
import { AXES, cross, distance, inner, length, minus, type Point } from "../vector";
import { normalAt, type Patch } from "./surface";

/** Normals that turn by more than this across an edge mark a true corner, not the faceting of a curved surface. */
const SHARP = (40 * Math.PI) / 180;

export interface Creases {
  /** A point on a sharp edge, if there is one. */
  readonly sharp?: Point;
  /** About what lies between the triangles and the smooth surface through their vertices. Negative if that is concave. */
  readonly missingVolume: number;
}

/** `curved` tells whether the patches are quadratic. */
export function creasesOf(surface: readonly Patch[], curved: boolean): Creases {
  const waiting = new Map<string, { normal: Point; height: number }>();
  let sharp: Point | undefined;
  let sum = 0;
  for (const patch of surface) {
    for (const i of AXES) {
      const [j, k] = [(i + 1) % 3, (i + 2) % 3];
      const along = minus(patch.corners[k], patch.corners[j]);
      const height = length(cross(along, minus(patch.corners[i], patch.corners[j]))) / length(along);
      const normal = normalAt(patch, i);
      const other = waiting.get(`${patch.vertices[k]} ${patch.vertices[j]}`);
      if (!other) {
        waiting.set(`${patch.vertices[j]} ${patch.vertices[k]}`, { normal, height });
        continue;
      }
      const angle = Math.atan2(inner(cross(normal, other.normal), along) / length(along), inner(normal, other.normal));
      if (Math.abs(angle) > SHARP) sharp ??= patch.middles[i];
      else sum += angle * distance(patch.corners[j], patch.corners[k]) * Math.min(height, other.height) ** 2;
    }
  }
  // Exact in the limit for a cylinder, and if flat also for a sphere of equilateral triangles.
  return { sharp, missingVolume: sum / (curved ? 60 : 12) };
}
