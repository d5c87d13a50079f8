import { InputError, MemoryError } from "@proj/runtime";
import { groupByKey } from "../core/arrays";
import { MeshCache } from "../core/cache";
import type { Mesh } from "../core/mesh";
import { LOCAL_EDGES, LOCAL_FACETS, referenceNodes, supportOf } from "../core/reference";
import { type Entities, edges, faces } from "./incidence";

/** The `referenceNodes` of all cells, numbered so that neighbours share those on their common edges and faces. */
export interface Lattice {
  readonly count: number;
  readonly cellNodes: Int32Array;
}

/** The edges, faces or tetrahedra of a mesh, as owners of the nodes inside them. */
interface Owners {
  readonly local: readonly (readonly number[])[];
  readonly ofCell: Int32Array;
  /** Those whose lowest vertex is v are `order[start[v]]` to `order[start[v + 1] - 1]`. */
  readonly start: Int32Array;
  readonly order: Int32Array;
}

const cache = MeshCache.ofTopology<Lattice[]>();

/**
 * Node i is vertex i. The others follow in lexicographic order of the vertices of their edge or face, so they are as
 * local as the vertices are, and those of `boundaryMesh` are in the same order as in the volume.
 */
export function lattice(mesh: Mesh, order: number): Lattice {
  if (!Number.isInteger(order) || order < 1) {
    throw new InputError(`There are no nodes of order ${order}.`, "Give a whole number from 1 on.");
  }
  if (order === 1) return { count: mesh.vertexCount, cellNodes: mesh.cells };
  const known = cache.get(mesh, () => []);
  known[order] ??= numberNodes(mesh, order);
  return known[order];
}

function numberNodes(mesh: Mesh, order: number): Lattice {
  const { dimension, cells, cellCount, vertexCount } = mesh;
  const nodes = referenceNodes(dimension, order);
  if (nodes.length * cellCount >= 2 ** 31) {
    throw new MemoryError(`${cellCount} cells of order ${order} have too many nodes.`, "Use a coarser mesh.");
  }
  const kinds = [edgeOwners, faceOwners, cellOwners].slice(0, Math.min(dimension, order - 1)).map((of) => of(mesh));
  const inside = kinds.map(({ local }) => nodes.filter((node) => `${supportOf(node)}` === `${local[0]}`).length);
  const firstNode = kinds.map((kind) => new Int32Array(kind.order.length));
  let count = vertexCount;
  for (let v = 0; v < vertexCount; v++) {
    for (let k = 0; k < kinds.length; k++) {
      const { start, order: sorted } = kinds[k];
      for (let i = start[v]; i < start[v + 1]; i++, count += inside[k]) firstNode[k][sorted[i]] = count;
    }
  }
  const [n, corners] = [nodes.length, dimension + 1];
  const cellNodes = new Int32Array(n * cellCount);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let k = 0; k < corners; k++) cellNodes[n * cell + k] = cells[corners * cell + k];
  }
  kinds.forEach(({ local, ofCell }, k) => {
    local.forEach((support, slot) => {
      const own = Int32Array.from(nodes.keys()).filter((i) => `${supportOf(nodes[i])}` === `${support}`);
      const ranks = nodeRanks(Array.from(own, (i) => support.map((corner) => nodes[i][corner])));
      const first = firstNode[k];
      const [a, b, c = b] = support;
      for (let cell = 0, at = 0; cell < cellCount; cell++, at += corners) {
        const rank = ranks[k === 2 ? 0 : orderCode(cells[at + a], cells[at + b], cells[at + c])];
        const base = first[ofCell[local.length * cell + slot]];
        for (let i = 0; i < own.length; i++) cellNodes[n * cell + own[i]] = base + rank[i];
      }
    });
  });
  return { count, cellNodes };
}

/** Tells the orders of three numbers apart; 0 if they ascend. */
function orderCode(a: number, b: number, c: number): number {
  return +(a > b) | (+(a > c) << 1) | (+(b > c) << 2);
}

/** For each `orderCode` of an entity's vertices, the place of each of its nodes once the vertices are sorted. */
function nodeRanks(weights: number[][]): Int32Array[] {
  const size = weights[0].length;
  const ranks = Array.from({ length: 8 }, () => Int32Array.from(weights.keys()));
  if (size > 3) return ranks;
  const names = weights.map(String);
  for (const text of size === 2 ? ["10"] : ["021", "102", "120", "201", "210"]) {
    const place = [...text].map(Number);
    const sorted = (node: number[]): number[] => node.map((_, k) => node[place.indexOf(k)]);
    ranks[orderCode(place[0], place[1], place[size - 1])].set(weights.map((node) => names.indexOf(`${sorted(node)}`)));
  }
  return ranks;
}

function edgeOwners(mesh: Mesh): Owners {
  return sortedOwners(edges(mesh), LOCAL_EDGES[mesh.dimension]);
}

function faceOwners(mesh: Mesh): Owners {
  return sortedOwners(faces(mesh), mesh.dimension === 3 ? LOCAL_FACETS[3].map((face) => face.toSorted()) : [[0, 1, 2]]);
}

function cellOwners({ cells, cellCount, vertexCount }: Mesh): Owners {
  const ofCell = new Int32Array(cellCount).map((_, cell) => cell);
  const lowest = ofCell.map((c) => Math.min(cells[4 * c], cells[4 * c + 1], cells[4 * c + 2], cells[4 * c + 3]));
  return { local: [[0, 1, 2, 3]], ofCell, ...groupByKey(lowest, vertexCount) };
}

/** Entities come grouped by their lowest vertex, in groups small enough to sort by insertion. */
function sortedOwners({ count, vertices, ofCell, start }: Entities, local: Owners["local"]): Owners {
  const size = local[0].length;
  const key = (id: number): number => vertices[size * id + 1] * start.length + vertices[size * id + size - 1];
  const order = new Int32Array(count);
  for (let id = 0; id < count; id++) {
    const own = key(id);
    let i = id;
    for (const first = start[vertices[size * id]]; i > first && key(order[i - 1]) > own; i--) order[i] = order[i - 1];
    order[i] = id;
  }
  return { local, ofCell, start, order };
}
