// The product of an H-matrix with many vectors, always in double precision, so that it is linear to rounding.
//
// The vectors lie in cluster order, in rows of an even `width`, with the two parts of a complex number side by side.
// A stored complex vector is two real ones, and the factors i are applied on the short side of each step.
import { at, type Float, get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { mulAdd, zero } from "../../runtime/kernels/lib/simd";
import {
  BLOCK,
  DATA,
  FROM,
  KIND,
  PITCH,
  ROWS_TO_Y,
  SEGMENT,
  SPAN,
  STEP,
  STRETCH,
  TO,
  VECTORS,
  X_TO_Z,
  Z_TO_Y,
} from "../src/hmatrix/layout";
import { clear, timesI } from "./hmatrix/planar";

// @inline
function addRow(c: usize, left: v128, right: v128, wide: bool): void {
  v128.store(c, f64x2.add(v128.load(c), left));
  if (wide) v128.store(c, f64x2.add(v128.load(c, 16), right), 16);
}

/** Four rows of C += A B, in four columns or two. With `across`, a row of A is a stretch, and otherwise a column is. */
// @inline
function addTile(rows: i32, depth: i32, a: usize, b: usize, c: usize, row: usize, across: bool, wide: bool): void {
  let left0 = zero();
  let left1 = zero();
  let left2 = zero();
  let left3 = zero();
  let right0 = zero();
  let right1 = zero();
  let right2 = zero();
  let right3 = zero();
  let p = a;
  let q = b;
  const end = b + row * depth;
  do {
    const left = v128.load(q);
    const right = wide ? v128.load(q, 16) : left;
    const a0 = v128.load64_splat(p);
    left0 = mulAdd<f64>(a0, left, left0);
    if (wide) right0 = mulAdd<f64>(a0, right, right0);
    const a1 = across ? v128.load64_splat(p, STRETCH) : v128.load64_splat(p, 8);
    left1 = mulAdd<f64>(a1, left, left1);
    if (wide) right1 = mulAdd<f64>(a1, right, right1);
    const a2 = across ? v128.load64_splat(p, 2 * STRETCH) : v128.load64_splat(p, 16);
    left2 = mulAdd<f64>(a2, left, left2);
    if (wide) right2 = mulAdd<f64>(a2, right, right2);
    const a3 = across ? v128.load64_splat(p, 3 * STRETCH) : v128.load64_splat(p, 24);
    left3 = mulAdd<f64>(a3, left, left3);
    if (wide) right3 = mulAdd<f64>(a3, right, right3);
    p += across ? 8 : STRETCH;
    q += row;
  } while (q !== end);
  addRow(c, left0, right0, wide);
  if (rows > 1) addRow(c + row, left1, right1, wide);
  if (rows > 2) addRow(c + 2 * row, left2, right2, wide);
  if (rows > 3) addRow(c + 3 * row, left3, right3, wide);
}

// @inline
function addProduct(rows: i32, depth: i32, stretches: usize, b: usize, c: usize, row: usize, across: bool): void {
  for (let i = 0; i < rows; i += 4) {
    const a = stretches + i * (across ? STRETCH : 8);
    let offset: usize = 0;
    for (; offset + 32 <= row; offset += 32)
      addTile(rows - i, depth, a, b + offset, c + row * i + offset, row, across, true);
    if (offset < row) addTile(rows - i, depth, a, b + offset, c + row * i + offset, row, across, false);
  }
}

function addAcross(rows: i32, depth: i32, stretches: usize, b: usize, c: usize, row: usize): void {
  addProduct(rows, depth, stretches, b, c, row, true);
}

function addAlong(rows: i32, depth: i32, stretches: usize, b: usize, c: usize, row: usize): void {
  addProduct(rows, depth, stretches, b, c, row, false);
}

/** Copies a stretch of each of `count` stored vectors, as doubles. Up to three entries beyond its end come along. */
function unpack(from: usize, single: bool, pitch: i32, span: i32, count: i32, stretches: usize): void {
  for (let l = 0; l < count; l++, stretches += STRETCH, from += pitch << (single ? 2 : 3)) {
    const end = at<f64>(stretches, span);
    if (single) {
      for (let to = stretches, p = from; to < end; to += 32, p += 16) {
        v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(p)));
        v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(p, 8)), 16);
      }
    } else {
      for (let to = stretches, p = from; to < end; to += 32, p += 32) {
        v128.store(to, v128.load(p));
        v128.store(to, v128.load(p, 16), 16);
      }
    }
  }
}

