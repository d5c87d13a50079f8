import { type Field, type Operator, type ProductOptions, requireOperands, type Vectors, widthOf } from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";
import * as kernels from "../generated/hproduct";
import { type ClusterTree, clustersUpTo } from "./cluster-tree";
import { SEGMENT, STRETCH } from "./layout";
import { type Orientation, type Schedule, schedule } from "./schedule";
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
  private schedules: Schedule[] | undefined;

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
    const { rows, columns, pieces, orientation } = this.parts;
    const complex = this.field === "complex";
    const parts = complex ? 2 : 1;
    this.schedules ??= pieces.map((piece) =>
      schedule(piece, orientation, clustersUpTo(rows.root, SEGMENT), parts, this.scope),
    );
    const pitch = widthOf(x);
    const rough = tolerance >= SINGLE_TOLERANCE;
    const [bytes, unit] = rough ? [4, this.unit] : [8, 1];
    const padded = (length: number): number => (16 / bytes) * Math.ceil((length * bytes) / 16);
    // Groups of equal width, since a narrow last one would cost a pass over the matrix for little.
    const most = padded(pitch / Math.ceil((pitch * bytes) / WIDEST));
    const coefficients = this.schedules.reduce((largest, each) => Math.max(largest, each.coefficients), 0);
    using work = new Scope();
    const [input, z, output] = [this.columns, coefficients, this.rows].map((length) =>
      rough
        ? work.array(Float32Array, length * most, { zero: false })
        : work.array(Float64Array, length * most, { zero: false }),
    );
    const sizes = work.f64(pitch / parts);
    if (rough)
      kernels.measureLanes({ ...columns, count: this.columns, vectors: x.data, pitch, lanes: sizes.length, sizes });
    for (let first = 0; first < pitch / parts; first += most / parts) {
      const lanes = Math.min(most / parts, pitch / parts - first);
      const width = padded(parts * lanes);
      const group = { pitch, toImaginary: complex ? x.lanes : 0, first, lanes, sizes, width, rough };
      const [into, outOf] = [columns, rows].map(({ order, weights }) => ({ ...group, order, weights }));
      kernels.gather({ count: this.columns, grain: 2048 }, { ...into, vectors: x.data, ordered: input });
      output.fill(0);
      for (const [p, { toCoefficients, toResult, widest, coefficients: used }] of this.schedules.entries()) {
        const { stored, scales } = pieces[p];
        const scratch = (parts * widest + 3) * (STRETCH + bytes * width);
        const own = z.subarray(0, used * width);
        const common = {
          stored,
          scales,
          unit,
          rough,
          single: stored instanceof Float32Array,
          complex,
          width,
          x: input,
          z: own,
          scratch,
        };
        kernels.runSteps(
          { count: toCoefficients.groupStart.length - 1, grain: 1 },
          { ...common, ...toCoefficients, out: own },
        );
        kernels.runSteps({ count: toResult.groupStart.length - 1, grain: 1 }, { ...common, ...toResult, out: output });
      }
      kernels.scatter(
        { count: this.rows, grain: 2048 },
        { ...outOf, vectors: y.data, ordered: output, factor: factor * unit, accumulate },
      );
    }
  }
}
