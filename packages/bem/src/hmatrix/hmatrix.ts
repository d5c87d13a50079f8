import { type Field, type Operator, type ProductOptions, requireOperands, type Vectors, widthOf } from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";
import * as kernels from "../generated/hproduct";
import { type ClusterTree, clustersUpTo } from "./cluster-tree";
import { SEGMENT, STRETCH } from "./layout";
import { type Orientation, type Pass, type Schedule, schedule } from "./schedule";
import type { Piece } from "./store";

export interface InexactProductOptions extends ProductOptions {
  /**
   * The error that this product may have, as a share of |A| |x|. From 1e-6 up, a compressed matrix multiplies in single
   * precision. That is faster, but no longer linear to rounding.
   */
  readonly tolerance?: number;
}

/** Bytes in a row of the vectors that go through the matrix together: a segment of them stays in the nearest cache. */
const WIDEST = 256;
const SINGLE_TOLERANCE = 1e-6;
const TRANSPOSE = { direct: "transposed", transposed: "direct", both: "both" } as const;

type Floats = Float32Array | Float64Array;

const typeOf = (
  single: boolean,
): { new (buffer: ArrayBuffer, offset: number, length: number): Floats; BYTES_PER_ELEMENT: number } =>
  single ? Float32Array : Float64Array;

export interface HMatrixParts {
  readonly field: Field;
  readonly rows: ClusterTree;
  readonly columns: ClusterTree;
  /** They hold the entries over the weights of their row and column. */
  readonly pieces: readonly Piece[];
  readonly orientation: Orientation;
}

/** A hierarchical matrix (Hackbusch, 1999): blocks of low rank between distant clusters, and full ones between others. */
export class HMatrix extends Resource implements Operator {
  readonly rows: number;
  readonly columns: number;
  readonly field: Field;
  /** The storage of the entries. */
  readonly bytes: number;
  private readonly parts: HMatrixParts;
  /** The largest factor of a block. */
  private readonly unit: number;
  private readonly schedules: Schedule[] = [];

  /** @internal */
  constructor(parts: HMatrixParts) {
    super();
    const { scope } = this;
    const held = ({ root, order, weights }: ClusterTree): ClusterTree => ({
      root,
      order: scope.hold(order),
      weights: scope.hold(weights),
    });
    for (const { stored, scales } of parts.pieces) for (const array of [stored, scales]) scope.hold(array);
    this.parts = { ...parts, rows: held(parts.rows), columns: held(parts.columns) };
    this.rows = parts.rows.order.length;
    this.columns = parts.columns.order.length;
    this.field = parts.field;
    this.unit = parts.pieces.reduce((most, { scales }) => scales.reduce((a, b) => Math.max(a, b), most), 0);
    this.bytes = parts.pieces.reduce((sum, { stored, scales }) => sum + stored.byteLength + scales.byteLength, 0);
  }

  /** The transpose, not conjugated. It shares this matrix's storage, and each is disposed of by itself. */
  transposed(): HMatrix {
    const { rows, columns, orientation } = this.parts;
    return new HMatrix({ ...this.parts, rows: columns, columns: rows, orientation: TRANSPOSE[orientation] });
  }

  apply(x: Vectors, y: Vectors, { factor = 1, accumulate = false, tolerance = 0 }: InexactProductOptions = {}): void {
    requireOperands(this, x, y);
    const { rows, columns, pieces } = this.parts;
    const parts = this.field === "complex" ? 2 : 1;
    const pitch = widthOf(x);
    const rough = tolerance >= SINGLE_TOLERANCE;
    const [bytes, unit] = rough ? [4, this.unit] : [8, 1];
    const padded = (length: number): number => (16 / bytes) * Math.ceil((length * bytes) / 16);
    // Groups of equal width, since a narrow last one would cost a pass over the matrix for little.
    const most = padded(pitch / Math.ceil((pitch * bytes) / WIDEST)) / parts;
    const sizes = new Float64Array(pitch / parts);
    if (rough)
      kernels.measureLanes({ ...columns, count: this.columns, vectors: x.data, pitch, lanes: sizes.length, sizes });
    for (let first = 0; first < sizes.length; first += most) {
      using work = new Scope();
      const lanes = Math.min(most, sizes.length - first);
      const width = padded(parts * lanes);
      const group = { pitch, toImaginary: parts === 2 ? x.lanes : 0, first, lanes, sizes, width, rough };
      let input = work.array(typeOf(rough), this.columns * width, { zero: false, beside: pieces[0]?.stored });
      let output = work.array(typeOf(rough), this.rows * width, { beside: pieces[0]?.stored });
      kernels.gather({ count: this.columns, grain: 2048 }, { ...group, ...columns, vectors: x.data, ordered: input });
      for (const [p, { stored }] of pieces.entries()) {
        // The vectors follow the pieces from one memory to the next.
        [input, output] = [input, output].map((vectors) => work.hold(vectors, { beside: stored }));
        this.addPiece(p, input, output, width, unit);
      }
      kernels.scatter(
        { count: this.rows, grain: 2048 },
        { ...group, ...rows, vectors: y.data, ordered: output, factor: factor * unit, accumulate },
      );
    }
  }

  /** Adds the product of one piece, over `unit`, with vectors in cluster order. */
  private addPiece(p: number, x: Floats, y: Floats, width: number, unit: number): void {
    const { rows, pieces, orientation } = this.parts;
    const { stored, scales } = pieces[p];
    const complex = this.field === "complex";
    const parts = complex ? 2 : 1;
    this.schedules[p] ??= schedule(pieces[p], orientation, clustersUpTo(rows.root, SEGMENT), parts, this.scope);
    const { toCoefficients, toResult, widest, coefficients } = this.schedules[p];
    const [single, rough] = [stored, x].map((array) => array instanceof Float32Array);
    using work = new Scope();
    const z = work.array(typeOf(rough), coefficients * width, { zero: false, beside: stored });
    const scratch = (parts * widest + 3) * (STRETCH + x.BYTES_PER_ELEMENT * width);
    const common = { stored, scales, unit, rough, single, complex, width, x, z, scratch };
    const run = (pass: Pass, out: Floats): void =>
      kernels.runSteps({ count: pass.groupStart.length - 1, grain: 1 }, { ...common, ...pass, out });
    run(toCoefficients, z);
    run(toResult, y);
  }
}