/** Runs the groups of steps from `begin` to `end`. No two groups write to one row. */
export function runSteps(
  begin: i32,
  end: i32,
  groupStart: In<i32>,
  steps: In<i32>,
  stored: In<Float>,
  scales: In<f64>,
  single: bool,
  complex: bool,
  width: i32,
  x: In<f64>,
  z: In<f64>,
  out: Out<f64>,
  scratch: Scratch,
): void {
  const row = (8 * width) as usize;
  const parts = complex ? 2 : 1;
  for (let s = get<i32>(groupStart, begin); s < get<i32>(groupStart, end); s++) {
    const step = at<i32>(steps, STEP * s);
    const kind = get<i32>(step, KIND);
    const pitch = get<i32>(step, PITCH);
    const span = get<i32>(step, SPAN);
    const vectors = get<i32>(step, VECTORS);
    const count = parts * vectors;
    const data = stored + ((get<i32>(step, DATA) as usize) << (single ? 2 : 3));
    const from = (kind === Z_TO_Y ? z : x) + row * get<i32>(step, FROM);
    const to = out + row * get<i32>(step, TO);
    const factor = f64x2.splat(kind === Z_TO_Y ? 1.0 : get<f64>(scales, get<i32>(step, BLOCK)));
    const short = scratch + STRETCH * (count + 3);
    if (kind === X_TO_Z || kind === ROWS_TO_Y) {
      clear(short, row * count);
      // The rows that fill the last tile must not be subnormal, which is slow.
      for (let l = count; l & 3; l++) clear(scratch + STRETCH * l, 8 * min(span + 1, SEGMENT));
      for (let first = 0; first < span; first += SEGMENT) {
        const depth = min(SEGMENT, span - first);
        unpack(data + (first << (single ? 2 : 3)), single, pitch, depth, count, scratch);
        addAcross(count, depth, scratch, from + row * first, short, row);
      }
      for (let l = 0; l < vectors; l++) {
        for (let p = short + row * parts * l, q = to + row * l; q < to + row * (l + 1); p += 16, q += 16) {
          const sum = complex ? f64x2.add(v128.load(p), timesI(v128.load(p + row))) : v128.load(p);
          v128.store(q, mulAdd<f64>(factor, sum, kind === X_TO_Z ? zero() : v128.load(q)));
        }
      }
    } else {
      for (let l = 0; l < vectors; l++) {
        for (let p = from + row * l, q = short + row * parts * l; p < from + row * (l + 1); p += 16, q += 16) {
          const value = f64x2.mul(factor, v128.load(p));
          v128.store(q, value);
          if (complex) v128.store(q + row, timesI(value));
        }
      }
      unpack(data, single, pitch, span, count, scratch);
      addAlong(span, count, scratch, short, to, row);
    }
  }
}

/** Takes `lanes` lanes from `first` on into cluster order, times the weights. `toImaginary` is 0 for a real matrix. */
export function gather(
  begin: i32,
  end: i32,
  order: In<i32>,
  weights: In<f64>,
  vectors: In<f64>,
  pitch: i32,
  toImaginary: i32,
  first: i32,
  lanes: i32,
  width: i32,
  ordered: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    const from = at<f64>(vectors, get<i32>(order, i) * pitch + first);
    const to = at<f64>(ordered, i * width);
    const weight = get<f64>(weights, i);
    set<f64>(to, width - 1, 0);
    for (let lane = 0; lane < lanes; lane++) {
      set<f64>(to, toImaginary ? 2 * lane : lane, weight * get<f64>(from, lane));
      if (toImaginary) set<f64>(to, 2 * lane + 1, weight * get<f64>(from, lane + toImaginary));
    }
  }
}

/** The way back from `gather`, times a factor. */
export function scatter(
  begin: i32,
  end: i32,
  order: In<i32>,
  weights: In<f64>,
  vectors: Out<f64>,
  pitch: i32,
  toImaginary: i32,
  first: i32,
  lanes: i32,
  width: i32,
  ordered: In<f64>,
  factor: f64,
  accumulate: bool,
): void {
  const parts = toImaginary ? 2 : 1;
  for (let i = begin; i < end; i++) {
    const weight = factor * get<f64>(weights, i);
    for (let part = 0; part < parts; part++) {
      const to = at<f64>(vectors, get<i32>(order, i) * pitch + first + part * toImaginary);
      const from = at<f64>(ordered, i * width + part);
      for (let lane = 0; lane < lanes; lane++)
        set<f64>(to, lane, weight * get<f64>(from, parts * lane) + (accumulate ? get<f64>(to, lane) : 0));
    }
  }
}
