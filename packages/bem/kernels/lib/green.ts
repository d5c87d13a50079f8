// The Green's function G = exp(i k r) / (4 pi r), and H such that its gradient in y is H (x - y).
import { lastCosine, sinCos } from "../../../runtime/kernels/lib/elementary";
import { mulAdd, mulSub, zero } from "../../../runtime/kernels/lib/simd";
import { read, write } from "./batch";

// Columns. Each real part is followed by its imaginary part.
export const SQUARE = 0;
export const WEIGHT = 1;
export const G = 2;
export const H = 4;
export const GREEN_COLUMNS = 6;

/** Fills G and H, times the weights, from the squares of the distances. Both are zero where the points coincide. */
export function green(batch: usize, count: i32, wavenumber: f64): void {
  const k = f64x2.splat(wavenumber);
  const end = batch + ((8 * count) as usize);
  for (let at = batch; at < end; at += 16) {
    const r = f64x2.sqrt(read(at, SQUARE));
    const inverse = v128.and(f64x2.div(f64x2.splat(1.0), r), f64x2.gt(r, zero()));
    const size = f64x2.mul(f64x2.mul(read(at, WEIGHT), f64x2.splat(0.25 / Math.PI)), inverse);
    const phase = f64x2.mul(k, r);
    const im = f64x2.mul(sinCos(phase), size);
    const re = f64x2.mul(lastCosine(), size);
    const decay = f64x2.mul(inverse, inverse);
    write(at, G, re);
    write(at, G + 1, im);
    write(at, H, f64x2.mul(mulAdd<f64>(phase, im, re), decay));
    write(at, H + 1, f64x2.mul(mulSub<f64>(phase, re, im), decay));
  }
}
