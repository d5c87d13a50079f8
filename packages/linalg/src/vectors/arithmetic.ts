import { InputError, type Range, Scope } from "@proj/runtime";
import { type Complex, complex, type Scalar } from "../complex";
import * as kernels from "../generated/vectors";
import { asReal, CHUNK, requireShape, type Shape, type Vectors, widthOf } from "./vectors";

/** One factor for all lanes, or one for each. */
export type Coefficients = number | readonly Scalar[];

export const overRows = (x: Shape): Range => ({ count: x.rows, grain: Math.ceil(CHUNK / widthOf(x)) });

/** Coefficients in the layout of one row of `shape`. */
export function coefficientRow(coefficients: Coefficients, shape: Shape): Float64Array {
  const row = new Float64Array(widthOf(shape));
  if (typeof coefficients === "number") return row.fill(coefficients, 0, shape.lanes);
  if (coefficients.length !== shape.lanes) {
    throw new InputError(
      `There are ${coefficients.length} coefficients for ${shape.lanes} lanes.`,
      "Give one for each lane.",
    );
  }
  coefficients.forEach((coefficient, lane) => {
    const [re, im] = complex.of(coefficient);
    row[lane] = re;
    if (shape.field === "complex") row[shape.lanes + lane] = im;
    else if (Math.abs(im) > 0)
      throw new InputError("Real vectors cannot take a complex coefficient.", "Use complex vectors.");
  });
  return row;
}

/** out = a x + b y, lane by lane. `out` is y unless given, and may be x. */
export function combine(a: Coefficients, x: Vectors, b: Coefficients, y: Vectors, out: Vectors = y): void {
  for (const each of [x, y, out]) requireShape(each, x);
  // Common real factors make no use of lanes, so the data is one long row of pairs.
  const flat = typeof a === "number" && typeof b === "number" && x.data.length % 2 === 0;
  const shape: Shape = flat ? { rows: x.data.length / 2, lanes: 2, field: "real" } : x;
  kernels.combine(overRows(shape), {
    lanes: shape.lanes,
    complex: shape.field === "complex",
    a: coefficientRow(a, shape),
    x: x.data,
    b: coefficientRow(b, shape),
    y: y.data,
    out: out.data,
  });
}

/** out = a x, lane by lane; in place unless `out` is given. */
export function scale(a: Coefficients, x: Vectors, out: Vectors = x): void {
  combine(a, x, 0, x, out);
}

/** out = diag(weights) x; in place unless `out` is given. */
export function scaleRows(weights: Float64Array, x: Vectors, out: Vectors = x): void {
  for (const each of [x, out]) requireShape(each, { ...x, rows: weights.length });
  kernels.scaleRows(overRows(x), { width: widthOf(x), weights, x: x.data, out: out.data });
}

/** x^H y and x^T y for each lane, from one pass. The order of summation does not depend on the threads. */
export function bothDots(x: Vectors, y: Vectors): { hermitian: Complex[]; bilinear: Complex[] } {
  for (const each of [x, y]) requireShape(each, x);
  using scope = new Scope();
  const range = overRows(x);
  const { lanes } = x;
  const isComplex = x.field === "complex";
  // Whole cache lines, so that two threads never write to one.
  const pitch = Math.ceil(widthOf(x) / 4) * 8;
  const partials = scope.f64(Math.ceil(range.count / range.grain) * pitch);
  kernels.dots(range, {
    grain: range.grain,
    pitch,
    lanes,
    complex: isComplex,
    x: x.data,
    y: y.data,
    partials,
  });
  const total = (column: number): number => {
    let sum = 0;
    for (let i = column; i < partials.length; i += pitch) sum += partials[i];
    return sum;
  };
  const from = (first: number): Complex[] =>
    Array.from({ length: lanes }, (_, lane) => [total(first + lane), isComplex ? total(first + lanes + lane) : 0]);
  const hermitian = from(0);
  return { hermitian, bilinear: isComplex ? from(2 * lanes) : hermitian };
}

/** x^H y for each lane, or the bilinear x^T y. */
export function dots(x: Vectors, y: Vectors, { conjugate = true } = {}): Complex[] {
  return bothDots(x, y)[conjugate ? "hermitian" : "bilinear"];
}

/** The Euclidean norm of each lane. */
export function norms(x: Vectors): number[] {
  const squares = dots(asReal(x), asReal(x));
  return squares.slice(0, x.lanes).map(([re], lane) => Math.sqrt(re + (squares[x.lanes + lane]?.[0] ?? 0)));
}

export function copy(x: Vectors, out: Vectors): void {
  for (const each of [x, out]) requireShape(each, x);
  kernels.copy({ count: x.data.length, grain: CHUNK }, { x: x.data, out: out.data });
}

export interface LaneMove {
  readonly from: number;
  readonly to: number;
  readonly conjugate?: boolean;
}

/** Copies lanes between blocks of any widths. Other lanes of `out` stay. From complex to real it takes real parts. */
export function copyLanes(x: Vectors, out: Vectors, moves: readonly LaneMove[]): void {
  for (const each of [x, out]) requireShape(each, { ...each, rows: x.rows });
  const sources = new Int32Array(widthOf(out)).fill(-2);
  const factors = new Float64Array(widthOf(out)).fill(1);
  for (const { from, to, conjugate } of moves) {
    if (!(from >= 0 && from < x.lanes && to >= 0 && to < out.lanes)) {
      throw new InputError(
        `Lane ${from} of ${x.lanes} cannot go to lane ${to} of ${out.lanes}.`,
        "Count lanes from 0.",
      );
    }
    sources[to] = from;
    if (out.field === "real") continue;
    sources[out.lanes + to] = x.field === "complex" ? x.lanes + from : -1;
    if (conjugate) factors[out.lanes + to] = -1;
  }
  kernels.pickColumns(overRows(out), {
    xWidth: widthOf(x),
    outWidth: widthOf(out),
    sources,
    factors,
    x: x.data,
    out: out.data,
  });
}
