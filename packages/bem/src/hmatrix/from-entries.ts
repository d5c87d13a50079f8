import type { Field } from "@proj/linalg";
import { InputError, type Progress, requireMemory } from "@proj/runtime";
import { type Block, partition } from "./block-tree";
import { type ClusterTree, clusterTree, requireSupports, type Supports } from "./cluster-tree";
import { BLOCK_SHARE, type BlockSource, compress, type Request, requireTolerance, shapeOf } from "./compress";
import { Blocks, inStep, lowRank, padded } from "./crosses";
import type { HMatrix } from "./hmatrix";
import * as layout from "./layout";
import { predictedBytes, typicalRank } from "./predict";

/** A matrix whose entries vary smoothly, though they may oscillate, between rows and columns that lie apart. */
export interface MatrixEntries {
  readonly field: Field;
  readonly rows: Supports;
  /** The default is the rows. */
  readonly columns?: Supports;
  /** True if it equals its transpose, not conjugated. Half of it is then computed and stored. */
  readonly symmetric?: boolean;
  /** Fills `out` with the entries at these pairs of indices. A complex number takes two places: re, im. */
  evaluate(rows: Int32Array, columns: Int32Array, out: Float64Array): void;
}

export interface HMatrixOptions {
  /** The relative error of a product with random numbers, which is that in the Frobenius norm. The default is 1e-5. */
  readonly tolerance?: number;
  readonly progress?: Progress;
}

/** Entries in a straight line through a block, which wraps around at its edges, and where they belong. */
interface Line {
  readonly block: Request;
  readonly first: readonly [row: number, column: number];
  readonly step: readonly [row: number, column: number];
  readonly length: number;
  readonly target: number;
  readonly plane: number;
}

function fetch(matrix: MatrixEntries, trees: readonly ClusterTree[], lines: readonly Line[], data: Float64Array): void {
  const count = lines.reduce((sum, { length }) => sum + length, 0);
  const divisors = new Float64Array(count).fill(1);
  const [rows, columns] = trees.map(({ order, weights }, side) => {
    const indices = new Int32Array(count);
    let k = 0;
    for (const { block, first, step, length } of lines) {
      const { begin, end } = side === 0 ? block.rows : block.columns;
      for (let e = 0, position = begin + first[side]; e < length; e++, k++) {
        indices[k] = order[position];
        divisors[k] *= weights[position];
        position += step[side];
        if (position >= end) position -= end - begin;
      }
    }
    return indices;
  });
  const parts = matrix.field === "complex" ? 2 : 1;
  const out = new Float64Array(parts * count);
  matrix.evaluate(rows, columns, out);
  let k = 0;
  for (const { length, target, plane } of lines) {
    for (let e = 0; e < length; e++, k++) {
      for (let part = 0; part < parts; part++) {
        const value = out[parts * k + part] / divisors[k];
        // Squares of entries must be finite too.
        if (!(Math.abs(value) < 1e150))
          throw new InputError(
            `Entry (${rows[k]}, ${columns[k]}) is ${out[parts * k + part]}.`,
            "Entries must be finite, and below 1e150.",
          );
        data[target + part * plane + e] = value;
      }
    }
  }
}

function sourceOf(matrix: MatrixEntries, trees: readonly ClusterTree[], tolerance: number): BlockSource {
  const complex = matrix.field === "complex";
  return {
    full(requests, scope) {
      const blocks = Blocks.full(requests.map(shapeOf), complex, scope);
      for (const [b, block] of requests.entries()) {
        const { rows: length, columns } = blocks.shapes[b];
        const plane = padded(length);
        const lines = Array.from({ length: columns }, (_, j): Line => {
          return {
            block,
            first: [0, j],
            step: [1, 0],
            length,
            target: blocks.start(b) + blocks.parts * plane * j,
            plane,
          };
        });
        fetch(matrix, trees, lines, blocks.data);
      }
      return blocks;
    },
    lowRank(requests, scope) {
      const shapes = requests.map((request) => ({ ...shapeOf(request), tolerance }));
      const advance = inStep(({ active, records, data }) => {
        const lines = Array.from(active, (b): Line => {
          const read = (field: number): number => records[layout.RECORD * b + field];
          return {
            block: requests[b],
            first: [read(layout.FIRST_ROW), read(layout.FIRST_COLUMN)],
            step: [read(layout.ROW_STEP), read(layout.COLUMN_STEP)],
            length: read(layout.LENGTH),
            target: read(layout.TARGET),
            plane: read(layout.PLANE),
          };
        });
        fetch(matrix, trees, lines, data);
      });
      return lowRank(shapes, { complex, probes: 2, advance }, scope);
    },
  };
}

/** Compresses a matrix that is known by a function of its indices, which runs in batches on the calling thread. */
export function hMatrix(matrix: MatrixEntries, { tolerance = 1e-5, progress }: HMatrixOptions = {}): HMatrix {
  const { field, symmetric = false, columns: columnSupports = matrix.rows } = matrix;
  requireTolerance(tolerance);
  if (!["real", "complex"].includes(field) || typeof matrix.evaluate !== "function")
    throw new InputError(
      "The matrix is incomplete.",
      'Give a `field` ("real" or "complex") and a function `evaluate`.',
    );
  for (const supports of [matrix.rows, columnSupports]) requireSupports(supports, matrix.rows.dimension);
  if (symmetric && columnSupports !== matrix.rows)
    throw new InputError("A symmetric matrix has no columns of its own.", "Leave out `columns`, or `symmetric`.");
  const rows = clusterTree(matrix.rows);
  const columns = columnSupports === matrix.rows ? rows : clusterTree(columnSupports);
  const compression = {
    partition: partition(rows, columns),
    field,
    symmetric: [symmetric],
    precision: { singleNear: tolerance >= 1e-6, singleFar: tolerance >= 1e-6 },
    progress,
  };
  const rank = (block: Block): number =>
    typicalRank(block, BLOCK_SHARE * tolerance, 0) ** ((matrix.rows.dimension + 1) / 4);
  requireMemory(
    predictedBytes({ ...compression, symmetric }, rank),
    `An H-matrix of ${rows.order.length} by ${columns.order.length}`,
    "Use fewer rows and columns, or a larger tolerance.",
  );
  return compress(sourceOf(matrix, [rows, columns], BLOCK_SHARE * tolerance), compression)[0];
}
