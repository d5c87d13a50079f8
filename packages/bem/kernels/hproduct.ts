// The product of an H-matrix with many vectors, in doubles (T = f64) or singles (T = f32), however it is stored.
//
// The vectors lie in cluster order, in rows of whole SIMD vectors, with the two parts of a complex number side by side.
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
import { clear } from "./hmatrix/planar";

// @inline
function timesI<T>(z: v128): v128 {
  if (sizeof<T>() === 8) return v128.xor(v128.shuffle<f64>(z, z, 1, 0), f64x2(-0.0, 0.0));
  return v128.xor(v128.shuffle<f32>(z, z, 1, 0, 3, 2), f32x4(-0.0, 0.0, -0.0, 0.0));
}

// @inline
function addRow<T>(c: usize, left: v128, right: v128, wide: bool): void {
  v128.store(c, v128.add<T>(v128.load(c), left));
  if (wide) v128.store(c, v128.add<T>(v128.load(c, 16), right), 16);
}

/** Four rows of C += A B, in four columns or two. With `across`, a row of A is a stretch, and otherwise a column is. */
// @inline
function addTile<T>(rows: i32, depth: i32, a: usize, b: usize, c: usize, row: usize, across: bool, wide: bool): void {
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
    const a0 = v128.load_splat<T>(p);
    left0 = mulAdd<T>(a0, left, left0);
    if (wide) right0 = mulAdd<T>(a0, right, right0);
    const a1 = across ? v128.load_splat<T>(p, STRETCH) : v128.load_splat<T>(p, sizeof<T>());
    left1 = mulAdd<T>(a1, left, left1);
    if (wide) right1 = mulAdd<T>(a1, right, right1);
    const a2 = across ? v128.load_splat<T>(p, 2 * STRETCH) : v128.load_splat<T>(p, 2 * sizeof<T>());
    left2 = mulAdd<T>(a2, left, left2);
    if (wide) right2 = mulAdd<T>(a2, right, right2);
    const a3 = across ? v128.load_splat<T>(p, 3 * STRETCH) : v128.load_splat<T>(p, 3 * sizeof<T>());
    left3 = mulAdd<T>(a3, left, left3);
    if (wide) right3 = mulAdd<T>(a3, right, right3);
    p += across ? sizeof<T>() : STRETCH;
    q += row;
  } while (q !== end);
  addRow<T>(c, left0, right0, wide);
  if (rows > 1) addRow<T>(c + row, left1, right1, wide);
  if (rows > 2) addRow<T>(c + 2 * row, left2, right2, wide);
  if (rows > 3) addRow<T>(c + 3 * row, left3, right3, wide);
}

// @inline
function addProduct<T>(rows: i32, depth: i32, stretches: usize, b: usize, c: usize, row: usize, across: bool): void {
  for (let i = 0; i < rows; i += 4) {
    const a = stretches + i * (across ? STRETCH : (sizeof<T>() as i32));
    let offset: usize = 0;
    for (; offset + 32 <= row; offset += 32)
      addTile<T>(rows - i, depth, a, b + offset, c + row * i + offset, row, across, true);
    if (offset < row) addTile<T>(rows - i, depth, a, b + offset, c + row * i + offset, row, across, false);
  }
}

function addAcross<T>(rows: i32, depth: i32, stretches: usize, b: usize, c: usize, row: usize): void {
  addProduct<T>(rows, depth, stretches, b, c, row, true);
}

function addAlong<T>(rows: i32, depth: i32, stretches: usize, b: usize, c: usize, row: usize): void {
  addProduct<T>(rows, depth, stretches, b, c, row, false);
}

