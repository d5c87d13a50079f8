import { InputError } from "@proj/runtime";
import { takeRows } from "../core/arrays";
import { type Mesh, trustedMesh } from "../core/mesh";
import { boundaryFacets } from "../topology/boundary";

/** Refuses any that is not a positive, finite length. The keys name them in the message. */
export function requireLengths(lengths: Readonly<Record<string, number>>): void {
  for (const [name, length] of Object.entries(lengths)) {
    if (!(length > 0 && length < Infinity))
      throw new InputError(`The ${name} is ${length}.`, "Give a positive length.");
  }
}

/** How many pieces of at most `size` make up a length. A multiple of the size, to rounding, gets no extra one. */
export function piecesOf(length: number, size: number): number {
  return Math.max(1, Math.ceil(length / size - 1e-9));
}

/** Divides the outer facets among boundaries with tags from 1. `choose` gives an index into `names`. */
export function withBoundaries(mesh: Mesh, names: readonly string[], choose: (corners: Int32Array) => number): Mesh {
  const { dimension } = mesh;
  const { count, vertices } = boundaryFacets(mesh);
  const rows = names.map((): number[] => []);
  for (let i = 0; i < count; i++) rows[choose(vertices.subarray(dimension * i, dimension * (i + 1)))].push(i);
  const boundaries = names.map((name, k) => ({ name, tag: k + 1, facets: takeRows(vertices, dimension, rows[k]) }));
  return trustedMesh({ ...mesh, boundaries });
}
