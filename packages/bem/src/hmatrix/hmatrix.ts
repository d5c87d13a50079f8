import { type Field, type Operator, type ProductOptions, requireOperands, type Vectors, widthOf } from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";
import * as kernels from "../generated/hproduct";
import { type ClusterTree, clustersUpTo } from "./cluster-tree";
import { SEGMENT, STRETCH } from "./layout";
import { type Orientation, type Schedule, schedule } from "./schedule";
import type { Piece } from "./store";

/** Doubles in a row of the vectors that go through the matrix together: a segment of them stays in the nearest cache. */
const WIDEST = 32;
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
    this.bytes = parts.pieces.reduce((sum, { stored, scales }) => sum + stored.byteLength + scales.byteLength, 0);
  }

  /** The transpose, not conjugated. It shares this matrix's storage, and each is disposed of by itself. */
  transposed(): HMatrix {
    const { rows, columns, orientation } = this.parts;
    return new HMatrix({ ...this.parts, rows: columns, columns: rows, orientation: TRANSPOSE[orientation] });
  }

  apply(x: Vectors, y: Vectors, { factor = 1, accumulate = false }: ProductOptions = {}): void {
    requireOperands(this, x, y);
    const { rows, columns, pieces, orientation } = this.parts;
    const complex = this.field === "complex";
    const parts = complex ? 2 : 1;
    this.schedules ??= pieces.map((piece) =>
      schedule(piece, orientation, clustersUpTo(rows.root, SEGMENT), parts, this.scope),
    );
    const pitch = widthOf(x);
    const most = Math.min(WIDEST, pitch + (pitch & 1));
    const coefficients = this.schedules.reduce((largest, each) => Math.max(largest, each.coefficients), 0);
    using work = new Scope();
    const [input, z, output] = [this.columns, coefficients, this.rows].map((length) =>
      work.array(Float64Array, length * most, { zero: false }),
    );
    for (let first = 0; first < pitch / parts; first += most / parts) {
      const lanes = Math.min(most / parts, pitch / parts - first);
      const width = 2 * Math.ceil((parts * lanes) / 2);
      const group = { pitch, toImaginary: complex ? x.lanes : 0, first, lanes, width };
      const [into, outOf] = [columns, rows].map(({ order, weights }) => ({ ...group, order, weights }));
      kernels.gather({ count: this.columns, grain: 2048 }, { ...into, vectors: x.data, ordered: input });
      output.fill(0);
      for (const [p, { toCoefficients, toResult, widest, coefficients: used }] of this.schedules.entries()) {
        const { stored, scales } = pieces[p];
        const scratch = (parts * widest + 3) * (STRETCH + 8 * width);
        const own = z.subarray(0, used * width);
        const common = {
          stored,
          scales,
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
        { ...outOf, vectors: y.data, ordered: output, factor, accumulate },
      );
    }
  }
}
