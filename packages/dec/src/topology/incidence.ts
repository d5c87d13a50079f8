import { SparseMatrix } from "@proj/linalg";
import { edges, facets, findEntity, type Mesh } from "@proj/mesh";
import { Scope } from "@proj/runtime";

/** The number of simplices of dimension k. */
export function simplexCount(mesh: Mesh, k: number): number {
  if (k === 0) return mesh.vertexCount;
  if (k === mesh.dimension) return mesh.cellCount;
  return (k === 1 ? edges(mesh) : facets(mesh)).count;
}

/** The vertices of each simplex of dimension k, in the order that orients it. */
export function orientedVertices(mesh: Mesh, k: number): Int32Array {
  if (k === 0) return new Int32Array(mesh.vertexCount).map((_, vertex) => vertex);
  if (k === mesh.dimension) return mesh.cells;
  return (k === 1 ? edges(mesh) : facets(mesh)).vertices;
}

/**
 * The coboundary of k-cochains, with a row for each simplex of dimension k + 1. The side without vertex i counts
 * (-1)^i times if its vertices, as they stand, are an even permutation of ascending ones. No coordinate enters.
 */
export function incidenceMatrix(mesh: Mesh, k: number): SparseMatrix {
  using scope = new Scope();
  const vertices = orientedVertices(mesh, k + 1);
  const sides = k === 0 ? undefined : k === 1 ? edges(mesh) : facets(mesh);
  const n = k + 2;
  const rows = vertices.length / n;
  const rowStart = scope.i32(rows + 1);
  const columnIndex = scope.i32(vertices.length);
  const values = scope.f64(vertices.length);
  const side = new Int32Array(k + 1);
  for (let row = 0, first = 0; row < rows; row++, first += n) {
    for (let i = 0; i < n; i++) {
      let sign = i % 2 ? -1 : 1;
      for (let a = 0; a <= k; a++) {
        side[a] = vertices[first + (a < i ? a : a + 1)];
        for (let b = 0; b < a; b++) if (side[b] > side[a]) sign = -sign;
      }
      const column = sides ? findEntity(sides, side) : side[0];
      let place = first + i;
      for (; place > first && columnIndex[place - 1] > column; place--) {
        columnIndex[place] = columnIndex[place - 1];
        values[place] = values[place - 1];
      }
      columnIndex[place] = column;
      values[place] = sign;
    }
    rowStart[row + 1] = first + n;
  }
  return new SparseMatrix({ rows, columns: simplexCount(mesh, k), rowStart, columnIndex }, values);
}
