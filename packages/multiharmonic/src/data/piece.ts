import type { CellwiseLinear, SimplexList } from "@proj/fem";
import type { Vectors } from "@proj/linalg";
import type { Progress, Scope } from "@proj/runtime";
import { mixRows } from "../generated/data";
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
  /** Zero at first, for the piece's loads. */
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

/** The columns `picks` of a table, and for each of them a row of weights. */
export interface Mixture {
  readonly picks: readonly number[];
  readonly matrix: Float64Array;
}

/** Writes combinations of a table's values, and others of its remainders, to the piece's rows of `out`. */
export function combineTable(
  { simplices: { count, corners, all }, members }: PieceTask,
  table: CellwiseLinear,
  mixtures: { readonly values: Mixture; readonly remainders: Mixture },
  out: CellwiseLinear,
): void {
  const mix = (
    table: Float64Array,
    { picks, matrix }: Mixture,
    rows: number,
    least: number,
    out: Float64Array,
  ): void => {
    const inner = picks.length;
    const shape = { rows, stride: table.length / (count * rows), inner, width: matrix.length / inner };
    mixRows(
      { count, grain: 2048 },
      { ...shape, least, picks: Int32Array.from(picks), matrix, targets: members ?? all, table, out },
    );
  };
  mix(table.values.data, mixtures.values, corners, -Infinity, out.values.data);
  // Terms that cancel may leave a remainder just below zero.
  mix(table.remainders, mixtures.remainders, 1, 0, out.remainders);
}
