// The usual ways to look at a mesh.
import { boundingBox, type Mesh } from "@proj/mesh";
import { formatQuantity } from "../numbers";
import { cutOf, type Plane } from "./cut";
import type { Patch, PatchOptions } from "./patch";
import { axesAcross, type View } from "./scene";
import { surfaceOf } from "./surface";

export interface Sights {
  readonly patches: readonly Patch[];
  readonly views: readonly View[];
}

export const nameOfPlane = ({ axis, at }: Plane): string => `plane ${"xyz"[axis]} = ${formatQuantity(at, "m", 4)}`;

/** The planes through the middle of a mesh. */
export function middlePlanes(mesh: Mesh): Plane[] {
  const { min, max } = boundingBox(mesh);
  return min.map((low, axis) => {
    const at = (low + max[axis]) / 2;
    // A mesh of a symmetric body is seldom quite symmetric.
    return { axis, at: Math.abs(at) < 0.02 * (max[axis] - low) ? 0 : at };
  });
}

/** A plane mesh as it is. Of a volume, the cuts by these planes, together and each by itself, and then its surface. */
export function sightsOf(mesh: Mesh, options: PatchOptions & { readonly planes?: readonly Plane[] } = {}): Sights {
  if (mesh.dimension === 2) {
    const flat = mesh.spaceDimension === 2 ? { flat: axesAcross(2), outlined: [0] } : {};
    return { patches: [surfaceOf(mesh, options)], views: [{ name: "all cells", parts: [0], ...flat }] };
  }
  const { planes = middlePlanes(mesh), most = 40_000, splits } = options;
  const share = { splits, most: most / (planes.length + 1) };
  const cuts = planes
    .map((plane) => ({ plane, patch: cutOf(mesh, plane, share) }))
    .filter(({ patch }) => patch.triangles.length > 0);
  const views: View[] = cuts.map(({ plane }, i) => ({
    name: nameOfPlane(plane),
    parts: [i],
    outlined: [i],
    flat: axesAcross(plane.axis),
  }));
  const rest = most - cuts.reduce((sum, { patch }) => sum + patch.cells.length, 0);
  return {
    patches: [...cuts.map(({ patch }) => patch), surfaceOf(mesh, { splits, most: rest })],
    views: [
      ...(cuts.length > 1 ? [{ name: "cut planes", parts: [...cuts.keys()] }] : []),
      ...views,
      { name: "surface", parts: [cuts.length] },
    ],
  };
}

/** For a caption. */
export const thinningOf = (patches: readonly Patch[]): string =>
  patches.some(({ thinned }) => thinned) ? " Thinned out: the mesh is finer than this picture." : "";
