import { readFileSync } from "node:fs";
import { boundaryFacets, cellMeasures, createMesh, edges, faces, longestEdges, type Mesh } from "@proj/mesh";
import { expect } from "vitest";

export const SEED = { seed: 20_240_611, numRuns: 30 };

export function fixture(name: string): Buffer {
  return readFileSync(new URL(`fixtures/${name}`, import.meta.url));
}

export function sum(values: Iterable<number>): number {
  return [...values].reduce((a, b) => a + b, 0);
}

export function rows(table: ArrayLike<number>, width: number): number[][] {
  return Array.from({ length: table.length / width }, (_, i) =>
    Array.from({ length: width }, (_, k) => table[i * width + k]),
  );
}

export function points(mesh: Mesh): number[][] {
  return rows(mesh.vertices, mesh.spaceDimension);
}

export function distance(p: number[], q: number[]): number {
  return Math.hypot(...p.map((x, k) => x - q[k]));
}

export function meanEdge(mesh: Mesh): number {
  const x = points(mesh);
  return sum(rows(edges(mesh).vertices, 2).map(([a, b]) => distance(x[a], x[b]))) / edges(mesh).count;
}

export function eulerCharacteristic(mesh: Mesh): number {
  return mesh.vertexCount - edges(mesh).count + faces(mesh).count - (mesh.dimension === 3 ? mesh.cellCount : 0);
}

export function regionMeasures(mesh: Mesh): number[] {
  return mesh.regions.map((_, region) => sum(cellMeasures(mesh).filter((_, cell) => mesh.cellRegion[cell] === region)));
}

/** The least ratio of a cell's measure to that of the regular simplex on its longest edge. */
export function worstShape(mesh: Mesh): number {
  const regular = mesh.dimension === 3 ? Math.SQRT2 / 12 : Math.sqrt(3) / 4;
  const longest = longestEdges(mesh);
  return cellMeasures(mesh).reduce((least, v, i) => Math.min(least, v / (regular * longest[i] ** mesh.dimension)), 1);
}

/** By the divergence theorem, what the facets of a boundary enclose, or add to that. */
export function enclosed(mesh: Mesh, facets: Int32Array): number {
  const x = points(mesh);
  return sum(
    rows(facets, mesh.dimension).map((facet) => {
      const [a, b, c] = facet.map((v) => x[v]);
      if (!c) return (a[0] * b[1] - a[1] * b[0]) / 2;
      return sum([0, 1, 2].map((i) => a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))) / 6;
    }),
  );
}

/** The cells as sorted text, whatever their numbering. */
export function cellSet(mesh: Mesh): string[] {
  const x = points(mesh).map((p) => p.map((value) => Math.round(value * 1e9) + 0).join(" "));
  return rows(mesh.cells, mesh.dimension + 1)
    .map((cell, i) => `${cell.map((v) => x[v]).sort()} ${mesh.regions[mesh.cellRegion[i]].name}`)
    .sort();
}

/** Passes the full check with no cell turned, and has the boundary that a search from scratch finds. */
export function expectSound(mesh: Mesh): void {
  const checked = createMesh(mesh);
  expect(checked.cells.every((vertex, i) => vertex === mesh.cells[i])).toBe(true);
  for (const key of ["vertices", "cell", "localFacet"] as const) {
    expect(boundaryFacets(mesh)[key].join()).toBe(boundaryFacets(checked)[key].join());
  }
  expect(enclosed(mesh, boundaryFacets(mesh).vertices) / sum(cellMeasures(mesh))).toBeCloseTo(1, 9);
}

/** Recovers each coarser level from the vertices that it shares with the finer, and checks the others as midpoints. */
export function expectMidpointAncestry(mesh: Mesh): void {
  let fine = points(mesh);
  for (const { coarseVertexCount, parents } of mesh.ancestry) {
    const pairs = rows(parents, 2);
    const coarse: number[][] = [];
    for (const [v, [a, b]] of pairs.entries()) if (a === b) coarse[a] = fine[v];
    expect([pairs.length, Object.keys(coarse).length]).toEqual([fine.length, coarseVertexCount]);
    const errors = pairs.map(([a, b], v) =>
      distance(
        fine[v],
        coarse[a].map((x, k) => (x + coarse[b][k]) / 2),
      ),
    );
    expect(Math.max(...errors)).toBeLessThan(1e-12);
    fine = coarse;
  }
}
