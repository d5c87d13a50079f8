import type { Element, Space } from "@proj/fem";
import { InputError } from "@proj/runtime";

/** The spaces of the rows and of the columns of a matrix. */
export interface SpacePair {
  readonly test: Space;
  readonly trial: Space;
}

export const isLinear = ({ family, degree }: Element): boolean => family === "lagrange" && degree === 1;

export const isConstant = ({ degree, size }: Element): boolean => degree === 0 && size === 1;

export const sameEntries = (a: Float64Array | Int32Array, b: Float64Array | Int32Array): boolean =>
  a === b || (a.length === b.length && a.every((entry, i) => entry === b[i]));

export function requireSurface(space: Space): void {
  const { mesh, element, cellSigns } = space ?? {};
  if (mesh?.dimension === 2 && mesh.spaceDimension === 3 && element?.formDegree === 0 && !cellSigns) return;
  throw new InputError(
    "Boundary elements need scalar functions on triangles in space.",
    "Give `lagrange(surfaceMesh)`, `piecewiseConstant(surfaceMesh)` or `trace(volumeSpace).space`.",
  );
}

/** True if the spaces have the same triangles, curved in the same way. */
export const sameSurface = ({ geometry: a }: Space, { geometry: b }: Space): boolean =>
  a.element.size === b.element.size && sameEntries(a.cellNodes, b.cellNodes) && sameEntries(a.nodes, b.nodes);

export function requireOneSurface({ test, trial }: SpacePair): void {
  for (const space of [test, trial]) requireSurface(space);
  if (sameSurface(test, trial)) return;
  throw new InputError(
    "The two spaces do not lie on one surface: their triangles differ, or are curved differently.",
    "Make both on one mesh, the second with `{ geometry: first.geometry }`.",
  );
}

/** False for constants, and for Lagrange elements whose cells each have their own dof at a vertex. */
export function isContinuous({ mesh, element, cellDofs }: Space): boolean {
  if (isConstant(element)) return false;
  if (element.family !== "lagrange") return true;
  const dofAt = new Int32Array(mesh.vertexCount);
  const dofOf = (corner: number): number => cellDofs[Math.floor(corner / 3) * element.size + (corner % 3)];
  mesh.cells.forEach((vertex, corner) => {
    dofAt[vertex] = dofOf(corner);
  });
  return mesh.cells.every((vertex, corner) => dofAt[vertex] === dofOf(corner));
}

export function requireContinuous(space: Space): void {
  if (isContinuous(space)) return;
  throw new InputError(
    "The hypersingular operator is not defined on functions that jump, such as piecewise constants: their energy is infinite.",
    "Give a continuous space, `lagrange(mesh)`, for both the test and the trial functions.",
  );
}
