import { interiorDofs, type Space } from "@proj/fem";
import { fromTriplets, type SparseMatrix } from "@proj/linalg";
import { InputError, Resource } from "@proj/runtime";
import { requireSurface, sameEntries, sameSurface } from "../surface/spaces";

/** Functions that are combinations of those of a finite element space. */
export class Subspace extends Resource {
  readonly size: number;
  /** The triangles of `parent` that make one of the original mesh. */
  readonly subdivision: number = 1;

  /** Column j of `embedding` has the coefficients of function j in `parent`. The subspace takes the matrix over. */
  constructor(
    readonly parent: Space,
    readonly embedding: SparseMatrix,
    readonly name: string,
  ) {
    super();
    this.size = this.scope.own(embedding).columns;
  }

  /** Another space on the parent's triangles, if these were cut from its own. */
  lift(_space: FunctionSpace): Subspace | undefined {
    return undefined;
  }
}

export type FunctionSpace = Space | Subspace;

/** One space, or one for each block of a system. */
export type Spaces = FunctionSpace | readonly FunctionSpace[];

export const partsOf = (spaces: Spaces): readonly FunctionSpace[] => [spaces].flat();

export const parentOf = (space: FunctionSpace): Space => (space instanceof Subspace ? space.parent : space);

/** The first row of each part, and the end of the last. */
export const offsetsOf = (parts: readonly { size: number }[]): number[] =>
  parts.reduce((offsets, { size }, i) => offsets.concat(offsets[i] + size), [0]);

export const dimensionOf = (spaces: Spaces): number => partsOf(spaces).reduce((sum, { size }) => sum + size, 0);

function sameSpace(a: FunctionSpace, b: FunctionSpace): boolean {
  if (a === b) return true;
  if (a.size !== b.size) return false;
  if (a instanceof Subspace || b instanceof Subspace)
    return a instanceof Subspace && b instanceof Subspace && a.name === b.name && sameSpace(a.parent, b.parent);
  return a.element.family === b.element.family && sameEntries(a.cellDofs, b.cellDofs) && sameSurface(a, b);
}

/** True for the same functions in the same order, even if they were made twice. */
export function sameSpaces(a: Spaces, b: Spaces): boolean {
  const [first, second] = [partsOf(a), partsOf(b)];
  return first.length === second.length && first.every((part, i) => sameSpace(part, second[i]));
}

export function describe(spaces: Spaces): string {
  const name = (space: FunctionSpace): string =>
    space instanceof Subspace ? space.name : `P${space.element.degree} on ${space.mesh.cellCount} triangles`;
  return partsOf(spaces)
    .map((space) => `${name(space)} (${space.size} functions)`)
    .join(" x ");
}

export function requireSame(a: Spaces, b: Spaces, problem: string, remedy: string): void {
  if (sameSpaces(a, b)) return;
  const [first, second] = [describe(a), describe(b)];
  throw new InputError(`${problem}: ${first} is not ${first === second ? "the other " : ""}${second}.`, remedy);
}

/** The continuous functions that vanish on the rim of an open surface, as the jump of a field across a screen does. */
export function withoutRim(space: Space): Subspace {
  requireSurface(space);
  const rowIndex = interiorDofs(space);
  const columns = rowIndex.length;
  if (columns === 0) throw new InputError("All nodes of this surface lie on its rim.", "Refine the mesh.");
  const values = new Float64Array(columns).fill(1);
  const embedding = fromTriplets({
    rows: space.size,
    columns,
    rowIndex,
    columnIndex: rowIndex.map((_, j) => j),
    values,
  });
  return new Subspace(space, embedding, `P${space.element.degree} without the rim`);
}
