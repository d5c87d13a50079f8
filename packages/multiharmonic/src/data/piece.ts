import type { CellwiseLinear, SimplexList } from "@proj/fem";
import { multiplyDense, type Vectors, widthOf } from "@proj/linalg";
import { type Progress, Scope } from "@proj/runtime";
import type { Spectrum } from "../time/series";
import type { SpaceTimeFunction } from "./function";

/** One function on some of the simplices. */
export interface PieceTask {
  readonly f: SpaceTimeFunction;
  readonly factor: number;
  readonly simplices: SimplexList;
  /** The number of each simplex in the whole list, unless it is the whole list. */
  readonly members?: Int32Array;
  readonly spectrum: Spectrum;
  /** No bounds are wanted, so accuracy like that of the discretisation will do. */
  readonly interpolate: boolean;
  readonly tolerance?: number;
  readonly progress?: Progress;
  /** The piece adds its loads to these. */
  readonly loads: Vectors;
  /** Owns what the piece keeps. */
  readonly scope: Scope;
}

/** Norms are over the piece and one period. */
export interface IntegratedPiece {
  /** The squared norm of each harmonic. */
  readonly squares: Float64Array;
  readonly tail: number;
  readonly error: number;
  /** Relative, and 0 unless the piece was interpolated. */
  readonly interpolationError: number;
  /** Writes its rows of `out`. It is missing if no bounds are wanted. */
  readonly project?: (harmonics: readonly number[], out: CellwiseLinear) => void;
}

/** How closely, and with how much work, data is integrated in space. */
export function spatialAim({ interpolate, tolerance, simplices }: PieceTask): { tolerance?: number; effort: number } {
  if (!interpolate) return { tolerance, effort: 1 };
  return { tolerance: tolerance ?? Math.max(1e-5, Math.min(1e-4, simplices.fineness ** 2)), effort: 0.1 };
}

/** Stored projections, with room for `width` real columns and the remainders of `columns`. */
export function emptyTable(
  { count, corners }: SimplexList,
  width: number,
  columns: number,
  scope: Scope,
): CellwiseLinear {
  const rows = count * corners;
  return {
    values: { rows, lanes: width, field: "real", data: scope.f64(rows * width) },
    remainders: scope.f64(count * columns),
  };
}

/** Writes a table's values times one matrix, and its remainders times another, to the piece's rows of `out`. */
export function combineTable(
  { simplices: { count }, members }: PieceTask,
  table: CellwiseLinear,
  matrices: { readonly values: Float64Array; readonly remainders: Float64Array },
  out: CellwiseLinear,
): void {
  const write = (a: Float64Array, b: Float64Array, columns: number, target: Float64Array): void => {
    using scope = new Scope();
    const inner = b.length / columns;
    const rows = a.length / inner;
    const c = members ? scope.f64(rows * columns) : target;
    multiplyDense({ rows, inner, columns, a, b, c });
    const size = (rows * columns) / count;
    for (let i = 0; members && i < count; i++)
      for (let n = 0; n < size; n++) target[members[i] * size + n] = c[i * size + n];
  };
  write(table.values.data, matrices.values, widthOf(out.values), out.values.data);
  write(table.remainders, matrices.remainders, out.values.lanes, out.remainders);
  // Terms that cancel may leave a remainder just below zero.
  const { remainders } = out;
  if (matrices.remainders.some((entry) => entry < 0))
    for (let n = 0; n < remainders.length; n++) if (remainders[n] < 0) remainders[n] = 0;
}
