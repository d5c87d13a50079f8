import { accumulate } from "../core/arrays";
import { MeshCache } from "../core/cache";
import type { Mesh } from "../core/mesh";
import { LOCAL_EDGES, LOCAL_FACETS } from "../core/reference";

/** The edges or the faces of a mesh, numbered in the order of their lowest vertices. */
export interface Entities {
  readonly count: number;
  /** Two vertices an edge or three a face, ascending. That order is the entity's orientation. */
  readonly vertices: Int32Array;
  /** The entities of each cell, in the order of `LOCAL_EDGES` or `LOCAL_FACETS`. */
  readonly ofCell: Int32Array;
  /** The entities whose lowest vertex is v are those from `start[v]` to `start[v + 1] - 1`. */
  readonly start: Int32Array;
}

const edgeCache = MeshCache.ofTopology<Entities>();
const faceCache = MeshCache.ofTopology<Entities>();
const sideCache = MeshCache.ofTopology<Entities>();

export function edges(mesh: Mesh): Entities {
  return edgeCache.get(mesh, () => numberEntities(mesh, LOCAL_EDGES[mesh.dimension]));
}

/** The triangles of a mesh. Those of a triangle mesh are its cells, under other numbers. */
export function faces(mesh: Mesh): Entities {
  return faceCache.get(mesh, () => numberEntities(mesh, mesh.dimension === 3 ? LOCAL_FACETS[3] : [[0, 1, 2]]));
}

/** The faces of tetrahedra or the edges of triangles, with `ofCell` in the order of `LOCAL_FACETS`. */
export function facets(mesh: Mesh): Entities {
  if (mesh.dimension === 3) return faces(mesh);
  return sideCache.get(mesh, () => {
    const all = edges(mesh);
    // Edge i of a triangle lies opposite its vertex 2 - i.
    return { ...all, ofCell: all.ofCell.map((_, slot) => all.ofCell[slot + 2 - 2 * (slot % 3)]) };
  });
}

/** The number of the entity whose vertices, in any order, are row `row` of `table`; -1 if there is none. */
export function findEntity({ count, vertices, start }: Entities, table: ArrayLike<number>, row: number = 0): number {
  const size = vertices.length / count;
  const a = table[row * size];
  const b = table[row * size + 1];
  const c = table[row * size + size - 1];
  const low = Math.min(a, b, c);
  const high = Math.max(a, b, c);
  const second = size === 2 ? high : a + b + c - low - high;
  for (let id = start[low]; id < start[low + 1]; id++) {
    if (vertices[id * size + 1] === second && vertices[id * size + size - 1] === high) return id;
  }
  return -1;
}

/** Sorts every cell's copy of each entity by its lowest vertex, then merges the copies within each small bucket. */
function numberEntities(mesh: Mesh, local: readonly (readonly number[])[]): Entities {
  const size = local[0].length;
  // An edge is handled as a face whose last vertex is repeated.
  const corners = Int32Array.from(local.flatMap((entity) => [entity[0], entity[1], entity[size - 1]]));
  const bucket = countByLowestVertex(mesh, corners);
  const records = sortByLowestVertex(mesh, corners, size, bucket.slice());
  return mergeCopies(records, size, bucket);
}

function countByLowestVertex({ cells, dimension, vertexCount }: Mesh, corners: Int32Array): Int32Array {
  const bucket = new Int32Array(vertexCount + 1);
  for (let at = 0; at < cells.length; at += dimension + 1) {
    for (let k = 0; k < corners.length; k += 3) {
      bucket[lesser(lesser(cells[at + corners[k]], cells[at + corners[k + 1]]), cells[at + corners[k + 2]]) + 1]++;
    }
  }
  accumulate(bucket);
  return bucket;
}

/** A record is a position in `ofCell`, followed by the entity's vertices after the lowest. */
function sortByLowestVertex(mesh: Mesh, corners: Int32Array, size: number, next: Int32Array): Int32Array {
  const { cells, dimension, vertexCount } = mesh;
  const records = new Int32Array(size * next[vertexCount]);
  for (let at = 0, slot = 0; at < cells.length; at += dimension + 1) {
    for (let k = 0; k < corners.length; k += 3) {
      const a = cells[at + corners[k]];
      const b = cells[at + corners[k + 1]];
      const c = cells[at + corners[k + 2]];
      const low = lesser(lesser(a, b), c);
      const high = ~lesser(lesser(~a, ~b), ~c);
      const record = size * next[low]++;
      records[record] = slot++;
      records[record + 1] = a ^ b ^ c ^ low ^ high;
      records[record + size - 1] = high;
    }
  }
  return records;
}

/** Overwrites the records, from the front, with the distinct entities. */
function mergeCopies(records: Int32Array, size: number, bucket: Int32Array): Entities {
  const vertexCount = bucket.length - 1;
  const ofCell = new Int32Array(bucket[vertexCount]);
  const start = new Int32Array(vertexCount + 1);
  // Entities with one second vertex form a chain, newest first, linked through their first entries.
  const newest = new Int32Array(vertexCount).fill(-1);
  let count = 0;
  for (let low = 0; low < vertexCount; low++) {
    const first = count;
    for (let record = size * bucket[low], end = size * bucket[low + 1]; record < end; record += size) {
      const slot = records[record];
      const second = records[record + 1];
      const high = records[record + size - 1];
      let id = newest[second];
      while (id >= first && records[id * size + size - 1] !== high) id = records[id * size];
      if (id < first) {
        id = count++;
        records[id * size] = newest[second];
        records[id * size + 1] = second;
        records[id * size + size - 1] = high;
        newest[second] = id;
      }
      ofCell[slot] = id;
    }
    for (let id = first; id < count; id++) records[id * size] = low;
    start[low + 1] = count;
  }
  return { count, vertices: records.slice(0, count * size), ofCell, start };
}

/** The minimum of two integers of like sign without a branch, which unordered vertices would mispredict. */
function lesser(a: number, b: number): number {
  const difference = (a - b) | 0;
  return (b + (difference & (difference >> 31))) | 0;
}
