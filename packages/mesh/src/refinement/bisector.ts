// Cuts the cells of a marked mesh in two until no edge has a hanging midpoint.
import { enlarged } from "../core/arrays";
import { requireRoomForMesh } from "../core/capacity";
import type { Mesh } from "../core/mesh";
import { exposedSides } from "../topology/boundary";
import { Apex, codeOf, FLAG, type Marks } from "./marks";
import { Midpoints } from "./midpoints";

/** The input, the growing arrays, the mesh made of them and its renumbered copy exist at once. */
export const WORKING_COPIES = 5;

interface Child {
  /** The parent's corners that it keeps, in their new order. The midpoint comes after them. */
  readonly kept: readonly number[];
  readonly code: number;
  /** Its exposed sides, by those of the parent. */
  readonly sides: Uint8Array;
}

/** The child that keeps corner `end` of the cut edge. Its side opposite that is new, and the others lie in old ones. */
function childOf(end: number, kept: readonly number[], code: number): Child {
  const from = [...kept, 1 - end];
  const inherit = (sides: number): number =>
    from.reduce((bits, corner, k) => (corner === end ? bits : bits | (((sides >> corner) & 1) << k)), 0);
  return { kept, code, sides: new Uint8Array(16).map((_, sides) => inherit(sides)) };
}

/**
 * A child is next cut through the marked edge of the face that it inherits whole. Its other faces are marked opposite
 * the midpoint, except for the face between the children of a flagged parent.
 */
function childOfTetrahedron(code: number, end: number): Child {
  const apexes = [code & 3, (code >> 2) & 3];
  const planar = apexes[0] === apexes[1] && apexes[0] !== Apex.end;
  const face = end === 0 ? [0, 2, 3] : [1, 3, 2];
  const apex = face.indexOf(apexes[end] === Apex.end ? end : apexes[end] + 1);
  const kept = [1, 2, 3].map((k) => face[(apex + k) % 3]);
  if (!(planar && code & FLAG)) return childOf(end, kept, codeOf(Apex.d, Apex.d) | (planar ? FLAG : 0));
  return childOf(end, kept, kept[0] === end ? codeOf(Apex.d, Apex.c) : codeOf(Apex.c, Apex.d));
}

/** Both children for each code, one after the other. */
function childrenOf(dimension: number): Child[] {
  if (dimension === 2) return [childOf(0, [2, 0], 0), childOf(1, [1, 2], 0)];
  return Array.from({ length: 4 * FLAG }, (_, i) => childOfTetrahedron(i >> 1, i & 1));
}

/** One child takes the place of its parent, and the other goes to the end. */
export class Bisector {
  readonly points: Midpoints;
  count: number;
  cells: Int32Array;
  codes: Uint8Array;
  /** Bit k says that the facet opposite corner k is on the boundary. */
  sides: Uint8Array;
  /** The cell of the input that each lies in. */
  origins: Int32Array;
  /** How many more times each has to be cut. */
  private owed: Uint8Array;
  /** The last pass in which an edge at each vertex was cut, or 0. */
  private touched: Int32Array;
  private pass = 0;
  private readonly corners: number;
  private readonly children: readonly Child[];
  private readonly parent = new Int32Array(4);

  constructor(
    private readonly mesh: Mesh,
    marks: Marks,
    owed: Uint8Array,
  ) {
    this.points = new Midpoints(mesh, marks.parents);
    this.count = mesh.cellCount;
    this.corners = mesh.dimension + 1;
    this.children = childrenOf(mesh.dimension);
    this.cells = mesh.cells;
    this.codes = marks.codes;
    this.sides = exposedSides(mesh);
    this.origins = new Int32Array(this.count).map((_, cell) => cell);
    this.owed = owed;
    this.touched = new Int32Array(mesh.vertexCount);
  }

  /** Passes over all cells. Returns whether it cut a new edge, which may hang in a cell that it had passed. */
  sweep(): boolean {
    const [cellsBefore, pointsBefore] = [this.count, this.points.count];
    const recent = Math.max(1, this.pass++);
    for (let cell = 0; cell < this.count; cell++) {
      // A cell that the last pass left whole can hang only on an edge that has been cut since.
      let since = cell < cellsBefore ? recent : 1;
      for (; this.owed[cell] > 0 || this.hangs(cell, since); since = 1) this.cut(cell);
    }
    return this.points.count > pointsBefore;
  }

  private hangs(cell: number, since: number): boolean {
    const { cells, corners, touched, points } = this;
    for (let i = corners * cell, end = i + corners; i < end - 1; i++) {
      if (touched[cells[i]] < since) continue;
      for (let j = i + 1; j < end; j++) if (touched[cells[j]] >= since && points.find(cells[i], cells[j])) return true;
    }
    return false;
  }

  private cut(cell: number): void {
    if (this.count === this.codes.length) this.grow(Math.ceil(1.5 * this.count));
    const { parent, corners, children } = this;
    for (let k = 0; k < corners; k++) parent[k] = this.cells[corners * cell + k];
    const middle = this.points.find(parent[0], parent[1]) || this.halve(parent[0], parent[1]);
    const code = this.codes[cell];
    this.write(this.count++, cell, children[2 * code + 1], middle);
    this.write(cell, cell, children[2 * code], middle);
  }

  private write(to: number, from: number, { kept, code, sides }: Child, middle: number): void {
    const { cells, corners, parent } = this;
    for (let k = 0; k < kept.length; k++) cells[corners * to + k] = parent[kept[k]];
    cells[corners * to + kept.length] = middle;
    this.codes[to] = code;
    this.sides[to] = sides[this.sides[from]];
    this.origins[to] = this.origins[from];
    this.owed[to] = Math.max(0, this.owed[from] - 1);
  }

  private halve(a: number, b: number): number {
    const middle = this.points.add(a, b);
    if (middle === this.touched.length) this.touched = enlarged(this.touched, 2 * middle);
    this.touched[a] = this.touched[b] = this.pass;
    return middle;
  }

  /** The arrays start full, so those of the mesh are copied before the first write. */
  private grow(capacity: number): void {
    requireRoomForMesh(this.mesh.dimension, this.count, this.points.count, WORKING_COPIES);
    this.cells = enlarged(this.cells, this.corners * capacity);
    this.codes = enlarged(this.codes, capacity);
    this.sides = enlarged(this.sides, capacity);
    this.origins = enlarged(this.origins, capacity);
    this.owed = enlarged(this.owed, capacity);
  }
}
