// Finds where tetrahedra do not fit together, without numbering the faces of them all.
import { takeRows } from "../core/arrays";
import { inBatches } from "../core/batches";
import { scramble } from "../core/distinct";
import { Growing } from "../core/growing";
import { type Mesh, trustedMesh } from "../core/mesh";

/**
 * Flags the vertices that have a face with no opposite twin. Around any other, the far faces of its cells form a closed
 * surface, whose signed area vanishes however it is laid in a plane. Here it is laid at random, on whole numbers that
 * keep the sums exact, where an open one vanishes with a chance of about 2^-40.
 */
export function openVertices({ cells, cellCount, vertexCount }: Mesh): Uint8Array {
  // For each vertex: its two coordinates and its area.
  const plane = new Float64Array(3 * vertexCount);
  for (let i = 0; i < plane.length; i += 3) {
    plane[i] = scramble(scramble(i)) >> 10;
    plane[i + 1] = scramble(scramble(i + 1)) >> 10;
  }
  inBatches(cellCount, (begin, end) => {
    for (let at = 4 * begin; at < 4 * end; at += 4) {
      const a = 3 * cells[at];
      const b = 3 * cells[at + 1];
      const c = 3 * cells[at + 2];
      const d = 3 * cells[at + 3];
      const ux = plane[b] - plane[a];
      const uy = plane[b + 1] - plane[a + 1];
      const vx = plane[c] - plane[a];
      const vy = plane[c + 1] - plane[a + 1];
      const wx = plane[d] - plane[a];
      const wy = plane[d + 1] - plane[a + 1];
      const facingB = wx * vy - wy * vx;
      const facingC = ux * wy - uy * wx;
      const facingD = vx * uy - vy * ux;
      plane[a + 2] -= facingB + facingC + facingD;
      plane[b + 2] += facingB;
      plane[c + 2] += facingC;
      plane[d + 2] += facingD;
    }
  });
  const open = new Uint8Array(vertexCount);
  for (let v = 0; v < vertexCount; v++) if (plane[3 * v + 2] !== 0) open[v] = 1;
  return open;
}

/** Part of a mesh, on the same vertices. */
export interface Part {
  readonly mesh: Mesh;
  readonly parentCell: Int32Array;
}

/** The tetrahedra that have a face whose vertices are all flagged. */
export function cellsAlong(mesh: Mesh, flags: Uint8Array): Part {
  const { cells, cellCount, vertices } = mesh;
  const found = new Growing(Int32Array);
  inBatches(cellCount, (begin, end) => {
    for (let cell = begin, at = 4 * begin; cell < end; cell++, at += 4) {
      if (flags[cells[at]] + flags[cells[at + 1]] + flags[cells[at + 2]] + flags[cells[at + 3]] < 3) continue;
      const row = found.extend(1);
      found.values[row] = cell;
    }
  });
  const parentCell = found.finish();
  const part = trustedMesh({ dimension: 3, spaceDimension: 3, vertices, cells: takeRows(cells, 4, parentCell) });
  return { mesh: part, parentCell };
}
