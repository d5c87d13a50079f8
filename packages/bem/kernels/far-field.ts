// The far fields of the basis functions. Those of any number of densities are then a product of matrices.
import { exp, lastCosine, sinCos } from "../../runtime/kernels/lib/elementary";
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { mulAdd, zero } from "../../runtime/kernels/lib/simd";
import { column, minor, splat } from "./lib/batch";
import {
  AREA,
  AREA_NORMAL,
  BASIS,
  POSITION,
  panelOf,
  sample,
  sampleColumns,
  size,
  useSurface,
  XI,
} from "./lib/surface";

/** The product of two directions, as pairs x, y, z, with a vector at point q of the sample. */
// @inline
function along(pair: usize, vector: usize, q: i32): v128 {
  const z = f64x2.mul(v128.load(pair, 32), splat(column(vector, 2), q));
  return mulAdd<f64>(
    v128.load(pair),
    splat(vector, q),
    mulAdd<f64>(v128.load(pair, 16), splat(column(vector, 1), q), z),
  );
}

// @inline
function addPair(matrix: usize, columns: i32, re: v128, im: v128): void {
  increase<f64>(matrix, 0, f64x2.extract_lane(re, 0));
  increase<f64>(matrix, columns, f64x2.extract_lane(im, 0));
  increase<f64>(matrix, 2 * columns, f64x2.extract_lane(re, 1));
  increase<f64>(matrix, 3 * columns, f64x2.extract_lane(im, 1));
}

/** Adds the integrals of a sampled cell for two directions. */
function radiate(
  pair: usize,
  batch: usize,
  rule: usize,
  count: i32,
  wavenumber: f64,
  damping: f64,
  dofs: usize,
  columns: i32,
  single: usize,
  double: usize,
): void {
  const waves = column(batch, sampleColumns());
  const k = f64x2.splat(wavenumber);
  const kappa = f64x2.splat(damping);
  for (let q = 0; q < count; q++) {
    const ahead = along(pair, column(batch, POSITION), q);
    let weight = f64x2.splat((get<f64>(rule, 4 * q + 3) * 0.25) / Math.PI);
    if (damping !== 0) weight = f64x2.mul(weight, exp(f64x2.mul(kappa, ahead)));
    const im = f64x2.mul(sinCos(f64x2.neg(f64x2.mul(k, ahead))), weight);
    const re = f64x2.mul(lastCosine(), weight);
    const slope = along(pair, column(batch, AREA_NORMAL), q);
    const to = at<v128>(waves, 4 * q);
    v128.store(to, f64x2.mul(re, splat(column(batch, AREA), q)));
    v128.store(to, f64x2.mul(im, splat(column(batch, AREA), q)), 16);
    v128.store(to, f64x2.mul(re, slope), 32);
    v128.store(to, f64x2.mul(im, slope), 48);
  }
  for (let i = 0; i < size; i++) {
    let re = zero();
    let im = zero();
    let slopeRe = zero();
    let slopeIm = zero();
    for (let q = 0; q < count; q++) {
      const value = splat(column(batch, BASIS + 4 * i), q);
      const from = at<v128>(waves, 4 * q);
      re = mulAdd<f64>(value, v128.load(from), re);
      im = mulAdd<f64>(value, v128.load(from, 16), im);
      slopeRe = mulAdd<f64>(value, v128.load(from, 32), slopeRe);
      slopeIm = mulAdd<f64>(value, v128.load(from, 48), slopeIm);
    }
    const dof = get<i32>(dofs, i);
    addPair(at<f64>(single, dof), columns, re, im);
    addPair(
      at<f64>(double, dof),
      columns,
      mulAdd<f64>(kappa, slopeRe, f64x2.mul(k, slopeIm)),
      minor(kappa, slopeIm, k, slopeRe),
    );
  }
}

/**
 * For each direction s, two rows of each matrix get the real and the imaginary parts of the integrals of
 * exp(-i k s.y) N_j / (4 pi), and of the same times -i k s.n. The range is one of pairs of directions.
 */
export function radiateBasis(
  begin: i32,
  end: i32,
  panels: In<f64>,
  basis: In<f64>,
  functions: i32,
  degree: i32,
  cellCount: i32,
  dofs: In<i32>,
  columns: i32,
  rule: In<f64>,
  count: i32,
  wavenumber: f64,
  damping: f64,
  pairs: In<f64>,
  single: Out<f64>,
  double: Out<f64>,
  scratch: Scratch,
): void {
  useSurface(panels, basis, functions, degree);
  for (let e = 4 * begin * columns; e < 4 * end * columns; e++) {
    set<f64>(single, e, 0);
    set<f64>(double, e, 0);
  }
  for (let q = 0; q <= count; q++)
    for (let c = 0; c < 2; c++) set<f64>(column(scratch, XI + c), q, get<f64>(rule, 4 * min(q, count - 1) + c));
  for (let cell = 0; cell < cellCount; cell++) {
    sample(panelOf(cell), scratch, count);
    for (let p = begin; p < end; p++)
      radiate(
        at<f64>(pairs, 6 * p),
        scratch,
        rule,
        count,
        wavenumber,
        damping,
        at<i32>(dofs, cell * size),
        columns,
        at<f64>(single, 4 * p * columns),
        at<f64>(double, 4 * p * columns),
      );
  }
}
