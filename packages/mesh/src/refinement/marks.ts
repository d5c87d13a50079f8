// What bisection remembers between calls.
import { MeshCache } from "../core/cache";
import type { Mesh } from "../core/mesh";

/**
 * The marked tetrahedra of Arnold, Mukherjee and Pouly (2000). In a marked mesh, each cell and each named triangle is
 * next cut through the edge of its first two vertices. That is all there is to the marks of a triangle.
 */
export interface Marks {
  /** For each cell, from `codeOf`. */
  readonly codes: Uint8Array;
  /** For each vertex, the two whose midpoint it is, or itself twice. */
  readonly parents: Int32Array;
}

/** In a tetrahedron (a, b, c, d), which vertex of the face (a, c, d) or (b, c, d) is off that face's marked edge. */
export const Apex = { end: 0, c: 1, d: 2 } as const;

/** Set on the children of a tetrahedron without it whose marked edges lie in one plane. */
export const FLAG = 16;

export function codeOf(apexAtA: number, apexAtB: number): number {
  return apexAtA | (apexAtB << 2);
}

const cache = MeshCache.ofTopology<Marks & Pick<Mesh, "boundaries">>();

/** A copy of the mesh with other boundaries has none, as those facets are not marked. */
export function knownMarks(mesh: Mesh): Marks | undefined {
  const marks = cache.peek(mesh);
  return marks?.boundaries === mesh.boundaries ? marks : undefined;
}

export function withMarks(mesh: Mesh, { codes, parents }: Marks): Mesh {
  cache.set(mesh, { codes, parents, boundaries: mesh.boundaries });
  return mesh;
}