/** Copies a stretch of each of `count` stored vectors, as numbers of the type T. Up to three entries beyond its end come along. */
function unpack<T>(from: usize, single: bool, pitch: i32, span: i32, count: i32, stretches: usize): void {
  for (let l = 0; l < count; l++, stretches += STRETCH, from += pitch << (single ? 2 : 3)) {
    const end = at<T>(stretches, span);
    if (sizeof<T>() === 4 && single) {
      for (let to = stretches, p = from; to < end; to += 16, p += 16) v128.store(to, v128.load(p));
    } else if (sizeof<T>() === 4) {
      for (let to = stretches, p = from; to < end; to += 16, p += 32) {
        const low = f32x4.demote_f64x2_zero(v128.load(p));
        v128.store(to, v128.shuffle<f64>(low, f32x4.demote_f64x2_zero(v128.load(p, 16)), 0, 2));
      }
    } else if (single) {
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

function run<T>(
  first: usize,
  last: usize,
  stored: usize,
  scales: usize,
  unit: f64,
  single: bool,
  complex: bool,
  row: usize,
  x: usize,
  z: usize,
  out: usize,
  scratch: usize,
): void {
  const parts = complex ? 2 : 1;
  for (let step = first; step < last; step += 4 * STEP) {
    const kind = get<i32>(step, KIND);
    const pitch = get<i32>(step, PITCH);
    const span = get<i32>(step, SPAN);
    const vectors = get<i32>(step, VECTORS);
    const count = parts * vectors;
    const data = stored + ((get<i32>(step, DATA) as usize) << (single ? 2 : 3));
    const from = (kind === Z_TO_Y ? z : x) + row * get<i32>(step, FROM);
    const to = out + row * get<i32>(step, TO);
    const factor = v128.splat<T>((kind === Z_TO_Y ? 1.0 : get<f64>(scales, get<i32>(step, BLOCK)) / unit) as T);
    const short = scratch + STRETCH * (count + 3);
    if (kind === X_TO_Z || kind === ROWS_TO_Y) {
      clear(short, row * count);
      // The rows that fill the last tile must not be subnormal, which is slow.
      for (let l = count; l & 3; l++) clear(scratch + STRETCH * l, sizeof<T>() * min(span, SEGMENT));
      for (let done = 0; done < span; done += SEGMENT) {
        const depth = min(SEGMENT, span - done);
        unpack<T>(data + (done << (single ? 2 : 3)), single, pitch, depth, count, scratch);
        addAcross<T>(count, depth, scratch, from + row * done, short, row);
      }
      for (let l = 0; l < vectors; l++) {
        for (let p = short + row * parts * l, q = to + row * l; q < to + row * (l + 1); p += 16, q += 16) {
          const sum = complex ? v128.add<T>(v128.load(p), timesI<T>(v128.load(p + row))) : v128.load(p);
          v128.store(q, mulAdd<T>(factor, sum, kind === X_TO_Z ? zero() : v128.load(q)));
        }
      }
    } else {
      for (let l = 0; l < vectors; l++) {
        for (let p = from + row * l, q = short + row * parts * l; p < from + row * (l + 1); p += 16, q += 16) {
          const value = v128.mul<T>(factor, v128.load(p));
          v128.store(q, value);
          if (complex) v128.store(q + row, timesI<T>(value));
        }
      }
      unpack<T>(data, single, pitch, span, count, scratch);
      addAlong<T>(span, count, scratch, short, to, row);
    }
  }
}

/**
 * Runs the groups of steps from `begin` to `end`, with the matrix over `unit`. No two groups write to one row. `single`
 * says how the matrix is stored, and `rough` how the vectors are.
 */
export function runSteps(
  begin: i32,
  end: i32,
  groupStart: In<i32>,
  steps: In<i32>,
  stored: In<Float>,
  scales: In<f64>,
  unit: f64,
  single: bool,
  rough: bool,
  complex: bool,
  width: i32,
  x: In<Float>,
  z: In<Float>,
  out: Out<Float>,
  scratch: Scratch,
): void {
  const first = at<i32>(steps, STEP * get<i32>(groupStart, begin));
  const last = at<i32>(steps, STEP * get<i32>(groupStart, end));
  if (rough) run<f32>(first, last, stored, scales, unit, single, complex, 4 * width, x, z, out, scratch);
  else run<f64>(first, last, stored, scales, unit, single, complex, 8 * width, x, z, out, scratch);
}

/** The largest part of an entry times its weight in each lane, or 1 if there is none. It keeps singles in range. */
export function measureLanes(
  count: i32,
  order: In<i32>,
  weights: In<f64>,
  vectors: In<f64>,
  pitch: i32,
  lanes: i32,
  sizes: Out<f64>,
): void {
  for (let i = 0; i < count; i++) {
    const weight = get<f64>(weights, i);
    const start = at<f64>(vectors, get<i32>(order, i) * pitch);
    for (let from = start; from < at<f64>(start, pitch); from += 8 * lanes) {
      for (let lane = 0; lane < lanes; lane++) {
        const size = weight * abs(get<f64>(from, lane));
        if (size > get<f64>(sizes, lane)) set<f64>(sizes, lane, size);
      }
    }
  }
  for (let lane = 0; lane < lanes; lane++) if (get<f64>(sizes, lane) === 0) set<f64>(sizes, lane, 1);
}

/**
 * Takes `lanes` lanes from `first` on into cluster order, times the weights and over their sizes. `toImaginary` is 0 for
 * a real matrix.
 */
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
  sizes: In<f64>,
  width: i32,
  rough: bool,
  ordered: Out<Float>,
): void {
  const parts = toImaginary ? 2 : 1;
  for (let i = begin; i < end; i++) {
    const weight = get<f64>(weights, i);
    v128.store(ordered + (((i + 1) * width) << (rough ? 2 : 3)) - 16, zero());
    for (let part = 0; part < parts; part++) {
      const from = at<f64>(vectors, get<i32>(order, i) * pitch + first + part * toImaginary);
      for (let lane = 0, to = i * width + part; lane < lanes; lane++, to += parts) {
        const value = weight * get<f64>(from, lane);
        if (rough) set<f32>(ordered, to, (value / get<f64>(sizes, first + lane)) as f32);
        else set<f64>(ordered, to, value);
      }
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
  sizes: In<f64>,
  width: i32,
  rough: bool,
  ordered: In<Float>,
  factor: f64,
  accumulate: bool,
): void {
  const parts = toImaginary ? 2 : 1;
  for (let i = begin; i < end; i++) {
    const weight = factor * get<f64>(weights, i);
    for (let part = 0; part < parts; part++) {
      const to = at<f64>(vectors, get<i32>(order, i) * pitch + first + part * toImaginary);
      for (let lane = 0, from = i * width + part; lane < lanes; lane++, from += parts) {
        const value = rough
          ? get<f64>(sizes, first + lane) * (get<f32>(ordered, from) as f64)
          : get<f64>(ordered, from);
        set<f64>(to, lane, weight * value + (accumulate ? get<f64>(to, lane) : 0));
      }
    }
  }
}
