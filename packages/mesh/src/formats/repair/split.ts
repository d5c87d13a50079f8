import { InputError } from "@proj/runtime";
import { Growing } from "../../core/growing";
import type { Dimension } from "../../core/mesh";
import { LOCAL_EDGES } from "../../core/reference";
import { type CellType, LINEAR, QUADRATIC } from "../cell-types";
import type { CellBlock } from "../format";
import { cutPolygon } from "./polygons";
import { facesOf, PolyhedronCutter } from "./polyhedra";

/** A block of simplices. */
export interface PieceBlock extends CellBlock {
  /** Where cells were cut: 1 for each piece but the first of its cell. */
  readonly continues?: Int32Array;
}

const QUADRILATERAL = [0, 1, 2, 3];

/** Cuts a file's cells into simplices that fit together, and adds the points that this takes. */
export class Splitter {
  private readonly added = new Growing(Float64Array);
  /** The added points by the corners that they lie between, since neighbours and repeats of a cell must share them. */
  private readonly known = new Map<string, number>();
  private cutter?: PolyhedronCutter;

  constructor(
    private readonly given: Float64Array,
    private readonly dimension: Dimension,
    private readonly secondOrder: boolean,
    private readonly fileName: string,
  ) {}

  /** The file's points, and then those added so far. */
  points(): Float64Array {
    if (this.added.length === 0) return this.given;
    const all = new Float64Array(this.given.length + this.added.length);
    all.set(this.given);
    all.set(this.added.finish(), this.given.length);
    return all;
  }

  /** For cells of the mesh's dimension, or for their sides. */
  split(block: CellBlock): PieceBlock {
    const { type, groups } = block;
    if (type.simplex) return block;
    const curved = this.secondOrder && type.dimension === this.dimension;
    const [straight, quadratic] =
      type.dimension === 3 ? [LINEAR.tetrahedron, QUADRATIC.tetrahedron10] : [LINEAR.triangle, QUADRATIC.triangle6];
    const piece = curved ? quadratic : straight;
    const edges = curved ? LOCAL_EDGES[this.dimension] : [];
    const [nodes, labels, continues] = [new Growing(Int32Array), new Growing(Float64Array), new Growing(Int32Array)];
    for (let cell = 0; cell < block.labels.length; cell++) {
      const own = block.nodes.subarray(type.nodeCount * cell, type.nodeCount * (cell + 1));
      const corners = own.subarray(0, type.cornerCount);
      const places = this.cut(corners, type) ?? this.refuse(type, block.labels[cell]);
      for (let from = 0; from < places.length; from += piece.cornerCount) {
        let at = nodes.extend(piece.nodeCount);
        for (let k = from; k < from + piece.cornerCount; k++) {
          nodes.values[at++] = places[k] < corners.length ? corners[places[k]] : this.meanOf([...corners]);
        }
        for (const [a, b] of edges) nodes.values[at++] = this.middle(own, type, places[from + a], places[from + b]);
        const row = labels.extend(1);
        continues.extend(1);
        labels.values[row] = block.labels[cell];
        continues.values[row] = Number(from > 0);
      }
    }
    return { type: piece, groups, nodes: nodes.finish(), labels: labels.finish(), continues: continues.finish() };
  }

  private cut(corners: Int32Array, { shape, dimension }: CellType): ArrayLike<number> | undefined {
    if (this.dimension === 2) return cutPolygon(this.given, corners);
    this.cutter ??= new PolyhedronCutter(this.given);
    return dimension === 3 ? this.cutter.cut(corners, shape) : this.cutter.cutFace(corners, [...corners.keys()]);
  }

  private refuse({ shape }: CellType, label: number): never {
    throw new InputError(
      `The ${shape} is flat or crosses itself, so it cannot be cut into simplices.`,
      `Check the order of its nodes, or mesh that part with ${this.dimension === 3 ? "tetrahedra" : "triangles"}.`,
      `${this.fileName}, element ${label}`,
    );
  }

  /** The node halfway between two corners of a second-order cell, on the shape that the cell describes. */
  private middle(own: Int32Array, { between, cornerCount, shape }: CellType, a: number, b: number): number {
    const corners = [...own.subarray(0, cornerCount)];
    if (a === cornerCount || b === cornerCount) return this.meanOf([this.meanOf(corners), own[Math.min(a, b)]]);
    // By node and not by place, as a collapsed cell has one node in several places.
    const spans = (places: readonly number[]): boolean =>
      [a, b].every((end) => places.some((place) => own[place] === own[end]));
    const listed = between.findIndex(spans);
    const faces = this.dimension === 2 ? [QUADRILATERAL] : facesOf(shape);
    const around = faces.find(spans) ?? [...corners.keys()];
    if (listed >= 0 && between[listed].length <= around.length) return own[listed];
    // The centre of a serendipity quadrilateral or hexahedron.
    const onEdges = [...own].filter((_, k) => between[k].length === 2 && between[k].every((c) => around.includes(c)));
    const ends = around.map((place) => own[place]);
    return this.combination(ends, [
      ...ends.map((node) => [node, -1 / 4] as const),
      ...onEdges.map((node) => [node, 2 / ends.length] as const),
    ]);
  }

  private meanOf(nodes: readonly number[]): number {
    return this.combination(
      nodes,
      nodes.map((node) => [node, 1 / nodes.length]),
      "mean",
    );
  }

  private combination(
    corners: readonly number[],
    terms: readonly (readonly [node: number, weight: number])[],
    kind: string = "",
  ): number {
    const { given, added, known } = this;
    const key = kind + corners.toSorted((a, b) => a - b).join();
    const found = known.get(key);
    if (found !== undefined) return found;
    const at = added.extend(3);
    for (const [node, weight] of terms) {
      for (let k = 0; k < 3; k++) {
        added.values[at + k] += weight * (given[3 * node + k] ?? added.values[3 * node + k - given.length]);
      }
    }
    known.set(key, (given.length + at) / 3);
    return (given.length + at) / 3;
  }
}
