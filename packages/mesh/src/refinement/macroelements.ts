import { MeshCache } from "../core/cache";
import type { Mesh, RefinementStep } from "../core/mesh";
import { referenceNodes } from "../core/reference";

/** The triangles of one level of a hierarchy, each as the `parts`^2 triangles of the next finer level. */
export interface Macroelements {
  /** The pieces of each edge. */
  readonly parts: number;
  readonly count: number;
  readonly coarseVertexCount: number;
  /** Three vertices of the coarse level for each: the cells of that level. */
  readonly corners: Int32Array;
  /** The fine vertices of each, in the order of `referenceNodes(2, parts)`. */
  readonly nodes: Int32Array;
  /** The fine cells of each, in the order of `latticeTriangles(parts)`. */
  readonly cells: Int32Array;
  /** Beside `cells`: which of that cell's vertices is the first of its lattice triangle. */
  readonly turns: Uint8Array;
}

/**
 * The triangles of a triangle cut into `parts`^2, as indices into `referenceNodes(2, parts)`. Each is the whole one
 * scaled by 1/parts or -1/parts, vertex for vertex.
 */
export function latticeTriangles(parts: number): number[][] {
  const index = new Map(referenceNodes(2, parts).map(([, i, j], node) => [i * (parts + 1) + j, node]));
  const at = (i: number, j: number): number => index.get(i * (parts + 1) + j) as number;
  const triangles: number[][] = [];
  for (let j = 0; j < parts; j++) {
    for (let i = 0; i + j < parts; i++) {
      if (i > 0) triangles.push([at(i, j + 1), at(i - 1, j + 1), at(i, j)]);
      triangles.push([at(i, j), at(i + 1, j), at(i, j + 1)]);
    }
  }
  return triangles;
}

const cache = MeshCache.ofTopology<readonly Macroelements[]>();

/**
 * The uniform refinements that led to a triangle mesh, the finest first: those of `subdivide`, and those that
 * `ancestry` records, as for `refine` and for a `box` with even counts. Empty for any other mesh.
 */
export function macroelements(mesh: Mesh): readonly Macroelements[] {
  return cache.get(mesh, () => {
    const levels: Macroelements[] = [];
    for (const step of mesh.dimension === 2 ? mesh.ancestry : []) {
      const level = gatherQuarters(levels.at(-1)?.corners ?? mesh.cells, step);
      if (!level) break;
      levels.push(level);
    }
    return levels;
  });
}

export function withMacroelements(mesh: Mesh, levels: readonly Macroelements[]): Mesh {
  cache.set(mesh, levels);
  return mesh;
}

/** Where `latticeTriangles(2)` has the middle triangle, and the one at each corner. */
const MIDDLE = 1;
const AT_CORNER = [0, 2, 3];

/** The macroelements of a step, if it cut every triangle into four. A triangle of three midpoints is a middle one. */
function gatherQuarters(fine: Int32Array, { coarseVertexCount, parents }: RefinementStep): Macroelements | undefined {
  const count = fine.length / 12;
  if (!Number.isInteger(count)) return undefined;
  const [corners, nodes] = [new Int32Array(3 * count), new Int32Array(6 * count)];
  const [cells, turns] = [new Int32Array(4 * count).fill(-1), new Uint8Array(4 * count)];
  const isOld = (v: number): boolean => parents[2 * v] === parents[2 * v + 1];
  const hasParent = (v: number, parent: number): boolean => parents[2 * v] === parent || parents[2 * v + 1] === parent;
  // The corners of macroelements form a chain for each midpoint that follows them.
  const [newest, older] = [new Int32Array(parents.length / 2).fill(-1), new Int32Array(3 * count)];

  let found = 0;
  for (let at = 0; at < fine.length; at += 3) {
    if (isOld(fine[at]) || isOld(fine[at + 1]) || isOld(fine[at + 2])) continue;
    if (found === count) return undefined;
    for (let k = 0; k < 3; k++) {
      const before = fine[at + ((k + 1) % 3)];
      const after = fine[at + ((k + 2) % 3)];
      const corner = parents[2 * after + Number(!hasParent(before, parents[2 * after]))];
      if (!hasParent(before, corner) || hasParent(fine[at + k], corner)) return undefined;
      corners[3 * found + k] = corner;
      nodes[6 * found + 5 - k] = fine[at + k];
      older[3 * found + k] = newest[after];
      newest[after] = 3 * found + k;
    }
    cells[4 * found++ + MIDDLE] = at / 3;
  }

  for (let slot = 0; slot < fine.length; slot++) {
    if (!isOld(fine[slot])) continue;
    const own = slot % 3;
    let corner = newest[fine[slot - own + ((own + 1) % 3)]];
    while (corner >= 0 && corners[corner] !== parents[2 * fine[slot]]) corner = older[corner];
    if (corner < 0) return undefined;
    const k = corner % 3;
    const macro = (corner - k) / 3;
    if (nodes[6 * macro + 5 - ((k + 1) % 3)] !== fine[slot - own + ((own + 2) % 3)]) return undefined;
    nodes[6 * macro + k] = fine[slot];
    cells[4 * macro + AT_CORNER[k]] = (slot - own) / 3;
    turns[4 * macro + AT_CORNER[k]] = (own + 3 - k) % 3;
  }
  return cells.includes(-1) ? undefined : { parts: 2, count, coarseVertexCount, corners, nodes, cells, turns };
}
